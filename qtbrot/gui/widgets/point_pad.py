"""A patch of the complex plane with a point to drag, which can be zoomed and panned."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from qtbrot.gui import theme
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.widgets.aiming import AIMING_HINT, arrow_step, motion_share, wheel_zoom

MovePoint = Callable[[complex, Gesture], None]

_RADIUS = 5  # Of the dot that marks the value, in pixels.
_NUDGE = 0.02  # An arrow key's step, as a share of the pad's reach.
_PLACES = 4  # Decimal places below the size of the reach: a tenth of a pixel of a large pad.
_MOST_ZOOM = 1e6  # Times the home view. Values then still have digits to spare in a double.
_LEAST_ZOOM = 1 / 64  # Likewise. For a value further off, typing is quicker.
_LEAST_GRID_GAP = 26  # Pixels between the lines of the grid.
_LABEL_GAP = 3  # Pixels between a number and its line.


class PointPad(QWidget):
    """Its *reach* is the distance in the plane from its middle to its top."""

    view_changed = Signal()

    def __init__(self, name: str, on_move: MovePoint) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(f"Drag to move {name}, or use the arrows. {AIMING_HINT}")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._on_move, self._value = on_move, 0j
        self._middle, self._reach = self._home = 0j, 1.0
        self._pointer, self._aim = QPointF(), 0j  # The aim is the value before it is rounded.
        self._drag: Gesture | None = None
        self._nudges = Burst()

    @property
    def is_at_home(self) -> bool:
        return (self._middle, self._reach) == self._home

    def show_value(self, value: complex, middle: complex, reach: float) -> None:
        """`middle` and `reach` are the home view. A pad that shows the value holds still."""
        was_at_home, has_moved = self.is_at_home, value != self._value
        self._value = value
        if not (self._drag or (self.isVisible() and self._is_in_sight(value))):
            self._home = middle, reach
            if was_at_home:
                self.go_home()
            if has_moved and self.isVisible() and not self._is_in_sight(value):
                self._show_view(value, self._reach)
        self.update()

    def go_home(self) -> None:
        self._show_view(*self._home)

    def place_of(self, value: complex) -> QPointF:
        offset = (value - self._middle) * self._scale
        return QPointF(self.width() / 2 + offset.real, self.height() / 2 - offset.imag)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BASE))
            self._paint_grid(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.ACCENT if self.hasFocus() else theme.LINE))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            if self._is_in_sight(self._value):
                painter.setPen(QPen(QColor(theme.BASE), 1.5))
                painter.setBrush(QColor(theme.ACCENT))
                painter.drawEllipse(self.place_of(self._value), _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer, self._aim = event.position(), self._value
        self._drag = Gesture() if event.button() == Qt.MouseButton.LeftButton else None
        if self._drag and motion_share(event) == 1:
            self._move_to(self._value_at(self._pointer), self._drag)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved, self._pointer = event.position() - self._pointer, event.position()
        step = complex(moved.x(), -moved.y()) / self._scale
        if self._drag:
            self._move_to(self._aim + step * motion_share(event), self._drag)
        else:
            self._show_view(self._middle - step, self._reach)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        home_reach, held = self._home[1], self._value_at(event.position())
        reach = self._reach / wheel_zoom(event)
        reach = min(max(reach, home_reach / _MOST_ZOOM), home_reach / _LEAST_ZOOM)
        self._show_view(held + (self._middle - held) * reach / self._reach, reach)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := arrow_step(event):
            self._move_to(self._value + step * _NUDGE * self._reach, self._nudges.gesture())
        else:
            super().keyPressEvent(event)

    @property
    def _scale(self) -> float:
        """Pixels for a length of 1 in the plane."""
        return max(self.height() / 2 - _RADIUS, 1) / self._reach

    def _value_at(self, place: QPointF) -> complex:
        offset = complex(place.x() - self.width() / 2, self.height() / 2 - place.y())
        return self._middle + offset / self._scale

    def _is_in_sight(self, value: complex) -> bool:
        return QRectF(self.rect()).contains(self.place_of(value))

    def _show_view(self, middle: complex, reach: float) -> None:
        self._middle, self._reach = middle, reach
        self.view_changed.emit()
        self.update()

    def _move_to(self, aim: complex, gesture: Gesture) -> None:
        """With no more digits than the pad's zoom calls for. A drag stops at the pad's edges."""
        self._aim = aim
        if self._drag:
            place = self.place_of(aim)
            x = min(max(place.x(), _RADIUS), self.width() - _RADIUS)
            y = min(max(place.y(), _RADIUS), self.height() - _RADIUS)
            aim = self._value_at(QPointF(x, y))
        places = _PLACES - math.floor(math.log10(self._reach))
        self._on_move(complex(round(aim.real, places), round(aim.imag, places)), gesture)

    def _paint_grid(self, painter: QPainter) -> None:
        """Lines at round values, which are written along the bottom and the left."""
        step, width, height = _round_up(_LEAST_GRID_GAP / self._scale), self.width(), self.height()
        low, high = self._value_at(QPointF(0, height)), self._value_at(QPointF(width, 0))
        across = _multiples(step, low.real, high.real)
        up = _multiples(step, low.imag, high.imag)
        for value in across:
            painter.fillRect(round(self.place_of(value).x()), 0, 1, height, _line_colour(value))
        for value in up:
            painter.fillRect(0, round(self.place_of(value * 1j).y()), width, 1, _line_colour(value))
        painter.setPen(QColor(theme.MUTED))
        font, free_from = self.fontMetrics(), 0.0
        for value in across:
            x, text = self.place_of(value).x() + _LABEL_GAP, f"{value:.12g}"
            if free_from <= x <= width - font.horizontalAdvance(text):
                painter.drawText(QPointF(x, height - _LABEL_GAP), text)
                free_from = x + font.horizontalAdvance(f"{text}0")
        for value in filter(None, up):
            y = self.place_of(value * 1j).y() - _LABEL_GAP
            if font.ascent() <= y <= height - font.height():
                painter.drawText(QPointF(_LABEL_GAP, y), f"{value:.12g}i")


def _line_colour(value: float) -> QColor:
    """The axes stand out from the rest of the grid."""
    return QColor(theme.RAISED if value else theme.DISABLED)


def _round_up(length: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(length))
    return next((k * power for k in (1, 2, 5) if k * power >= length), 10 * power)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
