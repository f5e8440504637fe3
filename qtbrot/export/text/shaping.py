"""From a line of text to glyphs in their places, by HarfBuzz. Any thread may call this."""

from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

import uharfbuzz as hb

from qtbrot.export.fonts import FontFile
from qtbrot.export.text.fallback import Fonts, font_of_letter, traits_of
from qtbrot.export.text.letters import bidi_levels, letters_of, script_of


class Line(NamedTuple):
    """Its direction and language are those of the whole paragraph."""

    text: str
    right_to_left: bool = False
    language: str = "und"

    def part(self, start: int, stop: int | None) -> "Line":
        return self._replace(text=self.text[start:stop])


class Glyph(NamedTuple):
    """Its place is in heights of the type, from the line's left end and up from the baseline."""

    font: hb.Font
    number: int
    x: float
    y: float


class ShapedLine(NamedTuple):
    glyphs: list[Glyph]
    length: float
    """In heights of the type."""


class _TextRun(NamedTuple):
    """Characters that are shaped together."""

    span: range
    level: int
    script: str | None
    font: FontFile


@lru_cache(maxsize=256)
def shape(line: Line, fonts: Fonts) -> ShapedLine:
    glyphs, x = [], 0.0
    for run in _from_left_to_right(_runs(line, fonts)):
        font = _harfbuzz_font(run.font, traits_of(fonts[0]).weight)
        buffer, em = hb.Buffer(), font.face.upem
        # It is given the whole line, so that Arabic joins across a change of font.
        buffer.add_codepoints([*map(ord, line.text)], run.span.start, len(run.span))
        buffer.direction = "rtl" if run.level % 2 else "ltr"
        buffer.script, buffer.language = run.script or "Zyyy", line.language
        hb.shape(font, buffer)
        for info, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
            glyphs.append(Glyph(font, info.codepoint, x + place.x_offset / em, place.y_offset / em))
            x += place.x_advance / em
    return ShapedLine(glyphs, x)


@lru_cache(maxsize=16)
def _harfbuzz_font(file: FontFile, weight: float) -> hb.Font:
    """A variable font takes the weight of the caption's own."""
    font = hb.Font(file.face())
    font.set_variations({"wght": weight})
    return font


def _runs(line: Line, fonts: Fonts) -> list[_TextRun]:
    """In the order of reading. A letter that no font has gets the first font's box."""
    letters = letters_of(line.text)
    levels = bidi_levels(line.text, right_to_left=line.right_to_left) if letters else []
    starts = accumulate(map(len, letters), initial=0)
    singles = (
        _TextRun(
            range(at, at + len(each)), levels[at], script, font_of_letter(each, fonts) or fonts[0]
        )
        for each, at, script in zip(letters, starts, _scripts(letters), strict=False)
    )
    groups = ([*group] for _, group in groupby(singles, key=lambda run: run[1:]))
    return [run[0]._replace(span=range(run[0].span.start, run[-1].span.stop)) for run in groups]


def _scripts(letters: list[str]) -> list[str | None]:
    """Spaces, digits and punctuation go with the script before them, or else with the first."""
    own = [script_of(letter) for letter in letters]
    scripts = [next(filter(None, own), None)]
    for script in own:
        scripts.append(script or scripts[-1])
    return scripts[1:]


def _from_left_to_right(runs: list[_TextRun], level: int = 0) -> list[_TextRun]:
    """Rule L2 of the bidirectional algorithm, for runs that are all at `level` or above."""
    parts = []
    for is_deeper, group in groupby(runs, key=lambda run: run.level > level):
        if is_deeper:
            parts.append(_from_left_to_right([*group], level + 1))
        else:
            parts += [[run] for run in group]
    return [run for part in (reversed(parts) if level % 2 else parts) for run in part]
