"""Letting the few samples that an automatic limit leaves undecided run past it.

A survey is too coarse to see a cusp or a neck that is one pixel wide, and cannot know how many
iterations those need. The picture's own tiles can.
"""

import math
import threading

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.method import EscapeMethod
from qtbrot.kernels.lanes import LANES
from qtbrot.kernels.memory import Bytes, Counts
from qtbrot.kernels.patch import Patch
from qtbrot.scene.field import UNDECIDED

_GROWTH = 4
_NEGLIGIBLE = 0.01  # of the samples that escape
_MOST_UNDECIDED = 1 / 8  # of a patch. Anything wider, the survey has seen and decided on.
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
            undecided = _worth_more(patch.counts, method.limit)
            limit = min(_GROWTH * method.limit, self._ceiling)
            spent_on_them = min(last_work, math.ceil(undecided.size / LANES) * method.limit)
            expected = _GROWTH * spent_on_them + method.work_to_raise(limit)
            if not undecided.size or work + expected > budget:
                break
            method = self._at(limit)
            last_work = method.fill(patch._replace(chosen=undecided), stop)
            work += last_work
        return work

    def _at(self, limit: int) -> EscapeMethod:
        with self._lock:
            if limit not in self._raised:
                self._raised[limit] = self._first.raised(limit, self._job)
            return self._raised[limit]


def _worth_more(counts: Counts, limit: int) -> Counts:
    """The undecided samples, if they are few and lie among late escapes or none. Else nothing."""
    undecided = np.flatnonzero(counts == UNDECIDED).astype(np.int32)
    if not 0 < undecided.size <= _MOST_UNDECIDED * counts.size:
        return undecided[:0]
    late = np.count_nonzero(counts > limit // _GROWTH)
    visible = min(late, undecided.size) >= _NEGLIGIBLE * np.count_nonzero(counts >= 0)
    return undecided if visible else undecided[:0]
