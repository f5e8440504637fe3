"""The one render path."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Self

from qtbrot.engine import survey, warmup
from qtbrot.engine.compiler import Compiler
from qtbrot.engine.direct import Direct
from qtbrot.engine.job import Job
from qtbrot.engine.method import Method
from qtbrot.engine.tiles import Sink, compute_tile, run_tiles
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene


def core_count() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Engine:
    """Computes scenes on an executor; by default on threads of its own, one for each core.

    Methods block, so call them from outside the executor. Several threads may call at once. Each
    raises CancelledError soon after its job is cancelled.
    """

    def __init__(self, executor: Executor | None = None) -> None:
        self._owns_executor = executor is None
        self._executor = executor or ThreadPoolExecutor(core_count(), "qtbrot")
        self._compiler = Compiler()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the engine's own threads and child processes. Finish or cancel its jobs first."""
        self._compiler.close()
        if self._owns_executor:
            self._executor.shutdown(cancel_futures=True)

    def compile_ahead(self) -> None:
        """Start compiling, in the background, whatever has not been needed yet."""
        for group in warmup.GROUPS:
            self._compiler.start(group)

    def resolve(self, scene: Scene, job: Job) -> Scene:
        """The scene with its automatic iteration limit and colour levels filled in."""
        limit, levels = scene.iterations, scene.colouring.levels
        if limit and levels:
            return scene

        def look(iterations: int) -> Field:
            # Only stages that can take long are worth showing.
            quiet = job.part(lambda p: None if p.stage == "Rendering" else job.report(*p))
            return self.compute(scene.replace(iterations=iterations), survey.GRID, quiet)

        if limit:
            levels = survey.fit(look(limit))
        else:
            found = survey.survey(look, patience=1 << 20)
            limit, levels = found.limit, levels or found.levels
        return scene.replace(iterations=limit, colouring=scene.colouring.replace(levels=levels))

    def run(
        self, scene: Scene, grid: Grid, job: Job, sink: Sink, tiles: Sequence[Tile] | None = None
    ) -> None:
        """Compute tiles, in order, and hand each to `sink` on the thread that computed it."""
        job.check()
        method = self._method(scene, job)

        def work(tile: Tile) -> None:
            sink(tile, compute_tile(method, grid, tile, job))

        run_tiles(self._executor, work, grid.tiles() if tiles is None else tiles, job)

    def compute(self, scene: Scene, grid: Grid, job: Job) -> Field:
        """The whole field at once."""
        field = Field.empty(grid.samples, grid.height, grid.width)
        self.run(scene, grid, job, field.paste)
        return field

    def _method(self, scene: Scene, job: Job) -> Method:
        limit = scene.iterations or self.resolve(scene, job).iterations
        assert limit is not None
        self._compiler.require("shallow", job)
        return Direct(scene.formula, scene.view, limit)
