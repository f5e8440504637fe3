"""The queue of samples that have left a batch and wait to go on in another.

Samples leave a reference at different steps, so batches would soon be nearly empty. They wait here
instead, until enough are going to the same *destination* to fill a batch. Destinations are
numbered: first each base's reference, then plain doubles from each turn of a hybrid, and then each
base's return map.
"""

from typing import Any, NamedTuple

import numpy as np

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.context import Context, offset_row, scratch_row
from qtbrot.kernels.derived.layout import Integers
from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import INDEX
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import Doubles, bits

NOT_WAITING = -1
"""The destination of a sample that is in a batch, or is done."""

_CYCLE_BITS = 32
"""A sample is on a cycle once so many bits of its offsets repeat. Pixels differ sooner."""

_LARGEST_SHIFT = 1000.0
"""Exponents that differ by more are taken to differ by this, which fits a double."""


class SampleQueue(NamedTuple):
    """A sample has a row of `records`, whose columns are the rows of a batch.

    After its offsets and values come those of the visit to a base that it remembers.
    """

    records: Doubles
    destinations: Integers
    in_lanes: Integers
    """The sample that each lane of the batch holds."""
    saved_rows: Integers
    """The rows of the batch that a sample takes with it."""


def new_queue(context: Context, samples: int) -> SampleQueue:
    variables, history = context.code.variables, context.plain.history_rows
    saved = [INDEX, layout.STEPS, layout.LACKS_OFFSETS]
    saved += range(layout.OFFSETS, wide.nth_in_python(layout.OFFSETS, 2 * variables))
    saved += range(layout.HISTORY, layout.HISTORY + history)
    return SampleQueue(
        np.empty((samples, wide.nth_in_python(layout.OFFSETS, 4 * variables))),
        np.zeros(samples, np.int64),
        np.zeros(LANES, np.int64),
        np.array(saved, np.int64),
    )


@inline
def to_plain_doubles(context: Context, turn: int) -> int:
    """The destination of samples that go on in plain doubles, with one turn of a hybrid."""
    return len(context.bases) + turn


@inline
def to_return_map(context: Context, base: int) -> int:
    """The destination of samples that are beside a base, inside a minibrot."""
    return len(context.bases) + len(context.turns) + base


@inline
def destination_count(context: Context) -> int:
    return to_return_map(context, len(context.shortcuts.return_maps))


@inline
def lanes_inside_minibrot(context: Context, base: int, log_distances: Real) -> int:
    """Those that are so near a base that its return map holds for them."""
    if not len(context.shortcuts.return_maps):
        return 0
    return_map: Any = context.shortcuts.return_maps[base]
    return bits(log_distances < return_map.log_entry)


@helper
def save_lane(queue: SampleQueue, batch: Doubles, lane: int) -> None:
    """Copy a lane to its sample's record."""
    sample = queue.in_lanes[lane]
    for row in queue.saved_rows:
        queue.records[sample, row] = batch[row, lane]


@helper
def fill_batch(queue: SampleQueue, batch: Doubles, count: int) -> None:
    """Load the first so many samples that `in_lanes` names.

    The other lanes repeat the first, since whatever they held might be slow to compute with.
    """
    for lane in range(LANES):
        sample = queue.in_lanes[lane if lane < count else 0]
        for row in queue.saved_rows:
            batch[row, lane] = queue.records[sample, row]


@helper
def cycles_or_waits_for_base(
    context: Context, queue: SampleQueue, sample: int, base: int, may_stop: bool
) -> bool:
    """Queue a sample for a base's reference, unless it is on a cycle. Says whether it is.

    This is Brent's method: the visits numbered 0, 1, 3, 7 and so on are remembered in turn, and
    each visit is compared with the one remembered. Unless it `may_stop`, it is always queued.
    """
    record = queue.records[sample]
    visits = int(record[layout.BASE_VISITS])
    is_on_cycle = (
        visits > 0 and record[layout.REMEMBERED_BASE] == base and _is_as_remembered(context, record)
    )
    is_on_cycle &= may_stop
    if not visits & (visits + 1):
        record[layout.REMEMBERED_BASE] = base
        for k in range(scratch_row(context, 0) - offset_row(0)):
            record[scratch_row(context, 0) + k] = record[offset_row(0) + k]
    record[layout.BASE_VISITS] += 1
    queue.destinations[sample] = NOT_WAITING if is_on_cycle else base
    return is_on_cycle


@inline
def _is_as_remembered(context: Context, record: Doubles) -> bool:
    """Whether each of a sample's offsets and values is."""
    tolerance = two_to(-_CYCLE_BITS - context.extra_bits)
    for number in range(2 * context.code.variables):
        now, then = offset_row(number), scratch_row(context, number)
        shift = record[then + wide.EXPONENT] - record[now + wide.EXPONENT]
        scale = two_to(int(max(min(shift, _LARGEST_SHIFT), -_LARGEST_SHIFT)))
        re, im = record[now], record[now + wide.IMAGINARY]
        change = abs(re - scale * record[then]) + abs(im - scale * record[then + wide.IMAGINARY])
        if not change <= (abs(re) + abs(im)) * tolerance:
            return False
    return True
