"""A reference orbit that grows as deeper views or higher limits need more of it."""

import bisect
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gmpy2
import numpy as np

from qtbrot.engine.courier import Courier
from qtbrot.engine.job import Job
from qtbrot.engine.method import rule_of
from qtbrot.engine.precise import Rounded, Run, Stretch, fold_function, iterate
from qtbrot.errors import QtbrotError
from qtbrot.kernels import bla, reach
from qtbrot.kernels.batch import Reference
from qtbrot.kernels.reference import Orbit, Series
from qtbrot.kernels.wide import Map
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

MAX_ORBIT_LENGTH = 100_000_000

# Every lane is rebased at the end of a reference, which is slow if that comes too often.
_LEAST_LENGTH = 256
_LOCK_POLL_SECONDS = 0.01


def to_mpc(point: Point, bits: int) -> Any:
    return gmpy2.mpc(gmpy2.mpfr(str(point.re), bits), gmpy2.mpfr(str(point.im), bits), bits)


class ReferenceOrbit:
    """The orbit of one point under one formula, at `bits` of precision. Any thread may call it.

    The point is c, or in Julia mode the start. `slack` is as in kernels.batch.Course.
    """

    def __init__(self, formula: Formula, point: Point, bits: int, slack: float = 0.0) -> None:
        self.formula, self.point, self.bits, self.slack = formula, point, bits, slack
        self.length = 0
        self._rule = rule_of(formula, MAX_ORBIT_LENGTH)
        self._c = to_mpc(formula.julia or point, bits)
        self._following = to_mpc(point, bits) if formula.julia else gmpy2.mpc(0, 0, bits)
        self._iterates = _new_series(0)
        self._powers = _new_series(0) if fold_function(formula.folds) else None
        self._reaches = np.empty(0, np.float32)
        # An orbit that starts at 0 has no derivative there, so it is watched from the next step.
        first = int(self._following == 0)
        self._watch = reach.Watch(first, Map(0.5 + 0j, 0.5j, 1), 0.0, 0.0, math.inf)
        self._table, self._table_size = bla.new_table(), 0
        self._lock = threading.Lock()

    @property
    def peak_gain(self) -> float:
        """The largest log2 |dZ_m/dZ_1|^2 if the orbit has settled on a cycle, else infinity."""
        return self._watch.peak_gain if self._watch.reach == reach.SETTLED else math.inf

    def reference(self, log_radius: float, limit: int, job: Job) -> Reference:
        """Enough of the orbit for samples within 2^log_radius of its point."""
        with self._locked(job):
            self._extend(log_radius, limit, job)
            end = min(max(self._first_within(log_radius), _LEAST_LENGTH), self.length - 1, limit)
            known, size = self._table_size, bla.table_size(end)
            if size > known:
                self._table = _with_room(self._table, known, size)
                bla.build_table(self._rule, self._orbit(), self._table[:size], known, job.flag)
                job.check()
                self._table_size = size
            return Reference(self._orbit(), self._table, end)

    def first_return(self, log_radius: float, limit: int, job: Job) -> tuple[int, float] | None:
        """The first step at which a disc round the point covers 0, and the log2 radius it took."""
        with self._locked(job):
            self._extend(log_radius, limit, job)
            m = self._first_within(log_radius)
            if m >= min(self.length, limit + 1):
                return None
            return m, float(self._reaches[m])

    def dip(self, m: int) -> float:
        """By how many bits Z_m is nearer 0 than any earlier iterate. It must have been computed."""
        values, shifts = (array[1 : m + 1] for array in self._iterates)
        parts = np.abs(values.view(np.float64).reshape(-1, 2))
        with np.errstate(divide="ignore"):
            sizes = (np.log2(parts) + shifts).max(axis=1)
        return float(sizes[:-1].min(initial=2)) - float(sizes[-1])

    def _first_within(self, log_radius: float) -> int:
        return bisect.bisect_left(self._reaches, -log_radius, hi=self.length, key=lambda r: -r)

    def _extend(self, log_radius: float, limit: int, job: Job) -> None:
        formula = self.formula
        with Courier() as courier:
            while self._following is not None and self.length <= limit:
                if self._watch.reach <= log_radius and self.length > _LEAST_LENGTH:
                    return
                if self.length > MAX_ORBIT_LENGTH:  # The start is no iteration.
                    raise QtbrotError(
                        f"this place needs a reference orbit of over {MAX_ORBIT_LENGTH:,} "
                        "iterations; lower the iteration limit"
                    )
                job.check()
                wanted = min(limit, MAX_ORBIT_LENGTH) + 1 - self.length
                stretch = Stretch(formula.power, formula.folds, self._c, self._following, wanted)
                self._append(courier.run(iterate, stretch))
                share = self.length / min(limit, MAX_ORBIT_LENGTH)
                depth = self._watch.reach / min(log_radius, -1)
                job.report("Computing the reference orbit", min(max(share, depth), 1))

    def _append(self, run: Run) -> None:
        start, end = self.length, self.length + len(run.iterates.values)
        self._iterates = _appended(self._iterates, start, run.iterates)
        if self._powers:
            self._powers = _appended(self._powers, start, run.powers)
        self._reaches = _with_room(self._reaches, start, end)
        self._reaches[start:end] = math.inf
        self.length, self._following = end, run.following
        reaches = self._reaches[:end]
        self._watch = reach.watch(self._rule, self._orbit(), self.slack, self._watch, reaches)

    def _orbit(self) -> Orbit:
        return Orbit(self._iterates, self._powers or self._iterates)

    @contextmanager
    def _locked(self, job: Job) -> Iterator[None]:
        while not self._lock.acquire(timeout=_LOCK_POLL_SECONDS):
            job.check()
        try:
            yield
        finally:
            self._lock.release()


def _new_series(length: int) -> Series:
    return Series(np.zeros(length, np.complex128), np.zeros((length, 2), np.int32))


def _with_room(array: Any, used: int, needed: int) -> Any:
    """The array, or a longer copy. Kernels may go on reading the old one."""
    if needed <= len(array):
        return array
    longer = np.zeros((2 * needed, *array.shape[1:]), array.dtype)
    longer[:used] = array[:used]
    return longer


def _appended(series: Series, start: int, rounded: Rounded) -> Series:
    end = start + len(rounded.values)
    values, shifts = (_with_room(array, start, end) for array in series)
    values[start:end] = rounded.values
    for k, pair in rounded.shifts.items():
        shifts[start + k] = pair
    return Series(values, shifts)
