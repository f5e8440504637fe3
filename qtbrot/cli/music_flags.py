"""The flags of `qtbrot video` that place its sound and move its picture with it."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Parameter

from qtbrot.errors import InputError
from qtbrot.motion.pulse import Pulse
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import parse_float
from qtbrot.sound.given_tempo import at_given_tempo, check_tempo


@dataclass(frozen=True, kw_only=True)
class MusicFlags:
    """Changes to a timeline. The docstrings are the flags' help."""

    pulse: Annotated[tuple[str, ...], Parameter(show_default=False)] = ()
    """SETTING:SOURCE:AMOUNT[:DECAY[:FROM[:TO]]], such as brightness:beat:0.5, moves a setting with
    the soundtrack. The source is beat, bar, loudness, bass, middle or treble. May be repeated."""
    tempo: str | None = None
    """Beats a minute, in place of those that are found in the soundtrack."""
    sound_offset: str | None = None
    """Seconds into the soundtrack at which the video begins. If negative, it begins in silence."""
    sound_fade_in: str | None = None
    """Seconds over which the sound fades in."""
    sound_fade_out: str | None = None
    """Seconds over which the sound fades out, at the video's end."""

    def apply(self, timeline: Timeline) -> Timeline:
        """All but the tempo, which must wait for the music."""
        texts = {
            "offset": self.sound_offset,
            "fade_in": self.sound_fade_in,
            "fade_out": self.sound_fade_out,
        }
        changes = {
            name: parse_float(text, f"the sound's {name.replace('_', '-')}")
            for name, text in texts.items()
            if text is not None
        }
        pulses = (*timeline.pulses, *map(Pulse.parse, self.pulse))
        return timeline.replace(pulses=pulses, sound=timeline.sound.replace(**changes))

    def check(self, timeline: Timeline, soundtrack: str | None, holds_sound: bool) -> None:
        """Raise InputError for a flag that could do nothing in an export."""
        has_music = soundtrack is not None or timeline.music is not None
        if self.pulse and not has_music:
            raise InputError("--pulse needs a --soundtrack to follow")
        if self.tempo is not None:
            check_tempo(parse_float(self.tempo, "tempo"))
            if not (timeline.pulses and has_music):
                raise InputError("--tempo needs a --soundtrack, and a --pulse that follows it")
        if self.sound_offset is not None and not has_music:
            raise InputError("--sound-offset needs a --soundtrack")
        fades = self.sound_fade_in is not None or self.sound_fade_out is not None
        if fades and not (soundtrack is not None and holds_sound):
            raise InputError(
                "--sound-fade-in and --sound-fade-out need a --soundtrack in an MP4, WebM or MOV"
            )

    def with_tempo(self, timeline: Timeline) -> Timeline:
        if self.tempo is None or timeline.music is None:
            return timeline
        tempo = parse_float(self.tempo, "tempo")
        return timeline.replace(music=at_given_tempo(timeline.music, tempo))
