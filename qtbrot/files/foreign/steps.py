"""Formulas that files spell out as operations. A built-in one is known by what it does."""

import cmath
from collections.abc import Sequence
from itertools import islice

from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.formula import ESCAPE_FAMILIES, MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.step import step_complex
from qtbrot.scene.view import Point

_PROBES = [cmath.rect(0.8 + k / 50, 2.4 * k + 0.3) for k in range(24)]
_CONSTANT = 0.3 - 0.2j
_BUILT_IN = [(name, p) for p in range(MIN_POWER, MAX_POWER + 1) for name in ESCAPE_FAMILIES]


def folded(abs_x: bool, abs_y: bool, neg_x: bool, neg_y: bool) -> str:
    if not (neg_x or neg_y) and abs_x == abs_y:
        return "fold(z)" if abs_x else "z"
    x, y = "|re(z)|" if abs_x else "re(z)", "|im(z)|" if abs_y else "im(z)"
    return f"({'-' * neg_x}{x}, {'-' * neg_y}{y})"


def formula_of(steps: Sequence[str]) -> Formula:
    return built_in(steps) or Formula(TYPED, steps=tuple(steps))


def started_at(formula: Formula, start: Point) -> Formula:
    """With its orbits starting from a point, which is usually 0."""
    if not complex(start):
        return formula
    moved = (*formula.parameters, Parameter("s", start.re, start.im))
    return formula.as_typed().replace(start="z = s", parameters=moved)


def built_in(steps: Sequence[str]) -> Formula | None:
    """The one that each of the steps computes, if there is one. It goes deep, and is quicker."""
    found = set(map(_built_in, set(steps)))
    return found.pop() if len(found) == 1 else None


def _built_in(step: str) -> Formula | None:
    typed = Formula(TYPED, steps=(step,), start=f"z = c; c = ({_CONSTANT.real}, {_CONSTANT.imag})")
    program = typed.program
    if len(program.variables) > 1:
        return None
    values = [next(islice(orbit_of(program, typed.inputs | {PIXEL: z}), 1, None)) for z in _PROBES]
    for formula in (Formula(*each) for each in _BUILT_IN):
        expected = (step_complex(formula, z, _CONSTANT) for z in _PROBES)
        if all(map(cmath.isclose, values, expected)):
            return formula
    return None
