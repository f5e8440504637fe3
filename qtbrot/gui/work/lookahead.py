"""Computing the samples that later pictures of a flight will need.

If each picture queued its own tiles and waited for them, the cores would idle while the last tile
ended and while the picture was painted. So the queue here has a Job of its own, and outlasts each
picture. It is kept short, because the camera may turn elsewhere.
"""

import time
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.reuse.cover import Cover
from qtbrot.export.reuse.lattice import LatticePlacement
from qtbrot.export.reuse.pyramid import Pyramid, SourceAt, SubgridName
from qtbrot.gui.work.grid_sizes import pixel_count
from qtbrot.scene.grid import Tile


class _QueuedTiles(NamedTuple):
    """Tiles of one subgrid that were queued together. `tasks` has those not yet collected."""

    subgrid: SubgridName
    cover: Cover
    tasks: dict[Future[int], Tile]


class Lookahead:
    """One job thread at a time may call, except where a method says otherwise."""

    def __init__(self, pyramid: Pyramid) -> None:
        self._pyramid = pyramid
        self._batches: list[_QueuedTiles] = []
        self._job = Job()
        self._timed_from_s = self._last_tile_ended_s = 0.0

    def cancel(self) -> None:
        """Drop what is queued. Any thread may call."""
        job, self._job = self._job, Job()
        job.cancel()

    def queue(
        self, placement: LatticePlacement, source_at: SourceAt, focus: complex, max_tiles: int
    ) -> None:
        """Queue the tiles that a picture lacks, until `max_tiles` are waiting to be collected.

        Those nearest to `focus` are chosen. It is a position as Cover.nearest takes it.
        """
        queued_samples = sum(map(pixel_count, self._tasks().values()))
        free_places = max_tiles - queued_samples // self._pyramid.side**2
        if free_places <= 0:
            return
        for subgrid, gaps in self._pyramid.gaps(placement, source_at):
            already_queued = (batch.cover for batch in self._batches if batch.subgrid == subgrid)
            cover = reduce(Cover.without, already_queued, gaps).nearest(free_places, focus)
            if tile_count := int(cover.chosen.sum()):
                free_places -= tile_count
                self._start_batch(subgrid, cover)

    def wait_until(self, deadline_s: float) -> None:
        """Block until a time on the monotonic clock, or until every queued tile has ended."""
        wait(self._tasks(), max(deadline_s - time.monotonic(), 0))

    def collect_finished(self) -> tuple[int, float]:
        """The number of samples computed since the last call, and the seconds that they took.

        If a tile failed, its error is raised here.
        """
        samples = 0
        for batch in self._batches:
            for task in [task for task in batch.tasks if task.done()]:
                tile = batch.tasks.pop(task)
                with suppress(CancelledError):
                    task.result()
                    samples += pixel_count(tile)
        self._batches = [batch for batch in self._batches if batch.tasks]
        spent_s = self._last_tile_ended_s - self._timed_from_s
        self._timed_from_s = self._last_tile_ended_s
        return samples, max(spent_s, 0)

    def _on_tile_ended(self, _: object) -> None:
        """Any thread may call."""
        self._last_tile_ended_s = time.monotonic()

    def _start_batch(self, subgrid: SubgridName, cover: Cover) -> None:
        if not self._batches:  # Time with an empty queue is not the cost of any sample.
            self._timed_from_s = time.monotonic()
        tasks = dict(self._pyramid.start(subgrid, cover, self._job))
        self._batches.append(_QueuedTiles(subgrid, cover, tasks))
        for task in tasks:
            task.add_done_callback(self._on_tile_ended)

    def _tasks(self) -> dict[Future[int], Tile]:
        return {task: tile for batch in self._batches for task, tile in batch.tasks.items()}
