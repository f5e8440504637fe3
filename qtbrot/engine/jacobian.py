"""An iterate and its derivatives by c, in arbitrary precision.

With folds an iterate is not analytic in c, so its derivative is a real 2x2 matrix. That is found
from the differences between the orbits of nearby points.
See "The minibrot finder" in docs/theory.md.
"""

import math
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.job import Job
from qtbrot.engine.precise import PreciseOrbit
from qtbrot.kernels.reference.reach import OrbitState
from qtbrot.scene.formula import Formula

_LEAST_STEP_BITS = 40  # above the precision
_STEP_BITS = 32  # below the distance to the root


class Jacobian(NamedTuple):
    """z_n; its derivatives by the real and imaginary parts of c; and dz_n/dz_1, roughly.

    With folds only the modulus of the last has a meaning.
    """

    z: Any
    by_re: Any
    by_im: Any
    by_start: Any


def iterate(formula: Formula, c: Any, n: int, job: Job, stage: str) -> Jacobian | None:
    """z_n to the precision of c, with derivatives as good as doubles. None if it escaped sooner."""
    orbit = PreciseOrbit(formula, c, c.precision[0], OrbitState(slack=math.inf))
    orbit.extend(n, -math.inf, job, stage)
    if orbit.length < n:
        return None
    by_c, by_start = orbit.state.J, orbit.state.L
    by_re, by_im = (mpc(column) * gmpy2.exp2(by_c.e) for column in (by_c.right, by_c.up))
    return Jacobian(orbit.following, by_re, by_im, mpc(by_start.right) * gmpy2.exp2(by_start.e))


def differentiate(formula: Formula, c: Any, n: int, job: Job, stage: str) -> Jacobian | None:
    """As `iterate`, with derivatives precise enough for Newton's method to converge quadratically.

    They are differences over a step much shorter than the way to the nearest root of z_n.
    """
    if not (rough := iterate(formula, c, n, job, stage)):
        return None
    bits = c.precision[0]
    with gmpy2.context(precision=bits):
        distance = abs(rough.z) / max(abs(rough.by_re), abs(rough.by_im), 1)
        log_distance = gmpy2.get_exp(distance) if distance else -bits
        step = gmpy2.exp2(max(log_distance - _STEP_BITS, _LEAST_STEP_BITS - bits))
        columns = []
        for direction in (1, 1j) if formula.folds else (1,):
            if not (moved := iterate(formula, c + step * direction, n, job, stage)):
                return None
            columns.append((moved.z - rough.z) / step)
        by_re, by_im = columns if formula.folds else (columns[0], columns[0] * 1j)
    return rough._replace(by_re=by_re, by_im=by_im)
