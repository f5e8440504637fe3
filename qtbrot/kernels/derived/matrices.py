"""Composing the linear maps x -> A x + B p along a typed formula's reference.

There is one map for each of up to millions of steps, and each matrix is tiny, which numpy does
slowly. A matrix is its mantissas times two to its exponent, with the largest mantissa near 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.derived.wide import EXPONENT, NOTHING
from qtbrot.kernels.iteration.floatexp import exponent, two_to
from qtbrot.kernels.jit import helper, inline, kernel

_Array = NDArray[np.float64]

_OUT_OF_RANGE = 1100.0
"""A shift by so many bits leaves nothing of a double."""


class MapArrays(NamedTuple):
    """The mantissas of A and of B, indexed by [map, row, column], and their exponents."""

    A: _Array
    A_exponents: _Array
    B: _Array
    B_exponents: _Array


@kernel
def compose_each(first: MapArrays, later: MapArrays, result: MapArrays) -> None:
    """Each of the first maps, followed by the later one with the same index."""
    for k in range(len(result.A)):
        _compose(first, k, later, result, k)


@kernel
def accumulate(maps: MapArrays, result: MapArrays) -> None:
    """Each map after all those before it. `result` must already have the first."""
    for k in range(1, len(result.A)):
        _compose(result, k - 1, maps, result, k)


@kernel
def from_slopes(slopes: _Array, result: MapArrays) -> None:
    """`slopes` is indexed by [map, column and then variable, part], where B's columns come last.

    Its parts are the real, the imaginary and the exponent. Slopes that are not finite count as 0.
    """
    size = result.A.shape[1]
    for k in range(len(slopes)):
        result.A_exponents[k] = _gather(slopes[k], 0, result.A[k])
        result.B_exponents[k] = _gather(slopes[k], size, result.B[k])


@helper
def _gather(slopes: _Array, first_column: int, matrix: _Array) -> float:
    """Fill in a real matrix from some columns of slopes, and return its exponent.

    Each slope is a wide number, whose two parts give two rows of the matrix.
    """
    rows, columns = matrix.shape
    top = NOTHING
    for is_known in False, True:  # The first pass finds the exponent.
        for column in range(columns):
            for row in range(rows):
                at = (first_column + column) * (rows // 2) + row // 2
                entry, shift = slopes[at, row % 2], slopes[at, EXPONENT]
                if not 0 < abs(entry) < np.inf:
                    matrix[row, column] = 0.0
                elif is_known:
                    own = exponent(entry)
                    matrix[row, column] = entry * two_to(-own) * _scale(own + shift - top)
                else:
                    top = max(top, exponent(entry) + shift)
    return top


@helper
def _compose(first: MapArrays, at: int, later: MapArrays, result: MapArrays, k: int) -> None:
    """Set result[k] to first[at] followed by later[k]: A = A2 A1, and B = A2 B1 + B2."""
    outer, outer_exponent = later.A[k], later.A_exponents[k]
    _multiply(outer, first.A[at], result.A[k])
    result.A_exponents[k] = _normalise(result.A[k], outer_exponent + first.A_exponents[at])
    B = result.B[k]
    _multiply(outer, first.B[at], B)
    moved_exponent = _normalise(B, outer_exponent + first.B_exponents[at])
    top = max(moved_exponent, later.B_exponents[k])
    moved_scale, added_scale = _scale(moved_exponent - top), _scale(later.B_exponents[k] - top)
    for row in range(len(B)):
        for column in range(2):
            B[row, column] = B[row, column] * moved_scale + later.B[k, row, column] * added_scale
    result.B_exponents[k] = _normalise(B, top)


@inline
def _multiply(left: _Array, right: _Array, product: _Array) -> None:
    """Of two matrices."""
    for row in range(product.shape[0]):
        for column in range(product.shape[1]):
            total = 0.0
            for k in range(len(right)):
                total += left[row, k] * right[k, column]
            product[row, column] = total


@inline
def _normalise(matrix: _Array, old_exponent: float) -> float:
    """Bring the largest mantissa just below 1, and return the new exponent."""
    largest = 0.0
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            largest = max(largest, abs(matrix[row, column]))
    if largest == 0:
        return NOTHING
    shift = exponent(largest)
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            matrix[row, column] *= two_to(-shift)
    return old_exponent + shift


@inline
def _scale(shift: float) -> float:
    """Two to a whole power that is not positive."""
    return two_to(int(max(shift, -_OUT_OF_RANGE)))
