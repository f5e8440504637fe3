"""Putting samples with offsets of like size into the same batch.

A batch can skip only as far as its largest offset allows, and needs wide numbers as long as its
least does. So a batch of unlike offsets gets the worst of both, and can be a hundred times slower.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.derived.layout import OFFSET_ROWS, Context, Integers
from qtbrot.kernels.derived.waiting import Queue
from qtbrot.kernels.jit import helper, inline

_MOST_BINS = 1024

_LEAST_ORDINARY = -8
"""Offsets with a higher exponent cannot skip at all, so they count as alike."""

_ZERO = -(1 << 30)
"""Only an offset of 0 has a lower exponent."""

_LEAST_SPREAD = 10
"""Exponents that differ by no more than this always share a batch."""

_SPREAD_SHARE = 0.1
"""So do those that differ by this share of themselves, since tiny offsets skip far anyway."""

_MOST_SPREAD_AFTER_BASE = 200
"""The step from a base multiplies the spread by its order. More would outrun doubles."""


class Grouping(NamedTuple):
    """The samples that wait at one place, and scratch space for sorting them."""

    listed: Integers
    ordered: Integers
    bins: Integers


def new_grouping(samples: int) -> Grouping:
    return Grouping(*(np.zeros(n, np.int64) for n in (samples + 1, samples, _MOST_BINS + 1)))


@inline
def _exponent(queue: Queue, sample: int) -> int:
    exponent = int(queue.samples[sample, OFFSET_ROWS + 2])
    return min(exponent, _LEAST_ORDINARY) if exponent > _ZERO else _LEAST_ORDINARY


@helper
def sort_by_size(queue: Queue, grouping: Grouping, count: int) -> None:
    """Sort the first so many listed samples, by counting. Those of one size keep their order."""
    listed, ordered = grouping.listed, grouping.ordered
    low = high = _exponent(queue, listed[0])
    for k in range(count):
        low, high = min(low, _exponent(queue, listed[k])), max(high, _exponent(queue, listed[k]))
    if high - low <= _LEAST_SPREAD:
        return
    shift = 1
    while (high - low) >> shift >= min(4 * count, _MOST_BINS):
        shift += 1
    bins = grouping.bins[: ((high - low) >> shift) + 2]
    bins[:] = 0
    for k in range(count):
        bins[((_exponent(queue, listed[k]) - low) >> shift) + 1] += 1
    for k in range(1, bins.size):
        bins[k] += bins[k - 1]
    for k in range(count):
        place = (_exponent(queue, listed[k]) - low) >> shift
        ordered[bins[place]] = listed[k]
        bins[place] += 1
    for k in range(count):
        listed[k] = ordered[k]


@helper
def end_of_like_sizes(
    context: Context, queue: Queue, samples: Integers, first: int, end: int
) -> int:
    """Where a batch that begins with one of the sorted samples must stop, at the latest `end`."""
    leader = _exponent(queue, samples[first])
    spread = min(-leader * _SPREAD_SHARE, _MOST_SPREAD_AFTER_BASE / context.skips.order)
    for k in range(first + 1, end):
        if abs(_exponent(queue, samples[k]) - leader) > max(spread, _LEAST_SPREAD):
            return k
    return end
