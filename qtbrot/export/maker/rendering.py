"""Mandelbrot Maker's picture, with the work shared out as its modes say."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import count, groupby
from typing import ParamSpec, TypeVar

import numpy as np

from qtbrot.colour.maker import Adjustments, MakerShader
from qtbrot.colour.spaces import Picture
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job, Stage
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.waiting import result_of
from qtbrot.export.maker.settings import MakerSettings
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Tile

P = ParamSpec("P")
T = TypeVar("T")


def share_out(settings: MakerSettings) -> tuple[int, list[list[Tile]]]:
    """The number of threads, and the tasks that they take in turn.

    Every mode deals the same tiles, since the last bits of a deep tile depend on its shape.
    """
    tiles = settings.grid.tiles()
    if settings.mode == "seq":
        return 1, [tiles]
    if settings.mode == "row":
        return core_count(), [list(row) for _, row in groupby(tiles, lambda tile: tile.top)]
    return settings.workers if settings.mode == "workers" else core_count(), [[t] for t in tiles]


def render_maker(settings: MakerSettings, adjustments: Adjustments, job: Job) -> Picture:
    """Render and colour on threads of its own. Blocks; any thread may call it."""
    scene, grid, corners = settings.scene, settings.grid, settings.corners
    picture = np.empty((grid.height, grid.width, 3), np.uint8)
    shader = MakerShader(scene, settings.hue, adjustments)
    threads, tasks = share_out(settings)
    painted, total, in_order = count(1), sum(map(len, tasks)), threading.Lock()

    def paint(tile: Tile, field: Field) -> None:
        picture[tile.slices] = shader.shade(field)
        with in_order:
            job.report(Stage.RENDERING, next(painted) / total)

    # A new engine holds no reference orbit from another picture that could sway this one.
    with Engine(_OnTheSpot()) as engine, ThreadPoolExecutor(threads, "qtbrot") as pool:
        options = RenderOptions.for_still(scene)
        # A run with no tiles compiles the kernels and finds the orbit, once for all tasks.
        engine.run(scene, corners, options, job, paint, [])
        run = partial(engine.run, scene, corners, options, job.part(), paint)
        started = [pool.submit(run, task) for task in tasks]
        try:
            for each in started:
                result_of(each)
        finally:
            pool.shutdown(cancel_futures=True)
    return picture


class _OnTheSpot(Executor):
    """Keeps the tiles of a task on the thread that took it."""

    def submit(self, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(work(*args, **kwargs))
        return future
