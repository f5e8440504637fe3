"""A point's orbit with its derivatives by the point, for any formula and at any depth.

The derivatives are differences between precise orbits of points very close together. That needs
nothing of a formula but its steps, and serves for folds and for Julia sets too.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import Precise
from qtbrot.scene.formula import Formula

_STEPS_AT_ONCE = 256  # Of each orbit. More would run far past the step that the caller stops at.
_DERIVATIVE_BITS = 64  # A derivative only guides a search, so it is kept no more precisely.


class Slope(NamedTuple):
    """A real-linear map of the plane, given by what it makes of 1 and of i."""

    by_re: Any
    by_im: Any

    def minus(self, other: "Slope") -> "Slope":
        return Slope(self.by_re - other.by_re, self.by_im - other.by_im)

    @property
    def area(self) -> Any:
        """Its determinant, which is negative if it mirrors."""
        return _cross(self.by_re, self.by_im)

    def of(self, vector: Any) -> Any:
        return self.by_re * vector.real + self.by_im * vector.imag

    def solved_for(self, image: Any) -> Any:
        """The vector that it takes to an image. It is not finite if there is none."""
        return mpc(_cross(image, self.by_im), _cross(self.by_re, image)) / self.area


class Iterate(NamedTuple):
    """z at one step, and how that changes with the point."""

    z: Any
    slope: Slope
    bend: Any
    """The second derivative, along the real axis."""


def iterates_at(formula: Formula, point: Any, spacing: Any, job: Job) -> Iterator[Iterate]:
    """From the start until the orbit ends. Take them within a context of the point's precision.

    `spacing` is the distance to the neighbouring points.
    """
    bits, is_analytic = point.precision[0], formula.is_analytic
    offsets = (0, spacing, -spacing) if is_analytic else (0, spacing, -spacing, spacing * 1j)
    orbits = [Precise(formula, formula.program, point + each, bits, job) for each in offsets]
    states = [orbit.start for orbit in orbits]
    for first in count(0, _STEPS_AT_ONCE):
        with orbits[0].context():
            runs = [
                orbit.run(state, first, _STEPS_AT_ONCE, job)[0]
                for orbit, state in zip(orbits, states, strict=True)
            ]
        states = [run.pop() for run in runs]
        for (z, *_), (right, *_), (left, *_), *above in zip(*runs, strict=False):
            by_re = mpc((right - left) / (2 * spacing), precision=_DERIVATIVE_BITS)
            by_im = (above[0][0] - z) / spacing if above else by_re * 1j
            slope = Slope(by_re, mpc(by_im, precision=_DERIVATIVE_BITS))
            bend = mpc((right - z + (left - z)) / spacing**2, precision=_DERIVATIVE_BITS)
            yield Iterate(z, slope, bend)
        if min(map(len, runs)) < _STEPS_AT_ONCE:
            return


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real


def reach_of(iterate: Iterate) -> Any:
    """About how far from the point an iterate stays linear in it."""
    return abs(iterate.slope.by_re) / abs(iterate.bend) if iterate.bend != 0 else gmpy2.inf()
