"""Running the samples that wait in the queue, in batches that share a destination."""

from typing import Any

from qtbrot.kernels.derived import grouping, layout, offsets, queue
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.discontinuities import first_crossing_base
from qtbrot.kernels.derived.following import follow
from qtbrot.kernels.derived.plain import run_plainly
from qtbrot.kernels.derived.queue import NOT_WAITING
from qtbrot.kernels.derived.renormalised import run_renormalised
from qtbrot.kernels.derived.workspace import DerivedWorkspace
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch, columns_and_rows, place
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import INDEX
from qtbrot.kernels.vector.arithmetic import broadcast
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import Bytes, Doubles, cancelled, load, store


@inline
def places_of(patch: Patch, batch: Doubles) -> Complex:
    """Where the batch's samples lie, in the patch's units."""
    sample = columns_and_rows(patch, load(batch, INDEX, 0))
    return place(patch, sample.real, sample.imag)


@helper
def drain(
    context: Context, patch: Patch, space: DerivedWorkspace, count: int, most_left: int, stop: Bytes
) -> tuple[int, int]:
    """Run the queue's first `count` samples, round after round, until few are unfinished.

    Those are then moved to the front of the queue. Returns the work, and how many they are.
    """
    destinations, unfinished = space.queue.destinations, space.grouping.unfinished
    for k in range(count):
        unfinished[k] = k
    work = 0
    while count > most_left:
        if cancelled(stop):
            return work, 0
        for destination in range(queue.destination_count(context)):
            listed = 0
            for k in range(count):  # Without a branch, which would be mispredicted.
                space.grouping.listed[listed] = unfinished[k]
                listed += destinations[unfinished[k]] == destination
            work += _run_listed(context, patch, space, destination, listed, stop)
        had, count = count, 0
        for k in range(had):
            if destinations[unfinished[k]] != NOT_WAITING:
                unfinished[count] = unfinished[k]
                count += 1
    records = space.queue.records
    for k in range(count):
        destinations[k] = destinations[unfinished[k]]
        for column in range(records.shape[1]):
            records[k, column] = records[unfinished[k], column]
    return work, count


@inline
def _run_listed(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    destination: int,
    count: int,
    stop: Bytes,
) -> int:
    """Run the listed samples, which share a destination, a batch at a time. Returns the work."""
    listed, has_offsets = space.grouping.listed, destination < len(context.bases)
    if has_offsets and count:
        grouping.sort_by_size(space.queue, space.grouping, count)
    first = work = 0
    while first < count:
        end = min(first + LANES, count)
        if has_offsets:
            end = grouping.end_of_like_sizes(context, space.queue, listed, first, end)
        for k in range(first, end):
            space.queue.in_lanes[k - first] = listed[k]
            space.queue.destinations[listed[k]] = NOT_WAITING
        work += _run_batch(context, patch, space, destination, end - first, stop)
        first = end
    return work


@helper
def _run_batch(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    destination: int,
    count: int,
    stop: Bytes,
) -> int:
    """Load the first so many samples of `in_lanes`, and take them on. Returns the work."""
    batch, live = space.batch, (1 << count) - 1
    queue.fill_batch(space.queue, batch, count)
    offsets.set_pixels(context, batch, places_of(patch, batch))
    if context.rule.is_watched:
        index, counts = load(batch, INDEX, 0), load(batch, layout.STEPS, 0)
        watching.resume_samples(space.watch, index, counts, live)
    if destination >= queue.to_return_map(context, 0):
        base = destination - queue.to_return_map(context, 0)
        return run_renormalised(context, patch, space, base, live, stop)
    if destination >= queue.to_plain_doubles(context, 0):
        turn = destination - queue.to_plain_doubles(context, 0)
        return run_plainly(context, patch, space, turn, live, stop)
    record: Any = context.bases[destination]
    crossing = destination - first_crossing_base(context)
    if crossing >= 0:  # The offsets are still from the row beside which the crossing begins.
        gaps = context.crossings.gaps, crossing, 0
        offsets.add_to_offsets(context, batch, space.registers, gaps, offset_row(0))
        store(batch, layout.LACKS_OFFSETS, 0, broadcast(0.0))
    offsets.find_offsets(context, batch, space.registers, record.first_row)
    return follow(context, patch, space, record.first_row, live, stop)
