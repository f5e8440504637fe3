"""Bilinear approximation: a table of BLA steps, each of which stands for many iterations.

A BLA step takes its first iteration exactly, to q = f(Z + z) - f(Z), and the rest as
z = A (q + k q^2) + B c. Without the term in k, errors would add up wherever offsets grow slowly.

Only an iteration from near 0 is far from linear, so steps start and end at the *dips*, where the
reference is near 0. The steps form a binary tree in which one that spans a dip is made only when a
dip about as deep follows it. So each period of each minibrot that the orbit passes is one step.

See "BLA steps" in docs/theory.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import (
    IDENTITY,
    NOTHING,
    FloatExp,
    Map,
    add,
    area,
    compose,
    exponent,
    floatexp_sum,
    log_norm,
    rough_log2,
    scaled,
)
from qtbrot.kernels.iteration.rule import Rule, is_holomorphic
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.reference.derivative import derivative
from qtbrot.kernels.reference.orbit import (
    Iterates,
    Orbit,
    exponent_at,
    in_units,
    log_modulus,
    part_exponents,
)
from qtbrot.kernels.vector.memory import Bytes, Counts, cancelled
from qtbrot.scene.step import Fold

SPACING = 8
"""Steps start at the multiples of this, as well as at dips."""

LOOSEST_TOLERANCE = -18
"""The greatest *tolerance*: log2 of the relative error that all of a sample's steps may make."""

TOLERANCE_WITH_FOLDS = -36
"""Folds shear the picture, and then an error that is small beside z can be large beside a pixel."""

# Each step takes only a small share of the tolerance, since there may be thousands.
_Q_MARGIN = 5  # Bits by which |q| must stay below what the whole tolerance would allow.
_C_MARGIN = 6  # The same for |c|.
# An offset inside a step is a sum of at most one term for each level of the tree.
_SUM_MARGIN = 6  # bits
_LIKE_DEPTH = 3  # Dips that differ by no more than this many bits count as equally deep.
_NONE_PASSED = 64.0  # The `least` of a step that passes over no iterate. Any would be below it.

_ENTRY = np.dtype(
    [(name, "c16") for name in ("A_right", "A_up", "B_right", "B_up")]
    + [("k", "c8"), ("A_e", "i8"), ("B_e", "i8"), ("k_e", "i8")]
    + [("q_bound", "f8"), ("c_bound", "f8"), ("gain", "f8")]
    + [("least", "f4"), ("start", "i4"), ("length", "i4"), ("shorter", "i4"), ("is_period", "?")],
    align=True,
)


class Table(NamedTuple):
    """The steps along an orbit, and for each iteration the longest that starts there.

    Step 0 is one exact iteration, and is valid everywhere. Each other step names the next
    `shorter` one with the same start, and `is_period` if it ends in a dip deeper than any it spans.
    Its `gain` is what it adds to a lane's, apart from the first |w|^2.
    """

    steps: NDArray[np.void]
    longest: Counts


class _BlaStep(NamedTuple):
    """The bounds are log2 of the |q| and |c| at which the relative error would be about 1."""

    A: Map
    B: Map
    k: FloatExp
    q_bound: float
    c_bound: float
    length: int
    least: float
    """About log2 of the least |Z|^2 that it passes over."""


@inline
def q_allowance(tolerance: int) -> float:
    """How far log2 |q| may go beyond a step's bound. The error is of the second order in q."""
    return tolerance / 2 - _Q_MARGIN


@inline
def c_allowance(tolerance: int) -> int:
    """How far log2 |c| may go beyond a step's bound."""
    return tolerance - _C_MARGIN


@inline
def dip_exponent(power: int) -> int:
    """An iterate is a dip if its parts are below two to this."""
    return -8 if power == 2 else -6 if power < 6 else -3 if power < 12 else -2


def empty_table() -> Table:
    """A table with no steps, which has the types that a kernel is compiled for."""
    return Table(np.empty(0, _ENTRY), np.empty(0, np.int32))


def new_table(rule: Rule, orbit: Orbit, end: int, stop: Bytes) -> Table:
    """The table for a reference that ends at an index. Incomplete if `stop` was set."""
    starts = _count_starts(rule, orbit, end)
    table = Table(np.zeros(2 * starts + 1, _ENTRY), np.zeros(end + 1, np.int32))
    _build(rule, orbit, table, np.empty(starts, np.int32), stop)
    return table


@kernel
def _count_starts(rule: Rule, orbit: Orbit, end: int) -> int:
    count = 0
    for m in range(end):
        count += _is_start(rule, orbit, m)
    return count


@kernel
def _build(rule: Rule, orbit: Orbit, table: Table, unmerged: Counts, stop: Bytes) -> None:
    """`unmerged` is a stack of steps that lead, one after another, from 0 to m."""
    end, m, used, height = table.longest.size - 1, 0, 1, 0
    exact = _BlaStep(IDENTITY, IDENTITY, FloatExp(0j, NOTHING), math.inf, math.inf, 1, _NONE_PASSED)
    _put(rule, table.steps[0], exact, 0, 0)
    while m < end and not cancelled(stop):
        step, shorter = exact, 0
        m += 1
        while m < end and not _is_start(rule, orbit, m):
            A, B, k, q_bound, c_bound, length, least = _through(rule, orbit, step, m)
            step = _BlaStep(A, add(B, IDENTITY), k, q_bound, c_bound, length + 1, least)
            m += 1
        depth = _depth(rule, orbit, m)
        while True:
            start = m - step.length
            _put(rule, table.steps[used], step, shorter, depth)
            table.steps[used]["start"], table.longest[start] = start, used
            used += 1
            if not height:
                break
            shorter = unmerged[height - 1]
            earlier, deeper = _get(table.steps[shorter]), depth - _depth(rule, orbit, start)
            balanced = deeper >= -_LIKE_DEPTH and 2 * step.length > earlier.length
            if not (balanced or deeper > _LIKE_DEPTH or m == end):
                break
            step = _merged(_through(rule, orbit, earlier, start), step)
            height -= 1
        unmerged[height] = used - 1
        height += 1


@inline
def _is_start(rule: Rule, orbit: Orbit, m: int) -> bool:
    return m % SPACING == 0 or _depth(rule, orbit, m) > 0


@inline
def _depth(rule: Rule, orbit: Orbit, m: int) -> int:
    """In bits of the iterate's power, halved. It is 0 except at dips."""
    e = exponent_at(orbit.Z, m)
    return -e * rule.power // 2 if e <= dip_exponent(rule.power) else 0


@inline
def _through(rule: Rule, orbit: Orbit, x: _BlaStep, m: int) -> _BlaStep:
    """x, and then the linear part of iteration m."""
    bound, slope = _linear_bound(rule, orbit, m), derivative(rule, orbit, m)
    q_bound, c_bound = min(x.q_bound, bound - log_norm(x.A)), min(x.c_bound, bound - log_norm(x.B))
    e = exponent_at(orbit.Z, m)
    Z = in_units(orbit.Z, m, e)
    # (Z + z)^p - Z^p is p Z^(p - 1) (z + k z^2 + ...), with k = (p - 1) / 2Z.
    k = scaled(Z.conjugate(), (rule.power - 1) / (2 * (Z.real**2 + Z.imag**2) + 1e-300))
    A, B = compose(slope, x.A), compose(slope, x.B)
    least = min(x.least, 2.0 * e + rough_log2(Z.real**2 + Z.imag**2 + 1e-300))
    return _BlaStep(A, B, _joint_k(x, FloatExp(k, -e)), q_bound, c_bound, x.length, least)


@inline
def _joint_k(x: _BlaStep, later: FloatExp) -> FloatExp:
    """The k of x followed by something with a k of its own. A turns and scales, and may mirror."""
    term = later.mantissa * x.A.right
    term = term.conjugate() if area(x.A.right, x.A.up) < 0 else term
    return floatexp_sum(x.k, FloatExp(term, later.e + x.A.e))


@helper
def _merged(x: _BlaStep, y: _BlaStep) -> _BlaStep:
    """x, which gives the q of y, and then y."""
    q_bound = min(x.q_bound, y.q_bound - log_norm(x.A))
    c_bound = min(x.c_bound, y.c_bound, y.q_bound - log_norm(x.B))
    A, B = compose(y.A, x.A), add(compose(y.A, x.B), y.B)
    least = min(x.least, y.least)
    return _BlaStep(A, B, _joint_k(x, y.k), q_bound, c_bound, x.length + y.length, least)


@inline
def _linear_bound(rule: Rule, orbit: Orbit, m: int) -> float:
    """log2 of the offset at which iteration m is far from linear."""
    # The sample must stay on the reference's side of the bailout circle and of each fold.
    Z, bailout = orbit.Z.values[m], math.sqrt(rule.bailout_squared)
    gap = bailout - math.sqrt(Z.real * Z.real + Z.imag * Z.imag)
    room = exponent(max(gap, bailout * 2.0**-54)) if gap >= 0 else NOTHING
    loosest = LOOSEST_TOLERANCE
    if not is_holomorphic(rule):
        loosest, e = TOLERANCE_WITH_FOLDS, exponent_at(orbit.Z, m)
        # By the second fold, an offset has grown by at most the derivative of the power.
        growth = (rule.power - 1) * (e + 1) + exponent(rule.power + 0.0)
        room = _fold_room(rule.before, orbit.Z, m, 0, room)
        room = _fold_room(rule.after, orbit.F, m, growth, room)
    linear = log_modulus(orbit.Z, m) - rough_log2((rule.power - 1) / 2)
    return min(linear, room - _SUM_MARGIN - 2 - q_allowance(loosest))


@inline
def _fold_room(fold: Fold, folded: Iterates, m: int, growth: int, room: int) -> int:
    """The room that is left to an offset which must not cross a fold. All are log2."""
    x_room, y_room = part_exponents(folded, m)
    if fold.abs_re:
        room = min(room, x_room - growth)
    if fold.abs_im:
        room = min(room, y_room - growth)
    return room


@inline
def _get(entry: Any) -> _BlaStep:
    A, B = Map(entry.A_right, entry.A_up, entry.A_e), Map(entry.B_right, entry.B_up, entry.B_e)
    k, length = FloatExp(np.complex128(entry.k), entry.k_e), int(entry.length)
    return _BlaStep(A, B, k, entry.q_bound, entry.c_bound, length, np.float64(entry.least))


@helper
def _put(rule: Rule, entry: Any, step: _BlaStep, shorter: int, end_depth: int) -> None:
    A = step.A
    entry.A_right, entry.A_up, entry.A_e = A
    entry.B_right, entry.B_up, entry.B_e = step.B
    entry.k, entry.k_e = step.k
    entry.q_bound, entry.c_bound = min(step.q_bound, -step.k.e), step.c_bound
    entry.least = step.least
    entry.length, entry.shorter = step.length, shorter
    # A only turns, mirrors and scales. The first iteration's factor of p is counted here too.
    A_norm = (A.right.real**2 + A.right.imag**2) * rule.power**2
    entry.gain = (2 * A.e + math.log2(A_norm + 1e-300)) / (rule.power - 1)
    entry.is_period = end_depth > max(-step.least * rule.power / 4, 0) + _LIKE_DEPTH
