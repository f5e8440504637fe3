"""Recent pictures, each drawn where its view lies in the present one."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QPainter, QRegion

from qtbrot.gui.canvas.placement import ScreenPlacement, placement
from qtbrot.gui.work.picture_request import RenderedTile
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

_MAX_PICTURES = 8  # Enough for one view's passes and a few earlier views.
_OCTAVES_PER_AGE = 0.25  # Doublings of blur. A newer picture beats a slightly sharper one.
_BACKDROP_HEIGHT = 12  # Pixels. So few that only the broad colours are left.
_MAX_UNSMOOTHED_SCALE = 1.5  # Times. In motion, a smaller enlargement shows no blocks.
_SMOOTH = QPainter.RenderHint.SmoothPixmapTransform


class _Picture:
    """A request's picture, transparent where its tiles have yet to come."""

    def __init__(self, first: RenderedTile) -> None:
        self.request, grid = first.request, first.request.grid
        self.depth = log2(first.request.scene.view.zoom)
        self._tiles = {first.tile}
        self._missing_pixels = grid.width * grid.height - first.tile.width * first.tile.height
        self.image = first.image
        if not self.complete:
            self.image = QImage(grid.width, grid.height, QImage.Format.Format_ARGB32_Premultiplied)
            self.image.fill(Qt.GlobalColor.transparent)
            self.paste(first)
        self.size = self.image.width(), self.image.height()

    @property
    def complete(self) -> bool:
        return self._missing_pixels <= 0

    def paste(self, rendered: RenderedTile) -> None:
        tile, image = rendered.tile, rendered.image
        with QPainter(self.image) as painter:
            painter.drawImage(tile.left, tile.top, image)
        if tile not in self._tiles:
            self._tiles.add(tile)
            self._missing_pixels -= tile.width * tile.height
        if self.complete:  # Known to be opaque, it is copied rather than blended.
            self.image.reinterpretAsFormat(QImage.Format.Format_RGB32)

    def paint(self, painter: QPainter, placed: ScreenPlacement, in_motion: bool) -> None:
        """Interpolating takes four times as long, and a slight scale in motion can do without."""
        slight = abs(placed.down) < _MAX_UNSMOOTHED_SCALE * self.size[1]
        painter.setRenderHint(_SMOOTH, not ((in_motion and slight) or placed.is_shift(*self.size)))
        painter.setTransform(placed.transform(*self.size), combine=True)
        painter.drawImage(0, 0, self.image)


class PictureStack:
    """All sizes here are in device pixels."""

    def __init__(self) -> None:
        self._pictures: list[_Picture] = []  # Newest first.
        self._last_complete: QImage | None = None
        self._blur: QImage | None = None

    @property
    def empty(self) -> bool:
        """Whether no picture was ever completed, so that painting may leave gaps."""
        return self._last_complete is None

    def add(self, rendered: RenderedTile) -> None:
        unfinished = (
            old for old in self._pictures if not old.complete and old.request == rendered.request
        )
        if not rendered.whole and (picture := next(unfinished, None)):
            picture.paste(rendered)
            self._pictures.remove(picture)
        else:
            picture = _Picture(rendered)
        self._pictures = [picture, *self._pictures[: _MAX_PICTURES - 1]]
        if picture.complete:
            self._finish(picture)

    def forget(self) -> None:
        """Drop every picture. Only the last one's mean colour stays, which spares a flash."""
        self._pictures = []
        if self._last_complete is not None:
            small = self._last_complete.scaledToHeight(4 * _BACKDROP_HEIGHT)
            smooth = Qt.TransformationMode.SmoothTransformation
            self._last_complete, self._blur = small.scaled(1, 1, mode=smooth), None

    def paint(self, painter: QPainter, view: View, grid: Grid, *, in_motion: bool) -> None:
        """Fill the grid with the best that is known of the view. Changes the painter's state."""
        bare: QRegion | None = None  # All of it.
        above: list[tuple[_Picture, ScreenPlacement, QRegion | None]] = []
        for picture, placed in self._best_first(view, grid):
            above.append((picture, placed, bare))
            if picture.complete and placed.covers(grid):
                break
            if picture.complete:
                bare = QRegion(0, 0, grid.width, grid.height) if bare is None else bare
                bare = bare.subtracted(placed.region(*picture.size))
        else:
            self._paint_backdrop(painter, grid, bare)
        for picture, placed, clip in reversed(above):
            painter.save()
            if clip is not None:
                painter.setClipRegion(clip)
            picture.paint(painter, placed, in_motion)
            painter.restore()

    def _paint_backdrop(self, painter: QPainter, grid: Grid, clip: QRegion | None) -> None:
        """Where nothing is known, a blur of the last picture is calmer than a blank."""
        if self._last_complete is None:
            return
        if self._blur is None:
            small = self._last_complete.scaledToHeight(4 * _BACKDROP_HEIGHT)
            smooth = Qt.TransformationMode.SmoothTransformation
            self._blur = small.scaledToHeight(_BACKDROP_HEIGHT, smooth)
        painter.save()
        if clip is not None:
            painter.setClipRegion(clip)
        painter.setRenderHint(_SMOOTH)
        painter.drawImage(QRect(0, 0, grid.width, grid.height), self._blur)
        painter.restore()

    def _finish(self, new: _Picture) -> None:
        """Drop the pictures that a complete one makes wrong or needless."""
        scene, grid, weights = new.request

        def still_useful(old: _Picture) -> bool:
            if old.request.dissolve_weights != weights:
                return False
            if old.request.scene == scene:
                return old.request.grid.height > grid.height and old.complete
            return old.complete and old.request.scene.replace(view=scene.view) == scene

        self._pictures = [
            new,
            *(old for old in self._pictures if old is not new and still_useful(old)),
        ]
        self._last_complete, self._blur = new.image, None

    def _best_first(self, view: View, grid: Grid) -> Iterator[tuple[_Picture, ScreenPlacement]]:
        """The usable pictures, nearest in zoom first, and among those the sharpest.

        Colours follow the view, so a sharper picture from another zoom would show as a patch.
        """
        depth = log2(view.zoom)

        def rank(entry: tuple[int, _Picture]) -> tuple[float, float]:
            age, picture = entry
            blur = abs(math.log2(grid.height / picture.request.grid.height))
            return abs(picture.depth - depth), blur + age * _OCTAVES_PER_AGE

        # Placing takes exact arithmetic, and the first picture or two usually cover everything.
        for _, picture in sorted(enumerate(self._pictures), key=rank):
            if placed := placement(picture.request, view, grid):
                yield picture, placed
