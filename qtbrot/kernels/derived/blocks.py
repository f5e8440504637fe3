"""Filling a patch with a typed formula's perturbed samples, a block at a time.

A series is fitted for the whole patch, and taken further for each quarter of a block. The block's
samples start from those, and the queue is drained before the next block begins, so that it stays
in the processor's cache. See "Perturbing a typed formula" in docs/theory.md.
"""

import math

from qtbrot.kernels.derived import fits, layout, series
from qtbrot.kernels.derived.context import Context
from qtbrot.kernels.derived.draining import drain, places_of
from qtbrot.kernels.derived.following import follow
from qtbrot.kernels.derived.queue import NOT_WAITING, SampleQueue
from qtbrot.kernels.derived.workspace import DerivedWorkspace, finish
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.typed.rows import INDEX
from qtbrot.kernels.vector.arithmetic import broadcast
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Bytes, cancelled, load

_BLOCK_SIDE = 64
"""In samples."""

_QUARTER_SIDE = _BLOCK_SIDE // 2

_BATCH_WIDTH = 8
"""A batch is a small rectangle, since neighbours leave a reference at about the same step."""

_LEAST_TO_FIT = 128
"""For fewer samples, fitting a series costs more than it saves."""

_MOST_CARRIED = 16 * LANES
"""So many of a block's slowest samples wait for the next block's. Alone they would leave most
lanes empty for most of the time."""

LONGEST_QUEUE = _BLOCK_SIDE**2 + _MOST_CARRIED


@kernel
def iterate_derived(context: Context, patch: Patch, space: DerivedWorkspace, stop: Bytes) -> int:
    """Fill a patch, and return the work that took. Some counts may be LOST."""
    work, samples = 0, patch.chosen.size or patch.counts.size
    # A watched sample is chosen when a series would skip too much of it.
    may_fit = not (context.rule.is_watched and patch.chosen.size)
    if may_fit and context.shortcuts.probes.size and samples >= _LEAST_TO_FIT:
        middle = complex(patch.width - 1, patch.height - 1) / 2
        # The probes of the quarters start from this fit, and lie outside the patch.
        radius = math.hypot(patch.width, patch.height) / 2 + _QUARTER_SIDE
        work += series.extend_fit(context, patch, space, space.patch_fit, middle, radius, stop)
    fits.copy_fit(space.fit, space.patch_fit)

    queued = 0
    if patch.chosen.size:
        for first in range(0, samples, _BLOCK_SIDE**2):
            count = min(samples - first, _BLOCK_SIDE**2)
            for k in range(count):
                space.queue.records[queued + k, INDEX] = patch.chosen[first + k]
            work += _start_samples(context, patch, space, queued, queued + count, stop)
            spent, queued = drain(context, patch, space, queued + count, _MOST_CARRIED, stop)
            work += spent
    else:
        for top in range(0, patch.height, _BLOCK_SIDE):
            for left in range(0, patch.width, _BLOCK_SIDE):
                spent, queued = _start_block(context, patch, space, left, top, queued, stop)
                work += spent
                spent, queued = drain(context, patch, space, queued, _MOST_CARRIED, stop)
                work += spent
    return work + drain(context, patch, space, queued, 0, stop)[0]


@inline
def _start_block(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    left: int,
    top: int,
    queued: int,
    stop: Bytes,
) -> tuple[int, int]:
    """Add a block's samples to so many in the queue, and start each quarter from its own series.

    Returns the work, and how many samples the queue then has.
    """
    work = 0
    for y in range(top, min(top + _BLOCK_SIDE, patch.height), _QUARTER_SIDE):
        for x in range(left, min(left + _BLOCK_SIDE, patch.width), _QUARTER_SIDE):
            across = min(_QUARTER_SIDE, patch.width - x)
            down = min(_QUARTER_SIDE, patch.height - y)
            fits.copy_fit(space.fit, space.patch_fit)
            if context.shortcuts.probes.size and across * down >= _LEAST_TO_FIT:
                middle = complex(x + (across - 1) / 2, y + (down - 1) / 2)
                radius = math.hypot(across, down) / 2 + 1
                work += series.extend_fit(context, patch, space, space.fit, middle, radius, stop)
            _list_rectangle(space.queue, queued, y * patch.width + x, across, down, patch.width)
            work += _start_samples(context, patch, space, queued, queued + across * down, stop)
            queued += across * down
    return work, queued


@inline
def _list_rectangle(
    queue: SampleQueue, sample: int, corner: int, across: int, down: int, patch_width: int
) -> None:
    """From one record on, note the indices of a rectangle of the patch, in narrow strips."""
    for left in range(0, across, _BATCH_WIDTH):
        for y in range(down):
            for x in range(left, min(left + _BATCH_WIDTH, across)):
                queue.records[sample, INDEX] = corner + y * patch_width + x
                sample += 1


@helper
def _start_samples(
    context: Context, patch: Patch, space: DerivedWorkspace, first: int, end: int, stop: Bytes
) -> int:
    """Start some of the queue's samples from `space.fit`, and follow its reference with them.

    Returns the work.
    """
    if cancelled(stop):
        return 0
    batch, queue, work = space.batch, space.queue, 0
    for at in range(first, end, LANES):
        for lane in range(LANES):
            sample = min(at + lane, end - 1)  # Spare lanes repeat the last sample.
            queue.in_lanes[lane], queue.destinations[sample] = sample, NOT_WAITING
            queue.records[sample, layout.BASE_VISITS] = 0
            batch[INDEX, lane] = queue.records[sample, INDEX]
        live = (1 << min(end - at, LANES)) - 1
        if context.rule.is_watched:
            counts = broadcast(fits.count_of_fit(space.fit))
            watching.start_samples(space.watch, load(batch, INDEX, 0), counts, live)
        lost = fits.start_from_fit(context, space, space.fit, places_of(patch, batch))
        live &= ~finish(context, patch, batch, live & lost, broadcast(layout.LOST))
        work += follow(context, patch, space, fits.row_of_fit(space.fit), live, stop)
    return work
