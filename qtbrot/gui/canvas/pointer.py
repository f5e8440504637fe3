"""What the mouse does on the canvas."""

import cmath
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QInputEvent, QKeyEvent, QMouseEvent, QWheelEvent

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.canvas.flight import Flight
from qtbrot.gui.canvas.scrolling import Scrolling
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.model.navigator import Navigator, turned
from qtbrot.scene.view import Point

CLICK_FACTOR = 3  # The magnification of one click: small enough to see where it led.

_HOLD_MS = 280  # A button held longer than a click takes starts a flight.
_FLYING_SPEED = 1.6  # Doublings a second.
_SMALLEST_DRAG = 4  # Pixels. A hand moves a little during a click.
_DRIFT = 16  # Pixels. A held button still starts a flight if the pointer has moved less.
_FASTER_PER_NOTCH = 1.25  # Times the flying speed, so that about three notches double it.
_LEAST_FACTOR = 0.125  # The slowest that the wheel can set, times the usual speed.
_MOST_FACTOR = 8.0  # The fastest, likewise.


class _Drag(NamedTuple):
    start: QPointF
    held: Point
    gesture: Gesture
    turns: bool


class Pointer(QObject):
    moved = Signal(object)
    """The Point under the pointer, or None when it is off the canvas."""
    clicked = Signal(object)
    """The Point at which the left button went down and up without a drag."""
    pressed = Signal()
    landed = Signal()
    """A flight has ended."""
    paced = Signal(float)
    """The user has chosen another `speed_factor` with the wheel."""

    def __init__(self, canvas: Canvas, document: Document, navigator: Navigator) -> None:
        super().__init__(canvas)
        self.canvas, self.document, self.navigator = canvas, document, navigator
        self._place: QPointF | None = None
        self._drag: _Drag | None = None
        self._box_corner: QPointF | None = None
        self._panning = False
        self._last = QPointF()
        self.speed_factor = 1.0
        self.flight = Flight(document, self)
        self._flights: list[Flight] = []
        self.add_flight(self.flight)
        self._hold = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._hold.timeout.connect(self._take_off)
        self._scrolling = Scrolling(canvas, document, navigator)
        self._handlers: dict[QEvent.Type, Callable[[Any], None]] = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.MouseButtonDblClick: self._double_click,
            QEvent.Type.WindowDeactivate: self._deactivate,
            QEvent.Type.FocusOut: self._deactivate,
            QEvent.Type.Leave: self._leave,
        }
        canvas.setMouseTracking(True)
        canvas.setCursor(Qt.CursorShape.CrossCursor)
        canvas.installEventFilter(self)
        document.scene_noted.connect(self._announce)

    def add_flight(self, flight: Flight) -> None:
        """Have a press or Esc end it, as they end the pointer's own."""

        def land() -> None:
            self.navigator.aim = flight.aim
            self.landed.emit()

        self._flights.append(flight)
        flight.ended.connect(land)

    def set_speed_factor(self, factor: float) -> None:
        """Of every flight, against its usual speed."""
        self.speed_factor = factor
        for flight in self._flights:
            flight.factor = factor

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            return self._key(event)
        if isinstance(event, QWheelEvent) and self.flight.active:
            factor = self.speed_factor * _FASTER_PER_NOTCH ** (event.angleDelta().y() / 120)
            self.paced.emit(min(max(factor, _LEAST_FACTOR), _MOST_FACTOR))
            return True
        if handler := self._handlers.get(event.type()):
            handler(event)
        return False

    def _press(self, event: QMouseEvent) -> None:
        self._end_drag()
        self.pressed.emit()
        self._place = self._last = place = event.position()
        if event.button() == Qt.MouseButton.MiddleButton:
            self._fly(inwards=not _shifted(event))
            return
        if event.button() == Qt.MouseButton.RightButton or _shifted(event):
            self._box_corner = place
        else:
            turns = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            self._drag = _Drag(place, self._point_at(place), Gesture(), turns)
        if event.modifiers() == Qt.KeyboardModifier.NoModifier:
            self._hold.start()

    def _take_off(self) -> None:
        """A button has been held for long enough to mean neither a click nor a drag."""
        self._fly(inwards=self._drag is not None)

    def _fly(self, *, inwards: bool) -> None:
        self._end_drag()
        self.flight.aim = (0.0, 0.0) if self._place is None else self.canvas.position(self._place)
        self.flight.start(_FLYING_SPEED if inwards else -_FLYING_SPEED)

    def _move(self, event: QMouseEvent) -> None:
        self._place = place = event.position()
        self.canvas.attend(place)
        if self.flight.active:
            self.flight.steer(*self.canvas.position(place))
            return
        start = self._drag.start if self._drag else self._box_corner
        # A hand that shakes during a click should not leave a step in the history.
        least = _DRIFT if self._hold.isActive() else _SMALLEST_DRAG
        if start is not None and (place - start).manhattanLength() >= least:
            self._hold.stop()
            self._panning = True
        if self._panning and self._drag:
            self.canvas.setCursor(Qt.CursorShape.ClosedHandCursor)
            (self._turn if self._drag.turns else self._pan)(self._drag, place)
            self._last = place
        elif self._panning and start is not None:
            self.canvas.show_box(QRectF(start, place).normalized())
        self._announce()

    def _pan(self, drag: _Drag, place: QPointF) -> None:
        (x0, y0), (x1, y1) = self.canvas.position(drag.start), self.canvas.position(place)
        across, up = self.canvas.snapped(x1 - x0, y1 - y0)
        view = self.document.scene.view.holding(drag.held, x0 + across, y0 + up)
        self.document.set_view(view, "Pan", drag.gesture)

    def _turn(self, drag: _Drag, place: QPointF) -> None:
        old, new = (complex(*self.canvas.position(each)) for each in (self._last, place))
        clockwise = math.degrees(cmath.phase(old * new.conjugate()))
        view = turned(self.document.scene.view, clockwise)
        self.document.set_view(view, "Rotate", drag.gesture)

    def _release(self, event: QMouseEvent) -> None:
        if self._hold.isActive():  # It was a short drag after all, if it moved.
            self._hold.stop()
            self._move(event)
        if self._box_corner is not None:
            self._zoom_to(QRectF(self._box_corner, event.position()).normalized())
        elif self._drag and not self._panning and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self._drag.held)
        self._end_drag()

    def _zoom_to(self, box: QRectF) -> None:
        if max(box.width(), box.height()) >= _SMALLEST_DRAG:
            share = max(box.width() / self.canvas.width(), box.height() / self.canvas.height())
            self.navigator.frame(1 / share, *self.canvas.position(box.center()))

    def _double_click(self, event: QMouseEvent) -> None:
        inwards = event.button() == Qt.MouseButton.LeftButton and not _shifted(event)
        factor = CLICK_FACTOR if inwards else 1 / CLICK_FACTOR
        before, place = self.document.scene.view, self.canvas.position(event.position())
        self.navigator.zoom_at(factor, *place)
        self.canvas.ease_from(before, *place)

    def _deactivate(self, event: QEvent) -> None:
        """The release of a held button may now go to another window."""
        self._hold.stop()
        self.flight.stop()

    def _leave(self, event: QEvent) -> None:
        self._place = None
        self.canvas.attend(None)
        self._announce()

    def _key(self, event: QKeyEvent) -> bool:
        """F flies while it is held. Esc gives up a drag or a flight, and stops nothing else."""
        if event.key() == Qt.Key.Key_F and not event.isAutoRepeat():
            self._fly_by_key(event)
        held = self._drag or self._box_corner is not None or any(f.active for f in self._flights)
        if event.key() != Qt.Key.Key_Escape or not held:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self._end_drag()
        return True

    def _fly_by_key(self, event: QKeyEvent) -> None:
        plain = not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        if event.type() == QEvent.Type.KeyPress and plain:
            self.pressed.emit()
            self._fly(inwards=not _shifted(event))
        elif event.type() == QEvent.Type.KeyRelease:
            self.flight.stop()

    def _end_drag(self) -> None:
        self._hold.stop()
        for flight in self._flights:
            flight.stop()
        self._drag, self._box_corner, self._panning = None, None, False
        self.canvas.show_box(None)
        self.canvas.setCursor(Qt.CursorShape.CrossCursor)

    def _point_at(self, place: QPointF) -> Point:
        return self.document.scene.view.point_at(*self.canvas.position(place))

    def _announce(self) -> None:
        self.moved.emit(None if self._place is None else self._point_at(self._place))


def _shifted(event: QInputEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
