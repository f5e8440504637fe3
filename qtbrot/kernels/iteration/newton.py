"""Newton's method on a polynomial: which root each sample finds, and in how many steps.

Each sample is the start of z -> z - a p(z) / p'(z), where a is the relaxation. It stops when a step
is shorter than a tolerance, and is given the root that is then nearest.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.patch import Patch, places_from
from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    larger,
    log2,
    norm,
    only,
    size,
    smaller,
    sqrt,
    times_plus,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Real
from qtbrot.kernels.vector.memory import Bytes, Doubles, bits, cancelled, write
from qtbrot.scene.field import UNDECIDED

TOLERANCE = 1e-5
"""A sample has arrived once its correction is shorter than this many units."""

_ARRIVED = TOLERANCE**2
_ARRIVED_DIGITS = math.log2(-math.log2(_ARRIVED))
_ROUNDING = 2.0**-50


class RootSearch(NamedTuple):
    """A polynomial, highest power first, and how its roots are looked for.

    From further than `far`, all the roots look like one at `centroid`.
    """

    terms: NDArray[np.complex128]
    moduli: Doubles
    roots: NDArray[np.complex128]
    centroid: complex
    far: float
    unit: float
    relaxation: complex
    limit: int


@kernel
def find_roots(search: RootSearch, patch: Patch, stop: Bytes) -> None:
    """Fill a patch with numbers of steps, and its first extra channel with places in `roots`."""
    for at in range(0, patch.counts.size, LANES):
        z = places_from(patch, at)
        count, last, before = broadcast(UNDECIDED), broadcast(1.0), broadcast(1.0)
        running = last > 0.0
        for n in range(search.limit + 1):
            if cancelled(stop):
                return
            correction = _correction(search, z)
            before = where(running, last, before)
            last = where(running, norm(correction) * search.unit**-2, last)
            count = where(running & (last < _ARRIVED), n, count)
            running &= last >= _ARRIVED  # NaN, from a place with no slope, ends here too.
            if not bits(running):
                break
            z -= only(running, correction * search.relaxation)
        # Right digits double with each step, so their logarithm grows evenly.
        start = _log_digits(before)
        fraction = (broadcast(_ARRIVED_DIGITS) - start) / (_log_digits(last) - start)
        write(patch.counts, at, count)
        write(patch.fractions, at, smaller(larger(fraction, 0.0), 1.0))
        write(patch.extras[0], at, _nearest_root(search, z))


@inline
def _correction(search: RootSearch, z: Complex) -> Complex:
    """p(z) / p'(z), or 0 where p(z) is lost in rounding, as it is all round a repeated root."""
    radius = sqrt(norm(z))
    value, slope = join(search.terms[0].real, search.terms[0].imag), join(0.0, 0.0)
    bound = broadcast(search.moduli[0])
    for k in range(1, search.terms.size):
        slope = times_plus(slope, z, value)
        value = times_plus(value, z, search.terms[k])
        bound = bound * radius + search.moduli[k]
    # The slope's square could overflow or underflow.
    scale = broadcast(1.0) / size(slope)
    slope *= scale
    near = value * join(slope.real, -slope.imag) * (scale / norm(slope))
    near = only(size(value) > bound * _ROUNDING, near)
    distant = ~(radius < search.far)
    return only(~distant, near) + only(
        distant, (z - search.centroid) * broadcast(1 / search.roots.size)
    )


@inline
def _log_digits(length_squared: Real) -> Real:
    return log2(-log2(larger(smaller(length_squared, 0.5), 1e-40)))


@inline
def _nearest_root(search: RootSearch, z: Complex) -> Real:
    nearest, least = broadcast(0.0), broadcast(math.inf)
    for k in range(search.roots.size):
        distance = norm(z - search.roots[k])
        nearest = where(distance < least, k, nearest)
        least = smaller(distance, least)
    return nearest
