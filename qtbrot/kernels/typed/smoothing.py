"""The fraction of a count, for any condition: how far into its last step an end test passed its level.

It is 0 or 1 just where the count changes, whatever the formula, so colour is always continuous.
It is also smooth if the end test's logarithm is multiplied by a constant and shifted at each step, as
it is near infinity and near most fixed points.
"""

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import CONVERGED, GAUGE, LEVEL
from qtbrot.kernels.vector.arithmetic import broadcast, larger, log2, smaller, where
from qtbrot.kernels.vector.lanes import Mask, Real
from qtbrot.kernels.vector.memory import Doubles, load

_TRUST = 1.4  # How far three values may move the growth that two suggest.
_LEAST_GROWTH = 1.0001


@helper
def fraction_of(pool: Doubles, at: int) -> Real:
    """Lanes that have not just ended give any number from 0 to 1."""
    falls, level = load(pool, CONVERGED, at) > 0.5, load(pool, LEVEL, at)
    before, now = load(pool, GAUGE + 1, at), load(pool, GAUGE + 2, at)
    first, second = _height(load(pool, GAUGE, at), falls), _height(before, falls)
    third, goal = _height(now, falls), _height(level, falls)
    rough = third / larger(second, 1e-9)
    growth = larger((third - second) / larger(second - first, 1e-9), rough * (1 / _TRUST))
    growth = smaller(larger(smaller(growth, rough * _TRUST), _LEAST_GROWTH), 1e12)
    share = _within((goal - second) / (third - second))
    curved = log2(share * (growth - 1.0) + 1.0) / log2(growth)
    fraction = where(level > 0.0, curved, (level - before) / (now - before))
    # With no step before, the overshoot is all that there is to go by.
    alone = broadcast(1.0) - log2(larger(third / larger(goal, 1e-9), 1.0))
    return _within(where(abs(before) >= 0.0, fraction, alone))


@inline
def _height(x: Real, falls: Mask) -> Real:
    """A logarithm that rises from 0 towards the end, and stays finite."""
    x = smaller(larger(x, 1e-300), 1e300)
    return log2(where(falls, broadcast(1.0) / x, x) + 1.0)


@inline
def _within(x: Real) -> Real:
    return smaller(larger(x, 0.0), 1.0)
