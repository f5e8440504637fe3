"""The fraction of a smooth count, for any condition that ends an orbit.

The usual formula needs the power of the step and a test for escape, and a typed formula may have
neither. So the fraction is how far into the last step an end test's value passed its level. That is
0 or 1 just where the count changes, so colour is always continuous. It is also smooth if each step
multiplies the value's logarithm by a constant and shifts it, as steps do near infinity and near
most fixed points. That constant, the growth, is estimated from the last three values.
"""

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed import rows
from qtbrot.kernels.vector.arithmetic import broadcast, larger, log2, smaller, where
from qtbrot.kernels.vector.lanes import Mask, Real
from qtbrot.kernels.vector.memory import Doubles, load

_TRUST = 1.4
"""The factor by which three values may correct the growth that two suggest."""

_LEAST_GROWTH = 1.0001
"""The fraction divides by the growth's logarithm, so that must not be 0."""


@helper
def fraction_of(pool: Doubles, at: int) -> Real:
    """Lanes that have not just ended give any number from 0 to 1."""
    falls, level = load(pool, rows.END_BY_FALLING, at) > 0.5, load(pool, rows.END_LEVEL, at)
    before, now = load(pool, rows.END_VALUE_ONE_STEP_BEFORE, at), load(pool, rows.END_VALUE, at)
    first = _height(load(pool, rows.END_VALUE_TWO_STEPS_BEFORE, at), falls)
    second, third, goal = _height(before, falls), _height(now, falls), _height(level, falls)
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
