"""Kalles Fraktaler's numbered formulas, and those built in its hybrid editor."""

import math
from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import lacking, whole_power
from qtbrot.files.foreign.steps import folded, formula_of, started_at
from qtbrot.language.source import MAX_STEPS
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import parse_decimal, parse_whole, shorten
from qtbrot.scene.step import Fold
from qtbrot.scene.view import Point

TYPES = "mandelbrot", "burning-ship", "buffalo", "celtic", "tricorn"

_CATALOGUED = {
    5: "celtic-tricorn",
    6: "perpendicular",
    7: "perpendicular-ship",
    8: "perpendicular-celtic",
    9: "perpendicular-buffalo",
}
_OTHERS = {41: "HPDZ Buffalo", **{n: f"TheRedshiftRider {n - 41}" for n in range(42, 51)}}
_OPERATORS = {"0": "+", "1": "-", "2": "*", "3": "/"}
_MAX_HYBRID = 10_000  # Characters of HybridFormula. It bounds the time to read it.
_MAX_FOLDED_POWER = 5  # The highest power of its numbered formulas that have folds.


def read_formula(fields: Fields) -> Formula:
    seed = fields.point("SeedR", "SeedI", 0)
    return started_at(_from_zero(fields), Point(_as_double(seed.re), _as_double(seed.im)))


def _from_zero(fields: Fields) -> Formula:
    number, power = fields.whole("FractalType"), fields.whole("Power", 2)
    if fields.switch("UseHybridFormula"):
        return _hybrid(fields.text("HybridFormula"))
    if number in _CATALOGUED and power == 2:
        return Formula().renamed(_CATALOGUED[number])
    if not 0 <= number < len(TYPES):
        raise lacking("formula", _OTHERS.get(number, f"FractalType {number} of power {power}"))
    return Formula(TYPES[number], whole_power(TYPES[number], power))


def write_formula(formula: Formula) -> dict[str, object]:
    """The keys for one of TYPES. It is spelled out where the numbered one is missing or differs."""
    name, power, folds = formula.name, formula.power, formula.folds
    keys: dict[str, object] = {"FractalType": TYPES.index(name), "Power": power}
    if (not folds or power <= _MAX_FOLDED_POWER) and (name, power) != ("tricorn", 3):
        return keys
    operands = [_operand_text(formula.before, power)]
    if any(formula.after):
        operands.append(_operand_text(formula.after, 1))
    lines = "|".join(f"{operand},1,0;0,0,0,0,0,0,0;0" for operand in operands)
    return keys | {"UseHybridFormula": 1, "HybridFormula": f"0/1|{lines}"}


def _operand_text(fold: Fold, power: int) -> str:
    return f"{fold.abs_re:d},{fold.abs_im:d},0,{fold.conjugate:d},{power}"


def _hybrid(text: str) -> Formula:
    """Stanzas of lines, each stanza repeated some times, and the one from which they loop."""
    if len(text) > _MAX_HYBRID:
        raise InputError(f"HybridFormula is longer than {_MAX_HYBRID} characters")
    (loop, *stanzas), steps = text.split("/"), list[str]()
    for repeats, *lines in (stanza.split("|") for stanza in stanzas):
        count = min(parse_whole(repeats, "HybridFormula"), MAX_STEPS + 1) if lines else 0
        steps += ["; ".join([*map(_line, lines), "z = z + c"])] * count
    steps = steps[:1] if len(set(steps)) == 1 else steps
    if not 0 < len(steps) <= MAX_STEPS or (loop.strip() != "0" and len(steps) > 1):
        raise lacking("formula", f"hybrid of {len(steps)} steps that loops from stanza {loop}")
    return formula_of(steps)


def _line(text: str) -> str:
    *operands, operation = text.split(";")
    rows = [[parse_decimal(word, "HybridFormula") for word in each.split(",")] for each in operands]
    if [len(row) for row in rows] != [7, 7] or operation not in _OPERATORS:
        raise InputError(f"HybridFormula is damaged at {shorten(text)!r}")
    first, second = map(_operand, rows)
    alone = second == "0" and operation in "01"
    return f"z = {first}" if alone else f"z = ({first}) {_OPERATORS[operation]} ({second})"


def _operand(row: list[Decimal]) -> str:
    *flags, power, re, im = row
    re, im = _as_double(re), _as_double(im)
    raised = f"{folded(*map(bool, flags))}^{power}".removesuffix("^1")
    return raised if re == 1 and not im else f"({re}, {im})*{raised}" if re or im else "0"


def _as_double(number: Decimal) -> Decimal:
    """Kalles Fraktaler keeps it so, and a deep place is there only for just that value."""
    double = float(number)
    return Decimal(double) if math.isfinite(double) else number
