"""Laying the z plane on the canvas, to show a trap: in its own place, or else in an inset."""

from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from qtbrot.gui import theme
from qtbrot.gui.canvas.placement import on_screen
from qtbrot.gui.colours.layers.trap_shapes import TrapPose
from qtbrot.scene.view import View

_DEEPEST_IN_PLACE = 30  # A zoom. Deeper, no trap of any use fits in the picture.
_SHALLOWEST_IN_PLACE = 0.1  # Any shallower, a trap is too small to handle.
_INSET_SIDE = 260  # Pixels.
_INSET_REACH = 2.2  # From 0 to each side of the inset, unless the trap needs more.
_MARGIN = 12  # Pixels between the canvas's edges and the inset, or a handle.
_LEAST_ARM = 18  # Pixels from the centre to the size's handle, so that both can be caught.
_TURNING_ARM = 30  # Pixels from there to the angle's.
_RADIUS = 6  # Of a handle, in pixels.
_FURTHEST = 1e6  # In the z plane. Qt cannot draw a trap that lies beyond.

# They lie on the picture, so they are the same in every theme.
_INK = QColor("white")
_SHADOW = QColor(0, 0, 0, 150)
_INSET_GROUND = QColor(14, 16, 20, 215)
_INSET_LINES = QColor(255, 255, 255, 60)


class TrapHandle(Enum):
    """The values are the names of the parameters that they set."""

    CENTRE = "centre"
    SIZE = "size"
    ANGLE = "angle"


class PlaneChart(NamedTuple):
    """The places of 0, and the steps for 1 and for i, in pixels rightwards and downwards."""

    origin: complex
    real: complex
    imaginary: complex
    inset: QRectF | None = None
    arm_turn: complex = 1
    """Turns the arm that bears the handles away from the trap's own direction."""

    def place_of(self, z: complex) -> QPointF:
        place = self.origin + z.real * self.real + z.imag * self.imaginary
        return QPointF(place.real, place.imag)

    def value_at(self, place: QPointF) -> complex:
        away = complex(place.x(), place.y()) - self.origin
        area = (self.real.conjugate() * self.imaginary).imag
        re, im = (away.conjugate() * self.imaginary).imag, (self.real.conjugate() * away).imag
        return complex(re, im) / area

    def handles(self, pose: TrapPose) -> dict[TrapHandle, QPointF]:
        direction = pose.direction * self.arm_turn
        way = direction.real * self.real + direction.imag * self.imaginary
        arm, unit = max(pose.size * abs(way), _LEAST_ARM), QPointF(way.real, way.imag) / abs(way)
        centre = self.place_of(pose.centre)
        return {
            TrapHandle.CENTRE: centre,
            TrapHandle.SIZE: centre + unit * arm,
            TrapHandle.ANGLE: centre + unit * (arm + _TURNING_ARM),
        }


def chart_for(pose: TrapPose, view: View, canvas: QRectF, *, as_inset: bool) -> PlaneChart | None:
    """The picture's own plane if every handle is in sight there, and no inset is asked for."""
    if max(abs(pose.centre), abs(pose.size)) > _FURTHEST:
        return None
    if not as_inset and _SHALLOWEST_IN_PLACE <= view.zoom <= _DEEPEST_IN_PLACE:
        scale = canvas.height() / float(view.height)
        zero, real, imaginary = on_screen(view, [-complex(view.centre), 1, 1j])
        middle = complex(canvas.center().x(), canvas.center().y())
        chart = PlaneChart(middle + zero * scale, real * scale, imaginary * scale)
        inner = canvas.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        for turned in (chart._replace(arm_turn=turn) for turn in (1, -1, 1j, -1j)):
            if all(map(inner.contains, turned.handles(pose).values())):
                return turned
    side = max(min(_INSET_SIDE, min(canvas.width(), canvas.height()) - 2 * _MARGIN), _MARGIN)
    inset = QRectF(canvas.right() - _MARGIN - side, canvas.bottom() - _MARGIN - side, side, side)
    ends = pose.centre, pose.centre + pose.size * pose.direction
    furthest = max(abs(part) for end in ends for part in (end.real, end.imag))
    room = max(side / 2 - _TURNING_ARM - _MARGIN, _MARGIN)
    scale = min(side / 2 / _INSET_REACH, room / max(furthest, 1))
    return PlaneChart(complex(inset.center().x(), inset.center().y()), scale, -1j * scale, inset)


def paint_trap(
    painter: QPainter, chart: PlaneChart, pose: TrapPose, lit: TrapHandle | None
) -> None:
    painter.save()
    if chart.inset:
        _paint_inset(painter, chart, chart.inset)
        painter.setClipRect(chart.inset)
    lines = [[chart.place_of(z) for z in line.tolist()] for line in pose.lines()]
    handles = chart.handles(pose)
    # Lines wider than a pixel take many times as long to draw.
    for colour, drop in (_SHADOW, 1), (_INK, 0):
        painter.setPen(QPen(colour, 0))
        painter.translate(drop, drop)
        for line in lines:
            painter.drawPolyline(line)
        painter.setPen(QPen(colour, 0, Qt.PenStyle.DashLine))
        painter.drawLine(handles[TrapHandle.CENTRE], handles[TrapHandle.ANGLE])
        painter.translate(-drop, -drop)
    painter.setClipping(False)
    for handle, place in handles.items():
        _paint_handle(painter, handle, place, is_lit=handle is lit)
    painter.restore()


def _paint_inset(painter: QPainter, chart: PlaneChart, inset: QRectF) -> None:
    middle, radius = inset.center(), 2 * abs(chart.real)
    painter.setPen(QPen(_INSET_LINES, 0))
    painter.setBrush(_INSET_GROUND)
    painter.drawRoundedRect(inset, 6, 6)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(middle, radius, radius)
    painter.drawLine(QPointF(inset.left(), middle.y()), QPointF(inset.right(), middle.y()))
    painter.drawLine(QPointF(middle.x(), inset.top()), QPointF(middle.x(), inset.bottom()))
    painter.setPen(QColor(theme.DARK.MUTED))
    painter.drawText(inset.adjusted(8, 5, 0, 0), "z plane")
    painter.drawText(chart.place_of(2) + QPointF(-12, 14), "2")
    painter.drawText(chart.place_of(-2) + QPointF(3, 14), "-2")


def _paint_handle(painter: QPainter, handle: TrapHandle, place: QPointF, *, is_lit: bool) -> None:
    """A disc for the centre, a square for the size, and a ring for the angle."""
    colour = QColor(theme.DARK.ACCENT) if is_lit else _INK
    box = QRectF(place.x() - _RADIUS, place.y() - _RADIUS, 2 * _RADIUS, 2 * _RADIUS)
    painter.setPen(QPen(QColor("black"), 1.5))
    painter.setBrush(colour)
    if handle is TrapHandle.SIZE:
        painter.drawRect(box.adjusted(1, 1, -1, -1))
    else:
        painter.drawEllipse(box)
    if handle is TrapHandle.ANGLE:
        painter.setBrush(QColor("black"))
        painter.drawEllipse(place, 2, 2)
