"""Fractint's .par: named entries of key=value, with slashes between a value's parts."""

import cmath
import math
import re
import string
from decimal import Decimal
from functools import partial

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.colours import Levels, check_count, colour, even_palette, hex_levels
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import (
    CLASSIC_RADIUS,
    CLASSIC_SHAPE,
    Cycle,
    lacking,
    moved_start,
    place,
    view_from_axes,
    whole_power,
)
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import MAX_DIGITS, check_range, digits, shorten
from qtbrot.scene.palette import Palette
from qtbrot.scene.view import Point, View

# The power, if it is fixed, and the default constant of a Julia set.
_TYPES = {
    "mandel": (2, None),
    "mandel4": (4, None),
    "manzpower": (None, None),
    "julia": (2, ("0.3", "0.6")),
    "julia4": (4, ("0.6", "0.55")),
    "julzpower": (None, ("0.3", "0.6")),
}
_COLOURING = "outside", "logmap", "decomp", "distest", "potential", "biomorph", "ranges"
_PLAIN = "0", "iter", "mod", "no"
_SOURCES = "frm:", "ifs:", "lsys:"
_MAX_PARTS = 6

_DIGITS = f"{string.digits}{string.ascii_uppercase}_`{string.ascii_lowercase}"
_COLOUR = re.compile(r"(?:<([0-9]{1,3})>)?(#[0-9a-fA-F]{6}|[0-9A-Z_`a-z]{3})")


def read(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_entry, body, name)) for name, body in _entries(text)]


def read_palettes(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_colours, body, name)) for name, body in _entries(text)]


def _entries(text: str) -> list[tuple[str, str]]:
    if text.lstrip().startswith("-") and "{" not in text:
        raise InputError("it holds ManpWin's switches, not Fractint entries")
    return [(name, body) for name, body in blocks(text) if not name.lower().startswith(_SOURCES)]


def _colours(body: str, name: str) -> Contents:
    colours = _fields(body).text("colors")
    if colours.startswith("@"):
        raise InputError(f"its colours are in another file, {shorten(colours[1:])!r}")
    return Contents(None, read_colours(colours, name))


def _fields(body: str) -> Fields:
    """Each value under its key, and each of its parts under the key and the part's number."""
    fields = Fields()
    for word in body.split():
        key, _, value = word.partition("=")
        key = key.lower()
        fields[key] = value if key == "colors" else value.lower()
        parts = fields[key].split("/")[:_MAX_PARTS]
        fields.update((f"{key} {k}", part) for k, part in enumerate(parts, 1))
    return fields


def _entry(body: str, name: str) -> Contents:
    fields = _fields(body)
    if not fields.keys() & {"type", "center-mag", "corners", "reset", "colors", "3d"}:
        raise InputError("it has no Fractint parameters")
    colours = fields.text("colors", "")
    palette = read_colours(colours, name) if colours[:1] not in "@" else None
    if palette and not fields.keys() & {"type", "center-mag", "corners", "reset"}:
        return Contents(None, palette)
    formula = _formula(fields)
    ignored = [key for key in (*_COLOURING, "bailoutest") if fields.get(key, "0") not in _PLAIN]
    inside = fields.text("inside", 1)
    table = _colour_table(colours) if palette else []
    cycle = None
    if table and not ignored:
        interior = table[int(inside) % len(table)] if _is_index(inside) else (0, 0, 0)
        # It starts a Mandelbrot orbit at c, a step ahead, and the ring starts at colour 1.
        cycle = Cycle(max(len(table) - 1, 1), -1 if formula.julia else -2, False, colour(interior))
    ignored += ["inside"] * (not _is_index(inside))
    if colours and not palette:
        ignored.append(f"the map {colours[1:]}")
    return place(
        formula,
        _view(fields, formula),
        fields.whole("maxiter", 150),
        radius=fields.radius("bailout") or (CLASSIC_RADIUS if cycle else None),
        palette=palette,
        cycle=cycle,
        ignored=ignored,
    )


def _is_index(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,3}", text))


def _formula(fields: Fields) -> Formula:
    name = fields.text("type", "mandel")
    if fields.text("3d", "no")[0] != "n":
        raise lacking("plane mapping", "3d")
    if name == "formula":  # Its name says nothing: any file may have a "mandelbrot".
        title, file = (shorten(fields.text(key, "")) for key in ("formulaname", "formulafile"))
        raise InputError(
            f"its formula {title!r} is a program in {file or 'fractint.frm'!r}, "
            "and qtbrot runs no formula files"
        )
    if name not in _TYPES and name not in ("newton", "newtbasin"):
        raise lacking("formula", name)
    if fields.number("invert 1"):
        raise lacking("plane mapping", "invert")
    if name not in _TYPES:
        return Formula("newton", whole_power(name, fields.number("params 1", 3)))
    power, seed = _TYPES[name]
    if power is None:
        exponent = complex(fields.number("params 3", 2), fields.number("params 4"))
        power = whole_power(name, exponent)
    if seed:
        julia = Point(fields.decimal("params 1", seed[0]), fields.decimal("params 2", seed[1]))
        return Formula(power=power, julia=julia)
    moved = fields.number("params 1") or fields.number("params 2")
    if moved or fields.text("initorbit", "pixel") != "pixel":
        raise moved_start()
    return Formula(power=power)


def _view(fields: Fields, formula: Formula) -> View:
    if fields.get("center-mag"):
        return _centred(fields)
    return _cornered(fields) if fields.get("corners") else formula.home


def _centred(fields: Fields) -> View:
    magnification = fields.decimal("center-mag 3")
    if magnification <= 0:
        raise InputError("the magnification must be more than 0")
    turn = cmath.rect(1, -math.radians(fields.number("center-mag 5")))
    right = turn / (fields.number("center-mag 4") or 1)
    up = turn * complex(math.tan(math.radians(fields.number("center-mag 6"))), 1)
    with digits(30):
        height = 2 / magnification
    return view_from_axes(fields.point("center-mag 1", "center-mag 2"), height, right, up)


def _cornered(fields: Fields) -> View:
    left, right, bottom, top = (fields.decimal(f"corners {k}") for k in range(1, 5))
    x, y = fields.decimal("corners 5", left), fields.decimal("corners 6", bottom)
    for corner in left, right, bottom, top, x, y:
        check_range(corner, -1e9, 1e9, "a corner")
    with digits(min(len(fields["corners"]) + 20, MAX_DIGITS // 2)):
        centre = Point((left + right) / 2, (top + bottom) / 2)
        sides = (right - x) * CLASSIC_SHAPE, (bottom - y) * CLASSIC_SHAPE, left - x, top - y
    with digits(30):
        unit = max(map(abs, sides)) or Decimal(1)
        a, b, c, d = (float(side / unit) for side in sides)
    return view_from_axes(centre, unit, complex(a, b), complex(c, d))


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
