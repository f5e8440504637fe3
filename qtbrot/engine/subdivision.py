"""Leaving out samples that are ringed by others that do not escape, as Mariani and Silver did.

For a power with no folds, the points that escape within a limit are connected. So none lies inside
such a ring, unless by a thread that slips between two of its samples.

See "Frame reuse" in docs/theory.md.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.method import Method
from qtbrot.engine.tiles import compute_tile
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Bytes, Counts
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene

_GLANCE = Grid(16, 16)
_CELL_SIDES = 64, 32, 16, 8, 4
_LEAST_INSIDE = 2
_COSTLY_WORK = 600  # for a batch. A cycle is often seen at once, but a long one is not.


def subdivided(method: Method, plain: Method, scene: Scene, job: Job) -> Method:
    """The method that subdivides if that is sound and a glance at the view says it will pay.

    `plain` is the same method with no needs, for that glance.
    """
    may_have_islands = scene.formula.is_typed or scene.formula.folds  # Poles make them too.
    if may_have_islands:
        return method
    field, work = compute_tile(plain, _GLANCE, Tile(0, 0, _GLANCE.width, _GLANCE.height), job)
    return _Subdivided(method) if _has_costly_interior(field.counts, work) else method


def _has_costly_interior(counts: Counts, work: int) -> bool:
    costly = work > _COSTLY_WORK * counts.size / LANES
    return int(np.sum(counts < 0 if costly else counts == UNDECIDED)) >= _LEAST_INSIDE


class _Subdivided:
    """Wraps a Method that can compute only a patch's `chosen` samples."""

    channels = 0

    def __init__(self, method: Method) -> None:
        self.centre, self.right, self.up = method.centre, method.right, method.up
        self.patience, self._method = method.patience, method

    def fill(self, patch: Patch, stop: Bytes) -> int:
        if patch.chosen.size:
            return self._method.fill(patch, stop)
        probes = _probes(patch.width, patch.height)
        work = self._method.fill(patch._replace(chosen=probes), stop)
        if not _has_costly_interior(patch.counts[probes], work):
            return work + self._method.fill(patch, stop)
        counts = patch.counts.reshape(patch.height, patch.width)
        counts[:], patch.norms[:] = UNDECIDED, 0
        unknown = np.ones(counts.shape, np.bool_)
        for side in (*_CELL_SIDES, 1):
            lines = unknown & _lines(patch.width, patch.height, side)
            if lines.any():
                chosen = np.flatnonzero(lines).astype(np.int32)
                work += self._method.fill(patch._replace(chosen=chosen), stop)
            if side > 1:
                unknown &= ~lines & _cells_with(counts >= 0, side)
        return work


@lru_cache(maxsize=8)
def _probes(width: int, height: int) -> Counts:
    """One batch of samples, spread evenly."""
    steps = np.arange(LANES) + 0.5
    rows, columns = steps / LANES * height, steps * 0.618034 % 1 * width
    return np.unique(rows.astype(np.int32) * np.int32(width) + columns.astype(np.int32))


@lru_cache(maxsize=32)
def _lines(width: int, height: int, side: int) -> NDArray[np.bool_]:
    """The borders of the cells of a side, which neighbours share."""
    lines = np.zeros((height, width), np.bool_)
    lines[::side] = lines[-1] = lines[:, ::side] = lines[:, -1] = True
    return lines


def _cells_with(marked: NDArray[np.bool_], side: int) -> NDArray[np.bool_]:
    """The samples of each cell that has a marked one inside it or on its border."""
    height, width = marked.shape
    for _ in range(2):
        cells = np.logical_or.reduceat(marked, np.arange(0, len(marked), side))
        cells[:-1] |= marked[side::side]
        marked = cells.T
    return marked.repeat(side, 0).repeat(side, 1)[:height, :width]
