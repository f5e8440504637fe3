"""A Fractint place's palette, and how it is laid."""

import math
import re
import string
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import Levels, check_count, colour, even_palette, hex_levels
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_layers import (
    INSIDES,
    OUTSIDES,
    Counting,
    FractintLayers,
    colours_in_half_turn,
    is_colour_number,
    logmap_of,
    sectors_of,
)
from qtbrot.files.foreign.fractint_settings import limit_of
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette

_DIGITS = f"{string.digits}{string.ascii_uppercase}_`{string.ascii_lowercase}"
_COLOUR = re.compile(r"(?:<([0-9]{1,3})>)?(#[0-9a-fA-F]{6}|[0-9A-Z_`a-z]{3})")
_WAYS = "inside", "outside", "decomp", "potential", "biomorph", "logmap"
_OFF = "0", "iter", "-1", "no"
_PARTS = {"real": "real", "imag": "imaginary"}
_PART_SHIFT = 7  # Colours that Fractint adds when it colours by a part of z.
_FINEST_SECTORS = 256  # A decomposition into this many is drawn as a smooth angle.


class _Outside(NamedTuple):
    cycle: Cycle
    layers: Sequence[Layer] = ()
    ignored: Sequence[str] = ()


def read_colouring(fields: Fields, counting: Counting) -> tuple[Colouring | None, list[str]]:
    """With the names of what is left out."""
    ignored = ["distest"] if fields.text("distest 1", 0) not in _OFF else []
    if fields.text("ranges", 0) not in _OFF:
        ignored.append("ranges")
    colours = fields.text("colors", "@")
    if colours.startswith("@"):
        ignored += [key for key in _WAYS if _is_in_use(fields, key)]
        if map_name := colours[1:]:
            ignored.append(f"the map {map_name}")
        return None, ignored
    table, inside = _colour_table(colours), inside_of(fields)
    if (top := int(fields.number("potential 1"))) and not is_colour_number(inside):
        inside = str(min(abs(top), len(table) - 1))
    maker = FractintLayers(fields, table, read_colours(colours, "colors"), counting)
    interior = colour(table[int(inside) % len(table) if is_colour_number(inside) else 0])
    # The ring starts at colour 1.
    plain = Cycle(max(len(table) - 1, 1), -1 - counting.ahead, False, interior)
    outside = (_by_potential if top else _outside)(fields, plain, maker)
    layers, ignored = [*outside.layers], [*ignored, *outside.ignored]
    if inside in INSIDES:
        layers.append(maker.inside(inside))
    elif not is_colour_number(inside):
        ignored.append(f"inside={inside}")
    if inside == "epsiloncross":
        layers.append(maker.cross())
    if fields.number("proximity") < 0:
        ignored.append("the sign of proximity")
    colouring = outside.cycle.colouring().replace(layers=tuple(layers))
    if logmap_of(fields) is None:
        ignored.append("logmap")
    # Without those, its palette would run far too fast.
    return colouring.refitted() if {"logmap", "ranges"} & {*ignored} else colouring, ignored


def inside_of(fields: Fields) -> str:
    return _method(fields, "inside", "1", INSIDES)


def outside_of(fields: Fields) -> str:
    return _method(fields, "outside", "iter", OUTSIDES).replace("-1", "iter")


def _is_in_use(fields: Fields, key: str) -> bool:
    if key == "inside":
        return not is_colour_number(fields.text(key, 1))
    return fields.text(key, "no") not in _OFF


def _method(fields: Fields, key: str, default: str, known: Iterable[str]) -> str:
    """Its whole name. Fractint takes the first few letters for that."""
    text = fields.text(key, default)
    return next((name for name in known if len(text) > 2 and name.startswith(text)), text)


def _by_potential(fields: Fields, plain: Cycle, maker: FractintLayers) -> _Outside:
    """The scene's own colours follow its rule only for z^2 + c, and only down to colour 1."""
    fields.mark_used("outside", "decomp", "biomorph")  # A potential overrides these.
    counting, top = maker.counting, fields.number("potential 1")
    scale = max(math.log(counting.radius), 0.1) * 2**counting.ahead
    reach = fields.number("potential 2") * math.sqrt(scale)
    cycle = plain._replace(shift=top - 2, potential=reach / plain.length)
    is_exact = counting.step == "#^2 + c" and not counting.has_first_band and 0 <= reach < 2 * top
    return _Outside(cycle, () if is_exact and not logmap_of(fields) else maker.outside("potential"))


def _outside(fields: Fields, plain: Cycle, maker: FractintLayers) -> _Outside:
    """A fixed colour comes first, then decomposition. Biomorphs lie over any other colouring."""
    name, sectors = outside_of(fields), sectors_of(fields)
    biomorph = fields.text("biomorph", "-1")
    if is_colour_number(name):
        return _Outside(plain, maker.fixed_outside(int(name)))
    if sectors == _FINEST_SECTORS and not logmap_of(fields):
        cycle = plain._replace(source="angle", shift=-1, density=sectors / plain.length)
        return _Outside(cycle, maker.first_band("decomp"))
    if sectors:
        return _Outside(plain, maker.outside("decomp"))
    outside = _by_name(name, fields, plain, maker)
    if is_colour_number(biomorph):
        return outside._replace(layers=[*outside.layers, maker.biomorph(int(biomorph))])
    return outside


def _by_name(name: str, fields: Fields, plain: Cycle, maker: FractintLayers) -> _Outside:
    """The scene's own colours serve where they can, since they are quicker than a layer.

    They cannot drop the fraction of a part of z, nor reset a colour's number that is out of range.
    """
    if name not in OUTSIDES:
        return _Outside(plain, ignored=[f"outside={name}"])
    cycle, is_exact = plain, name == "iter"
    if name in _PARTS:
        cycle = plain._replace(source=_PARTS[name], shift=plain.shift + _PART_SHIFT)
    elif name == "atan":
        half_turn = colours_in_half_turn(fields, int(plain.length) + 1)
        cycle = plain._replace(source="unsigned-angle", shift=-1, density=half_turn / plain.length)
        is_exact = half_turn <= limit_of(fields)
    if is_exact and not logmap_of(fields) and not maker.counting.roots:
        return _Outside(cycle, maker.first_band(name))
    return _Outside(cycle, maker.outside(name))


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
