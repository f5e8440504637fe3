"""Gnofract 4D's .fct: lines of key=value, in sections and perhaps compressed."""

import base64
import zlib
from itertools import takewhile
from pathlib import PurePosixPath
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign import gimp
from qtbrot.files.foreign.colours import (
    check_count,
    colour,
    even_palette,
    hex_levels,
    paced_palette,
    triples,
)
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.gnofract_colours import SOLID, read_colouring
from qtbrot.files.foreign.gnofract_view import read_view
from qtbrot.files.foreign.places import (
    CLASSIC_RADIUS,
    lacking,
    place,
    whole_power,
)
from qtbrot.files.foreign.steps import formula_of, started_at
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.files.text import MAX_FOREIGN_BYTES, decode_foreign_text
from qtbrot.scene.formula import MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.numbers import parse_float
from qtbrot.scene.palette import Palette
from qtbrot.scene.polynomial import format_pair

_HEADER = "gnofract4d parameter file"
_PLAIN = "", SOLID, "default", "continuous_potential"
# Files before version 2 give a colouring's place in this list.
_NUMBERED_COLOURINGS = (
    "default",
    "continuous_potential",
    SOLID,
    "ejection_distance",
    "decomposition",
    "external_angle",
)


class _GnofractFormula(NamedTuple):
    """Its step has {a} for a parameter @a, whose default is among `parameters`."""

    step: str
    parameters: dict[str, complex] = {}  # noqa: RUF012
    until: str = ""


_MAGNET_2 = "z = ((z^3 + 3(c - 1)z + (c - 1)(c - 2)) / (3z^2 + 3(c - 2)^2 + (c - 1)(c - 2) + 1))^2"
_NOVA = "last = z; z = z - ({a}*z^3 - {b})/({c}*z^2) + c"
_NEWTON = "last = z; z = z - (z^{a} - {root})/({a}*z^({a} - 1))"
_FORMULAS = {
    "Mandelbrot": _GnofractFormula("z^2 + c"),
    "Quadratic": _GnofractFormula("({a}*z + {b})*z + {c}*c", {"a": 1, "b": 1, "c": 1}),
    "Cubic Mandelbrot": _GnofractFormula("z^2*(z - 3*{a}) + c", {"a": 0}),
    "ManZPower": _GnofractFormula("z^{a} + c", {"a": 4}),
    "Burning Ship": _GnofractFormula("fold(z)^2 + c"),
    "Cubic Burning Ship": _GnofractFormula("fold(z)^3 + c"),
    "Mandelbar": _GnofractFormula("conj(z)^{a} + c", {"a": 2}),
    "Buffalo": _GnofractFormula("(fold(z) - 1)*fold(z) + c"),
    "Lambda": _GnofractFormula("c*z*(1 - z)"),
    "Tetrate": _GnofractFormula("c^z"),
    "Barnsley Type 1": _GnofractFormula("(z >= 0 ? z - 1 : z + 1) * c"),
    "Barnsley Type 2": _GnofractFormula("(im(z*c) >= 0 ? z - 1 : z + 1) * c"),
    "Barnsley Type 3": _GnofractFormula("z^2 - 1 + (z > 0 ? 0 : c*re(z))"),
    "Magnet": _GnofractFormula("((z^2 + c - 1) / (2z + c - 2))^2"),
    "Magnet 2": _GnofractFormula(_MAGNET_2),
    "Nova": _GnofractFormula(
        _NOVA, {"a": 1, "b": 1, "c": 3, "epsilon": 0.01}, "norm(z - last) <= {epsilon}"
    ),
    "Newton": _GnofractFormula(_NEWTON, {"a": 3, "root": 1}, "|z - last| < 1e-6"),
}

_UNSEEN = 1e-12  # A start that moves the orbit by this share of the view counts as zero.


def read(text: str, name: str) -> Contents:
    fields = _all_fields(text)
    formula = _formula(fields)
    view, julia = read_view(fields)
    start = fields.point("z", "w", 0)
    # A start too near 0 to be seen is what it gives a power, which has no logarithm at 0.
    if (
        not julia
        and formula.escapes
        and abs(complex(start)) ** 2 > _UNSEEN * fields.number("size", 4)
    ):
        formula = started_at(formula, start)
    if not formula.escapes and julia is None:
        raise lacking("plane mapping", "Newton's method in the plane of c")
    palette = _palette(fields, name)
    old_radius, radius = fields.radius("bailout"), fields.radius("function.@bailout")
    radius = old_radius or radius
    _name_numbered_colourings(fields)
    methods = fields.text("outer.function", ""), fields.text("inner.function", "")
    if palette and methods[0] and formula.escapes:
        radius = radius or CLASSIC_RADIUS
        colouring, ignored = read_colouring(fields, palette, radius**2)
    else:
        colouring, ignored = None, ["cycle length" if palette else _missing_map(fields)]
        ignored += [method for method in methods if method not in _PLAIN]
        fields.mark_used("outer.formulafile", "inner.formulafile")
    shape = fields.text("function.@bailfunc", fields.text("bailfunc", 0))
    if shape not in ("0", "cmag"):
        ignored.append("bailout shape")
    limit = fields.whole("maxiter", 256)
    if colouring and any(layer.region == "inside" for layer in colouring.layers):
        limit += 1  # Its inner colourings see the iterate at the limit.
    contents = place(
        formula.replace(julia=julia) if formula.escapes else formula,
        view,
        limit,
        radius=radius or (CLASSIC_RADIUS if formula.is_typed else None),
        palette=palette,
        colouring=colouring,
        ignored=ignored,
    )
    return naming_unused(contents, fields, "gnofract")


def _name_numbered_colourings(fields: Fields) -> None:
    names = {str(number): name for number, name in enumerate(_NUMBERED_COLOURINGS)}
    for section in "outer", "inner":
        if fields.get(section) in names:
            fields.setdefault(f"{section}.function", names[fields.text(section)])


def _missing_map(fields: Fields) -> str:
    name = PurePosixPath(fields.text("colors.file", "")).name
    return f"the map {name}" if name else "a map that is not in the file"


def read_palette(text: str, name: str) -> Contents:
    return Contents(None, _palette(_all_fields(text), name))


def _all_fields(text: str) -> Fields:
    if not text.lstrip().lower().startswith(_HEADER):
        raise InputError(f"it lacks the line {_HEADER!r}, as only the very oldest files do")
    fields = _fields(text)
    if "compressed" in fields:
        fields |= _fields(_unpacked(fields.text("compressed", "")))
    return fields


def _fields(text: str) -> Fields:
    """Values under `section.key`. Where a section comes again, the first holds."""
    fields, section = Fields(), ""
    lines = iter(text.split("\n"))
    for line in lines:
        key, equals, value = (part.strip() for part in line.partition("="))
        if key.startswith("["):
            section = key[1:-1].replace("colorizer", "colors") + "."
            section = "" if key == "[endsection]" else section
        elif value == "[" or (key == "gradient" and not value):
            block = "\n".join(takewhile(lambda each: each not in ("]", "[endsection]"), lines))
            fields.setdefault(section + key, block)
        elif equals:
            fields.setdefault(section + key, value)
    return fields


def _unpacked(text: str) -> str:
    unpacker = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    try:
        data = unpacker.decompress(base64.b64decode(text), MAX_FOREIGN_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError("its compressed part is damaged") from None
    if len(data) > MAX_FOREIGN_BYTES:
        raise InputError(f"it unpacks to more than {MAX_FOREIGN_BYTES // 2**20} MB")
    if not unpacker.eof:
        raise InputError("its compressed part is cut short")
    return decode_foreign_text(data)


def _formula(fields: Fields) -> Formula:
    name, file = fields.text("function.function"), fields.text("function.formulafile", "gf4d.frm")
    if any(key.startswith("transform.") for key in fields):
        raise lacking("plane mapping", fields.text("transform.function", "transform"))
    if not file.endswith("gf4d.frm") or name not in (*_FORMULAS, "NewtBasin"):
        raise lacking("formula", f"{name} of {file}")
    if name == "NewtBasin":
        return Formula("newton", whole_power(name, _parameter(fields, "power", 3)))
    step, defaults, until = _FORMULAS[name]
    values = {key: _parameter(fields, key, default) for key, default in defaults.items()}
    if name == "Newton" and values["root"] == 1 and values["a"] in range(MIN_POWER, MAX_POWER + 1):
        return Formula("newton", int(values["a"].real))
    texts = {key: f"({format_pair((each.real, each.imag))})" for key, each in values.items()}
    formula = (
        formula_of([step.format(**texts)])
        if not until
        else Formula(TYPED, steps=(step.format(**texts),))
    )
    return formula.replace(until=until.format(**texts))


def _parameter(fields: Fields, key: str, default: complex) -> complex:
    """Files from before version 2 leave out the @."""
    text = fields.text(f"function.@{key}", fields.text(f"function.{key}", default))
    re, _, im = text.strip("()").partition(",")
    return complex(parse_float(re, key), parse_float(im or "0", key))


def _palette(fields: Fields, name: str) -> Palette | None:
    if gradient := fields.text("function.@_gradient", fields.text("colors.gradient", "")):
        return gimp.read_gradient(gradient, name).replace(opacities=())  # It draws them opaque.
    if colours := triples(hex_levels(fields.text("colors.colordata", "")))[1:]:
        return even_palette(name, colours)
    lines = fields.text("colors.colorlist", "").split("\n")
    check_count(len(lines))
    pairs = split_pairs(lines, "=")
    stops = [(parse_float(at, "a position"), colour(hex_levels(rgba)[:3])) for at, rgba in pairs]
    return paced_palette(name, sorted(stops)) if stops else None
