"""A gradient, with a handle for each stop."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from qtbrot.colour import stops
from qtbrot.colour.gradient import swatch
from qtbrot.gui.images import to_image
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.scene.palette import MAX_STOPS, Palette

Key = Qt.Key

_HANDLE = 7  # Its radius, in pixels.
_MARGIN = _HANDLE + 3  # Pixels beside the bar, so that a handle at either end stays whole.
_NUDGE = 0.005  # The share of the gradient by which an arrow key moves a stop.
_ARROW_STEPS: dict[int, int] = {Key.Key_Left: -1, Key.Key_Right: 1}
_HELP = (
    "Drag a stop to move it, and double-click it to choose its colour. Click the gradient to add "
    "one.\nKeys: Left and Right select, Shift+Left and Shift+Right move, Insert adds, Delete "
    "removes, Enter chooses the colour."
)


class GradientBar(QWidget):
    """Asks `on_edit(palette, title, gesture)` for changes, and shows only what it is handed."""

    selected = Signal()
    colour_wanted = Signal()

    def __init__(
        self, gradient: Palette, on_edit: Callable[[Palette, str, Gesture | None], None]
    ) -> None:
        super().__init__()
        self.gradient, self.index = gradient, 0
        self._on_edit = on_edit
        self._drag: Gesture | None = None
        self._grip = 0.0
        self._nudges = Burst()
        self.setAccessibleName("Gradient")
        self.setToolTip(_HELP)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(80)

    def sizeHint(self) -> QSize:
        return QSize(520, 80)

    def show_gradient(self, gradient: Palette) -> None:
        self.gradient = gradient
        self._select(self.index)

    def handle(self, index: int) -> QPointF:
        """The middle of a stop's handle."""
        strip = self._strip()
        x = strip.left() + self.gradient.stops[index][0] * strip.width()
        return QPointF(x, self.height() - _MARGIN)

    def add_stop(self) -> None:
        """Halfway from the selected stop to the next."""
        positions = [position for position, _ in self.gradient.stops]
        following = [*positions, positions[0] + 1][self.index + 1]
        self._add((positions[self.index] + following) / 2 % 1, None)

    def remove_stop(self) -> None:
        if len(self.gradient.stops) > 1:
            self._on_edit(stops.removed(self.gradient, self.index), "Remove Colour", None)

    def move_stop(self, position: float, gesture: Gesture | None = None) -> None:
        self._edit(*stops.moved(self.gradient, self.index, position), "Move Colour", gesture)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        x, self._drag, self._grip = event.position().x(), Gesture(), 0.0
        distances = [abs(self.handle(i).x() - x) for i in range(len(self.gradient.stops))]
        if (least := min(distances)) <= _HANDLE:
            self._select(distances.index(least))
            self._grip = self.handle(self.index).x() - x
        else:
            self._add(self._position(x), self._drag)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self.move_stop(self._position(event.position().x() + self._grip), self._drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.colour_wanted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        step = _ARROW_STEPS.get(key, 0)
        if step and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            position = self.gradient.stops[self.index][0] + step * _NUDGE
            self.move_stop(_tidy(position), self._nudges.gesture())
        elif step:
            self._select((self.index + step) % len(self.gradient.stops))
        elif key == Key.Key_Insert:
            self.add_stop()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.remove_stop()
        elif key in (Key.Key_Return, Key.Key_Enter):
            self.colour_wanted.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        strip, count = self._strip(), len(self.gradient.stops)
        with QPainter(self) as painter:
            width = max(round(strip.width() * self.devicePixelRatioF()), 1)
            painter.drawImage(strip, to_image(swatch(self.gradient, width)[None]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(self.palette().windowText().color())
            # Handles that would hide one another say nothing, so then only one is drawn.
            for index in range(count if count * _HANDLE < strip.width() else 0):
                self._paint_handle(painter, index, _HANDLE - 1)
            ring = self.palette().highlight() if self.hasFocus() else self.palette().windowText()
            painter.setPen(QPen(ring, 2.5))
            self._paint_handle(painter, self.index, _HANDLE + 1)

    def _paint_handle(self, painter: QPainter, index: int, radius: int) -> None:
        middle = self.handle(index)
        painter.drawLine(QPointF(middle.x(), self._strip().bottom()), middle)
        painter.setBrush(QColor(self.gradient.stops[index][1]))
        painter.drawEllipse(middle, radius, radius)

    def _strip(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_MARGIN, 0, -_MARGIN, -2 * _MARGIN - 3)

    def _position(self, x: float) -> float:
        return _tidy((x - self._strip().left()) / self._strip().width())

    def _add(self, position: float, gesture: Gesture | None) -> None:
        if len(self.gradient.stops) < MAX_STOPS:
            self._edit(*stops.added(self.gradient, position), "Add Colour", gesture)

    def _edit(self, gradient: Palette, index: int, title: str, gesture: Gesture | None) -> None:
        self._on_edit(gradient, title, gesture)
        self._select(index)

    def _select(self, index: int) -> None:
        self.index = min(index, len(self.gradient.stops) - 1)
        self.selected.emit()
        self.update()


def _tidy(position: float) -> float:
    return round(min(max(position, 0.0), 1.0), 4)
