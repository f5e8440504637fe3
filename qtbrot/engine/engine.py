"""The one render path: it resolves a scene, and computes its tiles on an executor.

choosing.py decides how they are iterated. Modules that a shallow picture does not need are imported
where they are used, because they take longer to import than that picture takes to compute.
"""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Self

from qtbrot.colour.layer_ranges import fit_ranges, missing_ranges
from qtbrot.colour.levels import fit_levels
from qtbrot.engine import survey
from qtbrot.engine.choosing import MethodChooser
from qtbrot.engine.compiler import Compiler
from qtbrot.engine.job import Job
from qtbrot.engine.method import Method
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.tiles import Sink, compute_tile, run_tiles, start_tiles
from qtbrot.errors import InputError
from qtbrot.scene.effects import Effects
from qtbrot.scene.field import Field
from qtbrot.scene.formula import Formula, Kind
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View

Preview = Callable[[Scene, Field], None]


def core_count() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Engine:
    """Computes scenes on an executor; by default on threads of its own, one for each core.

    Methods block, so call them from outside the executor. Several threads may call at once. Each
    raises CancelledError soon after its job is cancelled. No automatic limit exceeds `ceiling`.
    An engine without `shortcuts` computes every iteration of every sample, to check one with them.
    One that `recognises` gives typed formulas of the built-in form to the built-in kernels.
    `threads` says how many an executor has, if not one for each core.
    """

    def __init__(
        self,
        executor: Executor | None = None,
        ceiling: int = MAX_ITERATIONS,
        shortcuts: bool = True,
        threads: int | None = None,
        recognises: bool = True,
    ) -> None:
        self.cores = min(threads or core_count(), core_count())
        self._ceiling = ceiling
        self._owns_executor = executor is None
        self._executor = executor or ThreadPoolExecutor(core_count(), "qtbrot")
        self._compiler = Compiler()
        self._chooser = MethodChooser(self._compiler, ceiling, shortcuts, recognises)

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
        self._compiler.start_all(core_count())

    def compile(self, group: str, job: Job) -> None:
        """Wait until a group of kernels, as warmup.py names them, is compiled."""
        self._compiler.require(job, group)

    def submit(self, work: Callable[[], None]) -> Future[None]:
        """Run other work, such as colouring, on the same threads."""
        return self._executor.submit(work)

    def resolve(
        self, scene: Scene, job: Job, preview: Preview | None = None, anchors: tuple[View, ...] = ()
    ) -> Scene:
        """The scene with its automatic iteration limit and colour levels filled in.

        While the limit rises, `preview` is given each coarse field, after its plain scene.
        `anchors` are as in RenderOptions.
        """
        scene = self._with_limit_and_levels(scene, job, preview, anchors)
        if not (scene.colouring.layers and missing_ranges(scene)):
            return scene
        job.report("Fitting the layers")
        layered = scene.with_effects(Effects())
        field = self.compute(layered, survey.GRID, job.part(), RenderOptions.for_frame(anchors))
        levels = scene.levels.with_more_ranges(fit_ranges(field, layered))
        return scene.replace(colouring=scene.colouring.replace(levels=levels))

    def _with_limit_and_levels(
        self, scene: Scene, job: Job, preview: Preview | None, anchors: tuple[View, ...]
    ) -> Scene:
        limit, levels = scene.iterations, scene.colouring.levels
        if levels and levels.for_this_view:  # A resolved scene keeps its levels wherever it goes.
            levels = levels.locked()
            scene = scene.replace(colouring=scene.colouring.replace(levels=levels))
        if limit and levels:
            return scene
        if not limit and scene.formula.kind is Kind.LYAPUNOV:  # Every sample runs to the limit.
            limited = scene.replace(iterations=min(survey.LEAST_LIMIT, self._ceiling))
            return self._with_limit_and_levels(limited, job, None, anchors)

        def look_at(iterations: int) -> survey.LimitTrial:
            grid, plain = survey.GRID, scene.unmeasured().replace(iterations=iterations)
            method = self._method(plain, grid, RenderOptions.for_frame(anchors), job)
            field = Field.empty(1, grid.height, grid.width, plain.channels)
            job.report("Fitting the colours" if limit else f"Trying {iterations:,} iterations")
            work = run_tiles(self._executor, method, grid, grid.tiles(), field.paste, job.part())
            if preview and not limit:
                preview(plain, field)
            return survey.LimitTrial(iterations, field, work, method.patience)

        if limit:
            found, field = limit, look_at(limit).field
        else:
            found, field = survey.survey(look_at, self._ceiling, scene.formula.may_be_chaotic)
        colouring = scene.colouring.replace(levels=levels or fit_levels(field))
        return scene.replace(iterations=found, colouring=colouring)

    def run(
        self,
        scene: Scene,
        grid: Grid,
        options: RenderOptions,
        job: Job,
        sink: Sink,
        tiles: Sequence[Tile] | None = None,
    ) -> None:
        """Compute tiles, in order, and hand each to `sink` on the thread that computed it."""
        method = self._method(scene, grid, options, job)
        tiles = grid.tiles() if tiles is None else tiles
        run_tiles(self._executor, method, grid, tiles, sink, job)

    def start(
        self,
        scene: Scene,
        grid: Grid,
        options: RenderOptions,
        job: Job,
        sink: Sink,
        tiles: Sequence[Tile],
    ) -> list[Future[int]]:
        """As `run`, but it only queues the tiles. The caller must see each to its end."""
        method = self._method(scene, grid, options, job)
        return start_tiles(self._executor, method, grid, tiles, sink, job)

    def compute(
        self, scene: Scene, grid: Grid, job: Job, options: RenderOptions | None = None
    ) -> Field:
        """The whole field at once; by default as for a still of this very scene."""
        options = options or RenderOptions.for_still(scene)
        field = Field.empty(grid.samples, grid.height, grid.width, scene.channels)
        self.run(scene, grid, options, job, field.paste)
        return field

    def timed(
        self, scene: Scene, grid: Grid, options: RenderOptions, job: Job, tiles: Sequence[Tile]
    ) -> tuple[list[Field], float]:
        """Some tiles' fields, and the seconds that they took together, without any orbit."""
        method = self._method(scene, grid, options, job)

        def compute(tile: Tile) -> tuple[Field, float]:
            start = time.perf_counter()
            return compute_tile(method, grid, tile, job)[0], time.perf_counter() - start

        compute_tile(method, grid, Tile(0, 0, 1, 1), job)  # A kernel's first call loads it.
        fields, seconds = zip(*self._executor.map(compute, tiles), strict=True)
        return list(fields), sum(seconds)

    def find_minibrot(
        self, scene: Scene, near: Point, radius: float, job: Job, period: int | None = None
    ) -> Minibrot:
        """The minibrot of the pattern at a point, within about `radius` view heights of it.

        The search widens if there is none. Raises QtbrotError if that does not help. A `period`
        says which one is expected.
        """
        from qtbrot.engine.finder import find, find_of_period

        if not scene.formula.escapes:
            raise InputError(f"a {scene.formula.family.title} fractal has no minibrots to find")
        _check_goes_deep(scene.formula, "minibrots cannot be found")
        self._compiler.require(job, "typed-orbit" if scene.formula.is_typed else "orbit")
        view = scene.view.replace(centre=near)
        if period:
            return find_of_period(scene.formula, view, radius, period, job)
        limit = scene.iterations or self.resolve(scene.unmeasured(), job).iterations
        assert limit is not None
        return find(scene.formula, view, radius, limit, job)

    def unskewed(self, formula: Formula, view: View, limit: int, job: Job) -> View:
        """The view, stretched so that the pattern at its centre is round."""
        from qtbrot.engine import skew

        _check_goes_deep(formula, "the view cannot be unskewed")
        self._compiler.require(job, "typed-orbit" if formula.is_typed else "orbit")
        return skew.unskewed(formula, view, limit, job)

    def iterates(
        self, formula: Formula, point: Point, count: int, bits: int, job: Job
    ) -> list[complex]:
        """The start of a point's orbit, from the point itself, computed at a precision."""
        from qtbrot.engine.iterates import first_iterates

        if not formula.is_typed:
            self._compiler.require(job, "orbit")
        return first_iterates(formula, point, count, bits, job)

    def _method(self, scene: Scene, grid: Grid, options: RenderOptions, job: Job) -> Method:
        job.check()
        if not scene.iterations:
            limit = self._with_limit_and_levels(scene, job, None, options.anchors).iterations
            scene = scene.replace(iterations=limit)
        return self._chooser.choose(scene, grid, options, job)


def _check_goes_deep(formula: Formula, what: str) -> None:
    if formula.hindrance:
        raise InputError(f"{what} for this formula, since {formula.hindrance}")
