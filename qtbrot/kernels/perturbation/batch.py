"""A batch: LANES samples that share one reference index and one exponent.

If each lane had its own place in the reference, every iteration would gather from 32 places, and no
BLA step would suit them all. So lanes move together, and one that cannot is released to a queue.
What differs between lanes is in the rows of a table, and what they share is in a Cursor.
See "Keeping a batch together" in docs/theory.md.
"""

from typing import NamedTuple, Protocol

import numpy as np

from qtbrot.kernels.iteration.floatexp import NOTHING, exponent, two_to
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.bla import Table
from qtbrot.kernels.reference.orbit import Orbit, exponent_at, in_units
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    exponents,
    largest,
    mantissas,
    only,
    scaled_plus,
    size,
    where,
)
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import Doubles, load, load_pair, mask_of, store, store_pair
from qtbrot.kernels.vector.row_counter import RowCounter

# The rows of Batch.lanes.
_rows = RowCounter()
OFFSET = _rows.complex()  # z / 2^e
C = _rows.complex()  # c / 2^c_exponent
GAIN = _rows.real()  # |dz_n/dz_1|^2 is (GAIN 2^LOG_GAIN)^(p - 1).
LOG_GAIN = _rows.real()  # The exponent is kept apart, so that the gain cannot overflow.
START = _rows.real()  # A lane's count is START + steps.
INDEX = _rows.real()  # The sample's index in its patch.
# The next rows say what became of a lane that has left the batch.
OUTCOME = _rows.real()  # Its count, or INTERIOR, UNDECIDED or QUEUED.
LAST_NORM = _rows.real()  # If it escaped: the squared modulus of its last whole value.
LAST_Z = _rows.complex()  # If it escaped: that value.
QUEUED_W = _rows.complex()  # If it was queued: its whole value, over 2^QUEUED_E.
QUEUED_E = _rows.real()
QUEUED_GAIN = _rows.real()  # Its GAIN when it was queued.
QUEUED_LOG_GAIN = _rows.real()  # Its LOG_GAIN then.
QUEUED_COUNT = _rows.real()  # Its count then.
# If the rule tracks it: the derivative of z by the sample's place in the patch, over two to the
# next row. Both stay as they are once a lane has left.
DERIVATIVE = _rows.complex()
DERIVATIVE_E = _rows.real()
ROWS = _rows.used

QUEUED = -3
"""The outcome of a lane that was rebased out of its batch, to go on in another."""

NO_SUMMARIES = np.zeros((0, 0))


class Reference(NamedTuple):
    """An orbit, its table of BLA steps, and the index at which every lane must be rebased."""

    orbit: Orbit
    table: Table
    end: int
    summaries: Doubles = NO_SUMMARIES
    """For a watch: what the iterates that each BLA step skips add to a sample's variables."""


class Tolerance(NamedTuple):
    """The range of a batch's tolerance for BLA steps.

    It loosens as the samples draw apart. `log_error` is how far BLA may move a sample in the plane.
    """

    strictest: int
    loosest: int
    log_error: float


class ViewContext(NamedTuple):
    """What all the samples of a view share.

    Samples start on `first` and are rebased onto `home`; the two differ only in Julia mode.
    A patch's points are offsets from the start of `first`, in units of 2^unit, with parts below 1.
    `slack` is added to a gain before it is taken as a sign of attraction.
    """

    rule: Rule
    first: Reference
    home: Reference
    unit: int
    c_exponent: int
    slack: float
    tolerance: Tolerance
    uses_series: bool
    near_zero: float
    gain_per_step: float


class Cursor(Protocol):
    """What the lanes of a batch share. In a kernel, a record of CURSOR."""

    m: int  # the reference index
    e: int  # Live offsets have parts below 2^e.
    derivative_e: int  # The DERIVATIVE_E of the live lanes.
    steps: int
    latest_start: int
    live: int  # one bit for each lane
    attracted: int  # lanes known to be interior
    thin: int  # With this few lanes left, they are better off in a fuller batch.
    at_home: int
    probing: int  # Probes are of use only together, so they are not released as interior.
    tolerance: int
    work: int  # Of all batches so far, in units of one plain iteration of a batch.
    work_before: int  # this batch


CURSOR = np.dtype([(name, np.int64) for name in Cursor.__annotations__], align=True)


class Batch(NamedTuple):
    lanes: Doubles
    at: Cursor
    watch: Watch


@inline
def set_offsets(batch: Batch, z: Complex, e: int) -> None:
    """Store z 2^e, choosing the exponent that brings the largest live lane just below 1."""
    z = only(mask_of(batch.at.live), z)
    shift = exponent(largest(size(z)))
    store_pair(batch.lanes, OFFSET, 0, z * two_to(-shift))
    batch.at.e = max(e + shift, NOTHING)


@inline
def whole_values(orbit: Orbit, batch: Batch) -> tuple[Complex, int]:
    """Z + z as lanes and an exponent."""
    at = batch.at
    e = max(exponent_at(orbit.Z, at.m), at.e)
    z = load_pair(batch.lanes, OFFSET, 0)
    return scaled_plus(z, two_to(at.e - e), in_units(orbit.Z, at.m, e)), e


@inline
def put(batch: Batch, row: int, chosen: int, x: Real) -> None:
    """Set some lanes of a row."""
    store(batch.lanes, row, 0, where(mask_of(chosen), x, load(batch.lanes, row, 0)))


@helper
def set_derivatives(batch: Batch, chosen: int, derivative: Complex, e: int) -> None:
    """Store derivative 2^e in some lanes, which must include all those that stay live."""
    put(batch, DERIVATIVE, chosen, derivative.real)
    put(batch, DERIVATIVE + 1, chosen, derivative.imag)
    put(batch, DERIVATIVE_E, chosen, broadcast(e))
    batch.at.derivative_e = e


@inline
def derivatives_in_units(batch: Batch, e: int) -> Complex:
    """Those of the live lanes, over 2^e."""
    derivative = only(mask_of(batch.at.live), load_pair(batch.lanes, DERIVATIVE, 0))
    return derivative * two_to(batch.at.derivative_e - e)


@inline
def note_escape(batch: Batch, chosen: int, z: Complex, z_norm: Real) -> None:
    put(batch, LAST_NORM, chosen, z_norm)
    put(batch, LAST_Z, chosen, z.real)
    put(batch, LAST_Z + 1, chosen, z.imag)


@inline
def release(batch: Batch, chosen: int, outcome: Real) -> None:
    put(batch, OUTCOME, chosen, outcome)
    batch.at.live &= ~chosen


@helper
def release_to_queue(orbit: Orbit, batch: Batch, chosen: int) -> None:
    """Rebase some lanes out of the batch."""
    w, e = whole_values(orbit, batch)
    put(batch, QUEUED_W, chosen, w.real)
    put(batch, QUEUED_W + 1, chosen, w.imag)
    put(batch, QUEUED_E, chosen, broadcast(e))
    put(batch, QUEUED_GAIN, chosen, load(batch.lanes, GAIN, 0))
    put(batch, QUEUED_LOG_GAIN, chosen, load(batch.lanes, LOG_GAIN, 0))
    put(batch, QUEUED_COUNT, chosen, counts(batch))
    release(batch, chosen, broadcast(QUEUED))
    set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), batch.at.e)


@inline
def counts(batch: Batch) -> Real:
    return load(batch.lanes, START, 0) + batch.at.steps


@inline
def steps_to_limit(rule: Rule, batch: Batch) -> int:
    """Until the first lane reaches the iteration limit."""
    return rule.limit - batch.at.latest_start - batch.at.steps


@inline
def bank(batch: Batch, gain: Real, log_gain: float) -> Real:
    """Add to the row of logarithms both `log_gain` and a gain's exponent. Returns its mantissa."""
    store(batch.lanes, LOG_GAIN, 0, load(batch.lanes, LOG_GAIN, 0) + (exponents(gain) + log_gain))
    return mantissas(gain)


@inline
def widest_spread(rule: Rule, e: int) -> int:
    """By how many bits whole values of about 2^e may differ and stay in one batch.

    Unlike lanes hold back each other's BLA steps, though less so the smaller they all are. Raised
    to the power, the least must not underflow beside the greatest.
    """
    return max(14, min(-e >> 3, int(400 / rule.power)))
