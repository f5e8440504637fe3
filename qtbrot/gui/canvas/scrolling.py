"""What wheels and trackpads do on the canvas."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QInputDevice, QNativeGestureEvent, QWheelEvent

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.navigator import ZOOM_STEP, Navigator

_NOTCH = 120  # In Qt's eighths of a degree.
_MOST_NOTCHES = 20  # In one event, so that a wild report cannot overflow the zoom.
_LEAST_PINCH = 0.1  # The least magnification of one event, which must stay above 0.


class Scrolling(QObject):
    def __init__(self, canvas: Canvas, document: Document, navigator: Navigator) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._navigator = canvas, document, navigator
        canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self._wheel(event)
        elif isinstance(event, QNativeGestureEvent):
            self._gesture(event)
        else:
            return False
        return True

    def _wheel(self, event: QWheelEvent) -> None:
        fingers = event.deviceType() == QInputDevice.DeviceType.TouchPad
        # Some systems call every wheel a touchpad, but only fingers scroll in phases.
        fingers = fingers and event.phase() != Qt.ScrollPhase.NoScrollPhase
        # Others deliver a pinch as Ctrl and the wheel.
        if fingers and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._slide(QPointF(event.pixelDelta()))
        elif notches := event.angleDelta().y() / _NOTCH:
            factor = ZOOM_STEP ** min(max(notches, -_MOST_NOTCHES), _MOST_NOTCHES)
            before, place = self._document.scene.view, self._canvas.position(event.position())
            self._navigator.zoom(factor, *place)
            self._canvas.ease_from(before, *place)

    def _gesture(self, event: QNativeGestureEvent) -> None:
        kind = event.gestureType()
        if kind == Qt.NativeGestureType.ZoomNativeGesture:
            factor = max(1 + event.value(), _LEAST_PINCH)
            self._navigator.pinch(factor, 0, *self._canvas.position(event.position()))
        elif kind == Qt.NativeGestureType.RotateNativeGesture:
            self._navigator.pinch(1, event.value(), *self._canvas.position(event.position()))
        elif kind == Qt.NativeGestureType.PanNativeGesture:
            self._slide(event.delta())

    def _slide(self, step: QPointF) -> None:
        height = self._canvas.height()
        self._navigator.pan(*self._canvas.snapped(-step.x() / height, step.y() / height))
