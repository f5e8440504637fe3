"""A Fractint place's palette, and how it is laid."""

import math
import re
import string

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import Levels, check_count, colour, even_palette, hex_levels
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette

_DIGITS = f"{string.digits}{string.ascii_uppercase}_`{string.ascii_lowercase}"
_COLOUR = re.compile(r"(?:<([0-9]{1,3})>)?(#[0-9a-fA-F]{6}|[0-9A-Z_`a-z]{3})")
_OTHER_WAYS = "logmap", "distest", "biomorph", "ranges"
_PLAIN = "0", "iter", "no"
_PARTS = {"real": "real", "imag": "imaginary"}
_PART_SHIFT = 7  # Colours that Fractint adds when it colours by a part of z.
_FEWEST_SECTORS = 16  # A decomposition into this many is drawn as a smooth angle.


def read_cycle(fields: Fields, radius: float, ahead: int) -> tuple[Cycle | None, list[str]]:
    """With the names of what is left out. Its counts are `ahead` fewer than qtbrot's."""
    ignored = [key for key in _OTHER_WAYS if fields.get(key, "0") not in _PLAIN]
    inside, outside = fields.text("inside", 1), fields.text("outside", "iter")
    is_index = bool(re.fullmatch("[0-9]{1,3}", inside))
    if not is_index:
        ignored.append("inside")
    colours, sectors = fields.text("colors", "@"), fields.whole("decomp 1")
    if colours.startswith("@"):
        ignored += [key for key in ("outside", "decomp", "potential") if key in fields]
        if map_name := colours[1:]:
            ignored.append(f"the map {map_name}")
        return None, ignored
    table = _colour_table(colours)
    interior = colour(table[int(inside) % len(table)] if is_index else (0, 0, 0))
    length = max(len(table) - 1, 1)
    cycle = Cycle(length, -1 - ahead, False, interior)  # The ring starts at colour 1.
    if top := fields.number("potential 1"):
        reach = fields.number("potential 2") * math.sqrt(max(math.log(radius), 0.1) * 2**ahead)
        return cycle._replace(shift=top - 2, potential=reach / length), ignored
    if sectors:
        source = "angle" if sectors >= _FEWEST_SECTORS else "decomposition"
        return cycle._replace(source=source, density=max(sectors, length / 4) / length), ignored
    if outside in _PARTS:
        return cycle._replace(source=_PARTS[outside], shift=cycle.shift + _PART_SHIFT), ignored
    if outside == "atan":
        return cycle._replace(source="unsigned-angle", shift=0, density=180 / length), ignored
    if outside not in _PLAIN:
        ignored.append("outside")
    return (None if {"logmap", "ranges"}.intersection(ignored) else cycle), ignored


def read_colours(text: str, name: str) -> Palette:
    colours = _colour_table(text)
    return even_palette(name, colours[1:] or colours)  # The cycle leaves out the inside's colour.


def _colour_table(text: str) -> list[Levels]:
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
    return colours


def _levels(code: str) -> Levels:
    if code.startswith("#"):
        return hex_levels(code[1:])
    return [_DIGITS.index(digit) * 255 / 63 for digit in code]
