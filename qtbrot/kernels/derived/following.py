"""Running a batch along a reference until each of its samples has ended or left."""

from qtbrot.kernels.derived import layout, stepping, waiting, wide
from qtbrot.kernels.derived.layout import LOST, OFFSET_ROWS, STEPS, UNPLACED, Context
from qtbrot.kernels.derived.plain import near_far_bases
from qtbrot.kernels.derived.waiting import Queue
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper
from qtbrot.kernels.typed.pool import hand_in
from qtbrot.kernels.typed.rows import COUNT, FRACTION, LAST_Z
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, larger, where
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    first_lane,
    load,
    mask_of,
    store,
    store_pair,
)
from qtbrot.scene.field import INTERIOR, UNDECIDED

_HUGE = 60.0  # log2. In plain doubles, a power of a larger value could overflow.
_ASTRAY = 6.0  # log2. So far past calm, exp may be flat for a sample and not for the reference.
_TINY, _JUMP = -24.0, 16.0  # log2 of an offset that a jump drowns, and of the jump's growth


@helper
def follow(
    context: Context,
    patch: Patch,
    queue: Queue,
    tables: tuple[Doubles, Doubles, Doubles],
    row: int,
    live: int,
    stop: Bytes,
) -> int:
    """Returns the work."""
    (batch, registers, pool), work = tables, 0
    sizes = stepping.offset_sizes(context, batch)
    while live and not cancelled(stop):
        spent = live & bits(load(batch, STEPS, 0) >= context.rule.limit)
        if spent:
            live &= ~finish(context, patch, batch, spent, broadcast(UNDECIDED))
        going = live & bits(sizes > context.rows[row, layout.LEAVE])
        astray = live & ~going & bits(sizes > context.rows[row, layout.CALM] + _ASTRAY)
        if astray and context.plain.has_far_bases and context.rows[row, layout.KIND] != layout.FAR:
            going |= near_far_bases(
                context, batch, pool, int(context.rows[row, layout.TURN]), astray
            )
        if going:
            live &= ~_leave(context, patch, queue, (batch, registers), row, going)
        if not live:
            break
        steps, cost, ended, jumped = stepping.advance(context, batch, registers, row, live, sizes)
        before, sizes = sizes, stepping.offset_sizes(context, batch)
        row, work = row + steps, work + cost
        if ended:
            store_pair(batch, LAST_Z, 0, wide.flat(batch, stepping.value_rows(context)))
            store(batch, FRACTION, 0, fraction_of(batch, 0))
            live &= ~finish(context, patch, batch, ended, load(batch, STEPS, 0))
        if jumped & live:
            lost = jumped & live & _drowned(context, row - 1, before, sizes)
            live &= ~finish(context, patch, batch, lost, broadcast(LOST))
    return work


@helper
def _drowned(context: Context, row: int, before: Real, after: Real) -> int:
    """The lanes whose offsets a row's jump has made far larger than the step alone would.

    Beside a critical point the step shrinks offsets, so there even a tiny jump drowns them.
    """
    stretched = before + context.rows[row, layout.LOG_GAIN]
    expected = larger(stretched, context.rows[row, layout.LOG_PIXEL_SHIFT])
    tiny = _TINY + context.extra_bits
    return bits((before < tiny) & (expected < tiny) & (after > expected + _JUMP))


@helper
def finish(context: Context, patch: Patch, batch: Doubles, lanes: int, counts: Real) -> int:
    """Hand some lanes to the patch, and return them."""
    store(batch, COUNT, 0, counts)
    left = lanes
    while left:
        hand_in(context.rule, patch, batch, first_lane(left))
        left &= left - 1
    return lanes


@helper
def place_at_base(context: Context, batch: Doubles, registers: Doubles, row: int) -> None:
    """Find the offsets of the samples that have only values."""
    unplaced, count = load(batch, UNPLACED, 0) > 0.5, 3 * context.code.variables
    for k in range(0, count if bits(unplaced) else 0, 3):
        wide.spread(registers, 0, context.rows, row, layout.GAPS + count + k)
        wide.copy_normal(registers, 3, batch, stepping.value_rows(context) + k)
        wide.add(registers, 0, 3, 0, -1.0)
        for part in range(3):
            new, old = load(registers, part, 0), load(batch, OFFSET_ROWS + k + part, 0)
            store(batch, OFFSET_ROWS + k + part, 0, where(unplaced, new, old))


@helper
def _leave(
    context: Context,
    patch: Patch,
    queue: Queue,
    tables: tuple[Doubles, Doubles],
    row: int,
    going: int,
) -> int:
    """Queue lanes for a base if they are near one, or else for plain doubles. Returns which."""
    (batch, registers), count = tables, context.code.variables
    base, turn = int(context.rows[row, layout.BASE]), int(context.rows[row, layout.TURN])
    spare, values = waiting.batch_rows(context), stepping.value_rows(context)
    near = inside = 0
    if base >= 0:
        stepping.add_to_offsets(context, batch, registers, row, layout.GAPS, spare)
        log_gaps = wide.log_sizes(batch, spare, count)
        near = bits(log_gaps < context.bases[base, layout.LOG_ENTRY])
        inside = waiting.taking_leg(context, base, log_gaps)
    huge, far = (
        ~near & bits(wide.log_sizes(batch, values, count) > _HUGE),
        context.turns[turn, layout.AT_INFINITY],
    )
    if far < 0 and context.rows[row, layout.KIND] != layout.END:
        going &= ~huge
    store(batch, UNPLACED, 0, where(mask_of(near), 0.0, 1.0))
    left, back = going, 0
    while left:
        lane = first_lane(left)
        sample, is_near = queue.lanes[lane], near >> lane & 1
        waiting.set_aside(queue, batch, lane)
        if is_near or (far >= 0 and huge >> lane & 1):
            for k in range(3 * count):
                queue.samples[sample, OFFSET_ROWS + k] = batch[
                    (spare if is_near else values) + k, lane
                ]
            if inside >> lane & 1:
                queue.places[sample] = waiting.inside_minibrot(context, base)
            elif waiting.enters_again(context, queue, sample, base if is_near else far):
                back |= 1 << lane
        else:
            queue.places[sample] = len(context.bases) + turn
        left &= left - 1
    finish(context, patch, batch, back, broadcast(INTERIOR))
    return going
