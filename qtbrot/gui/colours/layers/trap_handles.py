"""Dragging the selected layer's trap on the picture.

Only a plain press on a handle is taken. Everything else reaches the picture as usual.
"""

import cmath
import math
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.colours.layers.parameter_rows import parameter_from
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.colours.layers.trap_chart import PlaneChart, TrapHandle, chart_for, paint_trap
from qtbrot.gui.colours.layers.trap_shapes import TrapPose
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import View

_REACH = 9  # Pixels from a handle's middle within which a press takes it.
_LEAST_SIZE = 0.001  # Some shapes divide by their size.
_TITLES = {
    TrapHandle.CENTRE: "Move Trap",
    TrapHandle.SIZE: "Resize Trap",
    TrapHandle.ANGLE: "Turn Trap",
}
_CURSORS = {
    None: Qt.CursorShape.CrossCursor,
    TrapHandle.CENTRE: Qt.CursorShape.SizeAllCursor,
    TrapHandle.SIZE: Qt.CursorShape.SizeFDiagCursor,
    TrapHandle.ANGLE: Qt.CursorShape.PointingHandCursor,
}


class _TrapDrag(NamedTuple):
    """How things stood at the press. The chart stays, or it could change under the pointer."""

    handle: TrapHandle
    chart: PlaneChart
    pose: TrapPose
    start: complex
    parameters: tuple[Parameter, ...]
    gesture: Gesture


class TrapHandles(QObject):
    def __init__(self, canvas: Canvas, document: Document, selection: LayerSelection) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._selection = canvas, document, selection
        self._is_wanted = False
        self._pose: TrapPose | None = None
        self._drag: _TrapDrag | None = None
        self._lit: TrapHandle | None = None
        self._inset_view: View | None = None
        """The view in which the inset was last used. It stays there, ready for the next drag."""
        canvas.overlays.append(self._paint)
        selection.changed.connect(self._follow_layer)
        selection.moved.connect(self._release_inset)

    def set_wanted(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._follow_layer()

    @property
    def chart(self) -> PlaneChart | None:
        return self._chart_in(self._document.scene.view)

    @property
    def places(self) -> dict[TrapHandle, QPointF]:
        chart = self.chart
        return chart.handles(self._pose) if chart and self._pose else {}

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self._drag and event.key() == Qt.Key.Key_Escape:
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                drag, self._drag = self._drag, None
                with self._selection.reporting():
                    title = _TITLES[drag.handle]
                    self._selection.change(title, drag.gesture, parameters=drag.parameters)
            return True
        if event.type() == QEvent.Type.Leave:
            self._light(None)
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() == QEvent.Type.MouseMove:
            return self._move(event)
        if event.type() == QEvent.Type.MouseButtonRelease:
            was_dragging, self._drag = self._drag is not None, None
            if was_dragging:
                self._canvas.update()
            return was_dragging
        return self._press(event)

    def _follow_layer(self) -> None:
        layer = self._selection.layer
        pose = TrapPose.of(layer) if layer and layer.visible and self._is_wanted else None
        if pose == self._pose:
            return
        if pose is None:
            self._canvas.removeEventFilter(self)  # A filter costs time at every paint.
            self._drag = None
            self._light(None)
        elif self._pose is None:
            self._canvas.installEventFilter(self)
        self._pose = pose
        self._canvas.update()

    def _release_inset(self) -> None:
        self._inset_view = None
        self._canvas.update()

    def _press(self, event: QMouseEvent) -> bool:
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        handle, chart, layer = self._handle_at(event.position()), self.chart, self._selection.layer
        if not (is_plain and handle and chart and layer and self._pose):
            return self._drag is not None
        self._inset_view = self._document.scene.view if chart.inset else None
        start = chart.value_at(event.position())
        self._drag = _TrapDrag(handle, chart, self._pose, start, layer.parameters, Gesture())
        return True

    def _move(self, event: QMouseEvent) -> bool:
        if not (drag := self._drag):
            if not event.buttons():
                self._light(self._handle_at(event.position()))
            return False
        moved = _dragged(drag, drag.chart.value_at(event.position()))
        with self._selection.reporting():
            self._selection.set_parameter(moved, _TITLES[drag.handle], drag.gesture)
        return True

    def _handle_at(self, place: QPointF) -> TrapHandle | None:
        near = (each for each, at in self.places.items() if QLineF(at, place).length() <= _REACH)
        return next(near, None)

    def _light(self, handle: TrapHandle | None) -> None:
        if handle is not self._lit:
            self._lit = handle
            self._canvas.setCursor(_CURSORS[handle])
            self._canvas.update()

    def _chart_in(self, view: View) -> PlaneChart | None:
        if self._drag:
            return self._drag.chart
        if not self._pose:
            return None
        canvas = QRectF(self._canvas.rect())
        return chart_for(self._pose, view, canvas, as_inset=view == self._inset_view)

    def _paint(self, painter: QPainter, view: View) -> None:
        if self._pose and (chart := self._chart_in(view)):
            paint_trap(painter, chart, self._pose, self._lit)


def _dragged(drag: _TrapDrag, pointer: complex) -> Parameter:
    """Each changes by as much as the pointer has moved, so that none jumps at the press."""
    pose, name = drag.pose, drag.handle.value
    before, now = drag.start - pose.centre, pointer - pose.centre
    if drag.handle is TrapHandle.CENTRE:
        return parameter_from(name, pose.centre + now - before)
    if drag.handle is TrapHandle.SIZE:
        return parameter_from(name, max(pose.size + abs(now) - abs(before), _LEAST_SIZE))
    turned = pose.angle + math.degrees(cmath.phase(now * before.conjugate()))
    whole_turns = 360 * (pose.angle // 360)  # A key may have wound it up on purpose.
    return parameter_from(name, whole_turns + turned % 360, places=1)
