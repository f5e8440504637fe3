"""The scale between seconds and pixels, and its marks."""

from typing import NamedTuple, Self

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter

from qtbrot.gui import theme
from qtbrot.gui.wording import clock_text
from qtbrot.motion.key import MAX_SECONDS

HEIGHT = 20

_MARGIN = 48
_SHORTEST_S = 10
_ROOM_AFTER = 1.15  # So that the last key can be dragged later.
_LABEL_GAP = 64
_STEPS_S = 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 3 * 3600, MAX_SECONDS
_TICKS_PER_STEP = 5


class Ruler(NamedTuple):
    pixels_per_s: float

    @classmethod
    def fitting(cls, duration: float, width: int) -> Self:
        return cls(max(width - 2 * _MARGIN, 1) / max(duration * _ROOM_AFTER, _SHORTEST_S))

    def x(self, time: float) -> float:
        return _MARGIN + time * self.pixels_per_s

    def time(self, x: float) -> float:
        """The time at a place, to the hundredth of a second, and within what a key can have."""
        return min(max(round((x - _MARGIN) / self.pixels_per_s, 2), 0.0), MAX_SECONDS)

    def paint(self, painter: QPainter, width: int) -> None:
        step = next((s for s in _STEPS_S if s * self.pixels_per_s >= _LABEL_GAP), _STEPS_S[-1])
        for tick in range(int(self.time(width) / step * _TICKS_PER_STEP) + 1):
            time, major = tick * step / _TICKS_PER_STEP, tick % _TICKS_PER_STEP == 0
            x = round(self.x(time)) + 0.5
            painter.setPen(QColor(theme.DISABLED if major else theme.LINE))
            painter.drawLine(QLineF(x, 5 if major else HEIGHT - 3, x, HEIGHT))
            if major:
                painter.setPen(QColor(theme.MUTED))
                painter.drawText(QPointF(x + 5, HEIGHT - 6), clock_text(time))
