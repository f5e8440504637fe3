"""Iterating in plain doubles the samples that have drawn far apart, until they near a base."""

from qtbrot.kernels.derived import layout, stepping, waiting, wide
from qtbrot.kernels.derived.layout import HISTORY, OFFSET_ROWS, STEPS, UNPLACED, Context
from qtbrot.kernels.derived.waiting import Queue
from qtbrot.kernels.iteration.orbit_statistics import STATISTICS_ROWS, observe
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import keeps_statistics
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.pool import call_code, hand_in, in_turns, is_back, remember
from qtbrot.kernels.typed.rows import COUNT, FRACTION, INDEX, PIXEL, RUNNING, STATE, STATISTICS
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, where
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
_THINNEST = 0.6  # A batch with no more of its lanes left goes back to the queue to be refilled.


@helper
def run_plainly(
    context: Context,
    patch: Patch,
    queue: Queue,
    tables: tuple[Doubles, Doubles],
    turn: int,
    live: int,
    stop: Bytes,
) -> int:
    """Take a batch's samples through a typed formula's pool. Returns the steps."""
    (batch, pool), rule, stepper = tables, context.rule, context.plain.stepper
    _load(context, batch, pool)
    present, counts, done, remembered = live, load(batch, STEPS, 0), 0, 0
    burst = 1 if keeps_statistics(rule) else in_turns(stepper, _BURST)
    while lane_count(live) > _THINNEST * lane_count(present) and not cancelled(stop):
        if done >= 2 * remembered:
            remember(stepper, pool, 0)
            remembered = done
        if keeps_statistics(rule):
            for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):  # In case of a pause.
                store(batch, row, 0, where(mask_of(live), load(pool, row, 0), load(batch, row, 0)))
            seen = mask_of(live) & (counts + done >= (0.0 if rule.julia else 1.0))
            observe(rule, pool, STATISTICS, 0, seen, load_pair(pool, STATE, 0), 0)
        steps = min(burst, rule.limit - done - int(stepping.highest(live, counts)))
        live = call_code(stepper.advance, pool, 0, live, turn + done, steps)
        done += steps
        if (done - remembered) % stepper.turns == 0:
            live = _stopped(pool, live, bits(is_back(stepper, pool, 0)), INTERIOR)
        live = _stopped(pool, live, bits(counts + done >= rule.limit), UNDECIDED)
    store(pool, FRACTION, 0, fraction_of(pool, 0))
    while present:
        _settle(context, patch, queue, tables, first_lane(present), turn, done)
        present &= present - 1
    return done


@helper
def near_far_bases(context: Context, batch: Doubles, pool: Doubles, turn: int, lanes: int) -> int:
    """Those of some lanes that would pause for a far base at once."""
    _load(context, batch, pool)
    call_code(context.plain.stepper.advance, pool, 0, lanes, turn, 1)
    bases, found = load(pool, context.plain.pause_row, 0), 0
    for base in range(len(context.bases)):
        if context.rows[int(context.bases[base, layout.FIRST_ROW]), layout.KIND] == layout.FAR:
            found |= bits(abs(bases - base) < 0.5)
    return lanes & found


@inline
def _stopped(pool: Doubles, live: int, lanes: int, count: int) -> int:
    store(pool, COUNT, 0, where(mask_of(live & lanes), count, load(pool, COUNT, 0)))
    return live & ~lanes


@helper
def _load(context: Context, batch: Doubles, pool: Doubles) -> None:
    plain = context.plain
    store_pair(pool, PIXEL, 0, load_pair(batch, layout.FLAT_PIXEL, 0))
    call_code(plain.stepper.start, pool, 0, plain.stepper.inputs.ctypes.data, 0, 0)
    for k in range(context.code.variables):
        store_pair(pool, STATE + 2 * k, 0, wide.flat(batch, stepping.value_rows(context) + 3 * k))
    for k in range(plain.history_rows):
        store(pool, STATE + plain.stepper.variable_rows + k, 0, load(batch, HISTORY + k, 0))
    for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):
        store(pool, row, 0, load(batch, row, 0))
    store(pool, INDEX, 0, load(batch, INDEX, 0))
    store(pool, COUNT, 0, broadcast(RUNNING))
    store(pool, plain.pause_row, 0, broadcast(-1.0))


@helper
def _settle(
    context: Context,
    patch: Patch,
    queue: Queue,
    tables: tuple[Doubles, Doubles],
    lane: int,
    turn: int,
    done: int,
) -> None:
    """Hand a lane in, or queue it again."""
    (batch, pool), plain, sample = tables, context.plain, queue.lanes[lane]
    record, count, base = queue.samples[sample], pool[COUNT, lane], int(pool[plain.pause_row, lane])
    if count == RUNNING or base >= 0:
        state, values = plain.pause_row + 1 if base >= 0 else STATE, stepping.value_rows(context)
        for k in range(context.code.variables):
            for part in range(3):
                value = pool[state + 2 * k + part, lane] if part < 2 else 0.0
                record[OFFSET_ROWS + 3 * k + part] = record[values + 3 * k + part] = value
        for k in range(plain.history_rows):
            record[HISTORY + k] = pool[state + plain.stepper.variable_rows + k, lane]
        for row in range(STATISTICS, STATISTICS + STATISTICS_ROWS):
            record[row] = batch[row, lane] if base >= 0 else pool[row, lane]
        record[STEPS] += count - turn - 1 if base >= 0 else done
        record[UNPLACED] = 1.0
        if base < 0:
            queue.places[sample] = len(context.bases) + (turn + done) % plain.stepper.turns
        if base < 0 or not waiting.enters_again(context, queue, sample, base):
            return
        pool[COUNT, lane] = INTERIOR
    elif count >= 0:
        pool[COUNT, lane] += record[STEPS] - turn
    hand_in(context.rule, patch, pool, lane)
