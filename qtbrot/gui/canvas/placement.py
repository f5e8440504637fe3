"""Where the picture of one view lies in another."""

import math
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QRegion, QTransform

from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_MAX_SCALE = 256  # A picture scaled by more than this shows nothing useful.
_FURTHEST = 1e7  # Pixels. A picture further off is of no use, and might overflow Qt's integers.
_DOUBTFUL_EDGE_PIXELS = 1.5  # Rounding may leave these bare round a scaled picture.


class ScreenPlacement(NamedTuple):
    """A picture's top left corner, top edge and left edge, in pixels rightwards and downwards."""

    corner: complex
    across: complex
    down: complex

    def transform(self, width: int, height: int) -> QTransform:
        """The map from the pixels of such a picture, given its size."""
        right, down, corner = self.across / width, self.down / height, self.corner
        return QTransform(right.real, right.imag, down.real, down.imag, corner.real, corner.imag)

    def is_shift(self, width: int, height: int) -> bool:
        """Whether a picture of this size is moved by whole pixels, and that is all."""
        return self == (_rounded(self.corner), width, height * 1j)

    def covers(self, grid: Grid) -> bool:
        """Whether the picture reaches all four corners of a grid."""
        area = _cross(self.across, self.down)
        corners = [complex(x, y) - self.corner for x in (0, grid.width) for y in (0, grid.height)]
        return all(
            0 <= _cross(each, self.down) / area <= 1 and 0 <= _cross(self.across, each) / area <= 1
            for each in corners
        )

    def region(self, width: int, height: int) -> QRegion:
        """The pixels that a picture of this size is sure to fill."""
        transform = self.transform(width, height)
        margin = 0 if self.is_shift(width, height) else _DOUBTFUL_EDGE_PIXELS
        # Under a stretch, a pixel of the screen is a different share of each side.
        share = margin / abs(_cross(self.across, self.down))
        left, top = width * share * abs(self.down), height * share * abs(self.across)
        inner = QRectF(left, top, width - 2 * left, height - 2 * top)
        if not inner.isValid():
            return QRegion()
        if transform.isRotating():
            # Qt gives up on polygons that reach far outside the screen.
            outline = transform.map(inner).intersected(QRectF(0, 0, 2**14, 2**14))
            return QRegion(outline.toPolygon())
        return QRegion(transform.mapRect(inner).toRect())


def placement(request: PictureRequest, view: View, grid: Grid) -> ScreenPlacement | None:
    """Where a request lies in a picture of another view, or None if it is of no use there."""
    own_view, own = request.scene.view, request.grid
    if own_view == view and (own.width, own.height) == (grid.width, grid.height):
        return ScreenPlacement(0, grid.width, grid.height * 1j)

    octaves = log2(view.zoom) - log2(own_view.zoom) + math.log2(grid.height / own.height)
    if abs(octaves) > math.log2(_MAX_SCALE):
        return None

    (own_right, own_up), scale = own_view.axes(), math.pow(2, octaves)
    right, down = (scale * step for step in on_screen(view, [own_right, -own_up]))
    x, y = view.locate(own_view.centre)
    middle = complex(grid.width / 2 + x * grid.height, grid.height / 2 - y * grid.height)
    corner = middle - (right * own.width + down * own.height) / 2
    if not all(abs(part) < _FURTHEST for v in (corner, right, down) for part in (v.real, v.imag)):
        return None
    if abs(right - 1) + abs(down - 1j) < 1e-9 and abs(corner - _rounded(corner)) < 1e-3:
        corner, right, down = _rounded(corner), 1, 1j  # A plain copy is the quickest to paint.
    found = ScreenPlacement(corner, right * own.width, down * own.height)
    return found if abs(_cross(right, down)) > 1e-9 and _in_sight(found, grid) else None


def on_screen(view: View, vectors: list[complex]) -> list[complex]:
    """Plane vectors as they lie on the screen, rightwards and downwards, in the same units."""
    (right, up), area = view.axes(), -1 if view.mirror else 1
    return [complex(_cross(v, up), _cross(v, right)) / area for v in vectors]


def _in_sight(placed: ScreenPlacement, grid: Grid) -> bool:
    corner, across, down = placed
    middle = corner + (across + down - complex(grid.width, grid.height)) / 2
    return (
        2 * abs(middle.real) < abs(across.real) + abs(down.real) + grid.width
        and 2 * abs(middle.imag) < abs(across.imag) + abs(down.imag) + grid.height
    )


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def _rounded(place: complex) -> complex:
    return complex(round(place.real), round(place.imag))
