"""Deciding, between moves, which lanes of a batch leave and whether the rest are rebased.

Rebasing a lane multiplies its rounding error by |w| / |z|, and not rebasing it by |z| / |w|.
Doubles have bits to spare, so there is a wide band in which either is sound. A batch is rebased
whole when some lane wants it and every lane can bear it. Otherwise the lanes part ways.
"""

from qtbrot.kernels.arithmetic import largest, log2, norm, size, spread, where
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
    counts,
    put,
    release,
    set_offsets,
)
from qtbrot.kernels.bla import SHORTEST_LEAP
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import Complex
from qtbrot.kernels.memory import bits, lane_count, load, load_pair, mask_of
from qtbrot.kernels.moves import (
    LEAST_BURST_EXPONENT,
    LONGEST_BURST,
    burst,
    leap,
    note_attraction,
    single_step,
    steps_allowed,
    whole_values,
)
from qtbrot.kernels.rule import Rule, as_quadratic, is_quadratic
from qtbrot.kernels.wide import two_to
from qtbrot.scene.field import UNDECIDED

# Bounds on |w| / |z|.
_WANTS_REBASE, _BEARS_REBASE = 2.0, 256.0
# Lanes further apart in size than this would hold back each other's leaps.
_WIDEST_RATIO = 1024.0
# Offsets below 2^this may soon be able to leap.
_LEAPING_EXPONENT = -28


@helper
def advance(course: Course, batch: Batch, steps: int) -> None:
    """Move on by `steps`, or by one run of leaps, or until no lane is left."""
    rule, at = course.rule, batch.at
    goal = at.steps + steps
    while at.live and at.steps < goal:
        reference = course.home if at.at_home else course.first
        before = at.steps
        while leap(course, reference, batch):
            pass
        if at.steps > before:
            return
        w, e = whole_values(reference.orbit, batch)
        if _release_finished(rule, batch, w, e):
            continue
        if at.m or not at.at_home:
            _rebase(batch, w, e, at.m == reference.end)
        if not at.live:
            return
        reference = course.home if at.at_home else course.first
        near_zero = at.live & bits(size(w) * two_to(e) < course.near_zero)
        if near_zero or at.e < LEAST_BURST_EXPONENT:
            single_step(course, reference.orbit, batch)
        else:
            # Stop where a leap could start: at the next such place, if one looks likely.
            past = (at.m - 1) & (SHORTEST_LEAP - 1)
            stride = SHORTEST_LEAP if past and at.e < _LEAPING_EXPONENT else LONGEST_BURST
            length = min(stride - past, goal - at.steps, steps_allowed(rule, reference, batch))
            if is_quadratic(rule):
                burst(as_quadratic(rule), course, reference.orbit, batch, length)
            else:
                burst(rule, course, reference.orbit, batch, length)
        note_attraction(course, batch)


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
def _rebase(batch: Batch, w: Complex, e: int, forced: bool) -> None:
    at = batch.at
    w_size, z_size = size(w), size(load_pair(batch.lanes, OFFSET, 0)) * two_to(at.e - e)
    able = at.live if forced else at.live & bits(w_size < z_size * _BEARS_REBASE)
    thin = lane_count(at.live) <= at.thin and able == at.live
    if not (forced or thin or at.live & bits(w_size < z_size * _WANTS_REBASE)):
        return
    greatest = largest(where(mask_of(able), w_size, 0.0))
    if able == at.live and not thin and not able & bits(w_size * _WIDEST_RATIO < greatest):
        at.m, at.at_home = 0, True
        set_offsets(batch, w, e)
        return
    put(batch, PARKED_W, able, w.real)
    put(batch, PARKED_W + 1, able, w.imag)
    put(batch, PARKED_E, able, spread(e))
    put(batch, PARKED_GAIN, able, load(batch.lanes, LOG_GAIN, 0) + log2(load(batch.lanes, GAIN, 0)))
    put(batch, PARKED_COUNT, able, counts(batch))
    release(batch, able, spread(PARKED))
    set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), at.e)
