"""What the finder and unskewing need to know of a formula's orbits, and that for built-in ones.

Both work from an iterate and its derivative by c, at the view's precision. Built-in and typed
formulas find those in different ways, so each has its own kind of Dynamics.
See "The minibrot finder" in docs/theory.md.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from qtbrot.engine import jacobian
from qtbrot.engine.depth import depth_of
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.orbit import ReferenceOrbit
from qtbrot.engine.precise import PreciseOrbit, to_mpc
from qtbrot.kernels.reference.reach import SETTLED, OrbitState
from qtbrot.scene.formula import Formula
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

SPARE_BITS = 128
AIMED_DIP = 3  # bits
AIM_BETTER = "try nearer the middle of a pattern"

_CLOSER = 0.25  # bits
_SPARE_BITS_FOR_SKEW = 192


class CloseReturn(NamedTuple):
    """A step at which an orbit comes back near a critical point, since a nucleus is near."""

    period: int
    log_distance: float
    """log2 of how far off that nucleus is, in the plane."""
    dip: float
    """By how many bits the orbit comes nearer than ever before.

    It is large well inside the pattern round the nucleus, and 0 at about the pattern's edge.
    """
    power: float
    """The order of the critical point."""


class Dynamics(Protocol):
    """For the orbits round a view's centre. z is counted from the critical point that it nears."""

    def close_returns(self, log_radius: float) -> Iterator[CloseReturn]:
        """In order of period, those whose nucleus is within a radius and nearer than the last."""

    def iterate(self, c: Any, period: int, times: int, stage: str) -> Any:
        """z after so many periods, or None if the orbit has ended."""

    def differentiate(self, c: Any, period: int, stage: str) -> Jacobian | None:
        """Precisely enough for Newton's method to converge quadratically."""

    def has_own_period(self, found: Minibrot, bits: int) -> bool:
        """Nuclei of the period's divisors are roots too, and their sizes come out as nonsense."""

    def advice(self) -> str:
        """Words for the user, when nothing was found."""

    def where_view_wraps(self, stage: str) -> Jacobian | None:
        """At the first step where the view's image is so large that the next would wrap it round.

        Later derivatives describe only a small part of the picture.
        """


class BuiltIn:
    def __init__(self, formula: Formula, view: View, limit: int, job: Job) -> None:
        self._formula, self._view, self._limit, self._job = formula, view, limit, job
        self._orbit = ReferenceOrbit(
            formula, view.centre, math.ceil(max(depth_of(view), 0)) + SPARE_BITS
        )

    def close_returns(self, log_radius: float) -> Iterator[CloseReturn]:
        while log_radius > SETTLED:
            if not (found := self._orbit.first_return(log_radius, self._limit, self._job)):
                break
            period, log_distance = found
            yield CloseReturn(period, log_distance, self._orbit.dip(period), self._formula.power)
            log_radius = log_distance - _CLOSER

    def iterate(self, c: Any, period: int, times: int, stage: str) -> Any:
        later = jacobian.iterate(self._formula, c, times * period, self._job, stage)
        return later and later.z

    def differentiate(self, c: Any, period: int, stage: str) -> Jacobian | None:
        return jacobian.differentiate(self._formula, c, period, self._job, stage)

    def has_own_period(self, found: Minibrot, bits: int) -> bool:
        orbit = ReferenceOrbit(self._formula, found.nucleus, bits)
        first = orbit.first_return(log2(found.size) - 20, found.period, self._job)
        return first is not None and first[0] == found.period

    def advice(self) -> str:
        return AIM_BETTER

    def where_view_wraps(self, stage: str) -> Jacobian | None:
        bits = max(math.ceil(log2(self._view.zoom)), 0) + _SPARE_BITS_FOR_SKEW
        c = to_mpc(self._view.centre, bits)
        orbit = PreciseOrbit(self._formula, c, bits, OrbitState(slack=math.inf, by_area=True))
        orbit.extend(self._limit + 1, log2(self._view.height), self._job, stage)
        return self.differentiate(c, orbit.length - 1, stage)
