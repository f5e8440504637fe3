"""A typed formula's references round a point, laid out as the kernels take them.

There is a reference from the formula's start, one from each base, and one for each crossing that
the plan asks for. They lie one after another in one table, with one table of BLA steps over all of
them. See "Perturbing a typed formula" in docs/theory.md.
"""

import math

import gmpy2
import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.typed import bla
from qtbrot.engine.typed.bases import Base
from qtbrot.engine.typed.chunks import LOG_LARGEST_IN_DOUBLES, ChunkCache
from qtbrot.engine.typed.linear import Array, Maps
from qtbrot.engine.typed.orbit_rows import OrbitRows, TracedOrbit, one_after_another
from qtbrot.engine.typed.plans import Crossing, ReferencePlan
from qtbrot.engine.typed.precise import Precise, State
from qtbrot.engine.typed.precision import precise_for
from qtbrot.engine.typed.radii import Radii
from qtbrot.engine.typed.renormalising import ReturningOrbit, no_return_maps, return_maps_of
from qtbrot.engine.typed.rounding import Wide, log_sizes
from qtbrot.engine.typed.tracing import Tracer
from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.context import Crossings
from qtbrot.kernels.derived.emitting import row_length
from qtbrot.kernels.derived.layout import BASE_RECORD, Integers, StepKind
from qtbrot.language.perturbation.derived import Derived, derive
from qtbrot.language.perturbation.fixed import around_reference

_LOG_TOLERANCE = -32
"""log2 of the relative error that a BLA step may make in an offset. That is 2^-17 of a pixel."""

_LOG_TOLERANCE_WITH_FOLDS = -44
"""Stricter, since folds can later stretch an error more than they stretch the view."""

_LOG_MOST_OVERSHOOT = 16
"""An unremarkable point of a view is seldom so many bits nearer to a pole than the view is wide."""

_BITS_TO_FOLLOW = 32
"""An orbit that follows its point lasts until so many bits below the view have spread. That is a
millionth of a pixel."""

_LOG_UNDERFLOW = -1100
"""Two to this is 0 in doubles."""


class References:
    """No orbit is longer than `limit`."""

    def __init__(self, plan: ReferencePlan, limit: int, cache: ChunkCache, job: Job) -> None:
        derived = derive(plan.formula.program)
        precise = precise_for(plan, derived, job)
        with precise.context():
            tracer = _tracer_for(plan, derived, precise, limit, cache, job)
            orbits = _OrbitList(tracer, precise, plan.crossings, job)
        self.bases: list[Base] = tracer.bases.found
        self.plain_inputs = _plain_inputs(precise)
        self.passes_a_singularity = tracer.log_overshoot > _LOG_MOST_OVERSHOOT
        """Whether the point is so near a pole or a cut, beside the view, that it serves badly."""
        self.longest = max(orbit.rows.length for orbit in orbits.traced) - 1
        """The steps of the longest orbit."""
        self.highest_order = max((base.leading_term.order for base in self.bases), default=2)
        self.extra_bits = tracer.extra_bits
        """By how many bits offsets are larger than the view, since a minibrot lies outside it."""

        entry_rows = orbits.first_rows[orbits.of_bases + orbits.of_crossings]
        log_entries = np.array([base.leading_term.log_entry for base in self.bases])
        self.base_table = np.zeros(len(entry_rows), BASE_RECORD)
        self.base_table["first_row"] = entry_rows
        self.base_table["log_entry"][: len(self.bases)] = log_entries
        self.crossings = _crossing_tables(plan.crossings, len(derived.program.variables))

        rows, stored = one_after_another(orbits.traced)
        maps = tracer.maps(rows.slopes)
        log_pixel = plan.views.log_furthest_offset if derived.steps_read_pixel else -math.inf
        radii = Radii(
            rows, maps, orbits.first_rows, orbits.last_rows, entry_rows, log_entries, log_pixel
        )
        from_infinity = [base.is_far or base.has_infinite_part for base in self.bases]
        rows_from_infinity = entry_rows[np.flatnonzero(from_infinity)]
        self.rows = _step_table(derived, rows, radii, orbits.last_rows, rows_from_infinity)
        _fill_in_stored(self.rows, [*stored, tracer.start.stored])

        log_tolerance: float = _LOG_TOLERANCE if derived.analytic else _LOG_TOLERANCE_WITH_FOLDS
        log_tolerance -= 2 * plan.log_stretch + self.extra_bits + plan.extra_bits_for_colourings
        self.skips = bla.new_table(maps, radii.for_skips(log_tolerance), log_pixel)
        self.return_maps = no_return_maps()
        if derived.analytic and len(derived.program.variables) == 1:
            returning = self._returning_orbits(orbits, rows, maps, log_pixel)
            log_unit = plan.views.log_furthest_offset
            self.return_maps = return_maps_of(
                returning, len(self.bases), precise, log_unit, log_tolerance
            )

    @property
    def bytes(self) -> int:
        return int(self.rows.nbytes + self.skips.steps.nbytes)

    def _returning_orbits(
        self, orbits: "_OrbitList", rows: OrbitRows, maps: Maps, log_pixel: float
    ) -> dict[int, ReturningOrbit]:
        """The orbits that can become return maps, by base number.

        Each ends near a base, and all its steps but the first form one skip.
        """
        found = {}
        for number, (base, orbit) in enumerate(zip(self.bases, orbits.of_bases, strict=True)):
            first, last = int(orbits.first_rows[orbit]), int(orbits.last_rows[orbit])
            target, gap = int(rows.nearest_bases[last]), rows.gaps[last, 0]

            # A return map raises offsets to a whole power. A far base has no measured order.
            has_whole_order = not base.is_far and base.leading_term.order % 1 == 0
            if not has_whole_order:
                continue

            # A map can follow another only if samples would be rebased where the orbit ends.
            ends_near_a_base = (
                target >= 0 and log_sizes(gap) < self.bases[target].leading_term.log_entry
            )
            if not ends_near_a_base:
                continue

            # The skip begins at `first + 1` because the first step, from a critical point, has no
            # linear term. The map's power stands for that step.
            has_later_steps = last > first + 1
            if not has_later_steps:
                continue
            later_steps = bla.skip_between(self.skips, first + 1, last, log_pixel)

            # The map's gain is the slope of the later steps, so they must be linear somewhere.
            forms_one_skip = later_steps.log_radius > -math.inf
            if forms_one_skip:
                found[number] = ReturningOrbit(
                    base=base,
                    target=target,
                    length=last - first,
                    gap=gap,
                    first_shift=maps.B.cut([first]),
                    log_smooth_radius=float(rows.log_smooth_radii[first]),
                    later_steps=later_steps,
                )
        return found


class _OrbitList:
    """Traces all the orbits, in the order that they have in the table.

    Use it within the context of `precise`.
    """

    def __init__(
        self, tracer: Tracer, precise: Precise, crossings: tuple[Crossing, ...], job: Job
    ) -> None:
        self._tracer, self._precise, self._job = tracer, precise, job
        self.traced: list[TracedOrbit] = []
        self._origins: list[tuple[State, int]] = []
        """Each one's first state and turn."""
        self.of_bases: list[int] = []
        self.of_crossings: list[int] = []
        """The place of each one's orbit in `traced`."""
        if not self._starts_at_first_base():
            self._add(tracer.from_start(), precise.start, 0)
        self._trace_new_bases()
        for crossing in crossings:
            self._trace_crossing(crossing)
            self._trace_new_bases()

    @property
    def first_rows(self) -> Integers:
        return np.cumsum([0, *(orbit.rows.length for orbit in self.traced[:-1])])

    @property
    def last_rows(self) -> Integers:
        return np.asarray(np.cumsum([orbit.rows.length for orbit in self.traced]) - 1)

    def _starts_at_first_base(self) -> bool:
        """If every pixel does, that base's orbit serves as the start's."""
        bases = self._tracer.bases.found
        start_moves = self._tracer.start.slopes[..., : wide.EXPONENT].any()
        if start_moves or not bases:
            return False
        return bases[0].turn == 0 and bases[0].state == self._precise.start

    def _add(self, orbit: TracedOrbit, state: State, turn: int) -> int:
        self.traced.append(orbit)
        self._origins.append((state, turn))
        return len(self.traced) - 1

    def _trace_new_bases(self) -> None:
        """Tracing one may find another."""
        bases = self._tracer.bases.found
        while len(self.of_bases) < len(bases):
            base = bases[len(self.of_bases)]
            self.of_bases.append(self._add(self._tracer.from_base(base), base.state, base.turn))

    def _trace_crossing(self, crossing: Crossing) -> None:
        state, turn = self._state_at(crossing.row)
        nudges = np.reshape(crossing.nudge, (-1, wide.PARTS))
        state = [
            z + gmpy2.mpc(re, im) * gmpy2.exp2(exponent) if re or im else z
            for z, (re, im, exponent) in zip(state, nudges.tolist(), strict=True)
        ]
        orbit = self._tracer.from_nudged_state(state, turn, float(log_sizes(nudges).max()))
        self.of_crossings.append(self._add(orbit, state, turn))

    def _state_at(self, row: int) -> tuple[State, int]:
        """That of a row of the table in full precision, computed again, and its turn."""
        orbit = int(np.searchsorted(self.last_rows, row))
        state, turn = self._origins[orbit]
        for _ in range(row - int(self.first_rows[orbit])):
            *state, _ = self._precise.steps[turn](state)
            turn = (turn + 1) % len(self._precise.steps)
            self._job.check()
        return state, turn


def _tracer_for(
    plan: ReferencePlan, derived: Derived, precise: Precise, limit: int, cache: ChunkCache, job: Job
) -> Tracer:
    if not plan.follows_point:
        return Tracer(derived, precise, plan.views, limit, job, cache, ends_at_minibrots=True)
    views = plan.views._replace(log_least_height=plan.views.log_least_height - _BITS_TO_FOLLOW)
    return Tracer(derived, precise, views, limit, job, cache)


def _plain_inputs(precise: Precise) -> dict[str, complex]:
    """The inputs of the program that samples run in plain doubles, computed at the point."""
    around = around_reference(precise.formula.program)
    at_point = Precise(precise.formula, around.source, precise.pixel, precise.bits)
    with at_point.context():
        return {name: complex(at_point.fixed(node)) for name, node in around.inputs.items()}


def _crossing_tables(crossings: tuple[Crossing, ...], variables: int) -> Crossings:
    nudges = np.array([each.nudge for each in crossings], float).reshape(-1, variables, wide.PARTS)
    gaps = nudges * (-1, -1, 1)  # The mantissas are negated.
    return Crossings(
        rows=np.array([each.row for each in crossings], np.int64),
        log_nudges=log_sizes(nudges).max(1),
        gaps=gaps.reshape(len(crossings), variables * wide.PARTS),
    )


def _step_table(
    derived: Derived,
    rows: OrbitRows,
    radii: Radii,
    last_rows: Integers,
    rows_from_infinity: Integers,
) -> Array:
    """The references as layout.py has them, but for what they store. The start has a row too."""
    # Each pass over the whole table is slow, so the single columns are put together first.
    columns = np.empty((layout.GAPS, rows.length))
    columns[layout.KIND] = np.where(rows.is_wide, StepKind.WIDE, StepKind.IN_DOUBLES)
    columns[layout.KIND, last_rows] = StepKind.END
    columns[layout.KIND, rows_from_infinity] = StepKind.FROM_INFINITY
    log_radii = np.clip(radii.offset_step, _LOG_UNDERFLOW, LOG_LARGEST_IN_DOUBLES)
    columns[layout.OFFSET_STEP_RADIUS] = np.where(rows.is_wide, 0, np.exp2(log_radii))
    columns[layout.LOG_WIDE_OFFSET_STEP_RADIUS] = radii.wide_offset_step
    columns[layout.LOG_WIDE_OFFSET_STEP_RADIUS, rows_from_infinity] = -np.inf
    columns[layout.LOG_SMOOTH_RADIUS] = radii.smooth
    columns[layout.LOG_LEAVING_RADIUS] = radii.leaving
    columns[layout.LOG_GAIN] = radii.log_gains
    columns[layout.LOG_PIXEL_SHIFT] = radii.log_pixel_shifts
    columns[layout.TURN] = rows.turns
    columns[layout.NEAREST_BASE] = rows.nearest_bases
    table = np.zeros((rows.length + 1, row_length(derived)))
    table[:-1, : layout.GAPS] = columns.T
    table[:-1, layout.GAPS : layout.GAPS + rows.gaps[0].size] = rows.gaps.reshape(rows.length, -1)
    return table


def _fill_in_stored(table: NDArray[np.float64], pieces: list[Wide]) -> None:
    """They take the last columns, from the first row down."""
    row = 0
    for piece in filter(len, pieces):
        table[row : row + len(piece), -piece[0].size :] = piece.reshape(len(piece), -1)
        row += len(piece)
