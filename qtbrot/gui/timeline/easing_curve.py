"""An easing drawn as a curve, with two handles to bend it by."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.motion.easing import Bezier, bezier_of, ease

_MARGIN = 8  # Pixels round the graph, so that a handle at its edge stays whole.
_STEPS = 48  # Straight pieces in the curve: enough for it to look smooth.
_NUDGE = 0.02  # An arrow key's step, as a share of the graph's side.
_ARROWS = {
    Qt.Key.Key_Left: QPointF(-_NUDGE, 0),
    Qt.Key.Key_Right: QPointF(_NUDGE, 0),
    Qt.Key.Key_Up: QPointF(0, _NUDGE),
    Qt.Key.Key_Down: QPointF(0, -_NUDGE),
}


class EasingCurve(QWidget):
    """Time runs across and progress up. It shows only what it is handed."""

    def __init__(self, on_edit: Callable[[str, Gesture], None]) -> None:
        super().__init__()
        self._on_edit, self._easing, self._held = on_edit, "smooth", 0
        self._drag: Gesture | None = None
        self._nudges = Burst()
        self.setAccessibleName("Easing curve")
        self.setToolTip("Drag a handle. The arrows move it too, and Space takes the other.")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(76)

    def show_value(self, easing: str) -> None:
        self._easing = easing
        self.update()

    def handle(self, index: int) -> QPointF:
        return self._on_screen(self._points[index])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        gaps = [(self.handle(index) - event.position()).manhattanLength() for index in (0, 1)]
        self._held, self._drag = gaps.index(min(gaps)), Gesture()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            area, place = self._area, event.position()
            x, y = place.x() - area.left(), area.bottom() - place.y()
            self._move(QPointF(x / area.width(), y / area.height()), self._drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (key := Qt.Key(event.key())) in _ARROWS:
            self._move(self._points[self._held] + _ARROWS[key], self._nudges.gesture())
        elif key == Qt.Key.Key_Space:
            self._held = 1 - self._held
            self.update()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        times = [step / _STEPS for step in range(_STEPS + 1)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(palette.base())
            painter.drawRoundedRect(self.rect(), 3, 3)
            painter.setPen(QPen(palette.text(), 2))
            painter.drawPolyline(
                [self._on_screen(QPointF(t, ease(self._easing, t))) for t in times]
            )
            for index in (0, 1) if self.isEnabled() else ():
                painter.setPen(QPen(palette.placeholderText(), 1))
                painter.drawLine(self._on_screen(QPointF(index, index)), self.handle(index))
                ringed = self.hasFocus() and index == self._held
                painter.setPen(QPen(palette.text() if ringed else palette.base(), 2))
                painter.setBrush(palette.accent())
                painter.drawEllipse(self.handle(index), 5, 5)

    @property
    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)

    @property
    def _points(self) -> list[QPointF]:
        x1, y1, x2, y2 = bezier_of(self._easing)
        return [QPointF(x1, y1), QPointF(x2, y2)]

    def _on_screen(self, point: QPointF) -> QPointF:
        area = self._area
        return area.bottomLeft() + QPointF(point.x() * area.width(), -point.y() * area.height())

    def _move(self, to: QPointF, gesture: Gesture) -> None:
        points = self._points
        points[self._held] = to
        numbers = (round(min(max(part, 0), 1), 3) for p in points for part in (p.x(), p.y()))
        self._on_edit(str(Bezier(*numbers)), gesture)
