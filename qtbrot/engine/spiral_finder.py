"""Finding the centre of a spiral or a branch point: a Misiurewicz point.

The orbit of such a point lands on a repelling cycle, so that of a point near it follows the cycle
for a while. Each period that it follows tells how far off the point is. Where two periods in a row
agree on that, Newton's method solves z_(q+p) = z_q. See "Endless zooms" in docs/theory.md.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.depth import depth_of
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.nearby_orbits import Iterate, NearbyOrbits, Slope
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.skew import Skew, skew_of
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.spiral_centre import SpiralCentre
from qtbrot.scene.view import Point, View

SPARE_DOUBLINGS = 128
"""The point is found precisely enough to zoom this far past the view in which it was found."""

_SPARE_BITS = 256  # Beyond the view's depth: the spare doublings, and what differences cancel.
_SPACING_BITS = 48  # Below the view's height, between the points whose orbits are compared.
_LONGEST_ORBIT = 2_000_000  # Iterates, which are all kept at full precision.
_STEPS_AT_ONCE = 256  # Between two looks at how far an orbit has bent.
_DOUBLE_ERROR = 1e-14  # Relative. Iterates that are nearer than this are the same in doubles.
# Patterns of these sizes are looked for, in view heights. A hand aims no better than the last.
_PATTERN_SIZES = tuple(2.0**-k for k in range(-1, 7))
_MOST_DISAGREEMENT = 0.5  # Between two periods' estimates, as a share of the distance.
_MOST_ROUNDS = 16  # Of Newton's method.
_LEAST_MULTIPLIER = 1 + 1e-6  # Below this the cycle does not repel, or too slowly to tell.
_LEAST_TWIST = 1e-9  # A multiplier with a smaller imaginary share is real, and needs no stretch.


class _Candidate(NamedTuple):
    """Candidates sort with the likeliest first."""

    remoteness: float
    """The distance to its point, over the size of its pattern."""
    period: int
    preperiod: int
    """A step by which the orbit is on the cycle, though perhaps not the first."""


def spiral_centres(
    formula: Formula, view: View, radius: float, limit: int, job: Job
) -> Iterator[SpiralCentre]:
    """Those within a radius of a view's centre, in view heights, with the likeliest first."""
    bits = math.ceil(max(depth_of(view), 0) + abs(math.log2(view.stretch))) + _SPARE_BITS
    search = _Search(formula, to_mpc(view.centre, bits), mpfr(str(view.height)), job)
    with gmpy2.context(precision=bits):
        candidates = sorted(set(search.candidates(radius, min(limit, _LONGEST_ORBIT))))
    tried = set[int]()
    for candidate in candidates:
        if candidate.period in tried:  # One cycle is seen at several sizes.
            continue
        tried.add(candidate.period)
        with gmpy2.context(precision=bits):
            found = search.solved(candidate, radius)
        if found:
            yield found


class _Search:
    """Call its methods within a context of the centre's precision."""

    def __init__(self, formula: Formula, centre: Any, height: Any, job: Job) -> None:
        self._formula, self._centre, self._height, self._job = formula, centre, height, job
        self._spacing = height * mpfr(2) ** -_SPACING_BITS

    def candidates(self, radius: float, limit: int) -> Iterator[_Candidate]:
        """For each size, the shortest cycle that the orbit follows until that size is bent."""
        orbits, sizes = self._orbits(self._centre), list(_PATTERN_SIZES)
        while sizes and len(orbits) < limit and not orbits.has_ended:
            first = len(orbits)
            self._job.report("Looking for a spiral or a branch point", first / limit)
            orbits.extend(_STEPS_AT_ONCE)
            if not orbits.has_ended and orbits.at(len(orbits) - 1).reach > sizes[0] * self._height:
                continue
            for step in range(first, len(orbits)):
                while sizes and orbits.at(step).reach < sizes[0] * self._height:
                    if candidate := self._cycle_until(orbits, step - 1, sizes.pop(0), radius):
                        yield candidate

    def _cycle_until(
        self, orbits: NearbyOrbits, last: int, size: float, radius: float
    ) -> _Candidate | None:
        third, furthest = orbits.at(last), min(radius, size)
        for period in self._possible_periods(orbits, last, furthest):
            self._job.check()
            first, second = orbits.at(last - 2 * period), orbits.at(last - period)
            step = _newton_step(second, third) / self._height
            distance = max(float(abs(step)), _PATTERN_SIZES[-1] / 2)
            disagreement = abs(_newton_step(first, second) / self._height - step)
            if abs(step) < furthest and disagreement < distance * _MOST_DISAGREEMENT:
                return _Candidate(distance / size, period, last - 2 * period)
        return None

    def _possible_periods(self, orbits: NearbyOrbits, last: int, furthest: float) -> list[int]:
        """A quick test in doubles, which leaves few to be tried precisely.

        On a repelling cycle, neither period misses by more than twice the distance to the point
        times the last slope.
        """
        turns = len(self._formula.program.steps)
        z = np.array([complex(each) for each in orbits.values[last::-1]])
        periods = np.arange(turns, last // 2 + 1, turns)
        slope = max(map(abs, orbits.at(last).slope))
        most = float(2 * furthest * self._height * slope) + _DOUBLE_ERROR * abs(z[0])
        later, earlier = abs(z[0] - z[periods]), abs(z[periods] - z[2 * periods])
        return list(periods[(later <= most) & (earlier <= most)].tolist())

    def solved(self, candidate: _Candidate, radius: float) -> SpiralCentre | None:
        """None if Newton's method strays, or finds a cycle that does not repel."""
        _, period, preperiod = candidate
        point, enough = self._centre, self._height * mpfr(2) ** -(SPARE_DOUBLINGS + 16)
        for attempt in range(_MOST_ROUNDS):
            self._job.report(f"Solving for a cycle of period {period}, round {attempt + 1}")
            orbits = self._orbits(point)
            orbits.extend(preperiod + 2 * period)
            if orbits.has_ended:
                return None
            on_cycle = [orbits.at(preperiod + k * period) for k in range(3)]
            step = _newton_step(*on_cycle[:2])
            point -= step
            if not abs(point - self._centre) < 2 * radius * self._height:
                return None
            if abs(step) < enough:
                return self._described(point, period, on_cycle)
        return None

    def _described(self, point: Any, period: int, on_cycle: list[Iterate]) -> SpiralCentre | None:
        """Each period multiplies an orbit's miss of the cycle, and so the slope of that miss."""
        first, second, third = (each.slope for each in on_cycle)
        before, after = second.minus(first), third.minus(second)
        growth = Slope(*(after.of(before.solved_for(mpc(each))) for each in (1, 1j)))
        if growth.area < 0:  # One period mirrors the picture, so only two bring it back.
            growth, period = Slope(growth.of(growth.by_re), growth.of(growth.by_im)), 2 * period
        multiplier = complex(growth.by_re - 1j * growth.by_im) / 2
        if not _LEAST_MULTIPLIER < abs(multiplier) < math.inf:
            return None
        if before.area < 0:
            multiplier = multiplier.conjugate()
        skew = Skew()
        if not self._formula.is_analytic and abs(multiplier.imag / abs(multiplier)) > _LEAST_TWIST:
            skew = skew_of(Jacobian(mpc(0), before.by_re, before.by_im, mpc(1)))
        places = math.ceil((SPARE_DOUBLINGS - float(gmpy2.log2(self._height))) * math.log10(2))
        with digits(places + 10):
            re, im = (
                round(Decimal(str(x)), places).normalize() + 0 for x in (point.real, point.imag)
            )
        return SpiralCentre.with_multiplier(Point(re, im), period, multiplier, *skew)

    def _orbits(self, point: Any) -> NearbyOrbits:
        return NearbyOrbits(self._formula, point, self._spacing, self._job)


def _newton_step(earlier: Iterate, later: Iterate) -> Any:
    """From the point at which the two would be equal, to that of their orbit."""
    return later.slope.minus(earlier.slope).solved_for(later.z - earlier.z)
