"""Gnofract 4D's .fct: a plane through the four dimensions of c and the starting z."""

import base64
import math
import zlib
from itertools import takewhile

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign import gimp
from qtbrot.files.foreign.colours import check_count, colour, even_palette, hex_levels, triples
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.places import CLASSIC_SHAPE, lacking, moved_start, place, zoom_for
from qtbrot.files.text import MAX_FOREIGN_BYTES, decode_foreign_text
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits, parse_float
from qtbrot.scene.palette import Palette
from qtbrot.scene.view import View

_HEADER = "gnofract4d parameter file"
_NAMES = {"Mandelbrot": "mandelbrot", "Burning Ship": "burning-ship", "Mandelbar": "tricorn"}
_PLAIN = "", "zero", "default", "continuous_potential"
_UNSEEN = 1e-12  # A start that moves the orbit by this share of the view counts as zero.
_ANGLE_SLACK = 1e-5  # Old files write a quarter turn as 1.5708.


def read(text: str, name: str) -> Contents:
    fields = _all_fields(text)
    formula, centre = _formula(fields), fields.point("x", "y", 0)
    start = fields.point("z", "w", 0)
    if _lies_at(fields, xz=math.pi / 2, yw=math.pi / 2, xw=0, yz=0, zw=0):
        formula, centre = formula.replace(julia=centre), start
    elif not _lies_at(fields, xz=0, yw=0, xw=0, yz=0):
        raise lacking("plane mapping", "oblique slice through four dimensions")
    elif abs(complex(start)) ** 2 > _UNSEEN * fields.number("size", 4):
        raise moved_start()
    with digits(30):
        zoom = zoom_for(fields.decimal("size", 4) * CLASSIC_SHAPE)
    mirror = fields.switch("yflip") or fields.text("version", 2).startswith(("0.", "1."))
    palette = _palette(fields, name)
    ignored = ["cycle length" if palette else "a map that is not in the file"]
    methods = fields.text("inner.function", ""), fields.text("outer.function", "")
    ignored += [method for method in methods if method not in _PLAIN]
    shape = fields.text("function.@bailfunc", fields.text("bailfunc", 0))
    return place(
        formula,
        View(centre, zoom, 0 - math.degrees(fields.number("xy")), mirror),
        fields.whole("maxiter", 256),
        radius=fields.radius("function.@bailout") or fields.radius("bailout"),
        palette=palette,
        ignored=ignored + ["bailout shape"] * (shape not in ("0", "cmag")),
    )


def read_palette(text: str, name: str) -> Contents:
    return Contents(None, _palette(_all_fields(text), name))


def _all_fields(text: str) -> Fields:
    if not text.lstrip().lower().startswith(_HEADER):
        raise InputError(f"it lacks the line {_HEADER!r}, as only the very oldest files do")
    fields = _fields(text)
    if "compressed" in fields:
        fields |= _fields(_unpacked(fields["compressed"]))
    return fields


def _fields(text: str) -> Fields:
    """Values under `section.key`. Where a section comes again, the first holds."""
    fields, section = Fields(), ""
    lines = iter(text.split("\n"))
    for line in lines:
        key, _, value = (part.strip() for part in line.partition("="))
        if key.startswith("["):
            section = key[1:-1].replace("colorizer", "colors") + "."
            section = "" if key == "[endsection]" else section
        elif value == "[" or (key == "gradient" and not value):
            block = "\n".join(takewhile(lambda each: each not in ("]", "[endsection]"), lines))
            fields.setdefault(section + key, block)
        else:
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
    if not file.endswith("gf4d.frm") or name not in (*_NAMES, "ManZPower"):
        raise lacking("formula", f"{name} of {file}")
    default = {"Mandelbar": "(2,0)", "ManZPower": "(4,0)"}.get(name)
    exponent = fields.text("function.@a", default) if default else "(2,0)"
    power, *rest = (parse_float(part, "@a") for part in exponent.strip("()").split(","))
    if any(rest) or not power.is_integer():
        raise lacking("formula", f"{name} with the exponent {exponent}")
    return Formula(_NAMES.get(name, "mandelbrot"), int(power))


def _lies_at(fields: Fields, **angles: float) -> bool:
    turns = (math.remainder(fields.number(key) - angle, math.tau) for key, angle in angles.items())
    return all(abs(turn) < _ANGLE_SLACK for turn in turns)


def _palette(fields: Fields, name: str) -> Palette | None:
    if gradient := fields.get("function.@_gradient") or fields.get("colors.gradient"):
        return gimp.read(gradient, name).palette
    if colours := triples(hex_levels(fields.text("colors.colordata", "")))[1:]:
        return even_palette(name, colours)
    lines = fields.text("colors.colorlist", "").split("\n")
    check_count(len(lines))
    pairs = split_pairs(lines, "=")
    stops = [(parse_float(at, "a position"), colour(hex_levels(rgba)[:3])) for at, rgba in pairs]
    return Palette(name, tuple(sorted(stops))) if stops else None
