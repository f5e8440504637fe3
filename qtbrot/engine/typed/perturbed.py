"""The Method for deep views of typed formulas.

It gives the kernels a formula's derived code and its references. Samples that a cut or a branch
parts from their reference come back LOST, and it computes those again on other references. See
"Cuts and branches" in docs/theory.md.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_NEEDS, Needs, least_patience, rule_of
from qtbrot.engine.typed.compiling import compiled
from qtbrot.engine.typed.direct import stepper_of, work_of_step
from qtbrot.engine.typed.plans import Crossing, ReferencePlan, plan_for, shared_plan
from qtbrot.engine.typed.reference_cache import ReferenceCache
from qtbrot.engine.typed.renormalising import no_return_maps
from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.blocks import LONGEST_QUEUE, iterate_derived
from qtbrot.kernels.derived.context import Context, PlainCode, Shortcuts
from qtbrot.kernels.derived.emitting import compile_derived
from qtbrot.kernels.derived.fits import probes_and_solver
from qtbrot.kernels.derived.layout import LOST, TURN_RECORD
from qtbrot.kernels.derived.workspace import (
    REPORTED_LOG_SIZE,
    REPORTED_OFFSETS,
    REPORTED_ROW,
    new_workspace,
)
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes, Counts
from qtbrot.language.ending import end_tests_of
from qtbrot.language.perturbation.derived import derive, pause_input, with_pauses
from qtbrot.language.perturbation.fixed import around_reference
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View

_LONGEST_FRUITLESS_ORBIT = 1 << 18
"""An automatic limit gives up here if the reference has not ended and nothing has escaped."""

_PATIENCE_IN_REFERENCES = 256
"""Otherwise it gives up after so many times the longest reference."""

_WORK_OF_A_PRECISE_STEP = 1000
"""In steps of a batch."""

_LOG_LEAST_OFFSET = -300
"""log2 of the least offset that is stepped in doubles. Products of offsets could underflow."""

_LOG_LEAST_POWER = -800
"""The same for an offset once a base has raised it to a power."""

_MOST_CROSSINGS = 24
"""For one patch. Samples that are still lost then get references from their own points."""

_CORNERS = (-1, -0.5), (1, 0.5), (-1, 0.5), (1, -0.5)
"""In view heights from the centre. A cut through the view leaves one of these on each side."""

_NO_TABLE = np.zeros((0, 0))

_probes_and_solver = cache(probes_and_solver)


class TypedPerturbed:
    """An EscapeMethod whose patches are offsets from a point near the view.

    Making one derives and compiles the formula's steps, and computes its references, unless those
    are kept. Without `shortcuts` no iteration is skipped. A view that has one of the `anchors`
    near its centre shares that one's orbits, so that they are computed once for a whole dive.
    """

    channels = 0

    def __init__(
        self,
        scene: Scene,
        cache: ReferenceCache,
        job: Job,
        shortcuts: bool = True,
        anchors: Sequence[View] = (),
        needs: Needs = NO_NEEDS,
    ) -> None:
        assert scene.iterations is not None
        self._scene, self._cache, self._needs = scene, cache, needs
        self._uses_shortcuts = shortcuts and needs.may_skip
        self._job, self._derived = job.part(), derive(scene.formula.program)
        self._code, self._machine_code = compiled(compile_derived, scene.formula.program, job)
        plan = plan_for(scene.formula, scene.view)
        if needs.observer:
            bits = needs.observer.strictness.extra_typed_bits
            plan = plan._replace(extra_bits_for_colourings=bits)
        shared = shared_plan(plan, scene.view, anchors)
        if shared and not cache.references(shared, scene.iterations, job).passes_a_singularity:
            plan = shared
        self._prepare(plan, scene.iterations, job)

    @property
    def patience(self) -> int:
        """The automatic limit up to which it is worth waiting for a first escape."""
        if self._references.longest >= self.limit:
            return _LONGEST_FRUITLESS_ORBIT
        if self._context.shortcuts.return_maps.size:  # The interior is soon known, at any limit.
            return MAX_ITERATIONS
        patience = _PATIENCE_IN_REFERENCES * self._references.longest
        return max(patience, least_patience(self._scene.formula))

    def raised(self, limit: int, job: Job) -> Self:
        """The same method with a higher limit."""
        return self._with(self._plan, limit, job)

    def work_to_raise(self, limit: int) -> int:
        """What that costs: nothing, unless the present limit has cut a reference short."""
        return limit * _WORK_OF_A_PRECISE_STEP if self._references.longest >= self.limit else 0

    def fill(self, patch: Patch, stop: Bytes) -> int:
        """Returns the work. Lost samples are tried again until there are none.

        A crossing serves if the kernels have reported one. Otherwise the discontinuity runs through
        the view, and the references' point is moved: to each corner, and then to a lost sample.
        """
        work, crossing = self._fill_once(patch, stop)
        plan, corners = self._plan, self._corners()
        while (lost := _lost_samples(patch)).size and not stop[0]:
            followed = None
            if crossing and len(plan.crossings) < _MOST_CROSSINGS:
                plan = plan._replace(crossings=(*plan.crossings, crossing))
            elif corner := next(corners, None):
                plan = self._plan._replace(point=corner)
            else:
                followed = int(lost[0])
                point = self._point_of(patch, followed)
                plan = self._plan._replace(point=point, follows_point=True)
            other = self._with(plan, self.limit, self._job)
            moved = patch._replace(origin=patch.origin + (other.centre - self.centre), chosen=lost)
            spent, crossing = other._fill_once(moved, stop)
            work += spent
            if followed is not None and patch.counts[followed] == LOST:
                patch.counts[followed] = (
                    UNDECIDED  # It is on the very edge, and so on neither side.
                )
        return work

    def _fill_once(self, patch: Patch, stop: Bytes) -> tuple[int, Crossing | None]:
        """Returns the work, and a crossing that would serve some of the samples that are lost."""
        samples = patch.chosen.size or patch.counts.size
        space = new_workspace(self._context, min(samples, LONGEST_QUEUE), patch.watch)
        work = int(iterate_derived(self._context, patch, space, stop) * self._work_of_step)
        report = space.report
        # A sample with no offset was taken across by its pixel, and no nudge would follow it.
        if report[REPORTED_ROW] < 0 or report[REPORTED_LOG_SIZE] <= wide.NOTHING:
            return work, None
        return work, Crossing(int(report[REPORTED_ROW]), tuple(report[REPORTED_OFFSETS:].tolist()))

    def _corners(self) -> Iterator[Point]:
        return (self._scene.view.point_at(x, y) for x, y in _CORNERS)

    def _point_of(self, patch: Patch, sample: int) -> Point:
        """Where a sample of a patch lies in the plane."""
        row, column = divmod(sample, patch.width)
        place = patch.origin + (patch.left + column) * patch.right + (patch.top + row) * patch.down
        point, unit = self._plan.point, self._unit
        with digits(self._scene.view.places + 40):
            return Point(
                point.re + Decimal(place.real) * unit, point.im + Decimal(place.imag) * unit
            )

    @property
    def _unit(self) -> Decimal:
        """The length in the plane of 1 in a patch."""
        with digits(30):
            return Decimal(2) ** int(self._plan.views.log_furthest_offset)

    def _with(self, plan: ReferencePlan, limit: int, job: Job) -> Self:
        other = copy.copy(self)
        other._prepare(plan, limit, job)
        return other

    def _prepare(self, plan: ReferencePlan, limit: int, job: Job) -> None:
        """Get a plan's references, and set up all that depends on them."""
        self._plan, self.limit = plan, limit
        self._references = references = self._cache.references(plan, limit, job)
        view, rule = self._scene.view, rule_of(plan.formula, limit, self._needs)
        with digits(30):
            height = float(view.height / self._unit)
        right, up = view.axes()
        self.centre = -view.offset_of(plan.point) * height
        self.right, self.up = right * height, up * height
        self._context = Context(
            rule=rule,
            code=self._code,
            plain=self._plain_code(job),
            shortcuts=self._shortcuts(job),
            rows=references.rows,
            bases=references.base_table,
            crossings=references.crossings,
            turns=self._turn_table(),
            highest_order=float(references.highest_order),
            log_unit=float(plan.views.log_furthest_offset),
            log_least_offset=self._log_least_offset(),
            extra_bits=math.ceil(references.extra_bits),
        )

    def _plain_code(self, job: Job) -> PlainCode:
        """The formula in plain doubles, pausing before a step that lands beside a base's image."""
        bases, inputs = self._references.bases, dict(self._references.plain_inputs)
        for number, base in enumerate(bases):
            given = *map(complex, base.image), base.image_radius
            inputs |= {pause_input(number, k): value for k, value in enumerate(given)}
        program = around_reference(self._scene.formula.program).program
        program = with_pauses(program, tuple(base.turn for base in bases))
        self._plain, stepper = stepper_of(program, inputs, job)  # The stepper's code lives in that.
        self._work_of_step = work_of_step(self._plain)
        has_far_bases = any(base.is_far for base in bases)
        return PlainCode(stepper, self._plain.history_rows, self._plain.pause_row, has_far_bases)

    def _log_least_offset(self) -> float:
        """Smaller offsets are stepped in wide numbers."""
        if self._derived.steps_read_pixel and self._plan.views.log_least_height > _LOG_LEAST_OFFSET:
            return -math.inf  # The pixel's offset outweighs whatever underflows.
        return float(max(_LOG_LEAST_OFFSET, _LOG_LEAST_POWER / self._references.highest_order))

    def _shortcuts(self, job: Job) -> Shortcuts:
        none = Shortcuts(
            skips=_NO_TABLE,
            levels=np.zeros(1, np.int64),
            summaries=_NO_TABLE,
            iterates=np.zeros(0, np.complex128),
            probes=_NO_TABLE,
            solver=_NO_TABLE,
            is_analytic=self._derived.analytic,
            return_maps=no_return_maps(),
        )
        if not self._uses_shortcuts:
            return none
        (skips, levels), (probes, solver) = (
            self._references.skips,
            _probes_and_solver(none.is_analytic),
        )
        shortcuts = none._replace(skips=skips, levels=levels, probes=probes, solver=solver)
        if self._needs.observer:  # Return maps would pass over iterates without a summary.
            return self._summarised(shortcuts, job)
        return shortcuts._replace(return_maps=self._references.return_maps)

    def _summarised(self, shortcuts: Shortcuts, job: Job) -> Shortcuts:
        from qtbrot.engine.summaries import SkippedRuns, summaries_for  # Few pictures need it.

        column = wide.nth_in_python(layout.GAPS, self._code.variables)
        re, im, exponents = self._references.rows[:, column : column + wide.PARTS].T
        mantissas = re + 1j * im

        def runs() -> SkippedRuns:
            sizes = np.diff(shortcuts.levels)
            lengths = np.repeat(1 << np.arange(len(sizes)), sizes)
            starts = np.concatenate([np.arange(size) for size in sizes]) * lengths
            # A step's first iterate is the sample's own.
            skipped = np.minimum(lengths, len(mantissas) - starts) - 1
            return SkippedRuns(mantissas, exponents, starts + 1, skipped)

        assert self._needs.observer is not None
        summaries = summaries_for(
            self._needs.observer, self._needs.pixel, shortcuts.skips, runs, job
        )
        with np.errstate(all="ignore"):
            return shortcuts._replace(summaries=summaries, iterates=mantissas * np.exp2(exponents))

    def _turn_table(self) -> NDArray[np.void]:
        program = self._scene.formula.program
        table = np.zeros(len(program.steps), TURN_RECORD)
        table["base_at_infinity"] = -1
        for turn, step in enumerate(program.steps):
            end_tests = end_tests_of(program, step.until)
            table["end_tests"][turn] = len(end_tests)
            table["falling"][turn] = sum(test.falls << k for k, test in enumerate(end_tests))
        for number, base in enumerate(self._references.bases):
            if base.is_at_infinity:
                table["base_at_infinity"][base.turn] = number
        return table


def _lost_samples(patch: Patch) -> Counts:
    if patch.chosen.size:
        return patch.chosen.compress(patch.counts[patch.chosen] == LOST)
    return np.flatnonzero(patch.counts == LOST).astype(np.int32)
