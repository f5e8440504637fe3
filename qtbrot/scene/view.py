"""Which part of the plane a picture shows.

Screen positions (x, y) are measured from the picture's centre, rightwards and upwards, in units
of the picture's height. They do not depend on its size in pixels.
"""

import cmath
import math
from decimal import Decimal
from typing import Self

from qtbrot.errors import InputError
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import MAX_DEPTH, MAX_DIGITS, check_decimal, check_range, digits, shorten
from qtbrot.scene.value import Value

HEIGHT_AT_ZOOM_1 = 4  # In the plane: from -2 to 2, which holds the Mandelbrot set.
MIN_ZOOM = Decimal("1e-6")  # The view is then four million high, far beyond any set.
MAX_ZOOM = Decimal(f"1e{MAX_DEPTH}")  # Numbers have digits enough for a centre at this depth.
MAX_COORDINATE = 1e9  # In the plane. It leaves room to pan at the least zoom.
MAX_STRETCH = 1e12  # A factor. Beyond it, doubles would hardly resolve the short axis.

_ZOOM_DIGITS = 15  # Significant digits of a changed zoom, whose factor is only a double.
_SPARE_DIGITS = 12  # A moved centre is kept to this many digits below the view's height.


class Point(Value, frozen=True):
    """An exact point of the complex plane."""

    re: Decimal
    im: Decimal

    def __post_init__(self) -> None:
        for part, what in (self.re, "the real part"), (self.im, "the imaginary part"):
            check_decimal(part, what)
            check_range(part, -MAX_COORDINATE, MAX_COORDINATE, what)

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))


class View(Value, frozen=True):
    """A centre, a height of 4 / zoom, and the way the picture lies on the plane.

    Angles are degrees and are never wrapped, so that whole turns can be animated. `stretch`
    lengthens the plane's share of the picture along `stretch_angle` and shortens it across.
    `mirror` turns the picture upside down.
    """

    centre: Point = Point(Decimal("-0.6"), Decimal(0))
    zoom: Decimal = Decimal("1.5")
    rotate: float = 0.0
    mirror: bool = False
    stretch: float = 1.0
    stretch_angle: float = 0.0

    def __post_init__(self) -> None:
        check_decimal(self.zoom, "zoom")
        if not MIN_ZOOM <= self.zoom <= MAX_ZOOM:
            got = shorten(str(self.zoom))
            raise InputError(f"zoom must be from 1e-6 to 1e{MAX_DEPTH}, not {got}")
        check_range(self.rotate, -1e9, 1e9, "rotation")
        check_range(self.stretch, 1 / MAX_STRETCH, MAX_STRETCH, "stretch")
        check_range(self.stretch_angle, -1e9, 1e9, "stretch angle")

    @property
    def height(self) -> Decimal:
        """The picture's height in the plane, before any stretch."""
        with digits(30):
            return HEIGHT_AT_ZOOM_1 / self.zoom

    @property
    def places(self) -> int:
        """How many decimal places of a coordinate matter at this zoom, with some to spare."""
        skew = math.ceil(abs(math.log10(self.stretch)))
        return max(self.zoom.adjusted(), 0) + skew + _SPARE_DIGITS

    def axes(self) -> tuple[complex, complex]:
        """The screen's right and up as plane vectors, in units of `height`."""
        turn, along = _direction(self.rotate), _direction(self.stretch_angle)

        def on_plane(vector: complex) -> complex:
            part = vector / along
            return turn * along * complex(part.real * self.stretch, part.imag / self.stretch)

        return on_plane(1), on_plane(-1j if self.mirror else 1j)

    def point_at(self, x: float, y: float) -> Point:
        """The point under a screen position."""
        return self._moved(self.centre, x, y)

    def offset_of(self, point: Point) -> complex:
        """The plane vector from the centre to a point, in units of `height`. May be infinite."""
        with digits(30):
            re, im = point.re - self.centre.re, point.im - self.centre.im
            return complex(float(re / self.height), float(im / self.height))

    def locate(self, point: Point) -> tuple[float, float]:
        """The screen position of a point. Not finite if it is beyond the range of floats."""
        offset, (right, up) = self.offset_of(point), self.axes()
        area = -1 if self.mirror else 1
        return (offset.conjugate() * up).imag / area, (right.conjugate() * offset).imag / area

    def panned(self, x: float, y: float) -> Self:
        """The view centred on a screen position."""
        return self.replace(centre=self.point_at(x, y))

    def zoomed(self, factor: float, x: float = 0.0, y: float = 0.0) -> Self:
        """The view magnified about a screen position, stopping at the limits of zoom."""
        with digits(_ZOOM_DIGITS):
            zoom = min(max(self.zoom * Decimal(factor), MIN_ZOOM), MAX_ZOOM)
        return self.replace(zoom=zoom).holding(self.point_at(x, y), x, y)

    def rotated(self, degrees: float) -> Self:
        """The view turned about its centre."""
        return self.replace(rotate=self.rotate + degrees)

    def holding(self, point: Point, x: float, y: float) -> Self:
        """The view moved so that a point lies at a screen position."""
        return self.replace(centre=self._moved(point, -x, -y))

    def _moved(self, start: Point, x: float, y: float) -> Point:
        if not (x or y):
            return start
        right, up = self.axes()
        step = x * right + y * up
        return Point(self._add(start.re, step.real), self._add(start.im, step.imag))

    def _add(self, coordinate: Decimal, heights: float) -> Decimal:
        if not heights:
            return coordinate
        with digits(self.places + 40):
            total = coordinate + Decimal(heights) * self.height
            total = min(max(total, Decimal(-MAX_COORDINATE)), Decimal(MAX_COORDINATE))
            return round(total, self.places).normalize()


def _direction(degrees: float) -> complex:
    """The unit vector at an angle; exact at quarter turns."""
    quarters, rest = divmod(degrees, 90)
    return (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest))


def view_from_corner(corner: Point, step: Decimal, grid: Grid) -> View:
    """The upright view whose top left pixel is `corner`, with `step` from one pixel to the next."""
    if step <= 0:
        raise InputError(f"the step must be more than 0, not {shorten(str(step))}")
    with digits(30):
        zoom = HEIGHT_AT_ZOOM_1 / (step * grid.height)
    with digits(MAX_DIGITS):
        across, down = step * (grid.width - 1) / 2, step * (grid.height - 1) / 2
        return View(Point(corner.re + across, corner.im - down), zoom)


def for_oblong_pixels(view: View, aspect: float) -> View:
    """The view as high as before, with each pixel covering `aspect` times as much across."""
    if aspect == 1:
        return view
    # A stretch by e^s along angle a is z -> z cosh s + conj(z) e^(2ia) sinh s. Two in a row make
    # z -> p z + q conj(z), which is a third one and a turn.
    own, added = math.log(view.stretch), math.log(aspect) / 2
    skew = cmath.rect(math.sinh(own), math.radians(2 * (view.stretch_angle % 180)))
    p = math.cosh(own) * math.cosh(added) + skew * math.sinh(added)
    q = math.cosh(own) * math.sinh(added) + skew * math.cosh(added)
    with digits(20):
        zoom = view.zoom / Decimal(aspect).sqrt()
    return view.replace(
        zoom=min(max(zoom, MIN_ZOOM), MAX_ZOOM),
        rotate=view.rotate % 360 + math.degrees(cmath.phase(p)),
        stretch=min(abs(p) + abs(q), MAX_STRETCH),
        stretch_angle=math.degrees(cmath.phase(q / p)) / 2,
    )
