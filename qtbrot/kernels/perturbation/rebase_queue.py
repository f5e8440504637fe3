"""Where rebased samples wait, all at m = 0, to fill batches with others of their size.

Samples of like size take the same BLA steps. So the queue is served in rounds: all who wait are
sorted by size and run, and those that are rebased again wait for the next round.

See "Keeping a batch together" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import NOTHING, exponent, scaled, two_to
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.batch import (
    GAIN,
    INDEX,
    LOG_GAIN,
    OFFSET,
    QUEUED_COUNT,
    QUEUED_E,
    QUEUED_GAIN,
    QUEUED_LOG_GAIN,
    QUEUED_W,
    START,
    Batch,
    C,
    set_offsets,
    widest_spread,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Counts, load_pair

CROWDED = 256 * LANES
"""With this many waiting, it is time for a round."""

_SAMPLE = np.dtype(
    [
        *(("w", "c16"), ("c", "c16"), ("e", "i8"), ("log_gain", "f8"), ("count", "f8")),
        *(("index", "i4"), ("gain", "f4"), ("rank", "i4")),
    ],
    align=True,
)

_LEAST_ORDINARY = -7  # A value with a lower exponent than this is small enough to take BLA steps.
_MOST_ORDINARY = 3  # One with a higher exponent is large, and is kept apart from small ones.
_MOST_BINS = 2048  # For sorting. With a wider range of sizes, neighbouring ones share a bin.


class RebaseQueue(NamedTuple):
    """The samples that wait, those of the present round, and scratch space for sorting."""

    waiting: NDArray[np.void]
    sorted: NDArray[np.void]
    bins: Counts


def new_queue(samples: int) -> RebaseQueue:
    """For a patch of so many samples."""
    waiting, served = np.empty((2, min(samples, CROWDED + LANES)), _SAMPLE)
    return RebaseQueue(waiting, served, np.empty(_MOST_BINS + 1, np.int32))


@inline
def enqueue(batch: Batch, lane: int, sample: Any) -> None:
    lanes = batch.lanes
    w = complex(lanes[QUEUED_W, lane], lanes[QUEUED_W + 1, lane])
    shift = exponent(max(abs(w.real), abs(w.imag)))
    e = max(int(lanes[QUEUED_E, lane]) + shift, NOTHING)
    sample.w, sample.e = scaled(w, two_to(-shift)), e
    # Values of ordinary size can neither take BLA steps nor overflow, so they all count as alike.
    sample.rank = e - min(max(e, _LEAST_ORDINARY), _MOST_ORDINARY) if e > -(1 << 30) else 0
    sample.c = complex(lanes[C, lane], lanes[C + 1, lane])
    sample.gain, sample.log_gain = lanes[QUEUED_GAIN, lane], lanes[QUEUED_LOG_GAIN, lane]
    sample.count, sample.index = lanes[QUEUED_COUNT, lane], lanes[INDEX, lane]


@helper
def start_round(queue: RebaseQueue, count: int) -> None:
    """Sort the waiting samples by counting. Those of one size keep their order."""
    waiting: Any = queue.waiting
    low = high = waiting[0].rank
    for k in range(count):
        low, high = min(low, waiting[k].rank), max(high, waiting[k].rank)
    shift = 0
    while (high - low) >> shift >= min(4 * count, _MOST_BINS):
        shift += 1
    bins = queue.bins[: ((high - low) >> shift) + 2]
    bins[:] = 0
    for k in range(count):
        bins[((waiting[k].rank - low) >> shift) + 1] += 1
    for k in range(1, bins.size):
        bins[k] += bins[k - 1]
    for k in range(count):
        place = (waiting[k].rank - low) >> shift
        queue.sorted[bins[place]] = waiting[k]
        bins[place] += 1


@helper
def dequeue(rule: Rule, queue: RebaseQueue, first: int, count: int, batch: Batch) -> int:
    """Fill a batch with a sample of the round and the like ones after it. Says how many."""
    lanes, at = batch.lanes, batch.at
    leader: Any = queue.sorted[first]
    e, like = leader.e, widest_spread(rule, leader.e) * 3 // 4
    taken, latest_start = 0, 0.0
    while taken < min(LANES, count - first):
        sample: Any = queue.sorted[first + taken]
        if abs(sample.e - e) > like:
            break
        w = scaled(sample.w, two_to(sample.e - e))
        lanes[OFFSET, taken], lanes[OFFSET + 1, taken] = w.real, w.imag
        lanes[C, taken], lanes[C + 1, taken] = sample.c.real, sample.c.imag
        lanes[GAIN, taken], lanes[LOG_GAIN, taken] = sample.gain, sample.log_gain
        lanes[START, taken], lanes[INDEX, taken] = sample.count, sample.index
        latest_start = max(latest_start, sample.count)
        taken += 1
    at.m, at.at_home, at.steps, at.latest_start = 0, True, 0, int(latest_start)
    at.live, at.attracted = (1 << taken) - 1, 0
    set_offsets(batch, load_pair(lanes, OFFSET, 0), e)
    return taken
