"""A polynomial in (u, v) that gives the offset of every sample in a block, fitted to probes.

u and v run from -1 to 1 across the block. Its 21 coefficients are the first lanes of a complex
row; the remaining lanes measure what the polynomial failed to fit.

See "Series approximation" in docs/theory.md.
"""

import numpy as np

from qtbrot.kernels.iteration.floatexp import area
from qtbrot.kernels.iteration.watching import READY, Watch, tolerance_of
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import join, scaled_plus, size, total, transformed
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import Doubles, load, load_pair, store_pair
from qtbrot.kernels.vector.row_counter import RowCounter

_DEGREE = 5
_POWERS = [(i, j) for j in range(_DEGREE, -1, -1) for i in range(_DEGREE - j, -1, -1)]
_U_TERM = _POWERS.index((1, 0))  # The lane of u's coefficient.
_V_TERM = _POWERS.index((0, 1))  # The lane of v's.
_TOLERANCE = 2.0**-14  # samples

# The rows of the basis.
_rows = RowCounter()
_rows.reals(LANES)  # Row k is what probe k adds to the coefficients.
_PROBES = _rows.complex()  # u + iv of each probe.
_SLOPES = _rows.real()  # The steepest slope of each term that is not linear, which is its degree.
_MISFITS = _rows.real()  # 1 / _TOLERANCE in the lanes that measure misfit, and 0 in the others.
_ROWS = _rows.used


def new_basis() -> Doubles:
    """The probes' places and the matrices that fit a polynomial to them."""
    # Padua points determine any polynomial of the next degree, so none can hide between them.
    # Four more complete the corners and add to the check.
    nodes = [(j, k) for j in range(_DEGREE + 2) for k in range(_DEGREE + 3) if (j + k) % 2 == 0]
    nodes += [(0, _DEGREE + 2), (_DEGREE + 1, _DEGREE + 2), (3, 0), (3, 4)]
    u, v = np.cos(np.pi * np.array(nodes) / (_DEGREE + 1, _DEGREE + 2)).T
    terms = np.array([u**i * v**j for i, j in _POWERS]).T
    misfits = np.linalg.svd(terms)[0][:, len(_POWERS) :].T
    basis = np.zeros((_ROWS, LANES))
    basis[:LANES] = np.vstack([np.linalg.pinv(terms), misfits]).T
    basis[_PROBES], basis[_PROBES + 1] = u, v
    basis[_SLOPES, : len(_POWERS)] = [i + j if i + j > 1 else 0 for i, j in _POWERS]
    basis[_MISFITS, len(_POWERS) :] = 1 / _TOLERANCE
    return basis


@inline
def probe_places(basis: Doubles) -> Complex:
    """u + iv of each probe."""
    return load_pair(basis, _PROBES, 0)


@helper
def fit(basis: Doubles, values: Doubles, row: int, radius: float, polynomial: Doubles) -> bool:
    """Fit a polynomial to a complex row of values at the probes, and say whether it can be trusted.

    Errors are measured back on the screen, through the inverse of the linear part. The misfit must
    be far below a pixel, and the higher terms too weak to fold the block over. `radius` is the
    block's, in samples.
    """
    found = _coefficients(basis, values, row, polynomial, 0)
    right, up = _term(polynomial, 0, _U_TERM), _term(polynomial, 0, _V_TERM)
    on_screen = transformed(found, complex(up.imag, -right.imag), complex(-up.real, right.real))
    weights = load(basis, _SLOPES, 0) + load(basis, _MISFITS, 0) * radius
    return total(size(on_screen) * weights) < abs(area(right, up))


@helper
def fit_variables(basis: Doubles, watch: Watch, polynomial: Doubles, first_target: int) -> bool:
    """As `fit`, for a watch's carried variables, into rows from `first_target` on.

    They are taken two at a time, as the parts of complex numbers.
    """
    weights = load(basis, _MISFITS, 0) * _TOLERANCE
    for row in range(READY, watch.cursors[0]["end_of_carried"], 2):
        found = _coefficients(basis, watch.table, row, polynomial, first_target + row - READY)
        if not total(abs(found.real) * weights) < tolerance_of(watch, row):
            return False
        if not total(abs(found.imag) * weights) < tolerance_of(watch, row + 1):
            return False
    return True


@inline
def _coefficients(
    basis: Doubles, values: Doubles, row: int, polynomial: Doubles, target: int
) -> Complex:
    """Store them in the polynomial, and return them as for values that are 0 at the first probe."""
    # Taking out one probe's value keeps the sums from drowning the differences.
    first = complex(values[row, 0], values[row + 1, 0])
    found = join(0.0, 0.0)
    for k in range(1, LANES):
        value = join(values[row, k] - first.real, values[row + 1, k] - first.imag)
        found = scaled_plus(value, load(basis, k, 0), found)
    store_pair(polynomial, target, 0, found)
    polynomial[target, _U_TERM + 1] += first.real
    polynomial[target + 1, _U_TERM + 1] += first.imag
    return found


@helper
def evaluate(polynomial: Doubles, row: int, at: Complex) -> Complex:
    """By Horner's rule in u within Horner's rule in v."""
    result, k = join(0.0, 0.0), 0
    for length in range(1, _DEGREE + 2):
        part = join(polynomial[row, k], polynomial[row + 1, k])
        for later in range(k + 1, k + length):
            part = scaled_plus(part, at.real, _term(polynomial, row, later))
        result = scaled_plus(result, at.imag, part)
        k += length
    return result


@inline
def _term(polynomial: Doubles, row: int, k: int) -> complex:
    return complex(polynomial[row, k], polynomial[row + 1, k])
