"""Recent pictures, each drawn where its view lies in the present one."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QImage, QPainter, QRegion, QTransform

from qtbrot.gui.work.patch import Patch, Shot
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_MAX_LAYERS = 8
_MAX_SCALE = 256  # A picture scaled by more than this shows nothing useful.
_OCTAVES_PER_AGE = 0.25  # A newer picture beats a slightly sharper one.
_BACKDROP_HEIGHT = 12
_FURTHEST = 1e7  # pixels


class _Layer:
    """A shot's picture, transparent where its tiles have yet to come."""

    def __init__(self, first: Patch) -> None:
        self.shot, grid = first.shot, first.shot.grid
        self.depth = log2(first.shot.scene.view.zoom)
        self._tiles = {first.tile}
        self._missing_pixels = grid.width * grid.height - first.tile.width * first.tile.height
        self.image = first.image
        if not self.complete:
            self.image = QImage(grid.width, grid.height, QImage.Format.Format_ARGB32_Premultiplied)
            self.image.fill(Qt.GlobalColor.transparent)
            self.paste(first)

    @property
    def complete(self) -> bool:
        return self._missing_pixels <= 0

    def paste(self, patch: Patch) -> None:
        _, tile, image = patch
        with QPainter(self.image) as painter:
            painter.drawImage(tile.left, tile.top, image)
        if tile not in self._tiles:
            self._tiles.add(tile)
            self._missing_pixels -= tile.width * tile.height


class Layers:
    """All sizes here are in device pixels."""

    def __init__(self) -> None:
        self._layers: list[_Layer] = []  # Newest first.
        self._backdrop: QImage | None = None

    def add(self, patch: Patch) -> None:
        unfinished = (old for old in self._layers if old.shot == patch.shot and not old.complete)
        if layer := next(unfinished, None):
            layer.paste(patch)
            self._layers.remove(layer)
        else:
            layer = _Layer(patch)
        self._layers = [layer, *self._layers[: _MAX_LAYERS - 1]]
        if layer.complete:
            self._finish(layer)

    def paint(self, painter: QPainter, view: View, grid: Grid, blank: QBrush) -> None:
        """Fill the grid with the best that is known of the view."""
        whole = QRect(0, 0, grid.width, grid.height)
        bare = QRegion(whole)
        visible = []
        for layer, transform in self._best_first(view, grid):
            visible.append((layer.image, transform, bare))
            if layer.complete:
                bare = bare.subtracted(_covered(layer.image, transform))
            if bare.isEmpty():
                break
        painter.save()
        base, smooth = painter.transform(), QPainter.RenderHint.SmoothPixmapTransform
        if self._backdrop and not bare.isEmpty():
            # Where nothing is known, a blur of the last picture is calmer than a blank.
            painter.setRenderHint(smooth)
            painter.setClipRegion(bare)
            painter.drawImage(whole, self._backdrop)
        elif not bare.isEmpty():
            painter.fillRect(whole, blank)
        for image, transform, region in reversed(visible):
            painter.setTransform(base)
            painter.setClipRegion(region)
            painter.setTransform(transform * base)
            painter.setRenderHint(smooth, not _is_shift(transform))
            painter.drawImage(QPoint(), image)
        painter.restore()

    def _finish(self, new: _Layer) -> None:
        """Drop the pictures that a complete one makes wrong or needless."""
        scene, grid = new.shot

        def still_useful(old: _Layer) -> bool:
            if old.shot.scene == scene:
                return old.shot.grid.height > grid.height and old.complete
            return old.complete and old.shot.scene.replace(view=scene.view) == scene

        self._layers = [new, *(old for old in self._layers if old is not new and still_useful(old))]
        small = new.image.scaledToHeight(4 * _BACKDROP_HEIGHT)
        self._backdrop = small.scaledToHeight(
            _BACKDROP_HEIGHT, Qt.TransformationMode.SmoothTransformation
        )

    def _best_first(self, view: View, grid: Grid) -> Iterator[tuple[_Layer, QTransform]]:
        """The usable layers, nearest in zoom first, and among those the sharpest.

        Colours follow the view, so a sharper picture from another zoom would show as a patch.
        """
        depth = log2(view.zoom)

        def rank(entry: tuple[int, _Layer]) -> tuple[float, float]:
            age, layer = entry
            blur = abs(math.log2(grid.height / layer.shot.grid.height))
            return abs(layer.depth - depth), blur + age * _OCTAVES_PER_AGE

        # Placing takes exact arithmetic, and the first layer or two usually cover everything.
        for _, layer in sorted(enumerate(self._layers), key=rank):
            if (transform := placement(layer.shot, view, grid)) is not None:
                yield layer, transform


def placement(shot: Shot, view: View, grid: Grid) -> QTransform | None:
    """The map from a shot's pixels to those of another view, or None if it is of no use there."""
    own_view, own = shot.scene.view, shot.grid
    if own_view == view and (own.width, own.height) == (grid.width, grid.height):
        return QTransform()

    octaves = log2(view.zoom) - log2(own_view.zoom) + math.log2(grid.height / own.height)
    if abs(octaves) > math.log2(_MAX_SCALE):
        return None

    (own_right, own_up), scale = own_view.axes(), math.pow(2, octaves)
    right, down = (scale * step for step in on_screen(view, [own_right, -own_up]))
    x, y = view.locate(own_view.centre)
    middle = complex(grid.width / 2 + x * grid.height, grid.height / 2 - y * grid.height)
    origin = middle - (right * own.width + down * own.height) / 2
    if not all(abs(part) < _FURTHEST for v in (origin, right, down) for part in (v.real, v.imag)):
        return None
    whole = complex(round(origin.real), round(origin.imag))
    if abs(right - 1) + abs(down - 1j) < 1e-9 and abs(origin - whole) < 1e-3:
        origin, right, down = whole, 1, 1j  # A plain copy is the quickest to paint.
    transform = QTransform(right.real, right.imag, down.real, down.imag, origin.real, origin.imag)
    area = transform.mapRect(QRectF(0, 0, own.width, own.height))
    in_sight = area.intersects(QRectF(0, 0, grid.width, grid.height))
    return transform if in_sight and transform.isInvertible() else None


def on_screen(view: View, vectors: list[complex]) -> list[complex]:
    """Plane vectors as they lie on the screen, rightwards and downwards, in the same units."""
    (right, up), area = view.axes(), -1 if view.mirror else 1
    return [
        complex((v.conjugate() * up).imag, (v.conjugate() * right).imag) / area for v in vectors
    ]


def _is_shift(transform: QTransform) -> bool:
    """Whether it moves by whole pixels and does nothing else."""
    return transform == QTransform.fromTranslate(round(transform.dx()), round(transform.dy()))


def _covered(image: QImage, transform: QTransform) -> QRegion:
    """The pixels that a picture is sure to fill. Rounding leaves its very edge in doubt."""
    if _is_shift(transform):
        return QRegion(transform.mapRect(image.rect()))
    margin = 1.5 / math.sqrt(abs(transform.determinant()))
    inner = QRectF(image.rect()).adjusted(margin, margin, -margin, -margin)
    if not inner.isValid():
        return QRegion()
    if transform.isRotating():
        # Qt gives up on polygons that reach far outside the screen.
        outline = transform.map(inner).intersected(QRectF(0, 0, 2**14, 2**14))
        return QRegion(outline.toPolygon())
    return QRegion(transform.mapRect(inner).toRect())
