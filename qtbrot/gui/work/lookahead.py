"""Spending one picture's time on the samples that later ones will need. Not for the GUI thread."""

import time
from collections import defaultdict
from concurrent.futures import Future, wait
from functools import reduce
from typing import Self

from qtbrot.export.reuse.cover import Cover
from qtbrot.export.reuse.lattice import LatticePlacement
from qtbrot.export.reuse.pyramid import LayerName, Pyramid, SourceAt
from qtbrot.scene.grid import Tile


class Lookahead:
    """Queues at most so many tiles, all at once, so that no core waits for another.

    At the end of its `with`, those that have not begun are dropped. The rest have ended.
    """

    def __init__(self, pyramid: Pyramid, source_at: SourceAt, most: int) -> None:
        self.samples = 0
        """How many were computed."""
        self._pyramid, self._source_at, self._left = pyramid, source_at, most
        self._asked: dict[LayerName, list[Cover]] = defaultdict(list)
        self._tasks: dict[Future[int], Tile] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for task in wait([task for task in self._tasks if not task.cancel()]).done:
            task.result()
            self.samples += self._tasks[task].width * self._tasks[task].height

    def ask(self, placement: LatticePlacement, focus: complex) -> None:
        """Queue what a frame lacks, outwards from a focus as Cover.nearest takes it."""
        for name, gaps in self._pyramid.gaps(placement, self._source_at) if self._left else ():
            some = reduce(Cover.without, self._asked[name], gaps).nearest(self._left, focus)
            if count := int(some.chosen.sum()):
                self._left -= count
                self._asked[name].append(some)
                self._tasks.update(self._pyramid.start(name, some))

    def wait_until(self, due_s: float) -> None:
        """Or until all are computed."""
        wait(self._tasks, max(due_s - time.monotonic(), 0))
