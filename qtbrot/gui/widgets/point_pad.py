"""A patch of the complex plane with a point to drag."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from qtbrot.gui import theme
from qtbrot.gui.model.history import Burst, Gesture

_HEIGHT = 84  # Of the pad, in pixels.
_RADIUS = 5  # Of the dot that marks the value, in pixels.
_FINE = 0.1  # The share of the pointer's motion that a fine drag follows.
_NUDGE = 0.02  # An arrow key's step, as a share of the pad's reach.
_ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}


class PointPad(QWidget):
    """Values are in half heights from its middle. With Shift the point moves a tenth as far."""

    def __init__(
        self, name: str, on_move: Callable[[complex, Gesture], None], height: int = _HEIGHT
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(f"Drag to move {name}, finely with Shift. The arrows move it too.")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setFixedHeight(height)
        self._on_move, self._value, self._origin, self._pointer = on_move, 0j, 0j, 0j
        self._drag, self._nudges, self._unit = Gesture(), Burst(), 1.0

    def show_value(self, value: complex, origin: complex, unit: float) -> None:
        """The axes cross at `origin`, and a half height stands for `unit`."""
        self._value, self._origin, self._unit = value, origin, unit
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.ACCENT if self.hasFocus() else theme.LINE))
            painter.setBrush(QColor(theme.BASE))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            painter.setPen(QColor(theme.LINE))
            origin = self._place_of(self._origin)
            painter.drawLine(QPointF(origin.x(), 0), QPointF(origin.x(), self.height()))
            painter.drawLine(QPointF(0, origin.y()), QPointF(self.width(), origin.y()))
            painter.setPen(QColor(theme.DISABLED))
            for way in -1, 1:
                tick = self._place_of(self._origin + way)
                painter.drawLine(tick - QPointF(0, 2), tick + QPointF(0, 2))
                painter.drawText(tick + QPointF(2, -3), f"{way * self._unit:.3g}")
            painter.setPen(QPen(QColor(theme.BASE), 1.5))
            painter.setBrush(QColor(theme.ACCENT))
            painter.drawEllipse(self._place_of(self._value), _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag, self._pointer = Gesture(), self._value_at(event.position())
        if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._on_move(self._pointer, self._drag)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, self._pointer = self._pointer, self._value_at(event.position())
        finely = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        moved = self._value + (self._pointer - before) * _FINE if finely else self._pointer
        self._on_move(moved, self._drag)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if way := _ARROWS.get(Qt.Key(event.key())):
            self._on_move(self._value + way * _NUDGE, self._nudges.gesture())
        else:
            super().keyPressEvent(event)

    def _place_of(self, value: complex) -> QPointF:
        half = self.height() / 2 - _RADIUS
        return QPointF(self.width() / 2 + value.real * half, self.height() / 2 - value.imag * half)

    def _value_at(self, place: QPointF) -> complex:
        half = self.height() / 2 - _RADIUS
        x = min(max(place.x(), _RADIUS), self.width() - _RADIUS) - self.width() / 2
        return complex(x / half, min(max((self.height() / 2 - place.y()) / half, -1), 1))
