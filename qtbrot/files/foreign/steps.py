"""Formulas that files spell out as operations. A built-in one is known by its structure."""

from collections.abc import Sequence

from qtbrot.scene.formula import ESCAPE_FAMILIES, TYPED, Formula
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import Point


def folded(abs_x: bool, abs_y: bool, neg_x: bool, neg_y: bool) -> str:
    if not (neg_x or neg_y) and abs_x == abs_y:
        return "fold(z)" if abs_x else "z"
    x, y = "|re(z)|" if abs_x else "re(z)", "|im(z)|" if abs_y else "im(z)"
    if neg_x:
        x = f"-{x}"
    if neg_y:
        y = f"-{y}"
    return f"({x}, {y})"


def formula_of(steps: Sequence[str]) -> Formula:
    return built_in(steps) or Formula(TYPED, steps=tuple(steps))


def started_at(formula: Formula, start: Point) -> Formula:
    """With its orbits starting from a point, which is usually 0."""
    if not complex(start):
        return formula
    moved = (*formula.parameters, Parameter("s", start.re, start.im))
    return formula.as_typed().replace(start="z = s", parameters=moved)


def built_in(steps: Sequence[str]) -> Formula | None:
    """The one that each of the steps computes, if there is one. It keeps its name and home view."""
    from qtbrot.scene.recognising import folded_power  # Few launches need its algebra.

    step = folded_power(Formula(TYPED, steps=tuple(steps)).program, julia=False)
    families = [Formula(name, step.power) for name in ESCAPE_FAMILIES] if step else []
    return next((f for f in families if folded_power(f.program, julia=False) == step), None)
