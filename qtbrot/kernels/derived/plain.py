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
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.pool import hand_in, in_turns, is_back, remember
from qtbrot.kernels.typed.rows import COUNT, FRACTION, INDEX, PIXEL, RUNNING, STATE
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, where
from qtbrot.kernels.vector.calling import call_code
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
    burst, watch = in_turns(stepper, _BURST), space.watch
    done = remembered_at = 0
    while lane_count(live) > _THINNEST * lane_count(started) and not cancelled(stop):
        if done >= 2 * remembered_at:  # Brent's method of finding cycles.
            remember(stepper, pool, 0)
            remembered_at = done
        steps = min(burst, rule.limit - done - int(offsets.highest(live, first_counts)))
        if rule.is_watched:
            for k in range(done, done + steps):
                if live:
                    watching.show(watch, load_pair(pool, STATE, 0), live)
                    live = call_code(stepper.advance, pool, 0, live, turn + k, 1)
        else:
            live = call_code(stepper.advance, pool, 0, live, turn + done, steps)
        done += steps
        if (done - remembered_at) % stepper.turns == 0:
            back = bits(is_back(stepper, pool, 0)) & watching.lanes_free_to_stop(watch)
            live = _stop_lanes(pool, live, back, INTERIOR)
        live = _stop_lanes(pool, live, bits(first_counts + done >= rule.limit), UNDECIDED)
    store(pool, FRACTION, 0, fraction_of(pool, 0))
    free_to_stop = watching.lanes_free_to_stop(watch)
    if rule.is_watched:
        watching.end_batch(watch)
    while started:
        lane = first_lane(started)
        _dispose_of_lane(context, patch, space, lane, turn, done, free_to_stop >> lane & 1 != 0)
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
    store(pool, INDEX, 0, load(batch, INDEX, 0))
    store(pool, COUNT, 0, broadcast(RUNNING))
    store(pool, plain.pause_row, 0, broadcast(_NOT_PAUSED))


@helper
def _dispose_of_lane(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    lane: int,
    turn: int,
    done: int,
    may_stop: bool,
) -> None:
    """After `done` steps from a turn, write a lane of the pool to the patch, or queue it again.

    The plain code numbers its steps from `turn`, so that is taken off the counts that it gives.
    """
    pool, sample = space.pool, space.queue.in_lanes[lane]
    record, count = space.queue.records[sample], pool[COUNT, lane]
    base = int(pool[context.plain.pause_row, lane])
    if base >= 0:  # It paused. Its state from before that step follows the pause row.
        _save_state(context, space, lane, context.plain.pause_row + 1)
        record[layout.STEPS] += count - turn - 1
        if queue.cycles_or_waits_for_base(context, space.queue, sample, base, may_stop):
            pool[COUNT, lane] = INTERIOR
            hand_in(patch, pool, lane)
    elif count == RUNNING:
        _save_state(context, space, lane, STATE)
        record[layout.STEPS] += done
        next_turn = (turn + done) % context.plain.stepper.turns
        space.queue.destinations[sample] = queue.to_plain_doubles(context, next_turn)
    else:
        if count >= 0:
            pool[COUNT, lane] += record[layout.STEPS] - turn
        hand_in(patch, pool, lane)


@inline
def _save_state(context: Context, space: DerivedWorkspace, lane: int, state_row: int) -> None:
    """Copy a state of the pool to the record of a lane's sample.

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
