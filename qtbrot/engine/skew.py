"""Measuring how far a place is squashed, and the stretch that undoes it.

A formula with folds is not analytic, so c -> z_n can turn a small circle into a long ellipse.
"""

import math
from typing import Any, NamedTuple

import gmpy2

from qtbrot.engine.courier import Courier
from qtbrot.engine.job import Job
from qtbrot.engine.orbit import to_mpc
from qtbrot.engine.precise import Stretch
from qtbrot.engine.slopes import Slopes, first_slopes, iterate_slopes
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import MAX_STRETCH, View

_SPARE_BITS = 128


class Skew(NamedTuple):
    """The stretch that shows a place undistorted, along an angle in degrees in the plane."""

    stretch: float = 1.0
    angle: float = 0.0


def skew_of(slopes: Slopes) -> Skew:
    """The stretch under which a derivative takes circles to circles."""
    # The derivative is v -> a v + b conj(v), which stretches least where the terms oppose.
    a, b = slopes.by_re - 1j * slopes.by_im, slopes.by_re + 1j * slopes.by_im
    widest = abs(a) + abs(b)
    if not a or not b:
        return Skew()
    stretch = float(gmpy2.sqrt(widest / max(abs(abs(a) - abs(b)), widest / MAX_STRETCH)))
    return Skew(stretch, math.degrees(gmpy2.phase(-b * a.conjugate()) / 2))


def unskewed(formula: Formula, view: View, limit: int, job: Job) -> View:
    """The view, stretched so that the pattern at its centre is round. Blocks; any thread."""
    # Each step of a Julia set only turns, scales and reflects, so nothing there is squashed.
    skew = _measure(formula, view, limit, job) if formula.folds and not formula.julia else Skew()
    stretch = float(f"{skew.stretch:.6g}")
    angle = (skew.angle - view.rotate) % 180 if stretch > 1 else 0.0
    return view.replace(stretch=stretch, stretch_angle=angle)


def _measure(formula: Formula, view: View, limit: int, job: Job) -> Skew:
    c = to_mpc(view.centre, max(math.ceil(log2(view.zoom)), 0) + _SPARE_BITS)
    area = gmpy2.exp2(2 * log2(view.height))
    slopes = first_slopes(c)
    with Courier() as courier:
        while slopes.n < limit and _is_linear(slopes, area):
            job.check()
            stretch = Stretch(formula.power, formula.folds, c, c, limit - slopes.n)
            slopes = courier.run(_iterate_while_linear, stretch, slopes, area, weight=24)
    return skew_of(slopes)


def _iterate_while_linear(stretch: Stretch, slopes: Slopes, area: Any) -> Slopes:
    step, end = stretch._replace(length=1), slopes.n + stretch.length
    while slopes.n < end and _is_linear(slopes, area):
        slopes = iterate_slopes(step, slopes)
    return slopes


def _is_linear(slopes: Slopes, area: Any) -> bool:
    """Whether the view's image is still clear of 0, where the next step would wrap it round.

    Later derivatives describe only a small part of the picture.
    """
    magnification = abs((slopes.by_re.conjugate() * slopes.by_im).imag)
    return not slopes.escaped and bool(magnification * area < gmpy2.norm(slopes.z))
