"""Putting samples with offsets of like size into the same batch.

A batch can skip only as far as its largest offset allows, and needs wide numbers as long as its
least does. So a batch of unlike offsets gets the worst of both, and can be a hundred times slower.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.derived import wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.layout import Integers
from qtbrot.kernels.derived.queue import SampleQueue
from qtbrot.kernels.jit import helper, inline

_MOST_BINS = 1024
"""For the counting sort. Over a wider range of exponents, several share a bin."""

_LEAST_ORDINARY = -8
"""Offsets with a higher exponent cannot skip at all, so they count as alike."""

_ZERO = -(1 << 30)
"""Only an offset of 0 has a lower exponent."""

_LEAST_SPREAD = 10
"""Exponents that differ by no more than this always share a batch."""

_SPREAD_SHARE = 0.1
"""So do those that differ by this share of themselves, since tiny offsets skip far anyway."""

_MOST_SPREAD_AFTER_BASE = 200
"""The step from a base raises offsets to the power of its order, which multiplies the spread of
their exponents. Beyond this, the batch would no longer fit the range of doubles."""


class Grouping(NamedTuple):
    """Lists of the queue's samples, and scratch space for sorting one."""

    unfinished: Integers
    listed: Integers
    """Those that wait for one destination."""
    ordered: Integers
    bins: Integers


def new_grouping(samples: int) -> Grouping:
    lengths = samples, samples + 1, samples, _MOST_BINS + 1
    return Grouping(*(np.zeros(length, np.int64) for length in lengths))


@inline
def _exponent(queue: SampleQueue, sample: int) -> int:
    """That of z's offset, as far as it matters for sorting."""
    exponent = int(queue.records[sample, offset_row(0) + wide.EXPONENT])
    return min(exponent, _LEAST_ORDINARY) if exponent > _ZERO else _LEAST_ORDINARY


@helper
def sort_by_size(queue: SampleQueue, grouping: Grouping, count: int) -> None:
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
    context: Context, queue: SampleQueue, samples: Integers, first: int, end: int
) -> int:
    """Where a batch that begins with one of the sorted samples must stop, at the latest `end`."""
    leader = _exponent(queue, samples[first])
    bits_below_one = -leader
    most = _MOST_SPREAD_AFTER_BASE / context.highest_order
    allowed_spread = max(min(bits_below_one * _SPREAD_SHARE, most), _LEAST_SPREAD)
    for k in range(first + 1, end):
        if abs(_exponent(queue, samples[k]) - leader) > allowed_spread:
            return k
    return end
