"""Computing the samples that later pictures will need. Not for the GUI thread."""

import time
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.reuse.cover import Cover
from qtbrot.export.reuse.lattice import LatticePlacement
from qtbrot.export.reuse.pyramid import LayerName, Pyramid, SourceAt
from qtbrot.gui.work.tile_renderer import pixels
from qtbrot.scene.grid import Tile


class _Batch(NamedTuple):
    layer: LayerName
    cover: Cover
    tasks: dict[Future[int], Tile]


class Lookahead:
    """A queue of tiles that outlasts each picture, so that no core idles between two."""

    def __init__(self, pyramid: Pyramid) -> None:
        self._pyramid = pyramid
        self._batches: list[_Batch] = []
        self._job = Job()
        self._since_s = self._ended_s = 0.0

    def halt(self) -> None:
        """Drop what is queued. Any thread may call."""
        job, self._job = self._job, Job()
        job.cancel()

    def ask(
        self, placement: LatticePlacement, source_at: SourceAt, focus: complex, most: int
    ) -> None:
        """Queue what a frame lacks, outwards from a focus as Cover.nearest takes it.

        No more than `most` tiles are then left to collect.
        """
        room = most - sum(map(pixels, self._tasks().values())) // self._pyramid.side**2
        for layer, gaps in self._pyramid.gaps(placement, source_at) if room > 0 else ():
            asked = (batch.cover for batch in self._batches if batch.layer == layer)
            cover = reduce(Cover.without, asked, gaps).nearest(room, focus)
            if count := int(cover.chosen.sum()):
                room -= count
                self._start(layer, cover)

    def wait_until(self, due_s: float) -> None:
        """Or until all are computed."""
        wait(self._tasks(), max(due_s - time.monotonic(), 0))

    def collect(self) -> tuple[int, float]:
        """The samples computed since the last call, and their seconds. Raises what a tile did."""
        samples = 0
        for batch in self._batches:
            for task in [task for task in batch.tasks if task.done()]:
                tile = batch.tasks.pop(task)
                with suppress(CancelledError):
                    task.result()
                    samples += pixels(tile)
        self._batches = [batch for batch in self._batches if batch.tasks]
        spent_s, self._since_s = self._ended_s - self._since_s, self._ended_s
        return samples, max(spent_s, 0)

    def _note_end(self, _: object) -> None:
        self._ended_s = time.monotonic()

    def _start(self, layer: LayerName, cover: Cover) -> None:
        if not self._batches:
            self._since_s = time.monotonic()
        tasks = dict(self._pyramid.start(layer, cover, self._job))
        self._batches.append(_Batch(layer, cover, tasks))
        for task in tasks:
            task.add_done_callback(self._note_end)

    def _tasks(self) -> dict[Future[int], Tile]:
        return {task: tile for batch in self._batches for task, tile in batch.tasks.items()}
