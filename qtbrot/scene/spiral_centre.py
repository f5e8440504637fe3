"""A point about which the picture repeats as one zooms in."""

import cmath
import math
from decimal import Decimal

from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits, exp2
from qtbrot.scene.value import Value
from qtbrot.scene.view import Point, View

_ZOOM_DIGITS = 15  # Significant digits of a zoom, whose factor is only a double.


class SpiralCentre(Value, frozen=True):
    """The centre of a spiral, a branch point or a tip: a Misiurewicz point.

    Its orbit lands on a cycle that repels. The picture about it comes again after each `doublings`
    of zoom and a turn of the view by `turn` degrees, with counts that are higher by `period`. That
    is so in a view with `stretch` along `stretch_angle`, which is measured in the plane.
    """

    point: Point
    period: int
    doublings: float
    turn: float
    stretch: float = 1.0
    stretch_angle: float = 0.0

    @classmethod
    def with_multiplier(
        cls, point: Point, period: int, multiplier: complex, stretch: float, stretch_angle: float
    ) -> "SpiralCentre":
        """The picture comes again where distances from the point are divided by the multiplier."""
        doublings, turn = math.log2(abs(multiplier)), -math.degrees(cmath.phase(multiplier))
        return cls(point, period, doublings, turn, stretch, stretch_angle)

    def turn_after(self, periods: int) -> float:
        """The least turn, in degrees, that brings the picture back after some periods."""
        return math.remainder(periods * self.turn, 360)

    def centred(self, view: View) -> View:
        """A view moved to the point, and stretched as it needs."""
        angle = (self.stretch_angle - view.rotate) % 180 if self.stretch > 1 else 0.0
        return view.replace(centre=self.point, stretch=self.stretch, stretch_angle=angle)

    def after(self, view: View, periods: int) -> View:
        """The deeper view that shows the same picture as a centred one."""
        turn = self.turn_after(periods)
        with digits(_ZOOM_DIGITS):
            zoom = Decimal(view.zoom * exp2(periods * self.doublings))
        angle = view.stretch_angle - turn if self.stretch > 1 else 0.0
        return view.replace(zoom=zoom, rotate=view.rotate + turn, stretch_angle=angle)


def endless_hindrance(formula: Formula) -> str | None:
    """Why a formula has no endless zooms, if it has none."""
    if not formula.escapes:
        return f"a {formula.family.title} fractal has no endless zooms"
    return formula.hindrance and f"this formula has no endless zooms, since {formula.hindrance}"
