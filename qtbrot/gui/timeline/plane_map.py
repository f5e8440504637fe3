"""A picture of the parameter plane that can be zoomed and panned."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QHideEvent, QImage, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.placement import placement
from qtbrot.gui.model.fractal_identity import are_same_fractal
from qtbrot.gui.widgets.aiming import wheel_zoom
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.whole_image import render_image
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.formula import Formula
from qtbrot.scene.framing import framed_home
from qtbrot.scene.grid import Grid
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

# Muted and dark, so that what is drawn over it stands out in either theme.
_COLOURS = "#1c2536", "#33476b", "#6f8fc2", "#8fa9d4", "#6f8fc2", "#33476b"
_COLOURING = Colouring(Palette("map", tuple((i / 6, each) for i, each in enumerate(_COLOURS))))
# View heights. A narrow map zooms out until it shows this width.
_MARGIN = 1.2
_FAR = 100  # Map heights. Points further off are pulled in to this, so that Qt can draw them.


class PlaneMap(QWidget):
    def __init__(self, workers: Workers) -> None:
        super().__init__()
        self.formula, self.view = Formula(), View()
        self._shows_whole = True  # If so, the view follows the map's shape.
        self._requested: PictureRequest | None = None
        self._picture: tuple[PictureRequest, QImage] | None = None
        self._renders = LatestJobRunner(workers, self._show_picture)
        self.setMinimumHeight(110)

    def sizeHint(self) -> QSize:
        return QSize(260, 230)

    def show_formula(self, formula: Formula) -> None:
        before, self.formula = self.formula, formula
        if not are_same_fractal(formula, before):
            self._stop_drawing()
            self._picture = None
            self.show_whole()
        self.update()

    def show_whole(self) -> None:
        aspect = max(self.width(), 1) / self.height()
        home = framed_home(self.formula, aspect)
        if home == self.formula.home:  # It was not fitted to the map's shape.
            home = home.zoomed(min(aspect / _MARGIN, 1))
        self.view, self._shows_whole = home.replace(mirror=self.formula.inverted), True
        self.update()

    def show_view(self, view: View) -> None:
        self.view, self._shows_whole = view, False
        self.update()

    def copy_view(self, other: "PlaneMap") -> None:
        if other._shows_whole:
            self.show_whole()
        else:
            self.show_view(other.view)

    def _draw(self) -> None:
        """Only painting calls this, so a map behind a tab takes no time from the canvas."""
        size = self.size() * self.devicePixelRatioF()
        scene = Scene(self.formula, self.view, colouring=_COLOURING)
        request = PictureRequest(scene, Grid(size.width(), size.height(), 2))
        if request != self._requested:
            self._requested = request
            self._renders.submit(partial(_render, request))

    def _stop_drawing(self) -> None:
        self._requested = None
        self._renders.cancel()

    def place_of(self, point: Point) -> QPointF:
        x, y = np.nan_to_num(self.view.locate(point), nan=_FAR).clip(-_FAR, _FAR).tolist()
        return QPointF(self.width() / 2 + x * self.height(), (0.5 - y) * self.height())

    def position(self, place: QPointF) -> tuple[float, float]:
        return Grid(self.width(), self.height()).position(place.x(), place.y())

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop_drawing()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._shows_whole:
            self.show_whole()

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = wheel_zoom(event)
        if factor < 1 or self.view.zoom < self.formula.deepest_zoom:
            self.show_view(self.view.zoomed(factor, *self.position(event.position())))

    def paint_plane(self, painter: QPainter) -> None:
        """The last picture, where it lies in the present view."""
        self._draw()
        painter.fillRect(self.rect(), _COLOURS[0])
        if not self._picture:
            return
        request, image = self._picture
        if placed := placement(request, self.view, Grid(self.width(), self.height())):
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(placed.transform(image.width(), image.height()), combine=True)
            painter.drawImage(0, 0, image)
            painter.restore()

    def _show_picture(self, picture: tuple[PictureRequest, QImage]) -> None:
        self._picture = picture
        self.update()


def _render(request: PictureRequest, engine: "Engine", job: Job) -> tuple[PictureRequest, QImage]:
    return request, render_image(request.scene, request.grid, engine, job)
