"""What is left of a function's change beyond its linear term, computed without cancellation.

The offset of exp, log, sin, cos or tan is a linear term plus a remainder such as exp(d) - 1 - d.
For a tiny d, that subtraction would leave only rounding. So a remainder is its Taylor series, which
begins at d^2 or d^3. For a large d the series is cut off too soon, but then the subtraction is
harmless. See "Offsets" in docs/theory.md, "Perturbing a typed formula".

Where a function takes `known_small`, that promises |d| below about a half, and so the series alone
is used. Without the promise, each sample chooses between the two at run time.
"""

import math
from collections.abc import Sequence

from qtbrot.language.perturbation.terms import Term
from qtbrot.language.program import Op

LOG_SERIES_RADIUS = 1 / 16
"""The |t| up to which `of_log` is exact to the last bit. In the smooth radius it is nearly so."""
SERIES_RADIUS = 1 / 4
"""The |d| up to which the series for exp, sin and cos are exact to the last bit."""

_HIGHEST_POWER_FOR_EXP = 12
"""The next term is below a double's precision within SERIES_RADIUS."""
_HIGHEST_POWER_FOR_LOG = 18
"""The next term is below a double's precision within LOG_SERIES_RADIUS."""
_TERMS_FOR_SIN_AND_COS = 6
"""They reach d^13 and d^12, which is enough for the same reason as for exp."""


def of_exp(d: Term, *, known_small: bool) -> Term:
    """exp(d) - 1 - d = d^2 (1/2! + d/3! + ...)."""
    coefficients = [1 / math.factorial(k) for k in range(2, _HIGHEST_POWER_FOR_EXP + 1)]
    series = d * d * _horner(d, coefficients)
    subtracted = d.apply(Op.EXP) - 1 - d
    return series if known_small else is_within_series_radius(d).choose(series, subtracted)


def of_sin(d: Term, *, known_small: bool) -> Term:
    """sin(d) - d = d (-d^2/3! + d^4/5! - ...)."""
    series = d * _alternating_series(d * d, first_factorial=3)
    subtracted = d.apply(Op.SIN) - d
    return series if known_small else is_within_series_radius(d).choose(series, subtracted)


def of_cos(d: Term, *, known_small: bool) -> Term:
    """cos(d) - 1 = -d^2/2! + d^4/4! - ..."""
    series = _alternating_series(d * d, first_factorial=2)
    subtracted = d.apply(Op.COS) - 1
    return series if known_small else is_within_series_radius(d).choose(series, subtracted)


def of_tan(d: Term) -> Term:
    """tan(d) - d = ((sin d - d) - d (cos d - 1)) / cos d, for |d| below about a half."""
    cosine_less_one = of_cos(d, known_small=True)
    return (of_sin(d, known_small=True) - d * cosine_less_one) / (cosine_less_one + 1)


def of_log(t: Term) -> Term:
    """log(1 + t) - t = t^2 (-1/2 + t/3 - ...), for a small t."""
    coefficients = [(-1) ** (k + 1) / k for k in range(2, _HIGHEST_POWER_FOR_LOG + 1)]
    return t * t * _horner(t, coefficients)


def is_within_series_radius(d: Term) -> Term:
    """The condition |d| < SERIES_RADIUS."""
    return d.norm.below(SERIES_RADIUS**2)


def _alternating_series(square: Term, first_factorial: int) -> Term:
    """-s/n! + s^2/(n + 2)! - s^3/(n + 4)! + ..., where s is `square` and n `first_factorial`."""
    coefficients = [
        (-1) ** (k + 1) / math.factorial(first_factorial + 2 * k)
        for k in range(_TERMS_FOR_SIN_AND_COS)
    ]
    return square * _horner(square, coefficients)


def _horner(x: Term, coefficients: Sequence[float]) -> Term:
    """The polynomial in x with these coefficients, from the constant term up."""
    total = x.graph.term(0)
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total
