"""A small picture of the parameter plane that can be zoomed and panned."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QImage, QPainter, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.placement import placement
from qtbrot.gui.model.navigator import ZOOM_STEP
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
_MARGIN = 1.1
_FAR = 100  # Map heights. Points further off are pulled in to this, so that Qt can draw them.


class PlaneMap(QWidget):
    def __init__(self, workers: Workers) -> None:
        super().__init__()
        self.formula, self.view = Formula(), View()
        self._shows_whole = False  # If so, the view follows the map's shape.
        self._picture: tuple[PictureRequest, QImage] | None = None
        self._renders = LatestJobRunner(workers, self._show_picture)
        self.setMinimumHeight(110)

    def sizeHint(self) -> QSize:
        return QSize(260, 230)

    def show_formula(self, formula: Formula) -> None:
        before, self.formula = self.formula, formula
        if _identity(formula) != _identity(before):
            self._picture = None
            self.show_whole()
        elif formula != before:  # Such as a parameter that moves.
            self._draw()

    def show_whole(self) -> None:
        aspect = max(self.width(), 1) / self.height()
        home = framed_home(self.formula, aspect)
        if home == self.formula.home:  # It was not fitted to the map's shape.
            home = home.zoomed(min(aspect / _MARGIN, 1))
        self.view, self._shows_whole = home.replace(mirror=self.formula.inverted), True
        self._draw()

    def show_view(self, view: View) -> None:
        self.view, self._shows_whole = view, False
        self._draw()

    def _draw(self) -> None:
        if self.isVisible():
            size = self.size() * self.devicePixelRatioF()
            scene = Scene(self.formula, self.view, colouring=_COLOURING)
            self._renders.submit(
                partial(_render, PictureRequest(scene, Grid(size.width(), size.height(), 2)))
            )
        self.update()

    def place_of(self, point: Point) -> QPointF:
        x, y = np.nan_to_num(self.view.locate(point), nan=_FAR).clip(-_FAR, _FAR).tolist()
        return QPointF(self.width() / 2 + x * self.height(), (0.5 - y) * self.height())

    def position(self, place: QPointF) -> tuple[float, float]:
        return Grid(self.width(), self.height()).position(place.x(), place.y())

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._shows_whole:
            self.show_whole()
        else:
            self._draw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = min(max(event.angleDelta().y() / 120, -10), 10)
        self.show_view(self.view.zoomed(ZOOM_STEP**notches, *self.position(event.position())))

    def paint_plane(self, painter: QPainter) -> None:
        """The last picture, where it lies in the present view."""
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


def _identity(formula: Formula) -> tuple[object, ...]:
    """What makes it another set altogether, in which the old view means nothing."""
    return formula.title, formula.power, formula.plane, formula.steps, formula.start, formula.until


def _render(request: PictureRequest, engine: "Engine", job: Job) -> tuple[PictureRequest, QImage]:
    return request, render_image(request.scene, request.grid, engine, job)
