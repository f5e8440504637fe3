"""The Lyapunov exponent of x -> r x (1 - x), with r taking turns between two rates.

A sample's two coordinates are the rates, and a sequence of letters says which applies at each step.
The exponent is the mean of log |r (1 - 2x)| along the orbit, after some steps in which it settles.
It is negative where the orbit is stable, and positive where it is chaotic.
"""

import math

from qtbrot.kernels.iteration.patch import Patch, places_from
from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    exponents,
    floor,
    larger,
    log2,
    mantissas,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Real
from qtbrot.kernels.vector.memory import Bytes, bits, cancelled, write
from qtbrot.scene.field import CHAOTIC, COUNTS_PER_EXPONENT, INTERIOR, STABLE

START = 0.499
"""Beside the critical point, which at r = 4 would land on the unstable fixed point and stay."""

_BURST = 16  # So many slopes can be multiplied within the range of doubles.
_RUNAWAY = 1e6
_TINY = 1e-100


@kernel
def find_exponents(turns: Bytes, settle: int, steps: int, patch: Patch, stop: Bytes) -> None:
    """Fill a patch with the exponent over `steps` steps, after `settle` that are not measured.

    The rate is a sample's real part where `turns` is zero, and otherwise its imaginary part.
    """
    for at in range(0, patch.counts.size, LANES):
        rates = places_from(patch, at)
        x, product, doublings = broadcast(START), broadcast(1.0), broadcast(0.0)
        n = turn = 0
        while n < settle + steps and bits(abs(x) < _RUNAWAY):
            if cancelled(stop):
                return
            if n == settle:
                product, doublings = broadcast(1.0), broadcast(0.0)
            burst = min(_BURST, (settle if n < settle else settle + steps) - n)
            for _ in range(burst):
                rate = _rate(rates, turns[turn])
                product *= rate * (x * -2.0 + 1.0)
                x = rate * x * (-x + 1.0)
                turn = turn + 1 if turn + 1 < turns.size else 0
            n += burst
            # One logarithm at the end serves for all the slopes.
            product = larger(abs(product), 1e-300)
            doublings += exponents(product)
            product = mantissas(product)
            x = where(abs(x) < _TINY, _TINY, x)  # Subnormal numbers are slow.
        exponent = (doublings + log2(product)) * (math.log(2) / steps)
        strength = abs(exponent) * COUNTS_PER_EXPONENT
        write(patch.counts, at, where(abs(x) < _RUNAWAY, floor(strength), INTERIOR))
        write(patch.fractions, at, strength - floor(strength))
        write(patch.extras[0], at, where(exponent > 0.0, CHAOTIC, STABLE))


@inline
def _rate(rates: Complex, turn: int) -> Real:
    return rates.imag if turn else rates.real
