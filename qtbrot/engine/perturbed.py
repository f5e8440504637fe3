"""Iterating a deep view as offsets from reference orbits.

Doubles cannot tell a deep view's samples apart, but they hold each one's tiny offset from a precise
orbit well. This module picks that orbit, its precision and its length, and how much error BLA steps
may make. The kernels then iterate the offsets. See "Perturbation" in docs/theory.md.
"""

import copy
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Self

import numpy as np

from qtbrot.engine.depth import EXACT_BITS, bits_needed, depth_of, pixel_depth
from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_NEEDS, Needs, least_patience, rule_of
from qtbrot.engine.orbit import ReferenceOrbit
from qtbrot.engine.orbits import Orbits
from qtbrot.engine.precise import empty_orbit
from qtbrot.kernels.iteration.floatexp import NOTHING
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import gain_per_step
from qtbrot.kernels.jit import compile_for
from qtbrot.kernels.perturbation.batch import Reference, Tolerance, ViewContext
from qtbrot.kernels.perturbation.bla import LOOSEST_TOLERANCE, TOLERANCE_WITH_FOLDS, empty_table
from qtbrot.kernels.perturbation.burst import near_zero
from qtbrot.kernels.perturbation.perturbed import iterate_perturbed, new_workspace
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import MAX_SIDE, Grid
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View

__all__ = ["CompilingPerturbed", "Perturbed", "depth_of"]

_ORIGIN = Point(Decimal(0), Decimal(0))
_SPARE_BITS = 64  # A reference has this much more precision than tells two pixels apart.
_FURTHEST_REFERENCE = 16  # View heights. Further away, offsets would lose too many of their bits.
_DETAIL_BITS = 24  # From the view's height down to well below a pixel.
_ANCHOR_BITS = 4  # An anchor's precision also serves views up to this much deeper.
_LARGEST_GRID = Grid(MAX_SIDE, MAX_SIDE)  # One reference then serves every size of picture.
_LONGEST_FRUITLESS_ORBIT = 1 << 23  # Iterations, after which a survey with no escapes gives up.
_WORK_OF_A_PRECISE_STEP = 32  # In iterations of a batch.
_FURTHEST_NUCLEUS_BITS = 32  # Doubles resolve a pixel well at two to this many pixels' distance.
_BLUR_BITS = 35  # Rounding z moves a sample by 1e-5 pixels when a pixel is this far below z.
_EDGE_BITS = 16  # A view whose pixels are that fine lies within this of its reference.
_EXPONENT_OF_ZERO = -(1 << 30)  # Below that of any iterate.
_NO_BLA = Tolerance(NOTHING, NOTHING, 0.0)


class Perturbed:
    """A Method whose patches are offsets from a reference near the view.

    Making one computes whatever part of the orbits is missing, which can take long. The
    reference is the first of `anchors` that is near, or with no anchors any kept one that is.
    Without `shortcuts`, every iteration of the reference and of each sample is computed.
    """

    channels = 0

    def __init__(
        self,
        scene: Scene,
        grid: Grid,
        orbits: Orbits,
        job: Job,
        anchors: Sequence[View] = (),
        shortcuts: bool = True,
        error_bits: int = EXACT_BITS,
        needs: Needs = NO_NEEDS,
    ) -> None:
        formula, view, limit = scene.formula, scene.view, scene.iterations
        assert limit is not None

        def near_enough(point: Point) -> bool:
            return math.hypot(*view.locate(point)) <= _FURTHEST_REFERENCE

        def orbit_near(point: Point, near: Callable[[Point], bool], slack: float) -> ReferenceOrbit:
            if anchors or not shortcuts:
                return orbits.exactly(formula, point, bits, slack)
            return orbits.get(formula, point, bits, near, slack)

        depth = depth_of(view)
        anchor = next((each for each in anchors if near_enough(each.centre)), view)
        # An anchor's orbit is made precise enough for the anchor, so that one serves a whole dive.
        deepest = anchor if depth_of(anchor) + _ANCHOR_BITS >= depth else view
        bits = _SPARE_BITS + bits_needed(formula, deepest, _LARGEST_GRID)
        if not shortcuts:
            bits *= 2  # An orbit drops bits as it goes, and then still has all that it needs.
        self._scene, self._needs = scene, needs
        self._skips = shortcuts and needs.may_skip
        self._log_radius = math.floor(-depth - 1) if shortcuts else -math.inf
        self._log_pixel = -pixel_depth(view, grid)
        self._log_error = self._log_pixel - error_bits
        self._critical: ReferenceOrbit | None = None
        slack = 0.0 if shortcuts else math.inf
        if formula.julia:
            self._critical = orbit_near(_ORIGIN, _ORIGIN.__eq__, slack)
            self._home_end(self._critical, limit, job)  # Only then is its peak gain known.
            slack = self._critical.peak_gain
        self._orbit = orbit_near(anchor.centre, near_enough, slack)
        centre, (right, up) = -view.offset_of(self._orbit.point), view.axes()
        # Probes lie a little outside the picture.
        extent = abs(centre) + abs(right) * grid.width / grid.height + abs(up)
        self._log_extent = log2(view.height) + math.log2(extent)
        with digits(30):
            height = float(view.height / Decimal(2) ** math.ceil(self._log_extent))
        self.centre, self.right, self.up = centre * height, right * height, up * height
        self.limit, self._context = limit, self._context_to(limit, job)

    @property
    def patience(self) -> int:
        # Until the reference ends the samples have not drawn apart, and none can have escaped.
        end, formula = self._context.first.end, self._scene.formula
        if end >= self.limit:
            return _LONGEST_FRUITLESS_ORBIT
        return max(256 * end, least_patience(formula)) if formula.folds else MAX_ITERATIONS

    @property
    def blurs_an_edge(self) -> bool:
        """Whether the edge between two counts may cross the view where doubles cannot place it.

        That is so if the reference comes to the bailout circle before the samples draw apart.
        """
        first, bailout = self._context.first, self._scene.formula.bailout
        last_two = first.orbit.Z.values[max(first.end - 1, 0) : first.end + 1]
        on_the_circle = (abs(abs(last_two) / bailout - 1) < 2.0**-_EDGE_BITS).any()
        return (
            bool(on_the_circle) and self._log_pixel < self._orbit.reach_at(first.end) - _BLUR_BITS
        )

    def fill(self, patch: Patch, stop: Bytes) -> int:
        return iterate_perturbed(self._context, patch, new_workspace(patch), stop)

    def raised(self, limit: int, job: Job) -> Self:
        twin = copy.copy(self)
        twin.limit, twin._context = limit, self._context_to(limit, job)
        return twin

    def work_to_raise(self, limit: int) -> int:
        cut_short = max(self._context.first.end, self._context.home.end) >= self.limit
        return (limit - self.limit) * _WORK_OF_A_PRECISE_STEP if cut_short else 0

    def _context_to(self, limit: int, job: Job) -> ViewContext:
        formula, orbit, shortcuts = self._scene.formula, self._orbit, self._skips
        rule, unit = rule_of(formula, limit, self._needs), math.ceil(self._log_extent)
        period = self._period_nearby(limit, job) if shortcuts else None
        first = orbit.reference(rule, period or orbit.end_for(self._log_radius, limit, job), job)
        home, c_exponent = first, unit
        if critical := self._critical:
            home = critical.reference(rule, self._home_end(critical, limit, job), job)
            c_exponent = NOTHING
        log_offset = max(self._log_extent - 1, orbit.reach_at(period) if period else -math.inf)
        tolerance = _tolerance(formula, log_offset, self._log_error) if shortcuts else _NO_BLA
        if (observer := self._needs.observer) and shortcuts:
            allowed = observer.strictness.bla_tolerance
            strictest, loosest = (min(each, allowed) for each in tolerance[:2])
            tolerance = tolerance._replace(strictest=strictest, loosest=loosest)
            first, home = (_summarised(each, self._needs, job) for each in (first, home))
        constants = shortcuts, near_zero(formula.power), gain_per_step(formula.power)
        return ViewContext(rule, first, home, unit, c_exponent, orbit.slack, tolerance, *constants)

    def _home_end(self, critical: ReferenceOrbit, limit: int, job: Job) -> int:
        log_radius = self._scene.formula.power * (self._log_radius - _DETAIL_BITS)
        return critical.end_for(log_radius, limit, job)

    def _period_nearby(self, limit: int, job: Job) -> int | None:
        """The period of a minibrot of which the view is a close-up, if it can be renormalised.

        The reference can end there although the nucleus is outside the view, as long as doubles
        resolve the pixels that far from it, and one BLA step over the period does too.
        """
        orbit = self._orbit
        if orbit.formula.folds or orbit.formula.julia:
            return None
        log_distance = math.floor(self._log_pixel) + _FURTHEST_NUCLEUS_BITS
        if not (found := orbit.first_return(log_distance, limit, job)):
            return None
        period, reach = found
        # The step's relative error is the ratio of the reach at its end to the least before.
        log_error = 2 * reach - orbit.reach_at(period - 1) + 2 * orbit.formula.power
        return period if period > 1 and log_error < self._log_error else None


class CompilingPerturbed:
    """A Method that computes nothing, but compiles the kernel that Perturbed calls.

    It needs no reference orbit, and so none of the kernels that make one.
    """

    centre = 0j
    right = 1 + 0j
    up = 1j
    channels = 0
    patience = 0

    def fill(self, patch: Patch, stop: Bytes) -> int:
        """Only the types of the values here matter, and they must be those of a real view."""
        reference = Reference(empty_orbit(), empty_table(), end=0)
        context = ViewContext(
            rule=rule_of(Formula(), 1),
            first=reference,
            home=reference,
            unit=0,
            c_exponent=0,
            slack=0.0,
            tolerance=_NO_BLA,
            uses_series=False,
            near_zero=0.0,
            gain_per_step=0.0,
        )
        compile_for(iterate_perturbed, context, patch, new_workspace(patch), stop)
        return 0


def _summarised(reference: Reference, needs: Needs, job: Job) -> Reference:
    from qtbrot.engine.summaries import SkippedRuns, summaries_for  # Few pictures need it.

    def runs() -> SkippedRuns:
        values, shifts = (array[: reference.end + 1] for array in reference.orbit.Z)
        parts, exponents = np.frexp(values.view(np.float64).reshape(-1, 2))
        exponents = np.where(parts == 0, _EXPONENT_OF_ZERO, exponents + shifts)
        largest = exponents.max(axis=1, keepdims=True)
        mantissas = np.ldexp(parts, exponents - largest).view(np.complex128)[:, 0]
        starts, lengths = (steps[name].astype(np.int64) for name in ("start", "length"))
        exponents = largest[:, 0].astype(np.float64)
        return SkippedRuns(mantissas, exponents, starts + shown, np.maximum(lengths - shown, 0))

    assert needs.observer is not None
    # A summary leaves out a step's first iterates, which `show_step` shows the watch one by one.
    shown = 2 if needs.observer.plan.terms_read_previous else 1
    steps = reference.table.steps
    return reference._replace(
        summaries=summaries_for(needs.observer, needs.pixel, steps, runs, job)
    )


def _tolerance(formula: Formula, log_offset: float, log_error: float) -> Tolerance:
    """For samples whose offsets start below 2^log_offset."""
    strictest = math.floor(log_error - log_offset)
    if formula.folds:
        # A lane's gain does not tell how close samples stay in the narrowest direction.
        strictest = min(strictest, TOLERANCE_WITH_FOLDS)
        return Tolerance(strictest, strictest, log_error)
    return Tolerance(min(strictest, LOOSEST_TOLERANCE), LOOSEST_TOLERANCE, log_error)
