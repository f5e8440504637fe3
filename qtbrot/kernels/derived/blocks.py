"""Filling a patch with a typed formula's perturbed samples, a block at a time."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.derived import grouping, layout, series, stepping, waiting
from qtbrot.kernels.derived.following import finish, follow, place_at_base
from qtbrot.kernels.derived.grouping import Grouping
from qtbrot.kernels.derived.layout import LOST, OFFSET_ROWS, Context, Integers
from qtbrot.kernels.derived.plain import run_plainly
from qtbrot.kernels.derived.renormalised import run_renormalised
from qtbrot.kernels.derived.waiting import DONE, Queue
from qtbrot.kernels.iteration.orbit_statistics import STATISTICS_ROWS
from qtbrot.kernels.iteration.patch import Patch, columns_and_rows, place
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.typed.rows import INDEX, STATISTICS
from qtbrot.kernels.vector.arithmetic import broadcast
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import Bytes, Doubles, cancelled, load

_SIDE = 64  # of a block, which has a fit for each of its quarters
_HALF = _SIDE // 2
_BATCH_WIDTH = 8  # Samples that lie close together leave a reference at about the same step.
_LEAST_TO_FIT = 128  # samples

_MOST_CARRIED = 16 * LANES
"""So many of a block's slowest samples wait for the next block's. Alone they would leave most
lanes empty for most of the time."""


class Workspace(NamedTuple):
    """`active` lists the samples of a block that are not done."""

    batch: Doubles
    registers: Doubles
    pool: Doubles
    patch_fit: Doubles
    fit: Doubles
    trial: Doubles
    queue: Queue
    active: Integers
    grouping: Grouping


def new_workspace(context: Context, samples: int) -> Workspace:
    count, plain = context.code.variables, context.plain
    samples = min(samples, _SIDE**2 + _MOST_CARRIED)
    rows = OFFSET_ROWS + 6 * count
    carried = [INDEX, layout.STEPS, layout.UNPLACED, *range(OFFSET_ROWS, rows)]
    carried += range(layout.HISTORY, layout.HISTORY + plain.history_rows)
    if context.rule.texture or context.rule.seeks_least:
        carried += range(STATISTICS, STATISTICS + STATISTICS_ROWS)
    records = np.empty((samples, rows + waiting.EARLIER + 6 * count))
    pool_rows = plain.pause_row + 1 + plain.stepper.variable_rows + plain.history_rows
    heights = rows + 3 * count, 3 * max(context.code.registers, count + 2), pool_rows
    batch, registers, pool, *fits = (_aligned(n) for n in (*heights, *[1 + 3 * count] * 3))
    batch[layout.FLOOR] = 2.0**context.log_floor
    places, lanes, active = (np.zeros(n, np.int64) for n in (samples, LANES, samples))
    queue = Queue(records, places, lanes, np.array(carried, np.int64))
    sorting = grouping.new_grouping(samples)
    return Workspace(batch, registers, pool, fits[0], fits[1], fits[2], queue, active, sorting)


def _aligned(rows: int) -> Doubles:
    """A table of lanes in which no load straddles two cache lines."""
    memory = np.zeros(rows * LANES + 8)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + rows * LANES].reshape(rows, LANES)


@kernel
def iterate_derived(context: Context, patch: Patch, space: Workspace, stop: Bytes) -> int:
    """Fill a patch, and return the work that took. Some counts may be LOST."""
    work, chosen, width, height = 0, patch.chosen.size, patch.width, patch.height
    fits = context.skips.probes.size and (chosen or patch.counts.size) >= _LEAST_TO_FIT
    if fits:  # Wide enough for the probes of the quarters.
        middle, radius = complex(width - 1, height - 1) / 2, math.hypot(width, height) / 2 + _HALF
        tables = space.batch, space.registers, space.patch_fit, space.trial
        work += series.refine(context, patch, middle, radius, tables, stop)
    series.copy_fit(space.fit, space.patch_fit)
    queued = 0
    for first in range(0, chosen, _SIDE**2):
        count = min(chosen - first, _SIDE**2)
        for k in range(count):
            space.queue.samples[queued + k, INDEX] = patch.chosen[first + k]
        work += _launch(context, patch, space, queued, queued + count, stop)
        spent, queued = _drain(context, patch, space, queued + count, _MOST_CARRIED, stop)
        work += spent
    for top in range(0, 0 if chosen else height, _SIDE):
        for left in range(0, width, _SIDE):
            count = queued
            for y in range(top, min(top + _SIDE, height), _HALF):
                for x in range(left, min(left + _SIDE, width), _HALF):
                    across, down = min(_HALF, width - x), min(_HALF, height - y)
                    series.copy_fit(space.fit, space.patch_fit)
                    if fits and across * down >= _LEAST_TO_FIT:
                        middle = complex(x + (across - 1) / 2, y + (down - 1) / 2)
                        tables = space.batch, space.registers, space.fit, space.trial
                        radius = math.hypot(across, down) / 2 + 1
                        work += series.refine(context, patch, middle, radius, tables, stop)
                    _list(space.queue, count, y * width + x, across, down, width)
                    work += _launch(context, patch, space, count, count + across * down, stop)
                    count += across * down
            spent, queued = _drain(context, patch, space, count, _MOST_CARRIED, stop)
            work += spent
    return work + _drain(context, patch, space, queued, 0, stop)[0]


@inline
def _list(queue: Queue, sample: int, corner: int, across: int, down: int, width: int) -> None:
    for left in range(0, across, _BATCH_WIDTH):
        for y in range(down):
            for x in range(left, min(left + _BATCH_WIDTH, across)):
                queue.samples[sample, INDEX] = corner + y * width + x
                sample += 1


@inline
def _places(patch: Patch, batch: Doubles) -> Complex:
    sample = columns_and_rows(patch, load(batch, INDEX, 0))
    return place(patch, sample.real, sample.imag)


@helper
def _launch(
    context: Context, patch: Patch, space: Workspace, first: int, end: int, stop: Bytes
) -> int:
    """Start some samples from the fit."""
    batch, queue, work = space.batch, space.queue, 0
    for at in range(first, 0 if cancelled(stop) else end, LANES):
        for lane in range(LANES):
            queue.lanes[lane] = sample = min(at + lane, end - 1)
            batch[INDEX, lane], queue.places[sample] = queue.samples[sample, INDEX], DONE
            queue.samples[sample, waiting.batch_rows(context) + waiting.ENTRIES] = 0
        live = (1 << min(end - at, LANES)) - 1
        lost = series.seed(context, batch, space.registers, space.fit, _places(patch, batch))
        live &= ~finish(context, patch, batch, live & lost, broadcast(LOST))
        row, tables = int(space.fit[0, series.ROW]), (batch, space.registers, space.pool)
        work += follow(context, patch, queue, tables, row, live, stop)
    return work


@helper
def _drain(
    context: Context, patch: Patch, space: Workspace, count: int, most_left: int, stop: Bytes
) -> tuple[int, int]:
    """Run the queue's first samples, in batches that wait at one place, until few are left.

    Those then come first in the queue. Returns the work, and how many they are.
    """
    queue, active, work = space.queue, space.active, 0
    for k in range(count):
        active[k] = k
    while count > most_left:
        if cancelled(stop):
            return work, 0
        for place_number in range(waiting.inside_minibrot(context, len(context.legs))):
            found = 0
            for k in range(count):
                space.grouping.listed[found] = active[k]
                found += queue.places[active[k]] == place_number
            work += _run_listed(context, patch, space, place_number, found, stop)
        had, count = count, 0
        for k in range(had):
            if queue.places[active[k]] != DONE:
                active[count] = active[k]
                count += 1
    for k in range(count):
        queue.places[k] = queue.places[active[k]]
        for column in range(queue.samples.shape[1]):
            queue.samples[k, column] = queue.samples[active[k], column]
    return work, count


@inline
def _run_listed(
    context: Context, patch: Patch, space: Workspace, place_number: int, count: int, stop: Bytes
) -> int:
    """Run the listed samples, which all wait at one place, a batch at a time."""
    queue, listed, at_base = space.queue, space.grouping.listed, place_number < len(context.bases)
    if at_base and count:
        grouping.sort_by_size(queue, space.grouping, count)
    first = work = 0
    while first < count:
        end = min(first + LANES, count)
        if at_base:
            end = grouping.end_of_like_sizes(context, queue, listed, first, end)
        for k in range(first, end):
            queue.lanes[k - first], queue.places[listed[k]] = listed[k], DONE
        work += _resume(context, patch, space, place_number, end - first, stop)
        first = end
    return work


@helper
def _resume(
    context: Context, patch: Patch, space: Workspace, place_number: int, count: int, stop: Bytes
) -> int:
    batch, queue, live = space.batch, space.queue, (1 << count) - 1
    waiting.take_up(queue, batch, count)
    stepping.set_pixels(context, batch, _places(patch, batch))
    base = place_number - waiting.inside_minibrot(context, 0)
    if base >= 0:
        return run_renormalised(context, patch, queue, (batch, space.registers), base, live, stop)
    turn = place_number - len(context.bases)
    if turn >= 0:
        return run_plainly(context, patch, queue, (batch, space.pool), turn, live, stop)
    row = int(context.bases[place_number, layout.FIRST_ROW])
    place_at_base(context, batch, space.registers, row)
    return follow(context, patch, queue, (batch, space.registers, space.pool), row, live, stop)
