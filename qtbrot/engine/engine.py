"""The one render path."""

import cmath
import copy
import math
import os
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import islice
from typing import Self

from cachetools import LRUCache, cachedmethod

from qtbrot.colour.levels import fit_levels
from qtbrot.engine import skew, survey, warmup
from qtbrot.engine.compiler import Compiler
from qtbrot.engine.direct import METHODS, Direct
from qtbrot.engine.finder import find
from qtbrot.engine.job import Job
from qtbrot.engine.measuring import SMOOTH_BAILOUT, Measuring
from qtbrot.engine.method import NO_EFFECTS, EscapeMethod, Method
from qtbrot.engine.orbits import Orbits
from qtbrot.engine.overrun import Overrun, is_sparse
from qtbrot.engine.perturbed import EXACT_BITS, FILTERED_BITS, Perturbed, bits_needed, pixel_depth
from qtbrot.engine.precise import PreciseOrbit, to_mpc
from qtbrot.engine.subdivision import subdivided
from qtbrot.engine.tiles import Sink, compute_tile, run_tiles, start_tiles
from qtbrot.engine.typed.direct import Mapped, Typed
from qtbrot.engine.typed.newton import DeepNewton
from qtbrot.engine.typed.perturbed import TypedPerturbed
from qtbrot.engine.typed.precision import bits_lost, offset_power
from qtbrot.engine.typed.reference_cache import ReferenceCache
from qtbrot.errors import InputError
from qtbrot.kernels.reference.reach import OrbitState
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.field import Field
from qtbrot.scene.formula import Formula, Kind
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View

Preview = Callable[[Scene, Field], None]

_DIRECT_BITS = 35
"""Up to here, rounding to doubles moves a sample by less than 1e-5 pixels."""

_UNREMARKABLE_PLACE = 0.31, 0.17  # in a view, whose centre is often a pole or a critical point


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
        self._ceiling, self._shortcuts = ceiling, shortcuts
        self._recognises = recognises
        self._owns_executor = executor is None
        self._executor = executor or ThreadPoolExecutor(core_count(), "qtbrot")
        self._compiler = Compiler()
        self._orbits, self._typed_references = Orbits(), ReferenceCache()
        self._anchors: tuple[View, ...] = ()
        self._overruns = self._filtered = False
        self._sparse, self._sparse_lock = LRUCache[Hashable, bool](1), threading.Lock()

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

    def anchored(self, *anchors: View) -> Self:
        """This engine, taking its reference from the first of these views that is near.

        Its results do not depend on what was computed before, as they otherwise can at chaotic
        samples. It shares everything with this engine, and needs no closing.
        """
        twin = copy.copy(self)
        twin._anchors = anchors
        return twin

    def as_for(self, scene: Scene) -> Self:
        """This engine, for drawing a scene after it is resolved. It needs no closing.

        If the scene's limit is automatic, thin detail may overrun the limit that it resolves to.
        Videos do without that, since it depends on how a picture is cut into tiles.
        """
        twin = copy.copy(self)
        twin._overruns = self._overruns or scene.iterations is None
        return twin

    def for_filtering(self) -> Self:
        """This engine, for samples that a filter will blend. It needs no closing.

        They may lie a hundredth of their spacing out of place, and any that the interior surrounds
        are taken to be part of it.
        """
        twin = copy.copy(self)
        twin._filtered = True
        return twin

    def compile(self, group: str, job: Job) -> None:
        """Wait until a group of kernels, as warmup.py names them, is compiled."""
        self._compiler.require(job, group)

    def submit(self, work: Callable[[], None]) -> Future[None]:
        """Run other work, such as colouring, on the same threads."""
        return self._executor.submit(work)

    def resolve(self, scene: Scene, job: Job, preview: Preview | None = None) -> Scene:
        """The scene with its automatic iteration limit and colour levels filled in.

        While the limit rises, `preview` is given each coarse field, after its plain scene.
        """
        limit, levels = scene.iterations, scene.colouring.levels
        if levels and levels.for_this_view:  # A resolved scene keeps its levels wherever it goes.
            levels = levels.locked()
            scene = scene.replace(colouring=scene.colouring.replace(levels=levels))
        if limit and levels:
            return scene
        if not limit and scene.formula.kind is Kind.LYAPUNOV:  # Every sample runs to the limit.
            return self.resolve(
                scene.replace(iterations=min(survey.LEAST_LIMIT, self._ceiling)), job
            )

        def look_at(iterations: int) -> survey.Look:
            grid, plain = survey.GRID, scene.with_effects(NO_EFFECTS).replace(iterations=iterations)
            method = self._method(plain, grid, job)
            field = Field.empty(1, grid.height, grid.width, plain.channels)
            job.report("Fitting the colours" if limit else f"Trying {iterations:,} iterations")
            work = run_tiles(self._executor, method, grid, grid.tiles(), field.paste, job.part())
            if preview and not limit:
                preview(plain, field)
            return survey.Look(iterations, field, work, method.patience)

        if limit:
            found, field = limit, look_at(limit).field
        else:
            found, field = survey.survey(look_at, self._ceiling, scene.formula.may_be_chaotic)
        colouring = scene.colouring.replace(levels=levels or fit_levels(field))
        return scene.replace(iterations=found, colouring=colouring)

    def run(
        self, scene: Scene, grid: Grid, job: Job, sink: Sink, tiles: Sequence[Tile] | None = None
    ) -> None:
        """Compute tiles, in order, and hand each to `sink` on the thread that computed it."""
        method = self._method(scene, grid, job, self._overruns or scene.iterations is None)
        tiles = grid.tiles() if tiles is None else tiles
        run_tiles(self._executor, method, grid, tiles, sink, job)

    def start(
        self, scene: Scene, grid: Grid, job: Job, sink: Sink, tiles: Sequence[Tile]
    ) -> list[Future[int]]:
        """As `run`, but it only queues the tiles. The caller must see each to its end."""
        method = self._method(scene, grid, job, self._overruns or scene.iterations is None)
        return start_tiles(self._executor, method, grid, tiles, sink, job)

    def compute(self, scene: Scene, grid: Grid, job: Job) -> Field:
        """The whole field at once."""
        field = Field.empty(grid.samples, grid.height, grid.width, scene.channels)
        self.run(scene, grid, job, field.paste)
        return field

    def timed(
        self, scene: Scene, grid: Grid, job: Job, tiles: Sequence[Tile]
    ) -> tuple[list[Field], float]:
        """Some tiles' fields, and the seconds that they took together, without any orbit."""
        method = self._method(scene, grid, job)

        def compute(tile: Tile) -> tuple[Field, float]:
            start = time.perf_counter()
            return compute_tile(method, grid, tile, job)[0], time.perf_counter() - start

        compute_tile(method, grid, Tile(0, 0, 1, 1), job)  # A kernel's first call loads it.
        fields, seconds = zip(*self._executor.map(compute, tiles), strict=True)
        return list(fields), sum(seconds)

    def find_minibrot(self, scene: Scene, near: Point, radius: float, job: Job) -> Minibrot:
        """The most prominent minibrot within about `radius` view heights of a point.

        The search widens if there is none. Raises QtbrotError if that does not help.
        """
        if not scene.formula.escapes:
            raise InputError(f"a {scene.formula.family.title} fractal has no minibrots to find")
        _check_goes_deep(scene.formula, "minibrots cannot be found")
        self._compiler.require(job, "typed-orbit" if scene.formula.is_typed else "orbit")
        limit = scene.iterations or self.resolve(scene, job).iterations
        assert limit is not None
        return find(scene.formula, scene.view.replace(centre=near), radius, limit, job)

    def unskewed(self, formula: Formula, view: View, limit: int, job: Job) -> View:
        """The view, stretched so that the pattern at its centre is round."""
        _check_goes_deep(formula, "the view cannot be unskewed")
        self._compiler.require(job, "typed-orbit" if formula.is_typed else "orbit")
        return skew.unskewed(formula, view, limit, job)

    def iterates(
        self, formula: Formula, point: Point, count: int, bits: int, job: Job
    ) -> list[complex]:
        """The start of a point's orbit, from the point itself, computed at a precision."""
        first = 0 if formula.julia else 1
        if formula.is_typed:
            iterates = orbit_of(formula.program, formula.inputs | {PIXEL: complex(point)})
            return list(filter(cmath.isfinite, islice(iterates, first, first + count)))
        self._compiler.require(job, "orbit")
        orbit = PreciseOrbit(formula, to_mpc(point, bits), bits, OrbitState(slack=math.inf))
        orbit.extend(first + count, -math.inf, job, "Tracing the orbit")
        return list(map(complex, orbit.rounded.Z.values[first : orbit.length]))

    def _method(self, scene: Scene, grid: Grid, job: Job, overrun: bool = False) -> Method:
        job.check()
        limit = scene.iterations or self.resolve(scene, job).iterations
        assert limit is not None
        self._compiler.require(job, "shallow", "colour")
        if scene.formula.kind is Kind.NEWTON and pixel_depth(scene.view, grid) > _DIRECT_BITS:
            return DeepNewton(scene, limit, lambda typed: self._iterating(typed, grid, job))
        if scene.formula.kind in METHODS:
            self._compiler.require(job, "families")
            method = METHODS[scene.formula.kind](scene.formula, scene.view, limit)
            if not scene.formula.plane:
                return method
            self._compiler.require(job, "typed")
            return Mapped(method, scene.formula, scene.view, job)

        # Slopes come from differences between samples, which must then be exact.
        bits = FILTERED_BITS if self._filtered and not scene.channels else EXACT_BITS

        def iterating(scene: Scene) -> Method:
            method = self._iterating(scene, grid, job, bits)
            if overrun:
                return Overrun(method, self._ceiling, job)
            if not self._filtered or (isinstance(method, Direct) and method.searches):
                return method
            return subdivided(method, scene, job)

        scene = self._as_built_in(scene.replace(iterations=limit), grid, job)
        overrun = overrun and self._is_sparse(
            scene.with_effects(NO_EFFECTS).uncoloured(), grid, job
        )
        if not scene.channels:
            return iterating(scene)
        return Measuring(scene, iterating, selective=self._filtered and not overrun)

    def _as_built_in(self, scene: Scene, grid: Grid, job: Job) -> Scene:
        """With a typed formula replaced by a built-in one that draws the same, if there is one."""
        if not self._recognises or not (formula := scene.formula.as_built_in()):
            return scene
        built_in = scene.replace(formula=formula)
        if self._is_shallow(formula, scene.view, grid, job):
            # With a small bailout only the typed count is smooth, which shows while counts are low.
            return built_in if formula.bailout >= SMOOTH_BAILOUT else scene
        self._compiler.require(job, "orbit", "deep")
        method = Perturbed(built_in, grid, self._orbits, job, self._anchors, self._shortcuts)
        return scene if method.blurs_an_edge else built_in

    def _is_shallow(self, formula: Formula, view: View, grid: Grid, job: Job) -> bool:
        """Whether plain doubles will do."""
        depth = max(pixel_depth(view, grid), 0)
        if not self._shortcuts or depth > _DIRECT_BITS:
            return False
        if not formula.is_typed:
            return bits_needed(formula, view, grid) <= _DIRECT_BITS
        lost = bits_lost(formula, view.point_at(*_UNREMARKABLE_PLACE), depth, job)
        return (depth + lost) * offset_power(formula, job) <= _DIRECT_BITS

    # A picture may be made in many runs.
    @cachedmethod(
        lambda self: self._sparse, lambda _, scene, *__: scene, lambda self: self._sparse_lock
    )
    def _is_sparse(self, scene: Scene, grid: Grid, job: Job) -> bool:
        return is_sparse(self._iterating(scene, grid, job), job)

    def _iterating(
        self, scene: Scene, grid: Grid, job: Job, bits: int = EXACT_BITS
    ) -> EscapeMethod:
        formula, view, limit, effects = scene.formula, scene.view, scene.iterations, scene.effects
        assert limit is not None
        shallow = self._is_shallow(formula, view, grid, job)
        if formula.is_typed and not shallow and formula.goes_deep:
            self._compiler.require(job, "typed-orbit", "derived")
            return TypedPerturbed(
                scene, self._typed_references, job, self._shortcuts, self._anchors
            )
        # The direct kernel runs on past an escape, and so loses the last z.
        if formula.is_typed or (shallow and effects.colour_by != "count"):
            self._compiler.require(job, "typed")
            return Typed(formula, view, limit, job, effects)
        if shallow:
            return Direct(formula, view, limit, effects, searches=self._filtered)
        self._compiler.require(job, "orbit", "deep")
        return Perturbed(scene, grid, self._orbits, job, self._anchors, self._shortcuts, bits)


def _check_goes_deep(formula: Formula, what: str) -> None:
    if formula.hindrance:
        raise InputError(f"{what} for this formula, since {formula.hindrance}")
