"""A point's orbit with its derivatives by the point, for any formula and at any depth.

The derivatives are differences between precise orbits of points very close together. That needs
nothing of a formula but its steps, and serves for folds and for Julia sets too.
"""

from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import Precise
from qtbrot.scene.formula import Formula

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

    @property
    def reach(self) -> Any:
        """About how far from the point it stays linear."""
        return abs(self.slope.by_re) / abs(self.bend) if self.bend != 0 else gmpy2.inf()


class NearbyOrbits:
    """The orbit of a point, and those of its neighbours at a `spacing`.

    Call its methods within a context of the point's precision. Derivatives cost more than steps do,
    so they are taken only of the iterates that are asked for.
    """

    def __init__(self, formula: Formula, point: Any, spacing: Any, job: Job) -> None:
        self._spacing, self._job = spacing, job
        offsets = [0, spacing, -spacing, *([] if formula.is_analytic else [spacing * 1j])]
        bits = point.precision[0]
        self._steppers = [Precise(formula, formula.program, point + x, bits, job) for x in offsets]
        self._states = [stepper.start for stepper in self._steppers]
        self._orbits = [[state[0]] for state in self._states]
        self.has_ended = False
        """Whether any of the orbits has."""

    def __len__(self) -> int:
        return min(map(len, self._orbits))

    @property
    def values(self) -> list[Any]:
        """The point's own z, from its start."""
        return self._orbits[0]

    def extend(self, steps: int) -> None:
        turn = len(self) - 1
        for index, stepper in enumerate(self._steppers):
            with stepper.context():
                states, has_ended = stepper.run(self._states[index], turn, steps, self._job)
            self._states[index] = states[-1]
            self._orbits[index] += (z for z, *_ in states[1:])
            self.has_ended |= has_ended

    def at(self, step: int) -> Iterate:
        z, right, left, *above = (orbit[step] for orbit in self._orbits)
        across, bend = right - left, (right - z) + (left - z)
        up = above[0] - z if above else across * 0.5j
        with gmpy2.context(precision=_DERIVATIVE_BITS):
            slope = Slope(across / (2 * self._spacing), up / self._spacing)
            return Iterate(z, slope, bend / self._spacing**2)


def _cross(a: Any, b: Any) -> Any:
    return a.real * b.imag - a.imag * b.real
