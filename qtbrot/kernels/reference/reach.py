"""How long a reference orbit has to be.

A reference may end at m if rounding Z_m to a double disturbs no pixel. That holds once the view's
image at step m is as large as Z_m: when the view's radius is at least |Z_m| / |dZ_m/dc|. That
ratio is the reach at m. Where it drops sharply, a nucleus of period m is that far away.

See "The length of a reference" in docs/theory.md.
"""

import math
from typing import NamedTuple

from qtbrot.kernels.iteration.floatexp import (
    IDENTITY,
    Map,
    add,
    area,
    compose,
    log_norm,
    rough_log2,
)
from qtbrot.kernels.iteration.rule import Rule, attraction_threshold
from qtbrot.kernels.jit import inline
from qtbrot.kernels.reference.derivative import derivative
from qtbrot.kernels.reference.orbit import Orbit, log_modulus

SETTLED = -(2.0**100)
"""The reach of an orbit that has fallen deep into an attracting cycle, at its point nearest 0.

Other samples may go on long after. Anywhere else in the cycle, rounding Z_m could be magnified
enough to throw them out of their minibrot.
"""


class OrbitState(NamedTuple):
    """What is known of an orbit before step m. Gains and the reach are log2.

    J is dZ_m/dc, L is dZ_m/dZ_1, `peak_gain` is the greatest |L|^2, and `reach` the least so far.
    In Julia mode both derivatives are by the first iterate that is not the critical point.

    The orbit counts as settled only if its gain is low even with `slack` added. The reach is taken
    in the direction that J stretches least, or else `by_area`.
    """

    slack: float = 0.0
    by_area: bool = False
    m: int = 0
    J: Map = IDENTITY
    L: Map = IDENTITY
    peak_gain: float = 0.0
    reach: float = math.inf
    escaped: bool = False
    # log2 of the least |Z| since m was last a power of two, and in the stretch before that.
    least: float = math.inf
    earlier_least: float = math.inf


@inline
def next_state(rule: Rule, orbit: Orbit, known: OrbitState) -> OrbitState:
    """What is known one step later."""
    slack, by_area, m, J, L, peak_gain, reach, _, least, earlier_least = known
    Z = orbit.Z.values[m]
    if m or Z != 0:
        # The determinant of the mantissas is within a factor of 2 of their least stretch.
        stretch = J.e + rough_log2(abs(area(J.right, J.up))) * (0.5 if by_area else 1.0)
        log_Z = log_modulus(orbit.Z, m)
        reach = min(reach, log_Z - stretch)
        if not m & (m - 1):
            least, earlier_least = math.inf, least
        least = min(least, log_Z)
        slope = derivative(rule, orbit, m)
        J, L = compose(slope, J), compose(slope, L)
        if not rule.julia:
            J = add(J, IDENTITY)
        gain = 2 * log_norm(L)
        peak_gain = max(peak_gain, gain)
        if (
            gain + slack < 2 * attraction_threshold(rule, m)
            and log_Z < min(least, earlier_least) + 1
        ):
            reach = SETTLED
    escaped = Z.real * Z.real + Z.imag * Z.imag > rule.bailout_squared
    return OrbitState(slack, by_area, m + 1, J, L, peak_gain, reach, escaped, least, earlier_least)
