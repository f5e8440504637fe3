"""Spreading the tiles of a picture over an executor."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait

import numpy as np

from qtbrot.engine.job import Job, Stage
from qtbrot.engine.method import Method
from qtbrot.engine.waiting import result_of
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile

Sink = Callable[[Tile, Field], None]

_MOST_QUEUED = 256
_REPORTS = 20


def compute_tile(method: Method, grid: Grid, tile: Tile, job: Job) -> tuple[Field, int]:
    """One tile's samples, and the work they took. Raises CancelledError rather than return half."""
    field = Field.empty(grid.samples, tile.height, tile.width, method.channels)
    norms, work = np.empty(tile.height * tile.width), 0
    right, down = method.right / grid.height, -method.up / grid.height
    corner = tile.left + (1 - grid.width) / 2, tile.top + (1 - grid.height) / 2
    for sample, (across, along) in enumerate(grid.sample_places()):
        job.check()
        origin = method.centre + ((across - 0.5) * right + (along - 0.5) * down)
        counts, fractions = field.counts[sample].reshape(-1), field.fractions[sample].reshape(-1)
        extras = field.extras[sample].reshape(method.channels, norms.size)
        patch = Patch(
            *corner, tile.width, tile.height, origin, right, down, counts, fractions, extras, norms
        )
        work += method.fill(patch, job.flag)
    job.check()
    return field, work


def start_tiles(
    executor: Executor, method: Method, grid: Grid, tiles: Sequence[Tile], sink: Sink, job: Job
) -> list[Future[int]]:
    """Queue each tile for the sink. Its future gives the work that it took."""

    def deliver(tile: Tile) -> int:
        field, work = compute_tile(method, grid, tile, job)
        sink(tile, field)
        return work

    return [executor.submit(deliver, tile) for tile in tiles]


def run_tiles(
    executor: Executor, method: Method, grid: Grid, tiles: Sequence[Tile], sink: Sink, job: Job
) -> int:
    """Compute each tile for the sink, starting them in order, and return the work that took.

    None is still running on return.
    """
    queued: deque[Future[int]] = deque()
    done = work = 0
    try:
        while done < len(tiles):
            next_tiles = tiles[done + len(queued) : done + _MOST_QUEUED]
            queued.extend(start_tiles(executor, method, grid, next_tiles, sink, job))
            # Waking for every tile would cost as much as a quick tile does.
            awaited = min(len(queued), len(tiles) // _REPORTS + 1, _MOST_QUEUED // 4)
            result_of(queued[awaited - 1])
            for _ in range(awaited):
                work += result_of(queued[0])
                queued.popleft()
            done += awaited
            job.report(Stage.RENDERING, done / len(tiles))
    except KeyboardInterrupt:
        job.cancel()
        raise
    finally:
        wait([future for future in queued if not future.cancel()])
    return work
