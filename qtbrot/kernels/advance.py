"""Deciding, between moves, which lanes of a batch leave and whether the rest are rebased.

Rebasing a lane multiplies its rounding error by |w| / |z|, and not rebasing it by |z| / |w|.
Doubles have bits to spare, so there is a wide band in which either is sound. A batch is rebased
whole when some lane wants it and every lane can bear it. Otherwise lanes part ways, but only
those that must, since a thin batch costs as much as a full one.
"""

from qtbrot.kernels.arithmetic import largest, log2, norm, size, spread, where
from qtbrot.kernels.attraction import attraction_threshold
from qtbrot.kernels.batch import (
    GAIN,
    LAST_NORM,
    LOG_GAIN,
    OFFSET,
    PARKED,
    PARKED_COUNT,
    PARKED_E,
    PARKED_GAIN,
    PARKED_W,
    START,
    Batch,
    Course,
    Reference,
    counts,
    put,
    release,
    set_offsets,
)
from qtbrot.kernels.bla import SHORTEST_LEAP
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import Complex
from qtbrot.kernels.memory import Bytes, bits, cancelled, lane_count, load, load_pair, mask_of
from qtbrot.kernels.moves import (
    LONGEST_BURST,
    burst,
    fits_doubles,
    leap,
    observed_burst,
    single_step,
    steps_allowed,
    to_next_leap,
    whole_values,
)
from qtbrot.kernels.reference import exponent_at
from qtbrot.kernels.rule import Rule, as_quadratic, is_quadratic, leaves_trail
from qtbrot.kernels.wide import two_to
from qtbrot.scene.field import INTERIOR, UNDECIDED

# Bounds on |w| / |z|.
_WANTS_REBASE, _BEARS_REBASE = 2.0, 4096.0
# Lanes further apart in size than this would hold back each other's leaps.
_WIDEST_RATIO = 2.0**14
# Raised to the highest power, an offset this far below the largest still does not underflow.
_DWARFED = 2.0**-32
# Offsets below 2^this may soon be able to leap.
_LEAPING_EXPONENT = -24


@inline
def advance(course: Course, batch: Batch, steps: int, stop: Bytes) -> None:
    """Move on by at least `steps`, or until no lane is left that might escape."""
    at = batch.at
    goal = at.steps + steps
    if not at.at_home:
        _follow(course, course.first, batch, goal, stop)
    if at.at_home:
        _follow(course, course.home, batch, goal, stop)


@helper
def _follow(course: Course, reference: Reference, batch: Batch, goal: int, stop: Bytes) -> None:
    """Advance along one reference, returning early if the batch is rebased onto another."""
    rule, orbit, at = course.rule, reference.orbit, batch.at
    was_at_home = at.at_home
    while at.live & ~at.attracted and at.steps < goal and not cancelled(stop):
        if leap(course, reference, batch):
            continue
        Z_size = max(abs(orbit.Z.values[at.m].real), abs(orbit.Z.values[at.m].imag))
        near_zero = Z_size < course.near_zero
        if not _is_calm(rule, reference, batch, Z_size):
            w, e = whole_values(orbit, batch)
            if _release_finished(rule, batch, w, e):
                continue
            lanes_near_zero = bits(size(w) * two_to(e) < course.near_zero)
            if at.m or not at.at_home:
                _rebase(batch, w, e, lanes_near_zero, at.m == reference.end)
            if not at.live or at.at_home != was_at_home:
                return
            near_zero = bool(at.live & lanes_near_zero)
        if near_zero or not fits_doubles(course, batch):
            single_step(course, orbit, batch)
        else:
            # Stop where a leap could start: at the next such place, if one looks likely.
            length = to_next_leap(at.m)
            if not length or at.e > _LEAPING_EXPONENT:
                length = LONGEST_BURST - (-length & (SHORTEST_LEAP - 1))
            length = min(length, goal - at.steps, steps_allowed(rule, reference, batch))
            if leaves_trail(rule):
                observed_burst(course, orbit, batch, length)
            elif is_quadratic(rule):
                burst(as_quadratic(rule), course, orbit, batch, length, False)
            else:
                burst(rule, course, orbit, batch, length, False)
        _note_attraction(course, batch)


@inline
def _is_calm(rule: Rule, reference: Reference, batch: Batch, Z_size: float) -> bool:
    """Whether every lane is so near the reference that none can finish or want a rebase here."""
    at = batch.at
    follows = at.e < exponent_at(reference.orbit.Z, at.m) - 4 and at.thin < lane_count(at.live)
    inside = 3 * Z_size * Z_size < rule.bailout_squared
    return follows and inside and steps_allowed(rule, reference, batch) > 0


@inline
def _note_attraction(course: Course, batch: Batch) -> None:
    rule, at = course.rule, batch.at
    threshold = attraction_threshold(rule, at.latest_start + at.steps) - course.slack
    gain = (load(batch.lanes, LOG_GAIN, 0) + 1.0) * (rule.power - 1)
    at.attracted |= at.live & bits(gain < threshold)
    if not at.probing and at.live & at.attracted:
        release(batch, at.live & at.attracted, spread(INTERIOR))


@inline
def _release_finished(rule: Rule, batch: Batch, w: Complex, e: int) -> bool:
    """Release the lanes that have escaped or reached the limit, and say if there were any."""
    at, before = batch.at, batch.at.live
    w_norm = norm(w) * two_to(2 * e)
    escaped = at.live & bits(w_norm > rule.bailout_squared)
    if escaped:
        put(batch, LAST_NORM, escaped, w_norm)
        release(batch, escaped, counts(batch))
    if at.latest_start + at.steps >= rule.limit:
        release(batch, at.live & bits(counts(batch) >= rule.limit), spread(UNDECIDED))
        at.latest_start = int(largest(where(mask_of(at.live), load(batch.lanes, START, 0), 0.0)))
    if at.live != before:
        # An escaped lane can be so large that, at its scale, the others would underflow.
        set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), at.e)
    return at.live != before


@inline
def _rebase(batch: Batch, w: Complex, e: int, near_zero: int, forced: bool) -> None:
    at = batch.at
    beside_largest = size(load_pair(batch.lanes, OFFSET, 0))
    w_size, z_size = size(w), beside_largest * two_to(at.e - e)
    able = at.live if forced else at.live & bits(w_size < z_size * _BEARS_REBASE)
    wanting = at.live & bits(w_size < z_size * _WANTS_REBASE)
    thin = lane_count(at.live) <= at.thin and able == at.live
    if not (forced or thin or wanting):
        return
    greatest = largest(where(mask_of(able), w_size, 0.0))
    if able == at.live and not thin and not able & bits(w_size * _WIDEST_RATIO < greatest):
        at.m, at.at_home = 0, True
        set_offsets(batch, w, e)
        return
    if not (forced or thin or at.live & bits(beside_largest < _DWARFED)):
        # Only lanes near 0 have anything to lose by staying.
        if not wanting & near_zero:
            return
        able &= near_zero
    put(batch, PARKED_W, able, w.real)
    put(batch, PARKED_W + 1, able, w.imag)
    put(batch, PARKED_E, able, spread(e))
    put(batch, PARKED_GAIN, able, load(batch.lanes, LOG_GAIN, 0) + log2(load(batch.lanes, GAIN, 0)))
    put(batch, PARKED_COUNT, able, counts(batch))
    release(batch, able, spread(PARKED))
    set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), at.e)
