"""Telling from an orbit's derivative that it will never escape."""

import math

from qtbrot.kernels.iteration.floatexp import exponent
from qtbrot.kernels.iteration.rule import Rule, is_holomorphic
from qtbrot.kernels.jit import inline

_THRESHOLD = -24.0
# With folds an orbit can contract for a while by chance, far from the critical point.
_THRESHOLD_WITH_FOLDS = -96.0


def gain_per_step(power: int) -> float:
    """log2 |dz_n/dz_1|^2 is p - 1 times the sum, over the steps, of log2 |z|^2 plus this."""
    return 2 * math.log2(power) / (power - 1)


@inline
def attraction_threshold(rule: Rule, n: int) -> float:
    """An orbit is interior once log2 |dz_n/dz_1|^2 is below this.

    Outside orbits that creep past a parabolic point contract like 1 / n^2, so that is allowed for.
    """
    return (_THRESHOLD if is_holomorphic(rule) else _THRESHOLD_WITH_FOLDS) - 4 * exponent(n + 1.0)
