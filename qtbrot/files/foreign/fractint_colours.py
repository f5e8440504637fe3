"""Fractint's `colors=`: three characters to a colour, and <n> for n colours blended in between."""

import re
import string

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import Levels, check_count, even_palette, hex_levels
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette

_DIGITS = f"{string.digits}{string.ascii_uppercase}_`{string.ascii_lowercase}"
_COLOUR = re.compile(r"(?:<([0-9]{1,3})>)?(#[0-9a-fA-F]{6}|[0-9A-Z_`a-z]{3})")


def read_colours(text: str, name: str) -> Palette:
    colours: list[Levels] = []
    at = 0
    while at < len(text):
        found = _COLOUR.match(text, at)
        if not found or (found[1] and not colours):
            raise InputError(f"its colors are damaged at {shorten(text[at:], 12)!r}")
        end, steps = _levels(found[2]), int(found[1] or 0) + 1
        ends = list(zip(colours[-1] if colours else end, end, strict=True))
        colours += ([a + (b - a) * k / steps for a, b in ends] for k in range(1, steps + 1))
        check_count(len(colours))
        at = found.end()
    return even_palette(name, colours[1:] or colours)  # The cycle leaves out the inside's colour.


def _levels(code: str) -> Levels:
    if code.startswith("#"):
        return hex_levels(code[1:])
    return [_DIGITS.index(digit) * 255 / 63 for digit in code]
