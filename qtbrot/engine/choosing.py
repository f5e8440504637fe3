"""Choosing the Method that computes a scene.

An escape-time formula is iterated by one of four Methods:

|         | Built-in formula | Typed formula  |
|---------|------------------|----------------|
| Shallow | Direct           | Typed          |
| Deep    | Perturbed        | TypedPerturbed |

Others are wrapped round that one, to overrun the limit, to leave out the interior, and to measure
what effects and layers need. Newton's and Lyapunov's fractals have Methods of their own.

The modules for deep views and typed formulas are imported where they are first needed, since
importing them takes longer than a shallow picture does.
"""

import threading
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, NamedTuple

from cachetools import LRUCache

from qtbrot.engine.compiler import Compiler
from qtbrot.engine.depth import DIRECT_BITS, EXACT_BITS, FILTERED_BITS, bits_needed, pixel_depth
from qtbrot.engine.direct import METHODS, Direct
from qtbrot.engine.job import Job
from qtbrot.engine.measuring import Measuring, MethodMakers
from qtbrot.engine.method import NO_NEEDS, EscapeMethod, Method, Needs
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.overrun import Overrun, is_sparse
from qtbrot.engine.slopes import SMOOTH_BAILOUT, has_derivative
from qtbrot.engine.subdivision import subdivided
from qtbrot.scene.formula import Kind
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.orbits import Orbits
    from qtbrot.engine.perturbed import Perturbed
    from qtbrot.engine.typed.reference_cache import ReferenceCache

_UNREMARKABLE_PLACE = 0.31, 0.17
"""A screen position at which to judge precision. The centre is often a pole or a critical point."""


class _MethodRequest(NamedTuple):
    """What stays the same while the Methods for one picture are chosen."""

    grid: Grid
    options: RenderOptions
    job: Job


class MethodChooser:
    """Makes Methods, and keeps the reference orbits that they share. Any thread may call it.

    `ceiling`, `shortcuts` and `recognises` are as in Engine.
    """

    def __init__(self, compiler: Compiler, ceiling: int, shortcuts: bool, recognises: bool) -> None:
        self._compiler = compiler
        self._ceiling = ceiling
        self._shortcuts = shortcuts
        self._recognises = recognises
        self._lock = threading.Lock()
        self._orbits: Orbits | None = None
        self._typed_references: ReferenceCache | None = None
        self._sparse = LRUCache[Hashable, bool](1)

    def choose(self, scene: Scene, grid: Grid, options: RenderOptions, job: Job) -> Method:
        """For a scene that has a limit. It waits for kernels, and computes any reference orbit."""
        request = _MethodRequest(grid, options, job)
        if scene.formula.kind in METHODS:
            if scene.channels == 1:
                return self._for_regions(scene, request)
            return self._measuring(
                scene, request, lambda each, _: self._for_regions(each, request), False
            )
        return self._for_escapes(self._as_built_in(scene, request), request)

    def _for_regions(self, scene: Scene, request: _MethodRequest) -> Method:
        """For Newton's and Lyapunov's fractals."""
        formula, view, limit = scene.formula, scene.view, scene.iterations
        assert limit is not None
        if formula.kind is Kind.NEWTON and pixel_depth(view, request.grid) > DIRECT_BITS:
            from qtbrot.engine.typed.newton import DeepNewton

            return DeepNewton(scene, lambda typed: self._iterating(typed, request))
        self._require(request, "families")
        method = METHODS[formula.kind](formula, view, limit)
        if not formula.plane:
            return method
        from qtbrot.engine.typed.direct import Mapped

        self._require(request, "typed")
        return Mapped(method, formula, view, request.job)

    def _for_escapes(self, scene: Scene, request: _MethodRequest) -> Method:
        """For an escape-time formula, with all that the options and the effects add."""
        options, job = request.options, request.job
        overruns = options.overruns and self._is_sparse(scene, request)
        # A slope that comes from differences between samples needs those to be exact.
        is_nudged = scene.channel_layout.slope is not None and not has_derivative(scene)
        error_bits = FILTERED_BITS if options.filtered and not is_nudged else EXACT_BITS

        def without_measures(scene: Scene, needs: Needs) -> Method:
            method = self._iterating(scene, request, error_bits, needs)
            if overruns:
                return Overrun(method, self._ceiling, job)
            finds_interior_early = isinstance(method, Direct) and method.searches
            if not options.filtered or finds_interior_early:
                return method
            plain = method if needs == NO_NEEDS else self._iterating(scene, request, error_bits)
            return subdivided(method, plain, scene, job)

        if not scene.channels:
            return without_measures(scene, NO_NEEDS)
        return self._measuring(scene, request, without_measures, options.filtered and not overruns)

    def _measuring(
        self,
        scene: Scene,
        request: _MethodRequest,
        whole: Callable[[Scene, Needs], Method],
        is_selective: bool,
    ) -> Method:
        def chosen(scene: Scene, needs: Needs) -> Method:
            return self._iterating(scene, request, EXACT_BITS, needs)

        self._compiler.start("measures")
        method = Measuring(scene, MethodMakers(whole, chosen, is_selective), request.job)
        self._require(request, "measures")
        return method

    def _iterating(
        self,
        scene: Scene,
        request: _MethodRequest,
        error_bits: int = EXACT_BITS,
        needs: Needs = NO_NEEDS,
    ) -> EscapeMethod:
        """One of the four Methods in the table above."""
        formula, view, limit = scene.formula, scene.view, scene.iterations
        assert limit is not None
        shallow = self._is_shallow(scene, request)
        if formula.is_typed and not shallow and formula.goes_deep:
            return self._typed_perturbed(scene, request, needs)
        # Colours by the last z go with small bailouts, at which only the typed count is smooth.
        if formula.is_typed or (shallow and scene.effects.colour_by != "count"):
            from qtbrot.engine.typed.direct import Typed

            self._require(request, "typed")
            return Typed(formula, view, limit, request.job, needs)
        if shallow:
            self._require(request, "shallow")
            return Direct(formula, view, limit, needs, searches=request.options.filtered)
        return self._perturbed(scene, request, error_bits, needs)

    def _perturbed(
        self, scene: Scene, request: _MethodRequest, error_bits: int, needs: Needs = NO_NEEDS
    ) -> "Perturbed":
        from qtbrot.engine.orbits import Orbits
        from qtbrot.engine.perturbed import Perturbed

        self._require(request, "deep", "orbit")
        with self._lock:
            if self._orbits is None:
                self._orbits = Orbits()
        grid, options, job = request
        return Perturbed(
            scene, grid, self._orbits, job, options.anchors, self._shortcuts, error_bits, needs
        )

    def _typed_perturbed(self, scene: Scene, request: _MethodRequest, needs: Needs) -> EscapeMethod:
        from qtbrot.engine.typed.perturbed import TypedPerturbed
        from qtbrot.engine.typed.reference_cache import ReferenceCache

        self._require(request, "typed-orbit", "derived")
        with self._lock:
            if self._typed_references is None:
                self._typed_references = ReferenceCache()
        anchors = request.options.anchors
        return TypedPerturbed(
            scene, self._typed_references, request.job, self._shortcuts, anchors, needs
        )

    def _as_built_in(self, scene: Scene, request: _MethodRequest) -> Scene:
        """With a typed formula replaced by a built-in one that draws the same, if there is one."""
        if not self._recognises or not (formula := scene.formula.as_built_in()):
            return scene
        built_in = scene.replace(formula=formula)
        if self._is_shallow(built_in, request):
            # With a small bailout only the typed count is smooth, which shows while counts are low.
            return built_in if formula.bailout >= SMOOTH_BAILOUT else scene
        return scene if self._perturbed(built_in, request, EXACT_BITS).blurs_an_edge else built_in

    def _is_shallow(self, scene: Scene, request: _MethodRequest) -> bool:
        """Whether plain doubles will do."""
        formula, view = scene.formula, scene.view
        depth = max(pixel_depth(view, request.grid), 0)
        if not self._shortcuts or depth > DIRECT_BITS:
            return False
        if not formula.is_typed:
            return bits_needed(formula, view, request.grid) <= DIRECT_BITS
        from qtbrot.engine.typed.precision import bits_lost, offset_power

        lost = bits_lost(formula, view.point_at(*_UNREMARKABLE_PLACE), depth, request.job)
        return (depth + lost) * offset_power(formula, request.job) <= DIRECT_BITS

    def _is_sparse(self, scene: Scene, request: _MethodRequest) -> bool:
        """Whether so little of the view escapes that overrunning the limit is worth while.

        The last answer is kept, because one picture may be made in many runs.
        """
        plain = scene.unmeasured().uncoloured()
        with self._lock:
            sparse = self._sparse.get(plain)
        if sparse is None:
            sparse = is_sparse(self._iterating(plain, request), request.job)
            with self._lock:
                sparse = self._sparse.setdefault(plain, sparse)
        return sparse

    def _require(self, request: _MethodRequest, *groups: str) -> None:
        """Wait for groups of kernels. Colouring will follow, so its own compile beside them."""
        self._compiler.require(request.job, *groups, "colour")
