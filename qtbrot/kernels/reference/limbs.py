"""Fixed-point numbers of any length, multiplied in lanes.

A number is a row of a table: after PADDING zeros comes its whole part, and then ever less
significant limbs. Limbs are whole numbers of either sign, held in doubles, and so short that every
sum of their products is exact. Results are thus the same on every processor.

See "Computing a reference" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import NOTHING, exponent, two_to
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import broadcast, floor, lane_numbers, scaled_sum, where
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import Doubles, load, store

PADDING = LANES

REGISTER = 8
"""The lanes in the widest register."""

GUARD_LIMBS = 3
"""The whole part, and the last two limbs, which a product gets wrong by dropping later ones."""


class Numbers(NamedTuple):
    """Rows of limbs of `width` bits, of which the first `length` take part in arithmetic.

    Only numbers that are long enough for fft.py have `roots`.
    """

    rows: Doubles
    width: int
    length: int
    spectra: Doubles
    roots: NDArray[np.complex128]


@inline
def shortened(numbers: Numbers, length: int) -> Numbers:
    return Numbers(numbers.rows, numbers.width, length, numbers.spectra, numbers.roots)


def limb_width(bits: int) -> int:
    """The widest limbs for a precision. A factor's limbs may be a little over twice their base."""
    return next(w for w in range(23, 0, -1) if 4.1 * (bits // w + GUARD_LIMBS) * 4**w < 2**53)


@inline
def _first_block(numbers: Numbers) -> int:
    """Blocks of lanes end with the last limb, so that the incomplete one is the cheapest."""
    return PADDING - (-numbers.length & (LANES - 1))


@inline
def combine(numbers: Numbers, result: int, a: int, times_a: float, b: int, times_b: float) -> None:
    """A sum of multiples of two rows, with no carries."""
    rows = numbers.rows
    for at in range(_first_block(numbers), PADDING + numbers.length, LANES):
        store(rows, result, at, scaled_sum(load(rows, a, at), times_a, load(rows, b, at) * times_b))


@helper
def multiply(numbers: Numbers, result: int, a: int, b: int) -> None:
    """The leading half of a product, with no carries. `result` must be a third row."""
    rows, end = numbers.rows, PADDING + numbers.length
    factors, odd = rows[a, PADDING:], numbers.length % LANES
    for at in range(_first_block(numbers), end, LANES):
        columns = broadcast(0.0)
        for k in range(odd):
            columns = scaled_sum(load(rows, b, at - k), factors[k], columns)
        for first in range(odd, at + LANES - PADDING, LANES):
            group = factors[first:]
            for k in range(REGISTER):
                # These four loads overlap by whole registers, which the compiler loads only once.
                for later in range(0, LANES, REGISTER):
                    run = load(rows, b, at - first - k - later)
                    columns = scaled_sum(run, group[k + later], columns)
        store(rows, result, at, columns)
    store(rows, result, end, broadcast(0.0))


@helper
def carry(numbers: Numbers, result: int, product: int) -> None:
    """Copy a product with its limbs brought down to about their base.

    A limb's excess fits in the two before it, so no carry has to ripple.
    """
    rows, base, inverse = numbers.rows, two_to(numbers.width), two_to(-numbers.width)
    for at in range(_first_block(numbers), PADDING + numbers.length, LANES):
        place, own = lane_numbers(at - PADDING), load(rows, product, at)
        carried = _rounded(load(rows, product, at + 1), inverse)
        carried_twice = _rounded(_rounded(load(rows, product, at + 2), inverse), inverse)
        excess = where(place > 0.0, _rounded(own, inverse) + _rounded(carried, inverse), 0.0)
        limbs = scaled_sum(excess, -base, own) + carried + carried_twice
        store(rows, result, at, where(place < 0.0, 0.0, limbs))
    store(rows, result, PADDING + numbers.length, broadcast(0.0))


@inline
def _rounded(x: Real, factor: float) -> Real:
    return floor(scaled_sum(x, factor, 0.5))


@inline
def rounded(numbers: Numbers, row: int) -> tuple[float, int]:
    """A row, carried or not, as a mantissa below 1 and an exponent."""
    limbs, base = numbers.rows[row, PADDING:], two_to(numbers.width)
    value, k = limbs[0], 1
    while k < numbers.length and abs(value) < 2.0**90:  # Past that, no later limb can show.
        value = value * base + limbs[k]
        k += 1
    e = exponent(value)
    return value * two_to(-e), max(e - (k - 1) * numbers.width, NOTHING)
