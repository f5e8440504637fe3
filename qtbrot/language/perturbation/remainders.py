"""What is left of a function's change beyond its linear part, without cancellation."""

import math
from collections.abc import Sequence

from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import Op

LOG_RADIUS = 1 / 16
"""How far `of_log` holds."""
_RADIUS = 1 / 4


def of_exp(d: Term) -> Term:
    """exp(d) - 1 - d."""
    series = d * d * _polynomial(d, [1 / math.factorial(k) for k in range(2, 13)])
    return _is_small(d).choose(series, d.apply(Op.EXP) - 1 - d)


def of_sin(d: Term) -> Term:
    """sin(d) - d."""
    return _is_small(d).choose(d * _alternating(d * d, 3), d.apply(Op.SIN) - d)


def of_cos(d: Term) -> Term:
    """cos(d) - 1."""
    return _is_small(d).choose(_alternating(d * d, 2), d.apply(Op.COS) - 1)


def of_log(t: Term) -> Term:
    """log(1 + t) - t."""
    return t * t * _polynomial(t, [(-1) ** (k + 1) / k for k in range(2, 15)])


def _is_small(d: Term) -> Term:
    return d.norm.below(_RADIUS**2)


def _alternating(square: Term, first: int) -> Term:
    powers = range(first, first + 12, 2)
    return square * _polynomial(square, [(-1) ** (k // 2) / math.factorial(k) for k in powers])


def _polynomial(x: Term, coefficients: Sequence[float]) -> Term:
    total = x.graph.term(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total
