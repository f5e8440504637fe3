"""What a search draws over the picture: how far it looks, and the point that it found."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.scene.view import Point, View

_MARK_GAP = (
    7  # Pixels from a marked point to its ring and four ticks, which leave the point in sight.
)
_MARK_REACH = 16  # Pixels to their far ends.
_FURTHEST = 2  # Picture heights from the middle. Nothing further off is on any screen.
# A light line on a dark one shows over any colours. Each has its width in pixels.
_STROKES = (QColor(0, 0, 0, 220), 4.5), (QColor(255, 255, 255), 2.0)


class Sights:
    def __init__(self, pointer: Pointer) -> None:
        self.radius: float | None = None
        """Of the ring round the pointer, in picture heights."""
        self.mark: Point | None = None
        self._canvas = pointer.canvas
        self._aimed: Point | None = None
        self._canvas.overlays.append(self._paint)
        pointer.moved.connect(self._follow)

    def show(self, radius: float | None, mark: Point | None) -> None:
        if (radius, mark) != (self.radius, self.mark):
            self.radius, self.mark = radius, mark
            self._canvas.update()

    def _follow(self, point: Point | None) -> None:
        self._aimed = point
        if self.radius:
            self._canvas.update()

    def _paint(self, painter: QPainter, view: View) -> None:
        if not (self.radius or self.mark):
            return
        pointer = self._place(view, self._aimed) if self.radius else None
        mark = self._place(view, self.mark)
        painter.save()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for colour, width in _STROKES:
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.RoundCap))
            if pointer is not None and self.radius:
                radius = self.radius * self._canvas.height()
                painter.drawEllipse(pointer, radius, radius)
            if mark is not None:
                painter.drawEllipse(mark, _MARK_GAP, _MARK_GAP)
                for way in QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1):
                    painter.drawLine(mark + way * _MARK_GAP, mark + way * _MARK_REACH)
        painter.restore()

    def _place(self, view: View, point: Point | None) -> QPointF | None:
        if point is None:
            return None
        (x, y), area = view.locate(point), QRectF(self._canvas.rect())
        if not (abs(x) < _FURTHEST and abs(y) < _FURTHEST):
            return None
        return area.center() + QPointF(x, -y) * area.height()
