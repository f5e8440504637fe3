"""The flags of `qtbrot video` that put text over it."""

from dataclasses import dataclass

from qtbrot.errors import InputError
from qtbrot.motion.caption import Caption
from qtbrot.motion.timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class CaptionFlags:
    """Changes to a timeline. The docstrings are the flags' help."""

    caption: str | None = None
    """Text over the whole video. {zoom} becomes each frame's zoom."""
    caption_colour: str | None = None
    """The colour of every caption, as #rrggbb."""
    caption_font: str | None = None
    """Their font: the name of an installed family, or a TrueType or OpenType file."""
    caption_backing: str | None = None
    """none, shadow, outline or box: what keeps them readable."""

    def apply(self, timeline: Timeline) -> Timeline:
        captions = timeline.captions
        if self.caption is not None:
            captions += (Caption(self.caption, in_safe_area=True),)
        given = {
            "colour": self.caption_colour,
            "font": self.caption_font,
            "backing": self.caption_backing,
        }
        style = {name: text for name, text in given.items() if text is not None}
        if style and not captions:
            raise InputError(f"--caption-{min(style)} needs a --caption, or a project that has one")
        return timeline.replace(captions=tuple(each.replace(**style) for each in captions))
