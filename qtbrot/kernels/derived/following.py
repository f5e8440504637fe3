"""Running a batch along one reference, until each of its samples has ended or left.

A sample leaves once its offset is a good part of the way to a base, since the reference's rounding
would then begin to show. It is rebased if it is near a base. Otherwise it is far from its
neighbours, and goes on in plain doubles. See "Bases" in docs/theory.md.
"""

from typing import Any

from qtbrot.kernels.derived import discontinuities, layout, offsets, queue, stepping, wide
from qtbrot.kernels.derived.context import (
    Context,
    kind_at,
    offset_row,
    scratch_row,
    turn_at,
    value_row,
)
from qtbrot.kernels.derived.layout import StepKind
from qtbrot.kernels.derived.plain import lanes_near_far_bases
from qtbrot.kernels.derived.workspace import DerivedWorkspace, finish
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import FRACTION, LAST_Z
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, where
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    bits,
    cancelled,
    first_lane,
    load,
    mask_of,
    store,
    store_pair,
)
from qtbrot.scene.field import INTERIOR, UNDECIDED

_LOG_HUGE = 60.0
"""log2 of a value so large that its power could overflow in plain doubles."""

_BITS_BEYOND_SMOOTH = 6.0
"""This far outside the smooth radius, exp may have levelled off for a sample while it has not for
the reference."""


@helper
def follow(
    context: Context, patch: Patch, space: DerivedWorkspace, row: int, live: int, stop: Bytes
) -> int:
    """From a row of the references, until no lane is left. Returns the work.

    The watch must have begun the batch.
    """
    batch, work, watch = space.batch, 0, space.watch
    log_sizes = offsets.log_offsets(context, batch)
    while live and not cancelled(stop):
        at_limit = live & bits(load(batch, layout.STEPS, 0) >= context.rule.limit)
        if at_limit:
            live &= ~finish(context, patch, batch, at_limit, broadcast(UNDECIDED))
        leaving = _lanes_that_should_leave(context, space, row, live, log_sizes)
        if leaving:
            live &= ~_leave(context, patch, space, row, leaving)
        if not live:
            break

        saved = discontinuities.save_lanes_at_risk(context, space, row, live, log_sizes)
        steps, cost, ended, jumped = stepping.advance(
            context, batch, space.registers, watch, row, live, log_sizes
        )
        log_before, log_sizes = log_sizes, offsets.log_offsets(context, batch)
        if ended:
            store_pair(batch, LAST_Z, 0, wide.as_doubles(batch, value_row(context, 0)))
            store(batch, FRACTION, 0, fraction_of(batch, 0))
            live &= ~finish(context, patch, batch, ended, load(batch, layout.STEPS, 0))
        if jumped & live:
            drowned = jumped & live
            drowned &= discontinuities.drowned_lanes(context, row, log_before, log_sizes)
            discontinuities.send_across(context, patch, space, row, drowned, saved, log_before)
            live &= ~drowned
        row, work = row + steps, work + cost
    if context.rule.is_watched:
        watching.end_batch(watch)
    return work


@inline
def _lanes_that_should_leave(
    context: Context, space: DerivedWorkspace, row: int, live: int, log_sizes: Real
) -> int:
    """Those with large offsets, and those that have come near a base that stands for infinity."""
    leaving = live & bits(log_sizes > context.rows[row, layout.LOG_LEAVING_RADIUS])
    if context.plain.has_far_bases and kind_at(context, row) != StepKind.FROM_INFINITY:
        log_radius = context.rows[row, layout.LOG_SMOOTH_RADIUS] + _BITS_BEYOND_SMOOTH
        doubtful = live & ~leaving & bits(log_sizes > log_radius)
        if doubtful:
            leaving |= lanes_near_far_bases(context, space, turn_at(context, row), doubtful)
    return leaving


@helper
def _leave(context: Context, patch: Patch, space: DerivedWorkspace, row: int, leaving: int) -> int:
    """Send each leaving lane to a return map, a base or plain doubles. Returns those that left.

    A lane that has come back to a base as it was before is on a cycle, and is finished as interior.
    A huge value cannot go on in plain doubles. It goes to the base at infinity if there is one,
    and otherwise stays on the reference for as long as that lasts.
    """
    batch, variables, turn = space.batch, context.code.variables, turn_at(context, row)
    base = int(context.rows[row, layout.NEAREST_BASE])
    near_base = inside_minibrot = 0
    if base >= 0:
        # A sample's offset from the base is its own plus the reference's gap. It goes in scratch.
        gaps = context.rows, row, layout.GAPS
        offsets.add_to_offsets(context, batch, space.registers, gaps, scratch_row(context, 0))
        log_distances = wide.log_largest(batch, scratch_row(context, 0), variables)
        base_record: Any = context.bases[base]
        near_base = bits(log_distances < base_record.log_entry)
        inside_minibrot = queue.lanes_inside_minibrot(context, base, log_distances)
    huge = ~near_base & bits(wide.log_largest(batch, value_row(context, 0), variables) > _LOG_HUGE)
    turn_record: Any = context.turns[turn]
    infinity = turn_record.base_at_infinity
    if infinity < 0 and kind_at(context, row) != StepKind.END:
        leaving &= ~huge
    # This row is read only once a sample has come out of the queue.
    store(batch, layout.LACKS_OFFSETS, 0, where(mask_of(near_base), 0.0, 1.0))

    left, on_cycles = leaving, 0
    free_to_stop = watching.lanes_free_to_stop(space.watch)
    while left:
        lane = first_lane(left)
        sample, bit = space.queue.in_lanes[lane], 1 << lane
        may_stop = free_to_stop & bit != 0
        queue.save_lane(space.queue, batch, lane)
        if near_base & bit:
            _save_as_offsets(context, space, lane, scratch_row(context, 0))
            if inside_minibrot & bit:
                space.queue.destinations[sample] = queue.to_return_map(context, base)
            elif queue.cycles_or_waits_for_base(context, space.queue, sample, base, may_stop):
                on_cycles |= bit
        elif infinity >= 0 and huge & bit:
            # Its offsets are found later. Until then its values stand in, to notice a cycle.
            _save_as_offsets(context, space, lane, value_row(context, 0))
            if queue.cycles_or_waits_for_base(context, space.queue, sample, infinity, may_stop):
                on_cycles |= bit
        else:
            space.queue.destinations[sample] = queue.to_plain_doubles(context, turn)
        left &= left - 1
    finish(context, patch, batch, on_cycles, broadcast(INTERIOR))
    return leaving


@inline
def _save_as_offsets(context: Context, space: DerivedWorkspace, lane: int, first_row: int) -> None:
    """Replace the offsets in a lane's record by the batch's wide numbers from one row on."""
    record = space.queue.records[space.queue.in_lanes[lane]]
    for k in range(wide.nth(0, context.code.variables)):
        record[offset_row(0) + k] = space.batch[first_row + k, lane]
