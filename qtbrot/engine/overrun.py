"""Letting samples that an automatic limit leaves undecided run past it.

A survey is too coarse to see a cusp or a neck that is one pixel wide, and cannot know how many
iterations those need. The picture's own tiles can. It matters only where little else escapes, so
other pictures are left alone, and stay the same however they are cut into tiles.

See "The automatic limit" in docs/theory.md.
"""

import math
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.method import EscapeMethod
from qtbrot.engine.tiles import compute_tile
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Bytes, Counts
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.grid import Grid, Tile

_GROWTH = 4
_NEGLIGIBLE = 0.01  # of the samples that escape
_SPARSE = 1 / 8  # of a picture. If more escapes, a line of pixels is negligible beside it.
_GLANCE = Grid(16, 10)
_BESIDE = 8  # samples
_FREE_WORK = 1 << 18  # Beyond this, a patch may spend only as much again as it has.


class Overrun:
    """A Method that runs undecided samples again at ever higher limits, while that is cheap."""

    channels = 0

    def __init__(self, method: EscapeMethod, ceiling: int, job: Job) -> None:
        self.centre, self.right, self.up = method.centre, method.right, method.up
        self.patience = method.patience
        self._first, self._ceiling, self._job = method, ceiling, job.part()
        self._raised: dict[int, EscapeMethod] = {}
        self._lock = threading.Lock()

    def fill(self, patch: Patch, stop: Bytes) -> int:
        method = self._first
        work = last_work = method.fill(patch, stop)
        budget = work + max(work, _FREE_WORK)
        while not stop[0] and method.limit < self._ceiling:
            limit = min(_GROWTH * method.limit, self._ceiling)
            affordable = (budget - work - method.work_to_raise(limit)) / _GROWTH
            for chosen in _candidates(patch, method.limit):
                if min(last_work, math.ceil(chosen.size / LANES) * method.limit) <= affordable:
                    break
            else:
                break
            method = self._at(limit)
            last_work = method.fill(patch._replace(chosen=chosen), stop)
            work += last_work
        return work

    def _at(self, limit: int) -> EscapeMethod:
        with self._lock:
            if limit not in self._raised:
                self._raised[limit] = self._first.raised(limit, self._job)
            return self._raised[limit]


def is_sparse(method: EscapeMethod, job: Job) -> bool:
    """Whether little of a view escapes. The method must have no needs."""
    field, _ = compute_tile(method, _GLANCE, Tile(0, 0, _GLANCE.width, _GLANCE.height), job)
    return bool(np.mean(field.counts >= 0) < _SPARSE)


def _candidates(patch: Patch, limit: int) -> Iterator[Counts]:
    """All the undecided samples, and then those beside late escapes. None if escapes have ended."""
    counts = patch.counts.reshape(patch.height, patch.width)
    undecided, late = counts == UNDECIDED, counts > limit // _GROWTH
    fewer = min(np.count_nonzero(undecided), np.count_nonzero(late))
    if undecided.any() and fewer >= _NEGLIGIBLE * np.count_nonzero(counts >= 0):
        yield np.flatnonzero(undecided).astype(np.int32)
        if (beside := undecided & _widened(_widened(late).T).T).any():
            yield np.flatnonzero(beside).astype(np.int32)


def _widened(mask: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Upwards and downwards."""
    sums = np.pad(mask, ((_BESIDE + 1, _BESIDE), (0, 0))).cumsum(axis=0)
    return np.asarray(sums[2 * _BESIDE + 1 :] > sums[: len(mask)])
