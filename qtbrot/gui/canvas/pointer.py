"""What the mouse does on the canvas."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.model.navigator import ZOOM_STEP, Navigator
from qtbrot.scene.view import Point

CLICK_FACTOR = 3

GESTURES = {
    "Wheel": "Zoom about the pointer",
    "Drag": "Pan",
    "Right drag, or Shift+drag": "Zoom to a box; Esc gives it up",
    "Double click": "Zoom in",
    "Shift+double click": "Zoom out",
}

_NOTCH = 120  # In Qt's eighths of a degree.
_SMALLEST_DRAG = 4


class _Drag(NamedTuple):
    start: QPointF
    held: Point
    gesture: Gesture


class Pointer(QObject):
    moved = Signal(object)
    """The Point under the pointer, or None when it is off the canvas."""
    clicked = Signal(object)
    """The Point at which the left button went down and up without a drag."""

    def __init__(self, canvas: Canvas, document: Document, navigator: Navigator) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._navigator = canvas, document, navigator
        self._place: QPointF | None = None
        self._drag: _Drag | None = None
        self._box_corner: QPointF | None = None
        self._panning = False
        self._handlers: dict[QEvent.Type, Callable[[Any], None]] = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.MouseButtonDblClick: self._double_click,
            QEvent.Type.Wheel: self._wheel,
            QEvent.Type.Leave: self._leave,
        }
        canvas.setMouseTracking(True)
        canvas.setCursor(Qt.CursorShape.CrossCursor)
        canvas.installEventFilter(self)
        document.scene_changed.connect(self._announce)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            return self._key(event)
        if handler := self._handlers.get(event.type()):
            handler(event)
        return False

    def _press(self, event: QMouseEvent) -> None:
        self._end_drag()
        place = event.position()
        if event.button() == Qt.MouseButton.RightButton or _shifted(event):
            self._box_corner = place
        else:
            self._drag = _Drag(place, self._point_at(place), Gesture())

    def _move(self, event: QMouseEvent) -> None:
        self._place = place = event.position()
        if self._box_corner is not None:
            self._canvas.show_box(QRectF(self._box_corner, place).normalized())
        elif self._drag:
            self._pan(self._drag, place)
        self._announce()

    def _pan(self, drag: _Drag, place: QPointF) -> None:
        # A hand that shakes during a click should not leave a step in the history.
        if self._panning or (place - drag.start).manhattanLength() >= _SMALLEST_DRAG:
            self._panning = True
            self._canvas.setCursor(Qt.CursorShape.ClosedHandCursor)
            view = self._document.scene.view.holding(drag.held, *self._canvas.position(place))
            self._document.set_view(view, "Pan", drag.gesture)

    def _release(self, event: QMouseEvent) -> None:
        if self._box_corner is not None:
            self._zoom_to(QRectF(self._box_corner, event.position()).normalized())
        elif self._drag and not self._panning and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self._drag.held)
        self._end_drag()

    def _zoom_to(self, box: QRectF) -> None:
        if max(box.width(), box.height()) >= _SMALLEST_DRAG:
            share = max(box.width() / self._canvas.width(), box.height() / self._canvas.height())
            self._navigator.frame(1 / share, *self._canvas.position(box.center()))

    def _double_click(self, event: QMouseEvent) -> None:
        inwards = event.button() == Qt.MouseButton.LeftButton and not _shifted(event)
        factor = CLICK_FACTOR if inwards else 1 / CLICK_FACTOR
        self._navigator.leap(factor, *self._canvas.position(event.position()))

    def _wheel(self, event: QWheelEvent) -> None:
        if notches := event.angleDelta().y() / _NOTCH:
            self._navigator.zoom(ZOOM_STEP**notches, *self._canvas.position(event.position()))

    def _leave(self, event: QEvent) -> None:
        self._place = None
        self._announce()

    def _key(self, event: QKeyEvent) -> bool:
        """During a drag, Esc gives that up and stops nothing else."""
        if event.key() != Qt.Key.Key_Escape or not (self._drag or self._box_corner is not None):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self._end_drag()
        return True

    def _end_drag(self) -> None:
        self._drag, self._box_corner, self._panning = None, None, False
        self._canvas.show_box(None)
        self._canvas.setCursor(Qt.CursorShape.CrossCursor)

    def _point_at(self, place: QPointF) -> Point:
        return self._document.scene.view.point_at(*self._canvas.position(place))

    def _announce(self) -> None:
        self.moved.emit(None if self._place is None else self._point_at(self._place))


def _shifted(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
