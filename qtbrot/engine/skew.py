"""Measuring how far a place is squashed, and the stretch that undoes it.

A formula with folds is not analytic, so c -> z_n can turn a small circle into a long ellipse.

See "The minibrot finder" in docs/theory.md.
"""

import math
from typing import NamedTuple

import gmpy2

from qtbrot.engine.dynamics import BuiltIn, Dynamics
from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.typed.dynamics import TypedDynamics
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import MAX_STRETCH, View

_STAGE = "Measuring the skew"


class Skew(NamedTuple):
    """The stretch that shows a place undistorted, along an angle in degrees in the plane."""

    stretch: float = 1.0
    angle: float = 0.0


def skew_of(jacobian: Jacobian) -> Skew:
    """The stretch under which a derivative takes circles to circles."""
    # The derivative is v -> a v + b conj(v), which stretches least where the terms oppose.
    a, b = jacobian.by_re - 1j * jacobian.by_im, jacobian.by_re + 1j * jacobian.by_im
    widest = abs(a) + abs(b)
    if a == 0 or b == 0:
        return Skew()
    stretch = float(gmpy2.sqrt(widest / max(abs(abs(a) - abs(b)), widest / MAX_STRETCH)))
    return Skew(stretch, math.degrees(gmpy2.phase(-b * a.conjugate()) / 2))


def unskewed(formula: Formula, view: View, limit: int, job: Job) -> View:
    """The view, stretched so that the pattern at its centre is round. Blocks; any thread."""
    formula = formula.as_built_in() or formula
    jacobian = formula.skews and dynamics_of(formula, view, limit, job).where_view_wraps(_STAGE)
    skew = skew_of(jacobian) if jacobian else Skew()
    stretch = float(f"{skew.stretch:.6g}")
    angle = (skew.angle - view.rotate) % 180 if stretch > 1 else 0.0
    return view.replace(stretch=stretch, stretch_angle=angle)


def dynamics_of(formula: Formula, view: View, limit: int, job: Job) -> Dynamics:
    formula = formula.as_built_in() or formula
    return (TypedDynamics if formula.is_typed else BuiltIn)(formula, view, limit, job)
