"""The scale between seconds and pixels, and its marks."""

import math
from typing import NamedTuple, Self

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPalette

from qtbrot.gui.timeline.player import reach_s
from qtbrot.gui.wording import clock_text
from qtbrot.motion.key import MAX_SECONDS

HEIGHT = 18  # Pixels: one line of labels.
GUTTER = 70  # Pixels at the left, for the names of the lanes.
"""The width of the lanes' names, left of where time is drawn."""

_LEFT = GUTTER + 38  # Pixels before time 0, with room for half a key's card.
_RIGHT = 38  # Pixels after the end, likewise.
_MOST_PIXELS_PER_S = 1200  # The closest zoom, at which single frames are well apart.
_LABEL_GAP = 64  # The fewest pixels from one label to the next, so that they do not touch.
# The times between labels to choose from, all round numbers on a clock.
_STEPS_S = 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 3 * 3600, MAX_SECONDS
_TICKS_PER_STEP = 5  # Marks from one label to the next.
_BAR = 3  # The height in pixels of the bar under frames that are rendered ahead.
_READY = QColor("#3fae6a")  # That bar's colour, which shows in either theme.


class TimeRuler(NamedTuple):
    pixels_per_s: float
    start: float = 0.0

    @classmethod
    def fitting(cls, duration: float, width: int) -> Self:
        return cls(max(width - _LEFT - _RIGHT, 1) / reach_s(duration))

    def x(self, time: float) -> float:
        return _LEFT + (time - self.start) * self.pixels_per_s

    def time(self, x: float) -> float:
        """The time at a place, within what a key can have."""
        return min(max(self.start + (x - _LEFT) / self.pixels_per_s, 0.0), MAX_SECONDS)

    def zoomed(self, factor: float, time: float) -> Self:
        """Magnified about a time."""
        scale = min(self.pixels_per_s * factor, _MOST_PIXELS_PER_S)
        return type(self)(scale, max(time - (time - self.start) * self.pixels_per_s / scale, 0.0))

    def scrolled(self, pixels: float, latest: float) -> Self:
        start = self.start + pixels / self.pixels_per_s
        return self._replace(start=min(max(start, 0.0), latest))

    def paint(self, painter: QPainter, width: int, palette: QPalette) -> None:
        step = next((s for s in _STEPS_S if s * self.pixels_per_s >= _LABEL_GAP), _STEPS_S[-1])
        first, last = (math.floor(self.time(x) / step * _TICKS_PER_STEP) for x in (0, width))
        painter.setPen(palette.placeholderText().color())
        for tick in range(first, last + 1):
            time, major = tick * step / _TICKS_PER_STEP, tick % _TICKS_PER_STEP == 0
            x = round(self.x(time)) + 0.5
            painter.setOpacity(0.5)
            painter.drawLine(QLineF(x, 4 if major else HEIGHT - 3, x, HEIGHT))
            painter.setOpacity(1)
            if major:
                label = clock_text(round(time, 1), places=1 if step < 1 else 0)
                # Cut short, 0:14 would read as 0:1.
                if x + 5 + painter.fontMetrics().horizontalAdvance(label) <= width:
                    painter.drawText(QPointF(x + 5, HEIGHT - 5), label)

    def paint_ready(self, painter: QPainter, stretches: list[tuple[float, float]]) -> None:
        for start, end in stretches:
            if (width := self.x(end) - (left := max(self.x(start), GUTTER))) > 0:
                painter.fillRect(QRectF(left, HEIGHT - _BAR, width, _BAR), _READY)
