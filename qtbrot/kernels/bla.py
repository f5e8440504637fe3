"""Bilinear approximation: a table of leaps, each replacing many steps by z -> A z + B c.

Leaps start at m = 1 + a multiple of their length, which is SHORTEST_LEAP times a power of two.
The table is the binary tree of them laid out in order. It does not depend on the view.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.memory import Bytes, cancelled
from qtbrot.kernels.reference import Orbit, derivative, exponent_at, in_units, part_exponents
from qtbrot.kernels.rule import Rule, is_holomorphic
from qtbrot.kernels.wide import NOTHING, Map, add, compose, exponent

SHORTEST_LEAP = 8

# log2 of the largest |z| / |Z| that counts as linear. Folds shear the picture, and then an error
# that is small beside z can be large beside a pixel.
_LINEAR, _LINEAR_WITH_FOLDS = -25, -40
# An offset inside a leap is a sum of at most one term for each level of the tree.
_SUM_MARGIN = 6

Table = NDArray[np.void]
_COLUMNS = [(name, np.complex128) for name in ("A_right", "A_up", "B_right", "B_up")]
_EXPONENTS = [(name, np.int64) for name in ("A_e", "B_e", "z_bound", "c_bound")]
_ENTRY = np.dtype([*_COLUMNS, *_EXPONENTS, ("gain", np.float64), ("least", np.float64)], align=True)


class Leap(NamedTuple):
    """Valid while the parts of z and c are below 2^z_bound and 2^c_bound.

    `gain` is the sum of log2 |Z|^2 over its steps, and `least` their minimum.
    """

    A: Map
    B: Map
    z_bound: int
    c_bound: int
    gain: float
    least: float


def new_table() -> Table:
    return np.empty(0, _ENTRY)


def table_size(end: int) -> int:
    """The number of entries for a reference that ends at this index."""
    return 2 * (max(end - 1, 0) // SHORTEST_LEAP)


@kernel
def build_table(rule: Rule, orbit: Orbit, table: Table, known: int, stop: Bytes) -> None:
    """Complete a table that was last built when its size was `known`."""
    for block in range(known // 2, table.size // 2):
        if cancelled(stop):
            return
        m = 1 + block * SHORTEST_LEAP
        leap = _single_step(rule, orbit, m)
        for later in range(m + 1, m + SHORTEST_LEAP):
            leap = _merge(leap, _single_step(rule, orbit, later))
        _put(table[2 * block], leap)
        # This block completes one longer leap for each trailing 1 of its number.
        span = 1
        while block & span:
            first = block + 1 - 2 * span
            leap = _merge(leap_at(table, first, span), leap)
            span *= 2
            _put(table[2 * first + span - 1], leap)


@inline
def longest_span(table: Table, block: int, most: int, z_exponent: int, c_exponent: int) -> int:
    """How many blocks, up to `most`, the longest valid leap from a block covers. May be 0."""
    span = 1
    while span <= most and not block & (span - 1):
        entry: Any = table[2 * block + span - 1]
        if z_exponent > entry.z_bound or c_exponent > entry.c_bound:
            break
        span *= 2
    return span // 2


@inline
def leap_at(table: Table, block: int, span: int) -> Leap:
    entry: Any = table[2 * block + span - 1]
    A, B = Map(entry.A_right, entry.A_up, entry.A_e), Map(entry.B_right, entry.B_up, entry.B_e)
    return Leap(A, B, entry.z_bound, entry.c_bound, entry.gain, entry.least)


@helper
def _put(entry: Any, leap: Leap) -> None:
    entry.A_right, entry.A_up, entry.A_e = leap.A
    entry.B_right, entry.B_up, entry.B_e = leap.B
    entry.z_bound, entry.c_bound = leap.z_bound, leap.c_bound
    entry.gain, entry.least = leap.gain, leap.least


@helper
def _single_step(rule: Rule, orbit: Orbit, m: int) -> Leap:
    e = exponent_at(orbit.Z, m)
    linear = _LINEAR if is_holomorphic(rule) else _LINEAR_WITH_FOLDS
    # The pixel must stay on the reference's side of the bailout circle and of each fold.
    bailout = math.sqrt(rule.bailout_squared)
    gap = bailout - abs(orbit.Z.values[m])
    room = exponent(max(gap, bailout * 2.0**-54)) if gap >= 0 else NOTHING
    x_room, y_room = part_exponents(orbit.F, m)
    if rule.abs_before or rule.abs_re_after:
        room = min(room, x_room - _fold_stretch(rule, e))
    if rule.abs_before or rule.abs_im_after:
        room = min(room, y_room - _fold_stretch(rule, e))
    z_bound = max(min(e + linear - exponent(rule.power - 1.0), room - _SUM_MARGIN - 1), NOTHING)
    gain = 2 * (e + math.log2(abs(in_units(orbit.Z, m, e)) + 1e-300))
    return Leap(derivative(rule, orbit, m), Map(0.5 + 0j, 0.5j, 1), z_bound, -NOTHING, gain, gain)


@inline
def _fold_stretch(rule: Rule, e: int) -> int:
    """log2 of the most by which an offset has grown when it meets a fold, for |Z| below 2^e."""
    return 0 if rule.abs_before else (rule.power - 1) * (e + 1) + exponent(rule.power + 0.0)


@helper
def _merge(x: Leap, y: Leap) -> Leap:
    """x, then y."""
    z_bound = max(min(x.z_bound, y.z_bound - x.A.e - 1), NOTHING)
    c_bound = max(min(x.c_bound, y.c_bound, y.z_bound - x.B.e - 1), NOTHING)
    A, B = compose(y.A, x.A), add(compose(y.A, x.B), y.B)
    return Leap(A, B, z_bound, c_bound, x.gain + y.gain, min(x.least, y.least))
