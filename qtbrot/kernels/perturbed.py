"""Filling a patch by perturbation: scout its blocks, then run its samples in batches."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.advance import advance
from qtbrot.kernels.arithmetic import lane_numbers, smaller
from qtbrot.kernels.batch import (
    CURSOR,
    INDEX,
    LAST_NORM,
    OUTCOME,
    QUEUED,
    ROWS,
    TRAIL,
    Batch,
    Course,
)
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.lanes import LANES, Real
from qtbrot.kernels.memory import Bytes, Doubles, bits, cancelled, first_lane, read, store
from qtbrot.kernels.patch import Patch, columns_and_rows, find_fractions, row_of
from qtbrot.kernels.rebase_queue import (
    CROWDED,
    RebaseQueue,
    dequeue,
    enqueue,
    new_queue,
    start_round,
)
from qtbrot.kernels.rule import leaves_trail
from qtbrot.kernels.scouting import Block, Scouts, inherit, new_scouts, scout, start_at
from qtbrot.kernels.surface import new_basis
from qtbrot.kernels.trail import TRAIL_ROWS
from qtbrot.scene.field import INTERIOR

_BLOCK_SIDES = 256, 128, 64, 32, 16
_LEVELS = len(_BLOCK_SIDES)
_BATCH_WIDTH = 8
_BATCH_HEIGHT = LANES // _BATCH_WIDTH
_BASIS = new_basis()
_ENDLESS = 1 << 60


class Workspace(NamedTuple):
    """Scratch space for one call."""

    lanes: Doubles
    cursors: NDArray[np.void]
    queue: RebaseQueue
    scouts: Scouts


def new_workspace(samples: int) -> Workspace:
    scouts = new_scouts(_BASIS, _LEVELS)
    return Workspace(np.zeros((ROWS, LANES)), np.zeros(1, CURSOR), new_queue(samples), scouts)


@kernel
def iterate_perturbed(course: Course, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Returns the work done, in iterations of a batch."""
    if patch.chosen.size:
        waiting = _run_chosen(course, patch, space, stop)
    else:
        waiting = _run_blocks(course, patch, space, stop)
    while waiting and not cancelled(stop):
        waiting = _run_round(course, patch, space, waiting, stop)
    find_fractions(course.rule, patch)
    cursor: Any = space.cursors[0]
    return int(cursor.work)


@inline
def _run_chosen(course: Course, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Start each chosen sample, and say how many are left waiting in the queue."""
    waiting = 0
    for first in range(0, patch.chosen.size, LANES):
        live = bits(lane_numbers(first) < patch.chosen.size)
        waiting = _start(course, patch, space, read(patch.chosen, first), live, waiting, stop)
    return waiting


@inline
def _run_blocks(course: Course, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Start every sample, and say how many are left waiting in the queue."""
    batch = Batch(space.lanes, space.cursors[0])
    outer, inner = _BLOCK_SIDES[0], _BLOCK_SIDES[-1]
    waiting = 0
    for top in range(0, patch.height, outer):
        for left in range(0, patch.width, outer):
            # In Z order, each block is entered at its top left corner and finished in one go.
            for k in range((outer // inner) ** 2):
                x, y = left + inner * _even_bits(k), top + inner * _even_bits(k >> 1)
                if x >= patch.width or y >= patch.height:
                    continue
                for level, side in enumerate(_BLOCK_SIDES):
                    block = Block(x, y, min(side, patch.width - x), min(side, patch.height - y))
                    if course.scouted and x % side == 0 and y % side == 0:
                        inherit(space.scouts, level + 1)
                        # A block that the next level would not divide is left to that level.
                        if side == inner or max(block.width, block.height) > side // 2:
                            scout(course, patch, space.scouts, level + 1, block, batch, stop)
                waiting = _run_block(course, patch, space, block, waiting, stop)
    return waiting


@inline
def _even_bits(k: int) -> int:
    return (k & 1) | (k >> 1 & 2) | (k >> 2 & 4) | (k >> 3 & 8)


@helper
def _run_block(
    course: Course, patch: Patch, space: Workspace, block: Block, waiting: int, stop: Bytes
) -> int:
    """Start each sample of an innermost block, and say how many are left waiting in the queue."""
    right, bottom = block.left + block.width, block.top + block.height
    outpost: Any = space.scouts.outposts[_LEVELS]
    if outpost.interior and not leaves_trail(course.rule):
        for y in range(block.top, bottom):
            patch.counts[y * patch.width + block.left : y * patch.width + right] = INTERIOR
        return waiting
    down = row_of(lane_numbers(0.0), _BATCH_WIDTH)
    across = lane_numbers(0.0) - down * _BATCH_WIDTH
    for y in range(block.top, bottom, _BATCH_HEIGHT):
        for x in range(block.left, right, _BATCH_WIDTH):
            column, row = across + x, down + y
            live = bits((column < right) & (row < bottom))
            index = row * patch.width + smaller(column, right - 1)
            waiting = _start(course, patch, space, index, live, waiting, stop)
    return waiting


@helper
def _start(
    course: Course,
    patch: Patch,
    space: Workspace,
    index: Real,
    live: int,
    waiting: int,
    stop: Bytes,
) -> int:
    """Run a batch of samples from the innermost outpost, and make room in the queue for another."""
    batch = Batch(space.lanes, space.cursors[0])
    batch.at.live = live
    store(batch.lanes, INDEX, 0, index)
    start_at(course, patch, space.scouts, _LEVELS, columns_and_rows(patch, index), batch)
    waiting = _run(course, patch, space, waiting, LANES, stop)
    while waiting >= CROWDED and not cancelled(stop):
        waiting = _run_round(course, patch, space, waiting, stop)
    return waiting


@helper
def _run_round(course: Course, patch: Patch, space: Workspace, count: int, stop: Bytes) -> int:
    """Run all the samples that wait in the queue, and say how many then wait again."""
    batch = Batch(space.lanes, space.cursors[0])
    start_round(space.queue, count)
    served = waiting = 0
    while served < count:
        taken = dequeue(course.rule, space.queue, served, count, batch)
        # With few others to join, a small batch must shrink before queueing it does any good.
        waiting = _run(course, patch, space, waiting, LANES if count > 2 * LANES else taken, stop)
        served += taken
    return waiting


@helper
def _run(
    course: Course, patch: Patch, space: Workspace, waiting: int, full: int, stop: Bytes
) -> int:
    """Run the batch until its lanes have all left, then send each to the patch or the queue.

    `full` is how many lanes a batch can hope for.
    """
    batch = Batch(space.lanes, space.cursors[0])
    lanes, at = batch.lanes, batch.at
    started = at.live
    at.thin, at.probing, at.work_before = full * 5 // 8, False, at.work
    advance(course, batch, _ENDLESS, stop)
    if at.live:  # It was cancelled.
        return 0
    while started:
        lane = first_lane(started)
        started &= started - 1
        if lanes[OUTCOME, lane] == QUEUED:
            enqueue(course.rule, batch, lane, space.queue.waiting[waiting])
            waiting += 1
        else:
            index = np.uint64(lanes[INDEX, lane])
            patch.counts[index], patch.norms[index] = lanes[OUTCOME, lane], lanes[LAST_NORM, lane]
            if leaves_trail(course.rule):
                for row in range(TRAIL_ROWS):
                    patch.extras[row, index] = lanes[TRAIL + row, lane]
    return waiting
