"""A small copy of the set, and the scenes that show it."""

import math
from decimal import Decimal

from qtbrot.scene.numbers import check_range, digits, exp2, log2
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.value import Value
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, Point, View

_HEIGHT_IN_SIZES = 6  # A view's height over the minibrot's size, which shows its surroundings too.
# The least limit in periods, since each acts as one iteration of the whole set.
_LEAST_PERIODS = 1000
_LARGE = 12  # A minibrot is large in a view less than this many times its size.
_HALF_HEIGHT = 0.5  # The radius of the largest disc that a picture holds, in its heights.


class Minibrot(Value, frozen=True):
    """`size` is its scale against the whole set.

    A view with `stretch` along `stretch_angle`, measured in the plane, shows it undistorted.
    It is a copy of the set of z^power + c. Under an analytic formula, that is turned anticlockwise
    by `angle` degrees.
    """

    period: int
    nucleus: Point
    size: Decimal
    stretch: float = 1.0
    stretch_angle: float = 0.0
    power: float = 2.0
    angle: float = 0.0

    def is_large_in(self, view: View) -> bool:
        """Whether it would fill much of a view's picture."""
        return self.size * _LARGE >= view.height

    def framed(self, start: Scene) -> Scene:
        """The scene moved to show the whole minibrot."""
        with digits(4):
            return self._at(start, HEIGHT_AT_ZOOM_1 / (_HEIGHT_IN_SIZES * self.size))

    def part_way(self, start: Scene, share: float) -> Scene:
        """The scene centred on it, and zoomed by a share of the doublings that would frame it."""
        check_range(share, 0, 1, "the share of the way")
        first, last = log2(start.view.zoom), log2(self.framed(start).view.zoom)
        with digits(4):
            return self._at(start, +exp2(first + share * (last - first)))

    def repeating(self, start: Scene, times: int) -> Scene:
        """The scene in which the start's pattern is seen `power ** times` times round it, whole.

        Measured in sizes from the nucleus, each repetition takes the root of every distance.
        """
        aside = math.hypot(*start.view.locate(self.nucleus))
        log_reach = log2(start.view.height) + math.log2(_HALF_HEIGHT + aside) - log2(self.size)
        log_height = log2(self.size) + log_reach / self.power**times - math.log2(_HALF_HEIGHT)
        with digits(4):
            zoom = HEIGHT_AT_ZOOM_1 / exp2(log_height)
        return self._at(start, min(zoom, self.framed(start).view.zoom))

    def share_of_way(self, start: Scene, there: Scene) -> float:
        """How far a scene is along the way from the start, as `part_way` counts it."""
        first, last = log2(start.view.zoom), log2(self.framed(start).view.zoom)
        if first == last:
            return 1.0
        return min(max(0.0, (log2(there.view.zoom) - first) / (last - first)), 1.0)

    def _at(self, start: Scene, zoom: Decimal) -> Scene:
        angle = self.stretch_angle - start.view.rotate % 180 if self.stretch > 1 else 0.0
        view = start.view.replace(
            centre=self.nucleus, zoom=zoom, stretch=self.stretch, stretch_angle=angle
        )
        enough = min(_LEAST_PERIODS * self.period, MAX_ITERATIONS)
        return start.replace(
            view=view,
            iterations=start.iterations and max(start.iterations, enough),
            colouring=start.colouring.unlocked(),
        )
