"""Fraktaler 3's .f3.toml, which leaves out every key that is at its default."""

import math
from decimal import Decimal

import numpy as np

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.fields import Fields, flattened, parse_toml
from qtbrot.files.foreign.places import lacking, place, stretch_factor
from qtbrot.files.foreign.steps import folded, formula_of
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.language.source import MAX_STEPS
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import check_range, parse_decimal
from qtbrot.scene.view import View

SIGN = r"""program *= *.fraktaler|location\.|\[\[formula|\[location\]\s*+\w+ *= *["']|\[bailout"""

_SHADER_SETTINGS = [
    f"colour.{key}"
    for key in ("shader", "uniforms", "use_histogram", *(f"background.{part}" for part in "rgb"))
]
_FLAGS = "abs_x", "abs_y", "neg_x", "neg_y"
_FOLDS = [flag.replace("_", "") for flag in _FLAGS]
_STATEMENTS = {"store": "stored = z", "sqr": "z = z^2", "mul": "z = z*stored"}
_MAX_CODES = 100  # Operations in one step. It bounds the length of the typed formula.
_MAX_DEGREES = 1e6  # Of a rotation within a step. Any more is taken for damage.


def read(text: str, _name: str) -> Contents:
    table = parse_toml(text)
    fields = flattened(table)
    if fields.switch("transform.exponential_map"):
        raise lacking("plane mapping", "exponential map")
    mirror = fields.switch("transform.reflect")
    view = View(
        fields.point("location.real", "location.imag", 0),
        fields.decimal("location.zoom", 1),
        fields.number("transform.rotate") * (-1 if mirror else 1),
        mirror,
        stretch_factor(fields.number("transform.stretch_amount") / 100),
        fields.number("transform.stretch_angle"),
    )
    fields.mark_used("formula", *_SHADER_SETTINGS)
    contents = place(
        _formula(table.get("formula") or [{}], fields),
        view,
        fields.whole("bailout.iterations", 1024),
        radius=fields.number("bailout.escape_radius") or None,
        ignored=["shader"] if "colour" in table else [],
    )
    return naming_unused(contents, fields, "fraktaler")


def _formula(tables: object, fields: Fields) -> Formula:
    """What its blocks leave unused is added to the file's `fields`."""
    if not isinstance(tables, list) or not all(isinstance(each, dict) for each in tables):
        raise InputError("formula must be written as [[formula]] blocks")
    if len(tables) > MAX_STEPS:
        raise lacking("formula", f"hybrid of {len(tables)} steps")
    blocks = [flattened(each) for each in tables]
    formula = formula_of([_step(block) for block in blocks])
    fields.update((f"formula.{key}", block[key]) for block in blocks for key in block.unused())
    return formula


def _step(block: Fields) -> str:
    if "opcodes" not in block:
        return f"{folded(*map(block.switch, _FLAGS))}^{block.whole('power', 2)} + c"
    codes = block.text("opcodes", "").split()
    if codes[-1:] != ["add"] or len(codes) > _MAX_CODES:
        raise lacking("formula", block["opcodes"])
    return "; ".join(["stored = z", *map(_statement, codes[:-1]), "z = z + c"])


def _statement(code: str) -> str:
    if code in _FOLDS:
        return f"z = {folded(*(code == fold for fold in _FOLDS))}"
    if code.startswith("rot{"):
        return f"z = z*{_rotation(float(parse_decimal(code[4:-1], 'a rotation')))}"
    if code not in _STATEMENTS:
        raise lacking("formula", f"with the opcode {code}")
    return _STATEMENTS[code]


def _rotation(degrees: float) -> str:
    """Fraktaler works it out in single precision, and a deep place is there only for just that."""
    check_range(degrees, -_MAX_DEGREES, _MAX_DEGREES, "a rotation")
    radians = np.float32(degrees) * np.float32(math.pi) / np.float32(180)
    re, im = (Decimal(float(np.float32(f(radians)))) for f in (math.cos, math.sin))
    return f"({re:f}, {im:f})"
