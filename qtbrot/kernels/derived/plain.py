"""Iterating in plain doubles the samples that have drawn far apart from their neighbours.

Rounding no longer moves such a sample visibly, so it needs no reference. But a step near a critical
point would bring neighbours close again. So the formula's code *pauses* a lane before such a step,
and the sample is queued for that base. See "Bases" in docs/theory.md.
"""

from typing import Any

from qtbrot.kernels.derived import layout, offsets, queue, wide
from qtbrot.kernels.derived.context import Context, kind_at, offset_row, value_row
from qtbrot.kernels.derived.layout import StepKind
from qtbrot.kernels.derived.workspace import DerivedWorkspace
from qtbrot.kernels.iteration.orbit_statistics import STATISTICS_ROWS, observe
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import keeps_statistics
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.pool import call_code, hand_in, in_turns, is_back, remember
from qtbrot.kernels.typed.rows import COUNT, FRACTION, INDEX, PIXEL, RUNNING, STATE, STATISTICS
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, where
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    first_lane,
    lane_count,
    load,
    load_pair,
    mask_of,
    store,
    store_pair,
)
from qtbrot.scene.field import INTERIOR, UNDECIDED

_BURST = 48
"""The steps between two looks for cycles and for the limit."""

_THINNEST = 0.6
"""A batch with no more than this share of its lanes left goes back to the queue to be refilled."""

_NOT_PAUSED = -1.0
"""In the pool's pause row, which otherwise has the number of a base."""


@helper
def run_plainly(
    context: Context, patch: Patch, space: DerivedWorkspace, turn: int, live: int, stop: Bytes
) -> int:
    """Iterate the batch from a turn of the hybrid, until many lanes have stopped.

    Each sample is then written to the patch or queued again. Returns the number of steps.
    """
    pool, rule, stepper = space.pool, context.rule, context.plain.stepper
    _copy_to_pool(context, space)
    started, first_counts = live, load(space.batch, layout.STEPS, 0)
    burst = 1 if keeps_statistics(rule) else in_turns(stepper, _BURST)
    done = remembered_at = 0
    while lane_count(live) > _THINNEST * lane_count(started) and not cancelled(stop):
        if done >= 2 * remembered_at:  # Brent's method of finding cycles.
            remember(stepper, pool, 0)
            remembered_at = done
        if keeps_statistics(rule):
            _observe_z(context, space, live, first_counts + done)
        steps = min(burst, rule.limit - done - int(offsets.highest(live, first_counts)))
        live = call_code(stepper.advance, pool, 0, live, turn + done, steps)
        done += steps
        if (done - remembered_at) % stepper.turns == 0:
            live = _stop_lanes(pool, live, bits(is_back(stepper, pool, 0)), INTERIOR)
        live = _stop_lanes(pool, live, bits(first_counts + done >= rule.limit), UNDECIDED)
    store(pool, FRACTION, 0, fraction_of(pool, 0))
    while started:
        _dispose_of_lane(context, patch, space, first_lane(started), turn, done)
        started &= started - 1
    return done


@helper
def lanes_near_far_bases(context: Context, space: DerivedWorkspace, turn: int, lanes: int) -> int:
    """Those of some lanes that a trial step in plain doubles pauses for a base at infinity."""
    _copy_to_pool(context, space)
    call_code(context.plain.stepper.advance, space.pool, 0, lanes, turn, 1)
    paused_for, found = load(space.pool, context.plain.pause_row, 0), 0
    for base in range(len(context.bases)):
        record: Any = context.bases[base]
        if kind_at(context, record.first_row) == StepKind.FROM_INFINITY:
            found |= bits(abs(paused_for - base) < 0.5)
    return lanes & found


@inline
def _observe_z(context: Context, space: DerivedWorkspace, live: int, counts: Real) -> None:
    """Add z to the pool's orbit statistics, and keep those from before that in the batch.

    A lane that pauses will take this step again from its base, and must not observe z twice.
    """
    batch, pool, rule = space.batch, space.pool, context.rule
    for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):
        store(batch, row, 0, where(mask_of(live), load(pool, row, 0), load(batch, row, 0)))
    seen = mask_of(live) & (counts >= (0.0 if rule.julia else 1.0))
    observe(rule, pool, STATISTICS, 0, seen, load_pair(pool, STATE, 0), 0)


@inline
def _stop_lanes(pool: Doubles, live: int, lanes: int, count: int) -> int:
    """Give a count to those of some lanes that are live. Returns the lanes that stay live."""
    store(pool, COUNT, 0, where(mask_of(live & lanes), count, load(pool, COUNT, 0)))
    return live & ~lanes


@helper
def _copy_to_pool(context: Context, space: DerivedWorkspace) -> None:
    """Set the pool up as the formula's plain code needs it, with the batch's values."""
    batch, pool, plain = space.batch, space.pool, context.plain
    store_pair(pool, PIXEL, 0, load_pair(batch, PIXEL, 0))
    # This computes what depends on the pixel alone. The variables are then overwritten.
    call_code(plain.stepper.start, pool, 0, plain.stepper.inputs.ctypes.data, 0, 0)
    for variable in range(context.code.variables):
        value = wide.as_doubles(batch, value_row(context, variable))
        store_pair(pool, STATE + 2 * variable, 0, value)
    for k in range(plain.history_rows):
        store(pool, STATE + plain.stepper.variable_rows + k, 0, load(batch, layout.HISTORY + k, 0))
    for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):
        store(pool, row, 0, load(batch, row, 0))
    store(pool, INDEX, 0, load(batch, INDEX, 0))
    store(pool, COUNT, 0, broadcast(RUNNING))
    store(pool, plain.pause_row, 0, broadcast(_NOT_PAUSED))


@helper
def _dispose_of_lane(
    context: Context, patch: Patch, space: DerivedWorkspace, lane: int, turn: int, done: int
) -> None:
    """After `done` steps from a turn, write a lane of the pool to the patch, or queue it again.

    The plain code numbers its steps from `turn`, so that is taken off the counts that it gives.
    """
    pool, sample = space.pool, space.queue.in_lanes[lane]
    record, count = space.queue.records[sample], pool[COUNT, lane]
    base = int(pool[context.plain.pause_row, lane])
    if base >= 0:  # It paused. Its state from before that step follows the pause row.
        _save_state(context, space, lane, context.plain.pause_row + 1, space.batch)
        record[layout.STEPS] += count - turn - 1
        if queue.cycles_or_waits_for_base(context, space.queue, sample, base):
            pool[COUNT, lane] = INTERIOR
            hand_in(context.rule, patch, pool, lane)
    elif count == RUNNING:
        _save_state(context, space, lane, STATE, pool)
        record[layout.STEPS] += done
        next_turn = (turn + done) % context.plain.stepper.turns
        space.queue.destinations[sample] = queue.to_plain_doubles(context, next_turn)
    else:
        if count >= 0:
            pool[COUNT, lane] += record[layout.STEPS] - turn
        hand_in(context.rule, patch, pool, lane)


@inline
def _save_state(
    context: Context, space: DerivedWorkspace, lane: int, state_row: int, statistics: Doubles
) -> None:
    """Copy a state of the pool, and a table's orbit statistics, to the record of a lane's sample.

    It has no offsets, so its values stand in for them.
    """
    pool, record = space.pool, space.queue.records[space.queue.in_lanes[lane]]
    for variable in range(context.code.variables):
        for column in offset_row(variable), value_row(context, variable):
            record[column] = pool[state_row + 2 * variable, lane]
            record[column + wide.IMAGINARY] = pool[state_row + 2 * variable + 1, lane]
            record[column + wide.EXPONENT] = 0.0
    record[layout.LACKS_OFFSETS] = 1.0
    history_row = state_row + context.plain.stepper.variable_rows
    for k in range(context.plain.history_rows):
        record[layout.HISTORY + k] = pool[history_row + k, lane]
    for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):
        record[row] = statistics[row, lane]
