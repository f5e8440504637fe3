"""The orbit of a point, drawn over the picture."""

import math
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.canvas.placement import on_screen
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import modulus
from qtbrot.scene.view import Point, View

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_LENGTH = 200  # Iterates. More lines would hide the picture.
_MOST_BITS = 1024  # An orbit this short forgets any digits beyond these.
_DEEPEST_IN_PLACE = 30  # A zoom. Deeper, nearly all of an orbit lies outside the picture.
_MAP_SIDE = 180  # Pixels, of the inset that shows the orbit then.
_MARGIN = 12  # Pixels between the inset and the canvas's edges.
_MAP_HEIGHT = 4.4  # In units of the plane: the circle of radius 2, and a little room.
# Picture heights. Escaped points are pulled in to this, so that Qt can draw them.
_FURTHEST = 100.0


class OrbitOverlay:
    def __init__(self, canvas: Canvas, workers: Workers) -> None:
        self.iterates: list[complex] = []
        self._canvas = canvas
        self._traces = LatestJobRunner(workers, self._show)
        canvas.overlays.append(self._paint)

    def follow(self, formula: Formula, point: Point | None) -> None:
        """Show a point's orbit, or none."""
        if point and formula.escapes:
            self._traces.submit(partial(trace, formula, point))
        else:
            self._traces.cancel()
            self._show([])

    def _show(self, iterates: list[complex]) -> None:
        if iterates != self.iterates:
            self.iterates = iterates
            self._canvas.update()

    def _paint(self, painter: QPainter, view: View) -> None:
        if not self.iterates:
            return
        palette, area = self._canvas.palette(), QRectF(self._canvas.rect())
        painter.save()
        if view.zoom > _DEEPEST_IN_PLACE:
            area = QRectF(area.right() - _MAP_SIDE - _MARGIN, _MARGIN, _MAP_SIDE, _MAP_SIDE)
            painter.setPen(palette.placeholderText().color())
            painter.setBrush(palette.window())
            painter.drawRoundedRect(area, 4, 4)
            radius = 2 * _MAP_SIDE / _MAP_HEIGHT
            painter.drawEllipse(area.center(), radius, radius)
            places = [z.conjugate() / _MAP_HEIGHT for z in self.iterates]
        else:
            centre, height = complex(view.centre), float(view.height)
            places = on_screen(view, [(z - centre) / height for z in self.iterates])
        near = [z * min(_FURTHEST / modulus(z), 1) if z else z for z in places]
        points = [area.center() + QPointF(z.real, z.imag) * area.height() for z in near]
        painter.setClipRect(area)
        # Lines wider than a pixel take many times as long to draw.
        for colour, drop in (palette.window(), 1), (palette.windowText(), 0):
            painter.setPen(QPen(colour, 0))
            painter.drawPolyline([point + QPointF(drop, drop) for point in points])
        painter.setPen(QPen(palette.highlight(), 5, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(points)
        painter.restore()


def trace(formula: Formula, point: Point, engine: "Engine", job: Job) -> list[complex]:
    """The first iterates, starting with the point itself. Not for the GUI thread."""
    digits = max(len(part.as_tuple().digits) for part in (point.re, point.im))
    bits = min(64 + math.ceil(digits * math.log2(10)), _MOST_BITS)
    return engine.iterates(formula, point, _LENGTH, bits, job)
