"""A palette over a chequerboard, with its opacity as a curve whose points can be dragged."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from qtbrot.colour.gradient import opacities_at
from qtbrot.gui import theme
from qtbrot.gui.colours import opacity_stops
from qtbrot.gui.colours.opacity_stops import Stop
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.widgets.miniatures import palette_image
from qtbrot.scene.palette import MAX_STOPS, Palette

Key = Qt.Key

_HANDLE = 5  # Its radius, in pixels.
_MARGIN = 10  # Pixels round the strip, as beside the gradient's own.
_HEIGHT = 84  # Pixels.
_CHECK = 8  # Pixels along the side of a square of the chequerboard.
_NUDGE_ACROSS = 0.005  # The share of the gradient by which an arrow key moves a point.
_NUDGE_UP = 0.05  # The opacity that one adds.
_ACROSS: dict[int, int] = {Key.Key_Left: -1, Key.Key_Right: 1}
_UP: dict[int, int] = {Key.Key_Down: -1, Key.Key_Up: 1}
_HELP = (
    "The opacity: solid at the top and clear at the bottom. Drag a point, or click to add one.\n"
    "Keys: Left and Right select, Up, Down, Shift+Left and Shift+Right move, Insert adds, Delete "
    "removes."
)


class OpacityBar(QWidget):
    """Asks `on_edit(palette, title, gesture)` for changes, and shows only what it is handed."""

    selected = Signal()

    def __init__(
        self, gradient: Palette, on_edit: Callable[[Palette, str, Gesture | None], None]
    ) -> None:
        super().__init__()
        self.gradient, self.index = gradient, 0
        self._on_edit, self._nudges, self._grip = on_edit, Burst(), QPointF()
        self._drag: Gesture | None = None
        self.setAccessibleName("Opacity along the gradient")
        self.setToolTip(_HELP)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFixedHeight(_HEIGHT)

    @property
    def point(self) -> Stop:
        return self._stops[self.index]

    @property
    def _stops(self) -> tuple[Stop, ...]:
        """An opaque palette is shown with one point, which holds the curve up as others come."""
        return self.gradient.opacities or ((0.0, 1.0),)

    def show_gradient(self, gradient: Palette) -> None:
        self.gradient = gradient
        self._select(self.index)

    def place_of(self, stop: Stop) -> QPointF:
        strip = self._strip()
        return strip.bottomLeft() + QPointF(stop[0] * strip.width(), -stop[1] * strip.height())

    def move_point(self, position: float, opacity: float, gesture: Gesture | None = None) -> None:
        moved = opacity_stops.moved(self.gradient, self.index, (position, opacity))
        self._edit(*moved, "Change Opacity", gesture)

    def remove_point(self) -> None:
        self._on_edit(opacity_stops.removed(self.gradient, self.index), "Remove Opacity", None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        place, self._drag, self._grip = event.position(), Gesture(), QPointF()
        distances = [(self.place_of(stop) - place).manhattanLength() for stop in self._stops]
        if (least := min(distances)) <= 3 * _HANDLE:
            self._select(distances.index(least))
            self._grip = self.place_of(self.point) - place
        else:
            self._add(self._stop_at(place), self._drag)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self.move_point(*self._stop_at(event.position() + self._grip), self._drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, (position, opacity) = event.key(), self.point
        across, up = _ACROSS.get(key, 0), _UP.get(key, 0)
        if up or (across and event.modifiers() & Qt.KeyboardModifier.ShiftModifier):
            position, opacity = position + across * _NUDGE_ACROSS, opacity + up * _NUDGE_UP
            self.move_point(_tidy(position), _tidy(opacity), self._nudges.gesture())
        elif across:
            self._select((self.index + across) % len(self._stops))
        elif key == Key.Key_Insert:
            following = [*(each for each, _ in self._stops), self._stops[0][0] + 1][self.index + 1]
            self._add((_tidy((position + following) / 2 % 1), opacity), None)
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.remove_point()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        strip, ratio = self._strip(), self.devicePixelRatioF()
        positions = np.linspace(0, 1 - 1e-9, max(round(strip.width()), 2))
        opacities = opacities_at(self.gradient, positions)
        curve = [self.place_of(stop) for stop in zip(positions, opacities, strict=True)]
        with QPainter(self) as painter:
            size = (strip.size() * ratio).toSize()
            painter.drawImage(strip, palette_image(self.gradient, size, round(_CHECK * ratio)))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, width in (QColor(0, 0, 0, 160), 3.5), (QColor("white"), 1.5):
                painter.setPen(QPen(colour, width))
                painter.drawPolyline(curve)
            painter.setPen(QPen(QColor("black"), 1))
            for index, stop in enumerate(self._stops):
                is_selected = index == self.index
                painter.setBrush(QColor(theme.ACCENT if is_selected else "white"))
                radius = _HANDLE + (2 if is_selected and self.hasFocus() else 0)
                painter.drawEllipse(self.place_of(stop), radius, radius)

    def _strip(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)

    def _stop_at(self, place: QPointF) -> Stop:
        strip = self._strip()
        across, up = place.x() - strip.left(), strip.bottom() - place.y()
        return _tidy(across / strip.width()), _tidy(up / strip.height())

    def _add(self, stop: Stop, gesture: Gesture | None) -> None:
        if len(self._stops) < MAX_STOPS:
            shown = self.gradient.replace(opacities=self._stops)
            self._edit(*opacity_stops.added(shown, stop), "Add Opacity", gesture)

    def _edit(self, gradient: Palette, index: int, title: str, gesture: Gesture | None) -> None:
        self._on_edit(gradient, title, gesture)
        self._select(index)

    def _select(self, index: int) -> None:
        self.index = min(index, len(self._stops) - 1)
        self.selected.emit()
        self.update()


def _tidy(share: float) -> float:
    return round(min(max(share, 0.0), 1.0), 3)
