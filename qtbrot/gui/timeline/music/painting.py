"""Drawing the beats, the markers and the pulses. The rest of the track is drawn over them."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF

from qtbrot.gui.timeline.lanes import BEATS, Lanes
from qtbrot.gui.timeline.music.beat_grid import bars_apart, grid_lines
from qtbrot.gui.timeline.music.editor import MusicEditor, pulse_title
from qtbrot.gui.timeline.ruler import GUTTER
from qtbrot.motion.pulse import Pulse
from qtbrot.motion.signals import peaks_of

_NUMBER_GAP = 28  # The fewest pixels from one bar's number to the next.
_BEAT_TICK = 5  # The height in pixels of a beat's mark. A bar's is as high as the lane.
_SMALL_TYPE = 0.85  # Times the usual size, to fit the low lanes.
_MARKER = QColor("#e0569b")  # It shows in either theme, and is unlike the playhead and the keys.
_SIGNAL = QColor("#4f88c7")  # Of a pulse, which likewise shows in either theme.
# A marker's shape, in pixels from its point.
_PIN = QPolygonF([QPointF(x, y) for x, y in ((0, 0), (-5, -6), (-5, -14), (5, -14), (5, -6))])
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class MusicPainting(NamedTuple):
    painter: QPainter
    palette: QPalette
    lanes: Lanes
    editor: MusicEditor

    def paint(self, notice: str) -> None:
        painter, lanes = self.painter, self.lanes
        painter.setClipRect(QRectF(GUTTER, 0, lanes.width, painter.device().height()))
        font = painter.font()
        font.setPointSizeF(painter.fontInfo().pointSizeF() * _SMALL_TYPE)
        painter.setFont(font)
        if BEATS in lanes.areas:
            painter.setPen(self.palette.placeholderText().color())
            if notice:
                area = lanes.areas[BEATS].adjusted(GUTTER + 8, 0, 0, 0)
                painter.drawText(area, _MIDDLE_LEFT, notice)
            else:
                self._beats()
            self._markers()
        for index, pulse in enumerate(lanes.timeline.pulses):
            highlighted = self.editor.is_pulse_highlighted and index == self.editor.pulse_index
            self._pulse(pulse, lanes.pulse_bars[index], highlighted=highlighted)

    def _beats(self) -> None:
        painter, area = self.painter, self.lanes.areas[BEATS]
        numbered = bars_apart(self.lanes, _NUMBER_GAP)
        for time, bar in grid_lines(self.lanes):
            x = round(self.lanes.scale.x(time))
            is_numbered = bar is not None and (bar - 1) % numbered == 0
            self._line_down(
                x, self.palette.placeholderText().color(), 0.07 if bar is None else 0.25
            )
            top = area.top() + 2 if is_numbered else area.bottom() - _BEAT_TICK
            painter.drawLine(QLineF(x, top, x, area.bottom()))
            if is_numbered:
                painter.drawText(QPointF(x + 3, area.bottom() - _BEAT_TICK - 1), str(bar))

    def _markers(self) -> None:
        painter, area = self.painter, self.lanes.areas[BEATS]
        for time in self.lanes.timeline.markers:
            if 0 <= (x := round(self.lanes.scale.x(time))) <= self.lanes.width:
                highlighted = time == self.editor.marker
                self._line_down(x, _MARKER, 0.7)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(
                    QPen(self.palette.text() if highlighted else self.palette.base(), 1.5)
                )
                painter.setBrush(_MARKER)
                painter.drawPolygon(_PIN.translated(x + 0.5, area.bottom()))

    def _line_down(self, x: int, colour: QColor, opacity: float) -> None:
        """Through the lanes below the beats."""
        top, height = self.lanes.areas[BEATS].bottom(), self.painter.device().height()
        self.painter.setOpacity(opacity)
        self.painter.fillRect(QRectF(x, top, 1, height), colour)
        self.painter.setOpacity(1)

    def _pulse(self, pulse: Pulse, bar: QRectF, *, highlighted: bool) -> None:
        painter = self.painter
        bar = bar.intersected(QRectF(GUTTER - 2, 0, self.lanes.width, bar.bottom()))
        if bar.isEmpty():
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, on=False)
        painter.fillRect(bar, self.palette.alternateBase())
        self._signal(pulse, bar)
        title = pulse_title(pulse)
        label = QRectF(bar)
        label.setWidth(min(painter.fontMetrics().horizontalAdvance(title) + 10, bar.width()))
        painter.setOpacity(0.8)
        painter.fillRect(label, self.palette.highlight())
        painter.setOpacity(1)
        painter.setPen(self.palette.text().color())
        painter.drawText(label.adjusted(5, -1, 0, 1), _MIDDLE_LEFT, title)
        painter.setPen((self.palette.accent() if highlighted else self.palette.highlight()).color())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(bar)

    def _signal(self, pulse: Pulse, bar: QRectF) -> None:
        timeline, scale = self.lanes.timeline, self.lanes.scale
        if not timeline.music:
            return
        columns = range(round(bar.left()), round(bar.right()) + 1)
        times = [scale.time(x) + timeline.sound.offset for x in columns]
        peaks, floor = peaks_of(pulse, timeline.music, times), bar.bottom()
        self.painter.setPen(_SIGNAL)
        self.painter.drawLines(
            [
                QLineF(x, floor, x, floor - peak * (bar.height() - 1))
                for x, peak in zip(columns, peaks, strict=False)
            ]
        )
