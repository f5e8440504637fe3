"""A small copy of the set, and the scenes that show it."""

from decimal import Decimal

from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.value import Value
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, Point

_HEIGHT_IN_SIZES = 6  # A view's height over the minibrot's size, which shows its surroundings too.
# The least limit in periods, since each acts as one iteration of the whole set.
_LEAST_PERIODS = 1000


class Minibrot(Value, frozen=True):
    """`size` is its scale against the whole set.

    A view with `stretch` along `stretch_angle`, measured in the plane, shows it undistorted.
    """

    period: int
    nucleus: Point
    size: Decimal
    stretch: float = 1.0
    stretch_angle: float = 0.0

    def framed(self, start: Scene) -> Scene:
        """The scene moved to show the whole minibrot."""
        with digits(4):
            return self._at(start, HEIGHT_AT_ZOOM_1 / (_HEIGHT_IN_SIZES * self.size))

    def halfway(self, start: Scene) -> Scene:
        """The scene centred on it and zoomed half of the way, where the pattern doubles."""
        with digits(4):
            return self._at(start, (start.view.zoom * self.framed(start).view.zoom).sqrt())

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
