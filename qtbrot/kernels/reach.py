"""How long a reference orbit has to be.

A reference may end at m if rounding Z_m to a double disturbs no pixel. That holds once the view's
image at step m is as large as Z_m: when the view's radius is at least |Z_m| / |dZ_m/dc|. That
ratio is the reach at m. Where it drops sharply, a nucleus of period m is that far away.
"""

import math
from typing import NamedTuple

from qtbrot.kernels.attraction import attraction_threshold
from qtbrot.kernels.jit import kernel
from qtbrot.kernels.memory import Floats
from qtbrot.kernels.reference import Orbit, derivative, exponent_at, in_units
from qtbrot.kernels.rule import Rule
from qtbrot.kernels.wide import Map, add, compose, least_stretch

SETTLED = -(2.0**100)
"""The reach of an orbit that has fallen deep into an attracting cycle."""


class Watch(NamedTuple):
    """What is known at step m: dZ_m/dc, log2 |dZ_m/dZ_1|^2 and its maximum, and the least reach.

    In Julia mode the first is the derivative by the first point watched.
    """

    m: int
    J: Map
    gain: float
    peak_gain: float
    reach: float


@kernel
def watch(rule: Rule, orbit: Orbit, slack: float, known: Watch, reaches: Floats) -> Watch:
    """Carry on to the orbit's end, filling in log2 of the least reach up to each step.

    The orbit counts as settled only if its gain is low even with `slack` added.
    """
    m, J, gain, peak_gain, reach = known
    while m < reaches.size:
        e = exponent_at(orbit.Z, m)
        log_modulus = e + math.log2(abs(in_units(orbit.Z, m, e)) + 1e-300)
        reach = min(reach, log_modulus - least_stretch(J))
        gain += 2 * ((rule.power - 1) * log_modulus + math.log2(rule.power))
        peak_gain = max(peak_gain, gain)
        if gain + slack < 2 * attraction_threshold(rule, m):
            reach = SETTLED
        reaches[m] = reach
        J = compose(derivative(rule, orbit, m), J)
        if not rule.julia:
            J = add(J, Map(0.5 + 0j, 0.5j, 1))
        m += 1
    return Watch(m, J, gain, peak_gain, reach)
