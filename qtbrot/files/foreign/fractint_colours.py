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
    FractintLayers,
    colours_in_half_turn,
    is_colour_number,
    logmap_of,
)
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette

_DIGITS = f"{string.digits}{string.ascii_uppercase}_`{string.ascii_lowercase}"
_COLOUR = re.compile(r"(?:<([0-9]{1,3})>)?(#[0-9a-fA-F]{6}|[0-9A-Z_`a-z]{3})")
_NEVER_KEPT = "distest", "ranges"
_WAYS = "inside", "outside", "decomp", "potential", "biomorph", "logmap"
_OFF = "0", "iter", "-1", "no"
_PARTS = {"real": "real", "imag": "imaginary"}
_PART_SHIFT = 7  # Colours that Fractint adds when it colours by a part of z.
_FINEST_SECTORS = 256  # A decomposition into this many is drawn as a smooth angle.


class _Outside(NamedTuple):
    cycle: Cycle
    layers: Sequence[Layer] = ()
    ignored: Sequence[str] = ()


def read_colouring(
    fields: Fields, radius: float, ahead: int, is_julia: bool
) -> tuple[Colouring | None, list[str]]:
    """With the names of what is left out. Its counts are `ahead` fewer than qtbrot's."""
    ignored = [key for key in _NEVER_KEPT if fields.get(key, "0") not in ("0", "no")]
    colours = fields.text("colors", "@")
    if colours.startswith("@"):
        ignored += [key for key in _WAYS if _is_in_use(fields, key)]
        if map_name := colours[1:]:
            ignored.append(f"the map {map_name}")
        return None, ignored
    table, inside = _colour_table(colours), _method(fields, "inside", "1", INSIDES)
    maker = FractintLayers(fields, table, read_colours(colours, "colors"), ahead, is_julia)
    interior = colour(table[int(inside) % len(table) if is_colour_number(inside) else 0])
    # The ring starts at colour 1.
    plain = Cycle(max(len(table) - 1, 1), -1 - ahead, False, interior)
    if fields.number("potential 1"):
        outside = _by_potential(fields, plain, radius, ahead)
    else:
        outside = _outside(fields, plain, maker)
    layers, ignored = [*outside.layers], [*ignored, *outside.ignored]
    if inside in INSIDES:
        layers.append(maker.inside(inside))
    elif not is_colour_number(inside):
        ignored.append(f"inside={inside}")
    if inside == "epsiloncross":
        layers.append(maker.cross())
    colouring = outside.cycle.colouring().replace(layers=tuple(layers))
    if logmap_of(fields) is None:
        ignored.append("logmap")
    # Without those, its palette would run far too fast.
    return colouring.refitted() if {"logmap", "ranges"} & {*ignored} else colouring, ignored


def _is_in_use(fields: Fields, key: str) -> bool:
    if key == "inside":
        return not is_colour_number(fields.text(key, 1))
    return fields.text(key, "no") not in _OFF


def _method(fields: Fields, key: str, default: str, known: Iterable[str]) -> str:
    """Its whole name. Fractint takes the first few letters for that."""
    text = fields.text(key, default)
    return next((name for name in known if len(text) > 2 and name.startswith(text)), text)


def _by_potential(fields: Fields, plain: Cycle, radius: float, ahead: int) -> _Outside:
    reach = fields.number("potential 2") * math.sqrt(max(math.log(radius), 0.1) * 2**ahead)
    cycle = plain._replace(shift=fields.number("potential 1") - 2, potential=reach / plain.length)
    return _Outside(cycle, ignored=["logmap"] if logmap_of(fields) else [])


def _outside(fields: Fields, plain: Cycle, maker: FractintLayers) -> _Outside:
    """A fixed colour comes first, then decomposition. Biomorphs lie over any other colouring."""
    name = _method(fields, "outside", "iter", OUTSIDES).replace("-1", "iter")
    sectors = fields.whole("decomp 1")
    if is_colour_number(name):
        return _Outside(plain, [maker.flat("Outside", int(name))])
    if sectors >= _FINEST_SECTORS and not logmap_of(fields):
        return _Outside(plain._replace(source="angle", density=sectors / plain.length))
    if sectors > 0:
        return _Outside(plain, [maker.decomposition()])
    outside = _by_name(name, fields, plain, maker)
    if is_colour_number(number := fields.text("biomorph", "-1")):
        return outside._replace(layers=[*outside.layers, maker.biomorph(int(number))])
    return outside


def _by_name(name: str, fields: Fields, plain: Cycle, maker: FractintLayers) -> _Outside:
    """The scene's own colours serve where they can, since they are quicker than a layer."""
    if name not in OUTSIDES:
        return _Outside(plain, ignored=[f"outside={name}"])
    if logmap_of(fields) or name not in ("iter", "atan", *_PARTS):
        return _Outside(plain, maker.outside(name))
    if name in _PARTS:
        return _Outside(plain._replace(source=_PARTS[name], shift=plain.shift + _PART_SHIFT))
    if name == "atan":
        density = colours_in_half_turn(fields, int(plain.length) + 1) / plain.length
        return _Outside(plain._replace(source="unsigned-angle", shift=0, density=density))
    return _Outside(plain)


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
