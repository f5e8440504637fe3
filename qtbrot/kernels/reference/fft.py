"""Multiplying very long complex numbers by the fast Fourier transform.

A number's limbs are the coefficients of a polynomial. The transform splits its remainder modulo
x^2n - r^2 into those modulo x^n - r and x^n + r, until each fits one set of lanes. Those are
multiplied term by term, so no step works across lanes.

See "Computing a reference" in docs/theory.md.
"""

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.reference.limbs import PADDING, REGISTER, Numbers
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    floor,
    join,
    lane_numbers,
    only,
    scaled_sum,
    times_plus,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Doubles, load, load_pair, store, store_pair
from qtbrot.kernels.vector.row_counter import RowCounter

LEAST_LENGTH = 400
"""Limbs. Shorter numbers are quicker to multiply directly."""

# The rows of the spectra.
_rows = RowCounter()
_FIRST = _rows.complex()  # The first factor's transform, which the product then replaces.
_SECOND = _rows.complex()  # The second factor's. A square does without it.
_WRAPPED = _rows.complex()  # A block of the second factor twice over, so that a load can rotate it.
_ROWS = _rows.used


def fft_limb_width(bits: int) -> int:
    """The widest limbs, of at most half their base, with which rounding gives exact products."""
    return next(w for w in range(18, 0, -1) if 200 * (bits // w + 4) * 4**w < 2**53)


def new_spectra(length: int) -> tuple[Doubles, NDArray[np.complex128]]:
    """Scratch space and roots of unity, for numbers of up to so many limbs."""
    size = 1 << (2 * length - 1).bit_length()
    turns = np.zeros(1)
    while turns.size < size // LANES:  # Root j is e^(pi i t), where t has j's bits reversed.
        turns = np.concatenate([turns, turns + 0.5 / turns.size])
    # The odd length keeps the rows from competing for the same cache sets.
    return np.zeros((_ROWS, size + 2 * LANES + REGISTER)), np.exp(1j * np.pi * turns)


@helper
def fft_multiply(numbers: Numbers, result: int, a: int, b: int) -> None:
    """The leading half of the product of two complex rows, with no carries."""
    spectra, size = numbers.spectra, 2 * LANES
    while size < 2 * numbers.length:
        size *= 2
    second = _FIRST if a == b else _SECOND
    _transform(numbers, a, _FIRST, size)
    if a != b:
        _transform(numbers, b, _SECOND, size)
    for block in range(size // LANES):
        _multiply_remainders(spectra, second, block * LANES, numbers.roots[block] ** 2)
    _transform_back(numbers, size)
    for part in range(2):
        for at in range(0, numbers.length, LANES):
            columns = floor(scaled_sum(load(spectra, _FIRST + part, at), LANES / size, 0.5))
            store(numbers.rows, result + part, PADDING + at, columns)
        store(numbers.rows, result + part, PADDING + numbers.length, broadcast(0.0))


@helper
def _transform(numbers: Numbers, source: int, row: int, size: int) -> None:
    spectra, half = numbers.spectra, size // 2
    for at in range(0, half, LANES):  # The upper half is 0, so the first split is a copy.
        limbs = load_pair(numbers.rows, source, PADDING + min(at, numbers.length))
        limbs = only(lane_numbers(at) < numbers.length, limbs)
        store_pair(spectra, row, at, limbs)
        store_pair(spectra, row, at + half, limbs)
    while half > LANES:
        half //= 2
        for block in range(size // (2 * half)):
            root = numbers.roots[block]
            for at in range(2 * block * half, (2 * block + 1) * half, LANES):
                low, high = load_pair(spectra, row, at), load_pair(spectra, row, at + half) * root
                store_pair(spectra, row, at, low + high)
                store_pair(spectra, row, at + half, low - high)


@inline
def _multiply_remainders(spectra: Doubles, second: int, at: int, wrap: complex) -> None:
    """Modulo x^LANES - wrap, into the first."""
    terms = load_pair(spectra, second, at)
    store_pair(spectra, _WRAPPED, 0, terms * wrap)
    store_pair(spectra, _WRAPPED, LANES, terms)
    x, y, product = spectra[_FIRST, at:], spectra[_FIRST + 1, at:], join(0.0, 0.0)
    for k in range(REGISTER):
        for later in range(0, LANES, REGISTER):  # These loads overlap by whole registers.
            run = load_pair(spectra, _WRAPPED, LANES - k - later)
            product = times_plus(run, complex(x[k + later], y[k + later]), product)
    store_pair(spectra, _FIRST, at, product)


@inline
def _transform_back(numbers: Numbers, size: int) -> None:
    """Leaves the coefficients size / LANES times too large."""
    spectra, half = numbers.spectra, LANES
    while half < size:
        for block in range(size // (2 * half)):
            root = numbers.roots[block].conjugate()
            for at in range(2 * block * half, (2 * block + 1) * half, LANES):
                low, high = load_pair(spectra, _FIRST, at), load_pair(spectra, _FIRST, at + half)
                store_pair(spectra, _FIRST, at, low + high)
                store_pair(spectra, _FIRST, at + half, (low - high) * root)
        half *= 2
