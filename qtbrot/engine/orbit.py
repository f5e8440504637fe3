"""A reference orbit that grows as deeper views or higher limits need more of it.

A precise iteration is costly, so an orbit is computed only as far as a view needs: to where
rounding an iterate disturbs no sample. It is kept with its tables of BLA steps, for the next view
to go on from. See "The length of a reference" in docs/theory.md.
"""

import bisect
import math
import threading
from typing import Any

import numpy as np
from cachetools import LRUCache

from qtbrot.engine import precise
from qtbrot.engine.job import Job
from qtbrot.engine.precise import PreciseOrbit, to_mpc
from qtbrot.engine.waiting import locked
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.perturbation import bla
from qtbrot.kernels.perturbation.batch import Reference
from qtbrot.kernels.reference.reach import SETTLED, OrbitState
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

_TABLE_BYTES = 100_000_000  # Or one table, however large.
_MOST_TABLES = 8


class ReferenceOrbit:
    """The orbit of one point under one formula, at `bits` of precision. Any thread may call it.

    The point is c, or in Julia mode the start. `slack` is as in the kernels' ViewContext.
    """

    def __init__(self, formula: Formula, point: Point, bits: int, slack: float = 0.0) -> None:
        self.formula, self.point, self.bits, self.slack = formula, point, bits, slack
        self._precise = PreciseOrbit(formula, to_mpc(point, bits), bits, OrbitState(slack))
        self._tables = LRUCache[int, bla.Table](_TABLE_BYTES, _weight)
        self._lock = threading.Lock()

    @property
    def bytes(self) -> int:
        """About what it holds: a table takes up to twice as much as the iterates do."""
        return self._precise.bytes * (1 + 2 * min(len(self._tables), 2))

    @property
    def peak_gain(self) -> float:
        """The largest log2 |dZ_m/dZ_1|^2 if the orbit has settled on a cycle, else infinity."""
        state = self._precise.state
        return state.peak_gain if state.reach == SETTLED else math.inf

    def end_for(self, log_radius: float, limit: int, job: Job) -> int:
        """The first index at which a reference may end, for samples within 2^log_radius.

        There the reach is that small, or the orbit has escaped, or every sample is past the limit.
        """
        # Few different limits make for few different tables.
        grain = 1 << max(limit.bit_length() - 5, 0)
        most = min(-(-limit // grain) * grain, max(limit, precise.MAX_ORBIT_LENGTH))
        with locked(self._lock, job):
            self._precise.extend(most + 1, log_radius, job, "Computing the reference orbit")
            return min(self._first_within(log_radius), self._precise.length - 1, most)

    def reach_at(self, m: int) -> float:
        """log2 of the least reach up to an index, which must have been computed."""
        return float(self._precise.reaches[m])

    def reference(self, rule: Rule, end: int, job: Job) -> Reference:
        """The orbit as far as an index that `end_for` gave, with its table of BLA steps."""
        with locked(self._lock, job):
            self._precise.extend(end + 1, -math.inf, job, "Computing the reference orbit")
            orbit = self._precise.rounded
            if end not in self._tables:
                table = bla.new_table(rule, orbit, end, job.flag)
                job.check()
                self._tables[end] = table
            return Reference(orbit, self._tables[end], end)

    def first_return(self, log_radius: float, limit: int, job: Job) -> tuple[int, float] | None:
        """The first step at which a disc round the point covers 0, and the log2 radius it took."""
        m = self.end_for(log_radius, limit, job)
        found = m <= limit and self.reach_at(m) < log_radius
        return (m, self.reach_at(m)) if found else None

    def dip(self, m: int) -> float:
        """By how many bits Z_m is nearer 0 than any earlier iterate. It must have been computed."""
        values, shifts = (array[1 : m + 1] for array in self._precise.rounded.Z)
        parts = np.abs(values.view(np.float64).reshape(-1, 2))
        with np.errstate(divide="ignore"):
            sizes = (np.log2(parts) + shifts).max(axis=1)
        return float(sizes[:-1].min(initial=2)) - float(sizes[-1])

    def _first_within(self, log_radius: float) -> int:
        reaches, length = self._precise.reaches, self._precise.length
        return bisect.bisect_right(reaches, -log_radius, hi=length, key=lambda r: -float(r))


def _weight(table: Any) -> int:
    size = int(table.steps.nbytes + table.longest.nbytes)
    return min(max(size, _TABLE_BYTES // _MOST_TABLES), _TABLE_BYTES)
