"""Keeping a typed formula's recent references, so that pans, dives and higher limits reuse them."""

import threading

from qtbrot.caches import SizedCache
from qtbrot.engine.job import Job
from qtbrot.engine.typed.chunks import ChunkCache
from qtbrot.engine.typed.plans import ReferencePlan
from qtbrot.engine.typed.references import References
from qtbrot.engine.waiting import locked

_MOST_POINTS = 32

_MOST_PLANS = 32
"""For one point. A dive has another plan every three doublings."""

_MOST_BYTES = 500_000_000
"""The latest references are kept even if they alone are larger."""


class ReferenceCache:
    """What it gives does not depend on what was asked for before. Any thread may call it."""

    def __init__(self) -> None:
        self._points = SizedCache[_PointCache](1, _MOST_POINTS, _MOST_BYTES)
        self._lock = threading.Lock()

    def references(self, plan: ReferencePlan, limit: int, job: Job) -> References:
        """The limit is raised to a power of two, so that few different ones are asked for."""
        key, limit = (plan.formula, plan.point), 1 << limit.bit_length()
        with self._lock:
            point = self._points.keep(key, self._points.get(key) or _PointCache())
        try:
            with locked(point.lock, job):
                return point.references(plan, limit, job)
        finally:
            with self._lock:
                self._points.keep(key, point)  # It may have grown, so that others have to go.


class _PointCache:
    """What has been computed for one point. Only `bytes` may be read without the `lock`."""

    def __init__(self) -> None:
        self.lock, self._chunks = threading.Lock(), ChunkCache()
        self._made: dict[tuple[ReferencePlan, int], References] = {}
        """By plan and limit. It is replaced rather than changed, since `bytes` reads it."""

    @property
    def bytes(self) -> int:
        return self._chunks.bytes + sum(each.bytes for each in self._made.values())

    def references(self, plan: ReferencePlan, limit: int, job: Job) -> References:
        for (its_plan, its_limit), found in self._made.items():
            # Orbits that end before either limit are the same for both.
            serves = its_limit == limit or found.longest < min(its_limit, limit)
            if its_plan == plan and serves:
                return found
        try:
            found = References(plan, limit, self._chunks, job)
            self._made = self._made | {(plan, limit): found}
            return found
        finally:
            self._trim()

    def _trim(self) -> None:
        """The oldest references go first, since the chunks make them again quickly."""
        while len(self._made) > _MOST_PLANS or (len(self._made) > 1 and self.bytes > _MOST_BYTES):
            self._made = dict(list(self._made.items())[1:])
        if self.bytes > _MOST_BYTES:
            self._chunks = ChunkCache()
