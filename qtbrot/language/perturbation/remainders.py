"""What is left of a function's change beyond its linear part, without cancellation."""

import math
from collections.abc import Sequence

from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import Op

LOG_RADIUS = 1 / 16
"""How far `of_log` is exact to the last bit. Within bounds.py's roughness it is nearly so."""
SERIES_RADIUS = 1 / 4
"""How far the other series are."""


def of_exp(d: Term, small: bool) -> Term:
    """exp(d) - 1 - d. `small` says that d is sure to be below about a half."""
    series = d * d * _polynomial(d, [1 / math.factorial(k) for k in range(2, 13)])
    return _either(d, small, series, d.apply(Op.EXP) - 1 - d)


def of_sin(d: Term, small: bool) -> Term:
    """sin(d) - d."""
    return _either(d, small, d * _alternating(d * d, 3), d.apply(Op.SIN) - d)


def of_cos(d: Term, small: bool) -> Term:
    """cos(d) - 1."""
    return _either(d, small, _alternating(d * d, 2), d.apply(Op.COS) - 1)


def of_tan(d: Term) -> Term:
    """tan(d) - d, for d below about a half."""
    cosine_less_one = of_cos(d, small=True)
    return (of_sin(d, small=True) - d * cosine_less_one) / (cosine_less_one + 1)


def of_log(t: Term) -> Term:
    """log(1 + t) - t."""
    return t * t * _polynomial(t, [(-1) ** (k + 1) / k for k in range(2, 19)])


def _either(d: Term, small: bool, series: Term, direct: Term) -> Term:
    return series if small else d.norm.below(SERIES_RADIUS**2).choose(series, direct)


def _alternating(square: Term, first: int) -> Term:
    powers = range(first, first + 12, 2)
    return square * _polynomial(square, [(-1) ** (k // 2) / math.factorial(k) for k in powers])


def _polynomial(x: Term, coefficients: Sequence[float]) -> Term:
    total = x.graph.term(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total
