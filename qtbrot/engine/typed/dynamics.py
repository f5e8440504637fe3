"""What the minibrot finder and unskewing need to know of a typed formula's orbits.

For z^2 + c, a minibrot's nucleus is where the orbit of 0 comes back to 0. Here it is where the
orbit of one critical point, the *source*, comes to a critical point, the *target*. In a symmetric
formula those can differ. Derivatives are taken as differences of precise orbits. See "The minibrot
finder" in docs/theory.md, and Dynamics in engine/dynamics.py for what each public method means.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.dynamics import AIM_BETTER, AIMED_DIP, SPARE_BITS, CloseReturn
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.perturbed import depth_of
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed.bases import Base, moved_base
from qtbrot.engine.typed.linear import Array, Maps, Matrices
from qtbrot.engine.typed.orbit_rows import OrbitRows
from qtbrot.engine.typed.plans import ViewRange
from qtbrot.engine.typed.precise import Precise, State, log_modulus
from qtbrot.engine.typed.rounding import log_sizes
from qtbrot.engine.typed.tracing import Tracer
from qtbrot.kernels.derived.layout import Integers
from qtbrot.language.perturbation.derived import derive
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_AIM_BITS = 16
"""Orbits are traced until a part of the view so many bits smaller than it has spread."""

_RETURNS_TRIED = 8
"""A critical point is looked for before so many of the orbit's nearest returns to its start."""

_LOG_SAME = -40
"""log2 of the distance within which the start counts as a critical point, or its image."""

_PROBE_BITS = 24
"""The leading term of a period is measured so many bits below the minibrot's own scale."""

_PERIODS_TO_SURVIVE = 8
"""The formula's own start must stay bounded so long, for a minibrot to show in the picture."""

_LOG_FIRST_GAP = 2
"""log2 of the gap against which the first return's dip is measured."""


class _CriticalPasses(NamedTuple):
    """For each step of the source's orbit, how it passes the nearest critical point."""

    bases: Integers
    log_distances: Array
    """log2 of how far the pixel is from one whose orbit would hit that point."""
    dips: Array
    """By how many bits it passes nearer than at any earlier step."""


class TypedDynamics:
    """A Dynamics for the centre of a view."""

    def __init__(self, formula: Formula, view: View, limit: int, job: Job) -> None:
        self._formula, self._view, self._job = formula, view, job
        derived, bits = derive(formula.program), math.ceil(max(depth_of(view), 0)) + SPARE_BITS
        self._precise = Precise(formula, derived.program, to_mpc(view.centre, bits), bits, job)
        views = ViewRange(-depth_of(view) - _AIM_BITS, log_furthest_offset=-math.inf)
        with self._precise.context():
            self._tracer = Tracer(derived, self._precise, views, limit, job)
        self._targets: dict[int, Base] = {}
        """By period."""

    def close_returns(self, log_radius: float) -> Iterator[CloseReturn]:
        """The critical point that each comes near is noted as its period's target."""
        if not self._source:
            return
        bases, log_distances, dips = self._passes
        is_record = log_distances < np.minimum.accumulate([log_radius, *log_distances[:-1]])
        for period in np.flatnonzero(is_record).tolist():
            self._targets[period] = target = self._tracer.bases.found[int(bases[period])]
            log_distance, dip = float(log_distances[period]), float(dips[period])
            yield CloseReturn(period, log_distance, dip, target.leading_term.order)

    def iterate(self, c: Any, period: int, times: int, stage: str) -> Any:
        """z less the target, after some periods at c's own precision. None if the orbit ends."""
        self._job.report(stage)
        return self._miss(self._precise_at(c, c.precision[0]), period, times * period)

    def differentiate(self, c: Any, period: int, stage: str) -> Jacobian | None:
        """How far one period misses the target, and how that changes with c and with the start."""
        self._job.report(stage)
        precise = self._precise_at(c, 2 * c.precision[0])  # Differences cancel half the bits.
        with precise.context():
            h = mpfr(2) ** -(precise.bits // 2)
            beside = (self._precise_at(c + step, precise.bits) for step in (h, h * 1j))
            miss, right, up = (self._miss(each, period, period) for each in (precise, *beside))
            if miss is None or right is None or up is None:
                return None
            by_re, by_im = (right - miss) / h, (up - miss) / h
            nudge = mpfr(2) ** -_PROBE_BITS / max(abs(by_re), abs(by_im), 1)
        factor = self._leading_factor(precise, period, nudge)
        return None if factor is None else Jacobian(miss, by_re, by_im, factor)

    def has_own_period(self, found: Minibrot, bits: int) -> bool:
        """Whether its orbit comes back far nearer after each period than at any step between."""
        precise, period = self._precise.at(to_mpc(found.nucleus, bits), bits), found.period
        with precise.context():
            source, target = self._source_and_target(precise, period)
            if source != precise.start:
                steps = _PERIODS_TO_SURVIVE * period
                _, start_escapes = precise.run(precise.start, 0, steps, self._job)
                if start_escapes:  # It is another critical point's, and is not in this picture.
                    return False
            states, _ = precise.run(source, 0, 2 * period, self._job)
            log_gaps = [
                min(log_modulus(z - source[0]), log_modulus(z - target[0])) for z, *_ in states
            ]
        if len(log_gaps) <= 2 * period:
            return False
        between = np.delete(log_gaps, [0, period, 2 * period])
        return bool(max(log_gaps[period::period]) < between.min(initial=0) - AIMED_DIP)

    def advice(self) -> str:
        """For a user whose search has found nothing."""
        if len(self._formula.program.variables) > 1:
            return "a formula that carries several variables from step to step seldom has any"
        if self._source and self._log_gap_to_start(self._source) > _LOG_SAME:
            return "this formula has none unless it starts at a critical point"
        return AIM_BETTER

    def where_view_wraps(self, stage: str) -> Jacobian | None:
        """The derivative of z by the pixel, at the step where the view has spread to a base.

        The pattern on screen is round if the view is round there. Only the derivative is filled in.
        """
        with self._precise.context():
            rows = self._tracer.from_start().rows
        spreads = self._derivatives_of_z(rows, self._tracer.maps(self._tracer.start.slopes).B)
        log_sizes_of_view = (spreads.log_most() + spreads.log_least()) / 2 + log2(self._view.height)
        has_wrapped = log_sizes_of_view > rows.log_leaving_radii
        has_wrapped[-1] = True
        by_re, by_im = (
            mpc(complex(*column)) for column in spreads.mantissas[has_wrapped.argmax()].T
        )
        return Jacobian(mpc(0), by_re, by_im, mpc(1))

    @cached_property
    def _source(self) -> Base | None:
        """The critical point whose orbit the picture shows: the start, or one that leads to it."""
        found = self._tracer.bases.found
        if not any(base.state == self._precise.start for base in found):
            with self._precise.context():
                self._look_before_start()
        finite = (base for base in found if base.turn == 0 and not base.is_far)
        return min(finite, key=self._log_gap_to_start, default=None)

    @cached_property
    def _passes(self) -> _CriticalPasses:
        """One step of Newton's method from each pass tells how far off its nucleus is."""
        assert self._source
        with self._precise.context():
            rows = self._tracer.from_base(self._source).rows
        spreads = self._derivatives_of_z(rows, Matrices.zero(2 * len(self._source.state), 2))
        log_gaps = log_sizes(rows.gaps).max(1)
        log_gaps[(rows.nearest_bases < 0) | (rows.turns != 0)] = np.inf
        log_gaps[0] = np.inf
        (a, b), (c, d) = spreads.mantissas.transpose(1, 2, 0)
        x, y, exponents = rows.gaps[:, 0].T
        with np.errstate(all="ignore"):  # The gap, through the inverse of the derivative.
            lengths = np.hypot(d * x - b * y, a * y - c * x) / abs(a * d - b * c)
            log_distances = np.log2(lengths) + exponents - spreads.e
            log_distances[np.isnan(log_distances) | (log_gaps == np.inf)] = np.inf
            dips = np.minimum.accumulate([_LOG_FIRST_GAP, *log_gaps[:-1]]) - log_gaps
        return _CriticalPasses(rows.nearest_bases, log_distances, dips)

    def _log_gap_to_start(self, base: Base) -> float:
        """log2 of how far the formula's start is from a base, or from its image if that is less."""
        return min(log_modulus(z - self._precise.start[0]) for z, *_ in (base.state, base.image))

    def _look_before_start(self) -> None:
        """If the start is the image of a critical point, the orbit passes that just before each
        time that it nearly comes back to the start. So look for one there."""
        precise, turns = self._precise, len(self._precise.steps)
        states, _ = precise.run(precise.start, 0, self._tracer.from_start().rows.length, self._job)
        gaps = {n: abs(states[n][0] - precise.start[0]) for n in range(1, len(states), turns)}
        for n in sorted(gaps, key=gaps.__getitem__)[:_RETURNS_TRIED]:
            self._tracer.bases.look_near(0, states[n - 1])

    def _derivatives_of_z(self, rows: OrbitRows, first: Matrices) -> Matrices:
        """That of each row's z by the pixel, given that of the first state."""
        start = Maps(Matrices.identity(first.mantissas.shape[1]), first)
        steps = self._tracer.maps(rows.slopes).cut(slice(-1))
        return Maps.joined([start, steps]).accumulated().B.of_z()

    def _precise_at(self, c: Any, bits: int) -> Precise:
        return Precise(self._formula, self._formula.program, c, bits, self._job)

    def _source_and_target(self, precise: Precise, period: int) -> tuple[State, State]:
        """Those of a period, where they are at the pixel of `precise`."""
        assert self._source

        def moved(base: Base) -> State:
            is_start = base.state == self._precise.start
            return precise.start if is_start else moved_base(precise, base, self._job)

        return moved(self._source), moved(self._targets[period])

    def _miss(self, precise: Precise, period: int, steps: int, nudge: Any = 0) -> Any:
        """z less a period's target, some steps after the source plus a nudge. None if it ends."""
        with precise.context():
            (z, *rest), target = self._source_and_target(precise, period)
            states, _ = precise.run([z + nudge, *rest], 0, steps, self._job)
            return states[-1][0] - target[0] if len(states) > steps else None

    def _leading_factor(self, precise: Precise, period: int, nudge: Any) -> Any:
        """One period takes the source plus h to about this times h^power. None if it ends."""
        power = self._targets[period].leading_term.order
        bits = max(precise.bits, math.ceil(-power * log_modulus(nudge)) + SPARE_BITS)
        precise = precise.at(precise.pixel, bits)
        here, beside = (self._miss(precise, period, period, each) for each in (0, nudge))
        with precise.context():
            return None if beside is None else (beside - here) / nudge**power
