"""The Method for deep views of typed formulas."""

import copy
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Self

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.method import least_patience, rule_of
from qtbrot.engine.typed.compiling import compiled
from qtbrot.engine.typed.direct import stepper_of, work_of_step
from qtbrot.engine.typed.references import References
from qtbrot.engine.typed.renormalising import no_legs
from qtbrot.engine.typed.sites import Sites, shared_site, site_for
from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.blocks import iterate_derived, new_workspace
from qtbrot.kernels.derived.emitting import compile_derived
from qtbrot.kernels.derived.layout import LOST, Context, Integers
from qtbrot.kernels.derived.series import probes_and_solver
from qtbrot.kernels.derived.skipping import summarise
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.vector.memory import Bytes, Counts
from qtbrot.language.ending import MOST_END_TESTS, end_tests_of
from qtbrot.language.perturbation.derived import derive, pause_input, with_pauses
from qtbrot.language.perturbation.fixed import around_reference
from qtbrot.language.program import Program
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import Point, View

_LONGEST_FRUITLESS_ORBIT = 1 << 18
_WORK_OF_A_PRECISE_STEP = 1000
_LOG_FLOOR, _LOG_LEAST_POWER = -300, -800  # for an offset in doubles, and for it past a base
_CORNERS = (-1, -0.5), (1, 0.5), (-1, 0.5), (1, -0.5)
_NO_TABLE = np.zeros((0, 3))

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
        sites: Sites,
        job: Job,
        shortcuts: bool = True,
        anchors: Sequence[View] = (),
    ) -> None:
        assert scene.iterations is not None
        self._scene, self._sites, self._shortcuts = scene, sites, shortcuts
        self._job = job.part()
        self._code, self._machine_code = compiled(compile_derived, scene.formula.program, job)
        self._site = site_for(scene.formula, scene.view)
        shared = shared_site(self._site, scene.view, anchors)
        if shared and not sites.references(shared, scene.iterations, job).passes_a_singularity:
            self._site = shared
        self._prepare(scene.iterations, job)

    @property
    def patience(self) -> int:
        if (longest := self._references.longest) >= self.limit:
            return _LONGEST_FRUITLESS_ORBIT
        if self._context.legs.size:  # Then the interior is soon known, and periods cost little.
            return MAX_ITERATIONS
        return max(256 * longest, least_patience(self._scene.formula))

    def raised(self, limit: int, job: Job) -> Self:
        twin = copy.copy(self)
        twin._prepare(limit, job)
        return twin

    def work_to_raise(self, limit: int) -> int:
        return (self._references.longest >= self.limit) * limit * _WORK_OF_A_PRECISE_STEP

    def fill(self, patch: Patch, stop: Bytes) -> int:
        """Samples that a cut has parted from the reference are tried again on other references."""
        work, corners = self._fill(patch, stop), self._corners()
        while (lost := _lost(patch)).size and not stop[0]:
            first = int(lost[0])
            if corner := next(corners, None):
                site = self._site._replace(point=corner)
            else:
                site = self._site._replace(point=self._point_of(patch, first), follows_point=True)
            twin = copy.copy(self)
            twin._site = site
            twin._prepare(self.limit, self._job)
            moved = patch._replace(origin=patch.origin + (twin.centre - self.centre), chosen=lost)
            work += twin._fill(moved, stop)
            if site.follows_point and patch.counts[first] == LOST:
                patch.counts[first] = UNDECIDED  # It is on the very edge, and so on neither side.
        return work

    def _fill(self, patch: Patch, stop: Bytes) -> int:
        space = new_workspace(self._context, patch.chosen.size or patch.counts.size)
        return int(iterate_derived(self._context, patch, space, stop) * work_of_step(self._plain))

    def _corners(self) -> Iterator[Point]:
        """A cut through the view leaves one of these on each side."""
        return (self._scene.view.point_at(x, y) for x, y in _CORNERS)

    def _point_of(self, patch: Patch, sample: int) -> Point:
        row, column = divmod(sample, patch.width)
        place = patch.origin + (patch.left + column) * patch.right + (patch.top + row) * patch.down
        point, unit = self._site.point, self._unit
        with digits(self._scene.view.places + 40):
            return Point(
                point.re + Decimal(place.real) * unit, point.im + Decimal(place.imag) * unit
            )

    @property
    def _unit(self) -> Decimal:
        with digits(30):
            return Decimal(2) ** int(self._site.extent.log_furthest)

    def _prepare(self, limit: int, job: Job) -> None:
        (formula, point, extent, *_), view = self._site, self._scene.view
        program, rule = formula.program, rule_of(formula, limit, self._scene.effects)
        self.limit, self._references = limit, self._sites.references(self._site, limit, job)
        with digits(30):
            height = float(view.height / self._unit)
        self.centre, self.right, self.up = (
            x * height for x in (-view.offset_of(point), *view.axes())
        )
        references, inputs = self._references, dict(self._references.inputs)
        for k, base in enumerate(references.bases):
            given = *map(complex, base.image), base.image_radius
            inputs |= {pause_input(k, j): value for j, value in enumerate(given)}
        base_turns = tuple(base.turn for base in references.bases)
        paused = with_pauses(around_reference(program).program, base_turns)
        self._plain, stepper = stepper_of(paused, inputs, job)
        log_floor = max(_LOG_FLOOR, _LOG_LEAST_POWER / references.order)
        if derive(program).steps_read_pixel and extent.log_least > _LOG_FLOOR:
            log_floor = -np.inf  # The pixel's offset outweighs whatever underflows.
        any_far = any(base.far for base in references.bases)
        # A leg passes over the iterates that statistics would need.
        takes_legs = self._shortcuts and not (rule.texture or rule.seeks_least)
        self._context = Context(
            rule,
            self._code,
            layout.Plain(stepper, self._plain.history_rows, self._plain.pause_row, any_far),
            self._skips(rule, program),
            references.rows,
            references.base_table,
            references.legs if takes_legs else no_legs(),
            _turns(program, references),
            float(extent.log_furthest),
            float(log_floor),
            math.ceil(references.extra_bits),
        )

    def _skips(self, rule: Rule, program: Program) -> layout.Skips:
        analytic, rows = derive(program).analytic, self._references.rows
        order = float(self._references.order)
        if not self._shortcuts:
            none = _NO_TABLE
            return layout.Skips(none, np.zeros(1, np.int64), none, none, none, analytic, order)
        (steps, levels), summaries = self._references.skips, _NO_TABLE
        if rule.texture or rule.seeks_least:
            z, summaries = layout.GAPS + 3 * self._code.variables, np.empty((len(steps), 3))
            summarise(rule, rows[:, z : z + 3].copy(), levels, summaries)
        return layout.Skips(
            steps, levels, summaries, *_probes_and_solver(analytic), analytic, order
        )


def _lost(patch: Patch) -> Counts:
    if patch.chosen.size:
        return patch.chosen.compress(patch.counts[patch.chosen] == LOST)
    return np.flatnonzero(patch.counts == LOST).astype(np.int32)


def _turns(program: Program, references: References) -> Integers:
    table = np.zeros((len(program.steps), layout.FALLS + MOST_END_TESTS), np.int64)
    for turn, step in enumerate(program.steps):
        falls = [end_test.falls for end_test in end_tests_of(program, step.until)]
        table[turn, : layout.FALLS + len(falls)] = (
            len(falls),
            references.at_infinity.get(turn, -1),
            *falls,
        )
    return table
