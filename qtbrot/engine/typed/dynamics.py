"""What the finder and unskewing need to know of a typed formula's orbits."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.dynamics import AIM_BETTER, AIMED_DIP, SPARE_BITS
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.perturbed import depth_of
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed.bases import Base, moved_base
from qtbrot.engine.typed.linear import Array, Maps, Matrices
from qtbrot.engine.typed.precise import Precise, State, log_modulus
from qtbrot.engine.typed.rounding import log_sizes
from qtbrot.engine.typed.steps import Extent, Steps
from qtbrot.engine.typed.tracing import Tracer
from qtbrot.language.perturbation.derived import derive
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_LOG_AIM = -16  # views. Orbits are traced until so small a part of the view has drawn apart.
_RETURNS_TRIED, _LOG_SAME = 8, -40
_PROBE_BITS = 24  # below a minibrot's own scale


class TypedDynamics:
    """A nucleus is where a critical point's orbit comes back to it, or to one just like it."""

    def __init__(self, formula: Formula, view: View, limit: int, job: Job) -> None:
        self.power = 2.0
        self._formula, self._view, self._job = formula, view, job
        derived, bits = derive(formula.program), math.ceil(max(depth_of(view), 0)) + SPARE_BITS
        self._precise = Precise(formula, derived.program, to_mpc(view.centre, bits), bits, job)
        extent = Extent(-depth_of(view) + _LOG_AIM, -math.inf)
        with self._precise.context():
            self._tracer = Tracer(derived, self._precise, extent, limit, job)
        self._targets: dict[int, Base] = {}

    def periods(self, log_radius: float) -> Iterator[int]:
        if not self._source:
            return
        steps, distances, dips = self._returns
        records = distances < np.minimum.accumulate([log_radius, *distances[:-1]])
        for period in sorted(np.flatnonzero(records).tolist(), key=lambda n: dips[n] < AIMED_DIP):
            self._targets[period] = target = self._tracer.bases.found[int(steps.bases[period])]
            self.power = target.flatness.order
            yield period

    def iterate(self, c: Any, period: int, times: int, stage: str) -> Any:
        return self._returned(c, c.precision[0], period, times * period, stage)

    def differentiate(self, c: Any, period: int, stage: str) -> Jacobian | None:
        bits = 2 * c.precision[0]
        with self._precise.at(c, bits).context():
            h = mpfr(2) ** -(bits // 2)
            z, right, up = (
                self._returned(c + d, bits, period, period, stage) for d in (0, h, h * 1j)
            )
            if z is None or right is None or up is None:
                return None
            by_re, by_im = (right - z) / h, (up - z) / h
            h = mpfr(2) ** -_PROBE_BITS / max(abs(by_re), abs(by_im), 1)
        bits = max(bits, math.ceil(-self.power * log_modulus(h)) + SPARE_BITS)
        with self._precise.at(c, bits).context():
            here, beside = (self._returned(c, bits, period, period, stage, d) for d in (0, h))
            return (
                None
                if beside is None
                else Jacobian(z, by_re, by_im, (beside - here) / h**self.power)
            )

    def has_own_period(self, found: Minibrot, bits: int) -> bool:
        precise, period = self._precise.at(to_mpc(found.nucleus, bits), bits), found.period
        with precise.context():
            start, target = self._ends(precise, period)
            states, _ = precise.run(start, 0, 2 * period, self._job)
            if start != precise.start and precise.run(precise.start, 0, 8 * period, self._job)[1]:
                return False  # It is another critical point's, and is not in this picture.
            near = [min(log_modulus(s[0] - h[0]) for h in (start, target)) for s in states]
        others = np.delete(near, [0, period, 2 * period]) if len(near) > 2 * period else None
        return others is not None and max(near[period::period]) < others.min(initial=0) - AIMED_DIP

    def advice(self) -> str:
        if len(self._formula.program.variables) > 1:
            return "a formula that carries several variables from step to step seldom has any"
        if self._source and self._gap_to_start(self._source) > _LOG_SAME:
            return "this formula has none unless it starts at a critical point"
        return AIM_BETTER

    def where_view_wraps(self, stage: str) -> Jacobian | None:
        with self._precise.context():
            steps = self._tracer.from_start().steps
        spread = self._spread(steps, self._tracer.maps(self._tracer.start[1]).B)
        reach = (spread.log_most() + spread.log_least()) / 2 + log2(self._view.height)
        n = int(np.append(reach[:-1] > steps.log_leave[:-1], True).argmax())
        by_re, by_im = (mpc(complex(*column)) for column in spread.mantissas[n].T)
        return Jacobian(mpc(0), by_re, by_im, mpc(1))

    @cached_property
    def _source(self) -> Base | None:
        """The critical point whose orbit the picture shows: the start, or one that leads to it."""
        found = self._tracer.bases.found
        if not any(base.state == self._precise.start for base in found):
            with self._precise.context():
                self._look_before_start()
        finite = (base for base in found if base.turn == 0 and not base.far)
        return min(finite, key=self._gap_to_start, default=None)

    @cached_property
    def _returns(self) -> tuple[Steps, Array, Array]:
        """For each step, log2 of how far off a nucleus is, and of how much nearer it passes."""
        assert self._source
        with self._precise.context():
            steps = self._tracer.from_base(self._source).steps
        spread = self._spread(steps, Matrices.zero(2 * steps.gaps.shape[1], 2))
        (a, b), (c, d) = spread.mantissas.transpose(1, 2, 0)
        x, y, e = steps.gaps[:, 0].T
        gaps = np.where(
            (steps.bases < 0) | (steps.turns != 0), np.inf, log_sizes(steps.gaps).max(1)
        )
        gaps[0] = np.inf
        with np.errstate(all="ignore"):
            distances = np.log2(np.hypot(d * x - b * y, a * y - c * x) / abs(a * d - b * c))
            distances = np.where(gaps < np.inf, np.fmin(distances + e - spread.e, np.inf), np.inf)
            return steps, distances, np.minimum.accumulate([2, *gaps[:-1]]) - gaps

    def _gap_to_start(self, base: Base) -> float:
        return min(log_modulus(z - self._precise.start[0]) for z, *_ in (base.state, base.image))

    def _look_before_start(self) -> None:
        """For critical points where the start's orbit most nearly comes back to it."""
        precise, turns = self._precise, len(self._precise.steps)
        states, _ = precise.run(
            precise.start, 0, len(self._tracer.from_start().steps.turns), self._job
        )
        gaps = {n: abs(states[n][0] - precise.start[0]) for n in range(1, len(states), turns)}
        for n in sorted(gaps, key=gaps.__getitem__)[:_RETURNS_TRIED]:
            self._tracer.bases.look_near(0, states[n - 1])

    def _spread(self, steps: Steps, first: Matrices) -> Matrices:
        """The derivative of each z by the pixel."""
        maps = self._tracer.maps(steps.slopes)
        return (
            Maps.joined([Maps(maps.A.cut(slice(1)), first), maps.cut(slice(-1))])
            .accumulated()
            .B.of_z()
        )

    def _ends(self, precise: Precise, period: int) -> Iterator[State]:
        """The critical points from which and to which a period leads, for another pixel."""
        assert self._source
        for base in self._source, self._targets[period]:
            is_start = base.state == self._precise.start
            yield precise.start if is_start else moved_base(precise, base, self._job)

    def _returned(
        self, c: Any, bits: int, period: int, steps: int, stage: str, nudge: Any = 0
    ) -> Any:
        """z less the period's critical point, some steps after the first critical point."""
        self._job.report(stage)
        precise = Precise(self._formula, self._formula.program, c, bits, self._job)
        with precise.context():
            (z, *rest), target = self._ends(precise, period)
            states, _ = precise.run([z + nudge, *rest], 0, steps, self._job)
            return states[-1][0] - target[0] if len(states) > steps else None
