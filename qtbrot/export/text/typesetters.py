"""Measuring and drawing lines of type. Any thread may call these.

Text that needs neither shaping nor a second font is drawn by Pillow, which fits its letters to the
pixels. That is crisper at small sizes, and is how stored captions have always looked.
"""

import unicodedata
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, takewhile
from typing import NamedTuple

from PIL import Image, ImageDraw

from qtbrot.export.text.fallback import Fonts, traits_of
from qtbrot.export.text.glyph_pictures import PlacedGlyph, emoji, outlines, widened
from qtbrot.export.text.letters import letters_of, needs_shaping
from qtbrot.export.text.shaping import Line, shape

# These are in heights of the type.
_LINE = 1.2  # From one line of text to the next.
_LEAST_GAP = 0.1  # Between the lowest ink of a line and the highest of the next.
_MOST_LINE = 2.0  # Beyond this, lines may touch.

Size = tuple[int, int]


class PlacedLine(NamedTuple):
    """Its left end and its middle, in pixels from a picture's top left."""

    line: Line
    x: float
    y: float


class PlainTypesetter(NamedTuple):
    """For type so many pixels high. All lengths are in pixels."""

    fonts: Fonts
    pixels: float

    def length(self, line: Line) -> float:
        return self.fonts[0].sized(self.pixels).getlength(line.text)

    def fitting(self, line: Line, room: float) -> int:
        """How many characters from its start fit in the room. They end where a letter does."""
        if self.length(line) <= room:
            return len(line.text)
        ends = accumulate(map(self.fonts[0].sized(self.pixels).getlength, line.text[:-1]))
        return sum(1 for _ in takewhile(lambda end: end <= room, ends))

    def spacing(self, lines: Sequence[Line]) -> float:
        """From one line to the next, in heights of the type."""
        return _LINE

    def cover(self, lines: Sequence[PlacedLine], size: Size, edge: float) -> Image.Image:
        """The letters that take the caption's colour. With an edge, all of them, widened by it."""
        image, font = Image.new("L", size), self.fonts[0].sized(self.pixels)
        for line, x, y in lines:
            ImageDraw.Draw(image).text((x, y), line.text, 255, font, "lm", stroke_width=edge)
        return image

    def emoji(self, lines: Sequence[PlacedLine], size: Size) -> Image.Image | None:
        """The letters that have colours of their own, in RGBA, if there are any."""
        return None


class ShapingTypesetter(NamedTuple):
    """Its methods are as a PlainTypesetter's."""

    fonts: Fonts
    pixels: float

    def length(self, line: Line) -> float:
        return shape(line, self.fonts).length * self.pixels

    def fitting(self, line: Line, room: float) -> int:
        """Joined letters are narrower than each alone, so whole beginnings are measured."""
        ends = list(accumulate(map(len, letters_of(line.text)), initial=0))

        def length_to(end: int) -> float:
            return self.length(line.part(0, end))

        too_many = 1  # It doubles, so that little more than one line of a long text is shaped.
        while too_many < len(ends) and length_to(ends[too_many]) <= room:
            too_many *= 2
        count = bisect_right(ends, room, too_many // 2, min(too_many, len(ends)), key=length_to)
        return ends[max(count - 1, 0)]

    def spacing(self, lines: Sequence[Line]) -> float:
        """Some scripts reach much higher and lower than Latin."""
        heights = [0.0]
        for glyph in (glyph for line in lines for glyph in shape(line, self.fonts).glyphs):
            if ink := glyph.font.get_glyph_extents(glyph.number):
                sides = ink.y_bearing, ink.y_bearing + ink.height
                heights += [glyph.y + side / glyph.font.face.upem for side in sides]
        return min(max(max(heights) - min(heights) + _LEAST_GAP, _LINE), _MOST_LINE)

    def cover(self, lines: Sequence[PlacedLine], size: Size, edge: float) -> Image.Image:
        image = outlines(self._glyphs(lines), self.pixels, size)
        if not edge:
            return image
        if coloured := self.emoji(lines, size):
            image.paste(255, mask=coloured)
        return widened(image, edge)

    def emoji(self, lines: Sequence[PlacedLine], size: Size) -> Image.Image | None:
        return emoji(self._glyphs(lines), self.pixels, size)

    def _glyphs(self, lines: Sequence[PlacedLine]) -> list[PlacedGlyph]:
        """On the baseline that a PlainTypesetter has."""
        ascent, descent = self.fonts[0].sized(self.pixels).getmetrics()
        drop = (ascent - descent) / 2
        return [
            PlacedGlyph(glyph, x + glyph.x * self.pixels, round(y + drop) - glyph.y * self.pixels)
            for line, x, y in lines
            for glyph in shape(line, self.fonts).glyphs
        ]


Typesetter = PlainTypesetter | ShapingTypesetter


def composed(words: str, fonts: Fonts) -> str:
    """With each accent made one with its letter, where the first font has such a character."""
    having = traits_of(fonts[0]).code_points
    pairs = ((each, unicodedata.normalize("NFC", each)) for each in letters_of(words))
    return "".join(
        joined if len(letter) > len(joined) == 1 and ord(joined) in having else letter
        for letter, joined in pairs
    )


def typesetter_for(words: str, fonts: Fonts, pixels: float) -> Typesetter:
    having = traits_of(fonts[0]).code_points
    is_all_there = all(ord(each) in having for each in "".join(words.expandtabs().splitlines()))
    is_plain = is_all_there and not needs_shaping(words) and not traits_of(fonts[0]).has_colour
    return PlainTypesetter(fonts, pixels) if is_plain else ShapingTypesetter(fonts, pixels)
