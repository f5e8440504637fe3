"""Filling a patch by perturbation: fit series to its blocks, then run its samples in batches.

This is the kernel for deep views of built-in formulas. Each sample is iterated as a small offset
from one precise reference orbit. Nested blocks skip the iterations that their samples have in
common, batches go on from there, and samples that are rebased out of a batch are queued to fill
later ones. See "Perturbation" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.iteration.patch import (
    DERIVATIVE_EXPONENT,
    Patch,
    columns_and_rows,
    find_fractions,
    row_of,
)
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.perturbation.advance import advance
from qtbrot.kernels.perturbation.batch import (
    CURSOR,
    DERIVATIVE,
    DERIVATIVE_E,
    INDEX,
    LAST_NORM,
    LAST_Z,
    OUTCOME,
    QUEUED,
    ROWS,
    START,
    Batch,
    ViewContext,
)
from qtbrot.kernels.perturbation.polynomial import new_basis
from qtbrot.kernels.perturbation.rebase_queue import (
    CROWDED,
    RebaseQueue,
    dequeue,
    enqueue,
    new_queue,
    start_round,
)
from qtbrot.kernels.perturbation.series import (
    Block,
    SeriesStack,
    advance_series,
    inherit,
    new_series_stack,
    start_at,
)
from qtbrot.kernels.vector.arithmetic import lane_numbers, smaller
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    first_lane,
    lane_count,
    load,
    read,
    store,
)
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
    stack: SeriesStack


def new_workspace(patch: Patch) -> Workspace:
    variables = max(int(patch.watch.cursors[0]["end_of_carried"]) - watching.READY, 0)
    stack, queue = new_series_stack(_BASIS, _LEVELS, variables), new_queue(patch.counts.size)
    return Workspace(np.zeros((ROWS, LANES)), np.zeros(1, CURSOR), queue, stack)


@kernel
def iterate_perturbed(context: ViewContext, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Returns the work done, in iterations of a batch."""
    if patch.chosen.size:
        waiting = _run_chosen(context, patch, space, stop)
    else:
        waiting = _run_blocks(context, patch, space, stop)
    while waiting and not cancelled(stop):
        waiting = _run_round(context, patch, space, waiting, stop)
    find_fractions(context.rule, patch)
    cursor: Any = space.cursors[0]
    return int(cursor.work)


@inline
def _run_chosen(context: ViewContext, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Start each chosen sample, and say how many are left waiting in the queue."""
    waiting = 0
    for first in range(0, patch.chosen.size, LANES):
        live = bits(lane_numbers(first) < patch.chosen.size)
        waiting = _start(context, patch, space, read(patch.chosen, first), live, waiting, stop)
    return waiting


@inline
def _run_blocks(context: ViewContext, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Start every sample, and say how many are left waiting in the queue."""
    batch = Batch(space.lanes, space.cursors[0], patch.watch)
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
                    if context.uses_series and x % side == 0 and y % side == 0:
                        inherit(space.stack, level + 1)
                        # A block that the next level would not divide is left to that level.
                        if side == inner or max(block.width, block.height) > side // 2:
                            advance_series(
                                context, patch, space.stack, level + 1, block, batch, stop
                            )
                waiting = _run_block(context, patch, space, block, waiting, stop)
    return waiting


@inline
def _even_bits(k: int) -> int:
    return (k & 1) | (k >> 1 & 2) | (k >> 2 & 4) | (k >> 3 & 8)


@helper
def _run_block(
    context: ViewContext, patch: Patch, space: Workspace, block: Block, waiting: int, stop: Bytes
) -> int:
    """Start each sample of an innermost block, and say how many are left waiting in the queue."""
    right, bottom = block.left + block.width, block.top + block.height
    series: Any = space.stack.series[_LEVELS]
    if series.interior:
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
            waiting = _start(context, patch, space, index, live, waiting, stop)
    return waiting


@helper
def _start(
    context: ViewContext,
    patch: Patch,
    space: Workspace,
    index: Real,
    live: int,
    waiting: int,
    stop: Bytes,
) -> int:
    """Run a batch of samples from the innermost series, and make room in the queue for another."""
    batch = Batch(space.lanes, space.cursors[0], patch.watch)
    batch.at.live, batch.at.probing = live, False
    store(batch.lanes, INDEX, 0, index)
    start_at(context, patch, space.stack, _LEVELS, columns_and_rows(patch, index), batch)
    waiting = _run(context, patch, space, waiting, LANES, stop)
    while waiting >= CROWDED and not cancelled(stop):
        waiting = _run_round(context, patch, space, waiting, stop)
    return waiting


@helper
def _run_round(
    context: ViewContext, patch: Patch, space: Workspace, count: int, stop: Bytes
) -> int:
    """Run all the samples that wait in the queue, and say how many then wait again."""
    batch = Batch(space.lanes, space.cursors[0], patch.watch)
    start_round(space.queue, count)
    served = waiting = 0
    while served < count:
        taken = dequeue(context.rule, space.queue, served, count, batch)
        _resume(context, patch, batch)
        # With few others to join, a small batch must shrink before queueing it does any good.
        waiting = _run(context, patch, space, waiting, LANES if count > 2 * LANES else taken, stop)
        served += taken
    return waiting


@helper
def _run(
    context: ViewContext, patch: Patch, space: Workspace, waiting: int, full: int, stop: Bytes
) -> int:
    """Run the batch until its lanes have all left, then send each to the patch or the queue.

    `full` is how many lanes a batch can hope for.
    """
    batch = Batch(space.lanes, space.cursors[0], patch.watch)
    lanes, at = batch.lanes, batch.at
    started = at.live
    at.thin, at.probing, at.work_before = full * 5 // 8, False, at.work
    advance(context, batch, _ENDLESS, stop)
    if at.live:  # It was cancelled.
        return 0
    if context.rule.is_watched:
        watching.end_batch(batch.watch)
    while started:
        lane = first_lane(started)
        started &= started - 1
        index = np.uint64(lanes[INDEX, lane])
        if context.rule.tracks_derivative:
            for part in range(2):
                patch.derivatives[part, index] = lanes[DERIVATIVE + part, lane]
            patch.derivatives[DERIVATIVE_EXPONENT, index] = lanes[DERIVATIVE_E, lane] - context.unit
        if lanes[OUTCOME, lane] == QUEUED:
            enqueue(batch, lane, space.queue.waiting[waiting])
            waiting += 1
        else:
            patch.counts[index], patch.norms[index] = lanes[OUTCOME, lane], lanes[LAST_NORM, lane]
            if patch.last.size and lanes[OUTCOME, lane] >= 0:
                for part in range(2):
                    patch.last[part, index] = lanes[LAST_Z + part, lane]
    return waiting


@inline
def _resume(context: ViewContext, patch: Patch, batch: Batch) -> None:
    """Fetch what a batch from the queue left in the patch: its variables and its derivatives."""
    lanes, at = batch.lanes, batch.at
    if context.rule.is_watched:
        watching.resume_samples(batch.watch, load(lanes, INDEX, 0), load(lanes, START, 0), at.live)
    if context.rule.tracks_derivative:
        at.derivative_e = max(at.e, context.c_exponent)
        for lane in range(lane_count(at.live)):
            index = np.uint64(lanes[INDEX, lane])
            e = int(patch.derivatives[DERIVATIVE_EXPONENT, index]) + context.unit
            for part in range(2):
                mantissa = patch.derivatives[part, index]
                lanes[DERIVATIVE + part, lane] = mantissa * two_to(e - at.derivative_e)
            lanes[DERIVATIVE_E, lane] = at.derivative_e
