"""Lattices of samples fixed in the plane, and where a frame lies on them.

The lattice of level L has a spacing of 2^-L. It has four subgrids: subgrid 0 on its points, and the
others shifted by half a spacing. Together they are subgrid 0 of level L + 1. As a dive enlarges
subgrid 0, first subgrid 1 and then subgrids 2 and 3 fade in, so that detail never jumps.

See "Frame reuse" in docs/theory.md.
"""

import math
from decimal import Decimal
from typing import NamedTuple

import gmpy2

from qtbrot.export.settings import VideoSettings
from qtbrot.kernels.picture.frames import SUBGRIDS
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import MAX_DEPTH, digits, log2
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, MAX_COORDINATE, MIN_ZOOM, Point, View

_DENSITIES = {"draft": 0.85, "standard": 1.62, "best": 5.0}
_FADE = 0.22  # doublings of zoom
STRETCH_STEP = 0.1  # As a logarithm. Samples then lie at most 5% too far apart along one axis.
_SPARE_BITS = 160
_MARGIN = 10_000


class Bearing(NamedTuple):
    """Which way a lattice's rows and columns run. Frames that lie the same way paint fastest."""

    rotate: float = 0.0
    mirror: bool = False

    @classmethod
    def of(cls, view: View) -> "Bearing":
        return cls(view.rotate % 360, view.mirror)

    def on_lattice(self, view: View) -> tuple[complex, complex]:
        """A view's right and up as vectors across and down an unstretched lattice."""
        across, up = View(rotate=self.rotate, mirror=self.mirror).axes()
        right, view_up = (complex((axis / across).real, -(axis / up).real) for axis in view.axes())
        return right, view_up


class Lattice(NamedTuple):
    """It is stretched like the views that use it, so that on screen its cells are square.

    `stretch_angle` is in the plane, whatever the bearing.
    """

    level: int
    stretch: float
    stretch_angle: float
    bearing: Bearing = Bearing()

    @property
    def coarser(self) -> "Lattice":
        return self._replace(level=self.level - 1)

    def view(self, column: int, row: int, subgrid: int, side: int) -> View:
        """The view whose pixels, `side` to a side, are a subgrid's samples from a corner on."""
        right, up = self._axes()
        with digits(30):
            zoom = HEIGHT_AT_ZOOM_1 * Decimal(2) ** self.level / side
        view = self._upright_view.replace(zoom=zoom)
        shift = SUBGRIDS[subgrid]
        with gmpy2.context(precision=self._bits):
            x, y = 2 * column + side - 1 + shift[0], 2 * row + side - 1 + shift[1]
            centre = (gmpy2.mpc(right) * x - gmpy2.mpc(up) * y) / gmpy2.exp2(self.level + 1)
        with digits(view.places + 20):
            re, im = (round(Decimal(str(part)), view.places) for part in (centre.real, centre.imag))
        return view.replace(centre=Point(re, im))

    def locate(self, point: Point) -> tuple[int, int, complex]:
        """The column and row of the sample before a point, and the rest of the way."""
        right, up = self._axes()
        with gmpy2.context(precision=self._bits):
            re, im = gmpy2.mpfr(str(point.re)), gmpy2.mpfr(str(point.im))
            area = gmpy2.mpfr(right.real) * up.imag - gmpy2.mpfr(right.imag) * up.real
            scale = gmpy2.exp2(self.level) / area
            x, y = (
                (re * up.imag - im * up.real) * scale,
                (re * right.imag - im * right.real) * scale,
            )
            column, row = int(gmpy2.floor(x)), int(gmpy2.floor(y))
            return column, row, complex(float(x - column), float(y - row))

    @property
    def _bits(self) -> int:
        return max(self.level, 0) + _SPARE_BITS

    @property
    def _upright_view(self) -> View:
        (rotate, mirror), angle = self.bearing, self.stretch_angle - self.bearing.rotate
        return View(rotate=rotate, mirror=mirror, stretch=self.stretch, stretch_angle=angle)

    def _axes(self) -> tuple[complex, complex]:
        return self._upright_view.axes()


class LatticePlacement(NamedTuple):
    """A frame on a lattice. Positions are in spacings, as x + iy, from sample (column, row).

    Pixel (i, j) is centred on `corner + i * right + j * down`. Subgrids with no weight are left out
    of `weights`.
    """

    lattice: Lattice
    column: int
    row: int
    corner: complex
    right: complex
    down: complex
    weights: tuple[float, ...]


def density_of(settings: VideoSettings) -> float:
    """Samples in a pixel when a new subgrid begins to fade in. There are up to twice as many."""
    return settings.samples or _DENSITIES[settings.quality]


def place(
    view: View, grid: Grid, density: float, bearing: Bearing, stretch: float
) -> LatticePlacement:
    """Choose the level at which subgrid 0 has between density / 4 and `density` samples a pixel.

    The lattice has a `stretch` of its own, which must be near the view's.
    """
    level, phase = divmod(fineness(view, grid, density), 1)
    lattice = Lattice(int(level), *stretch_in_plane(view.replace(stretch=stretch)), bearing)
    column, row, centre = lattice.locate(view.centre)
    spacings = math.sqrt(density) * 2**-phase
    on_lattice = bearing.on_lattice(view.replace(stretch=view.stretch / stretch))
    right, up = (axis * spacings for axis in on_lattice)
    corner = centre - right * (grid.width - 1) / 2 + up * (grid.height - 1) / 2
    diagonal, rest = _fade(phase), _fade(phase - 0.5)
    weights = tuple(weight for weight in (1.0, diagonal, rest, rest) if weight)
    return LatticePlacement(lattice, column, row, corner, right, -up, weights)


def stretch_in_plane(view: View) -> tuple[float, float]:
    """The stretch and its angle, however the view is turned. Only equal ones share samples."""
    angle = round(view.stretch_angle + view.rotate, 9) % 180 if view.stretch != 1 else 0.0
    return view.stretch, angle


def stepped_stretch(stretch: float, first: float, last: float) -> float:
    """That of the lattice for a view on its way from one stretch to another.

    It goes in steps, so that the frames between two steps can share their samples.
    """
    if first == last:
        return first
    steps = math.ceil(abs(math.log(last / first)) / STRETCH_STEP)
    step = round(steps * math.log(stretch / first) / math.log(last / first))
    return last if step >= steps else float(first * (last / first) ** (step / steps))


def fineness(view: View, grid: Grid, density: float) -> float:
    """The level, not rounded, whose subgrid 0 would have `density` samples in each pixel."""
    return math.log2(math.sqrt(density) * grid.height) - log2(view.height)


def has_room(view: View) -> bool:
    """Whether the lattices round a view stay well within the limits of zoom and position."""
    if not view.zoom > _MARGIN * MIN_ZOOM or view.zoom.adjusted() > MAX_DEPTH - 4:
        return False
    reach = _MARGIN * float(view.height) * max(view.stretch, 1 / view.stretch)
    return abs(complex(view.centre)) + reach < MAX_COORDINATE


def _fade(phase: float) -> float:
    """No slow start: a subgrid is computed for all of the frame that it first appears in."""
    return min(max(phase / _FADE, 0.0), 1.0)
