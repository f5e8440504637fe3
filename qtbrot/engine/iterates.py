"""The first iterates of one point, for drawing its orbit over the picture."""

import cmath
import math
from itertools import islice

from qtbrot.engine.job import Job
from qtbrot.engine.precise import PreciseOrbit, to_mpc
from qtbrot.kernels.reference.reach import OrbitState
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point


def first_iterates(
    formula: Formula, point: Point, count: int, bits: int, job: Job
) -> list[complex]:
    """They begin with the point itself. A typed formula's are in doubles, whatever `bits` is."""
    first = 0 if formula.julia else 1
    if formula.is_typed:
        iterates = orbit_of(formula.program, formula.inputs | {PIXEL: complex(point)})
        return list(filter(cmath.isfinite, islice(iterates, first, first + count)))
    orbit = PreciseOrbit(formula, to_mpc(point, bits), bits, OrbitState(slack=math.inf))
    orbit.extend(first + count, -math.inf, job, "Tracing the orbit")
    return list(map(complex, orbit.rounded.Z.values[first : orbit.length]))
