from decimal import Decimal

import numpy as np
import pytest
from gmpy2 import mpc

from qtbrot.engine.jacobian import Jacobian
from qtbrot.engine.job import Job
from qtbrot.engine.skew import skew_of, unskewed
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import Point, View

SHIP = Formula("burning-ship")
PLACE = Point(Decimal("0.53355"), Decimal("-1.26175"))


def _distortion(view, steps):
    """The ratio of the axes of a small circle's image, by finite differences in decimals."""

    def iterated(c):
        x = y = Decimal(0)
        for _ in range(steps):
            x, y = x * x - y * y + c.re, 2 * abs(x * y) + c.im
        return np.array([x, y])

    with digits(80):
        middle = iterated(view.centre)
        columns = [iterated(view.point_at(*side)) - middle for side in ((1, 0), (0, 1))]
    return np.linalg.cond(np.array(columns, float))


def test_a_derivative_that_squashes_the_imaginary_axis_is_stretched_along_it():
    stretch, angle = skew_of(Jacobian(mpc(0), mpc(9), mpc(1j), mpc(1)))
    assert (stretch, angle % 180) == pytest.approx((3, 90))


@pytest.mark.parametrize(("rotate", "mirror"), [(0.0, False), (250.0, True)])
def test_unskewing_makes_circles_round(rotate, mirror):
    view = View(PLACE, Decimal("1e30"), rotate, mirror)
    result = unskewed(SHIP, view, 10, Job())
    assert _distortion(view, 10) > 1.5
    assert _distortion(result, 10) == pytest.approx(1, abs=1e-4)
    assert unskewed(SHIP, result, 10, Job()) == result


@pytest.mark.parametrize("formula", [Formula(), SHIP.replace(julia=PLACE), Formula("newton")])
def test_formulas_that_keep_angles_lose_their_stretch(formula):
    assert unskewed(formula, View(stretch=3.0, stretch_angle=20.0), 100, Job()) == View()
