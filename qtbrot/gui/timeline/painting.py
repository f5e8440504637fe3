"""Drawing the track."""

import math
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QPolygonF

from qtbrot.gui.timeline.depth import depth_curve
from qtbrot.gui.timeline.lanes import DEPTH, SOUND, Lanes
from qtbrot.gui.timeline.pictures import Pictures
from qtbrot.gui.timeline.ruler import GUTTER, HEIGHT
from qtbrot.gui.timeline.selection import Selection
from qtbrot.gui.timeline.sound import Sound
from qtbrot.gui.widgets.miniatures import SWATCH, paint_card, swatch_icon
from qtbrot.motion.key import CAMERA, COLOUR, THROUGH_BLACK, TRACKS, Key
from qtbrot.scene.scene import Scene

_HINT = "Press K to add the view as a key, or drag a bookmark here."
# A key's mark, in pixels from its middle.
DIAMOND = QPolygonF([QPointF(-5, 0), QPointF(0, -5), QPointF(5, 0), QPointF(0, 5)])
# The top of the playhead, in pixels.
_ARROWHEAD = QPolygonF([QPointF(-5, 0), QPointF(5, 0), QPointF(0, 7)])
_CLOSEST_DIAMONDS = 3  # Pixels. Closer keys share one mark, since they could not be told apart.
_PALETTE = QSize(56, 10)  # Pixels, of a colour key's strip when it has room.
_PALETTE_GAP = 7  # Pixels from a key's middle to a strip, which clears its mark.
_SHADE = QColor(128, 128, 128, 50)  # A translucent grey, which shows in either theme.
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _faded(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def paint_box(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.setPen(colour)
    painter.setBrush(_faded(colour, 36))
    painter.drawRect(box)


def paint_playhead(painter: QPainter, x: float, height: int, colour: QColor) -> None:
    x = round(x) + 0.5
    if x >= GUTTER:
        painter.setPen(colour)
        painter.setBrush(colour)
        painter.drawLine(QLineF(x, 0, x, height))
        painter.drawPolygon(_ARROWHEAD.translated(x, 0))


def paint_marks(painter: QPainter, left: float, right: float, size: QSize, colour: QColor) -> None:
    """Dim what lies outside the in and out points."""
    left, right = (min(max(x, GUTTER), size.width()) for x in (left, right))
    for first, last in (GUTTER, left), (right, size.width()):
        painter.fillRect(QRectF(first, 0, last - first, size.height()), _SHADE)
    painter.fillRect(QRectF(left, 0, right - left, HEIGHT), _faded(colour, 50))


class Painting(NamedTuple):
    """All that stays still while the playhead moves."""

    painter: QPainter
    palette: QPalette
    lanes: Lanes
    selection: Selection
    unkeyed: bool

    def paint(self, sound: Sound, pictures: Pictures) -> None:
        painter, lanes, muted = self.painter, self.lanes, self.palette.placeholderText().color()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(muted)
        for name, area in lanes.areas.items():
            painter.fillRect(QRectF(0, area.top(), area.width(), 1), _faded(muted, 40))
            painter.drawText(area.adjusted(8, 0, 0, 0), _LEFT, name.capitalize())
        painter.setClipRect(QRectF(GUTTER, 0, lanes.width, painter.device().height()))
        lanes.scale.paint(painter, round(lanes.width), self.palette)
        if SOUND in lanes.areas:
            self._sound(sound)
        self._captions()
        if not lanes.timeline.keys:
            painter.setPen(muted)
            painter.drawText(lanes.areas[CAMERA], Qt.AlignmentFlag.AlignCenter, _HINT)
            return
        self._depth()
        self._handles()
        self._fades()
        self._changes_of_shot()
        for track in TRACKS:
            self._keys(track)
        images = pictures.show([self._scene_at(key) for _, key in lanes.cards])
        for (index, key), image in zip(lanes.cards, images, strict=True):
            card, selected = lanes.card(key), CAMERA in self.selection.parts.get(index, ())
            paint_card(painter, card, image, selected=selected)
            if self.unkeyed and index == self.selection.index:
                painter.setPen(QPen(self.palette.base(), 2))
                painter.setBrush(self.palette.accent())
                painter.drawEllipse(card.topRight() + QPointF(-2, 3), 5, 5)

    def _scene_at(self, key: Key) -> Scene:
        """Without pulses. On the tracks that a key leaves, other keys decide."""
        timeline = self.lanes.timeline
        if len(key.tracks) < len(TRACKS):
            return timeline.with_flow(timeline.keyed_at(key.time), key.time)
        return timeline.with_flow(timeline.scene_of(key), key.time)

    def _depth(self) -> None:
        area = self.lanes.areas[DEPTH]
        curve = depth_curve(self.lanes.timeline, self.lanes.scale, self.lanes.width)
        low, high = min(depth for _, depth in curve), max(depth for _, depth in curve)
        rise = (area.height() - 6) / max(high - low, 1)
        line = [QPointF(x, area.bottom() - 2 - (depth - low) * rise) for x, depth in curve]
        floor = [QPointF(point.x(), area.bottom()) for point in (line[-1], line[0])]
        ink = self.palette.text().color()
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(_faded(ink, 28))
        self.painter.drawPolygon(QPolygonF(line + floor))
        self.painter.setPen(QPen(_faded(ink, 190), 1))
        self.painter.drawPolyline(QPolygonF(line))

    def _handles(self) -> None:
        grips = [
            grip.adjusted(4, 2, -4, -2) for _, grip in self.lanes.handles(self.selection.parts)
        ]
        if grips:
            accent = self.palette.accent().color()
            self.painter.fillRect(grips[0].united(grips[1]), _faded(accent, 36))
            for grip in grips:
                self.painter.fillRect(grip, accent)

    def _keys(self, track: str) -> None:
        painter, scale, width = self.painter, self.lanes.scale, self.lanes.width
        keys = [key for key in self.lanes.timeline.tracks[track] if track in key.tracks]
        if not keys:
            return
        y, thick = self.lanes.areas[track].center().y() + 0.5, 18 if track == CAMERA else 7

        def bar(first: float, last: float, height: float) -> None:
            left, right = max(scale.x(first), 0), min(scale.x(last), width)
            if right > left:
                box = QRectF(left, y - height / 2, right - left, height)
                painter.fillRect(box, self.palette.highlight())

        bar(keys[0].time, keys[-1].time, 2)
        marks: dict[int, tuple[float, bool]] = {}
        for index, key in self.lanes.keys_in_sight(track):
            if key.hold:
                bar(key.time, key.departure, thick)
            x, chosen = scale.x(key.time), track in self.selection.parts.get(index, ())
            if chosen or round(x / _CLOSEST_DIAMONDS) not in marks:
                marks[round(x / _CLOSEST_DIAMONDS)] = x, chosen
        if track == COLOUR:
            self._palettes(y)
        painter.setPen(self.palette.base().color())
        for x, chosen in sorted(marks.values(), key=lambda mark: mark[1]):
            painter.setBrush(self.palette.accent() if chosen else self.palette.placeholderText())
            painter.drawPolygon(DIAMOND.translated(round(x) + 0.5, y))

    def _palettes(self, y: float) -> None:
        """A strip of its palette beside each colour key, as far as the next leaves room."""
        keys = [key for _, key in self.lanes.keys_in_sight(COLOUR)]
        places = [round(self.lanes.scale.x(key.time)) for key in keys]
        for key, (x, next_x) in zip(keys, pairwise([*places, math.inf]), strict=True):
            width = min(next_x - x - 2 * _PALETTE_GAP, _PALETTE.width())
            if width >= _PALETTE.height():
                strip = swatch_icon(key.scene.colouring.palette).pixmap(SWATCH)
                top = round(y - _PALETTE.height() / 2)
                area = QRectF(x + _PALETTE_GAP, top, width, _PALETTE.height())
                self.painter.drawPixmap(area, strip, QRectF(strip.rect()))

    def _fades(self) -> None:
        """The film's own, as slopes in the lane of depth."""
        timeline, end = self.lanes.timeline, self.lanes.timeline.duration
        if timeline.fade_in:
            self._slope(0, min(timeline.fade_in, end))
        if timeline.fade_out:
            self._slope(end, max(end - timeline.fade_out, 0))

    def _changes_of_shot(self) -> None:
        """Each shot has a slope, so a cross-fade is an X, and a way through black a V."""
        for last, first in pairwise(self.lanes.timeline.tracks[CAMERA]):
            if last.ends_shot and last.departure < first.time:
                middle = (last.departure + first.time) / 2
                is_through_black = last.transition == THROUGH_BLACK
                self._slope(middle if is_through_black else first.time, last.departure)
                self._slope(middle if is_through_black else last.departure, first.time)

    def _slope(self, unseen: float, seen: float) -> None:
        """A wedge that rises from the time when a shot is unseen to that when it is whole."""
        area, x = self.lanes.areas[DEPTH].adjusted(0, 2, 0, -1), self.lanes.scale.x
        corners = (x(unseen), area.bottom()), (x(seen), area.top()), (x(seen), area.bottom())
        accent = self.palette.accent().color()
        self.painter.setPen(QPen(_faded(accent, 170), 1))
        self.painter.setBrush(_faded(accent, 40))
        self.painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _captions(self) -> None:
        painter, captions = self.painter, self.lanes.timeline.captions
        for index, bar in enumerate(self.lanes.caption_bars):
            selected = index == self.selection.caption_index
            bar = bar.intersected(QRectF(GUTTER - 8, 0, self.lanes.width, bar.bottom()))
            painter.setPen(QPen(self.palette.accent(), 1.5) if selected else Qt.PenStyle.NoPen)
            painter.setBrush(self.palette.highlight())
            painter.drawRoundedRect(bar, 3, 3)
            painter.setPen(self.palette.text().color())
            flags = _LEFT | Qt.TextFlag.TextSingleLine
            painter.drawText(bar.adjusted(6, -1, -3, 1), flags, captions[index].text)

    def _sound(self, sound: Sound) -> None:
        area, scale = self.lanes.areas[SOUND], self.lanes.scale
        self.painter.setPen(self.palette.placeholderText().color())
        if sound.notice:
            self.painter.drawText(area.adjusted(GUTTER + 8, 0, 0, 0), _LEFT, sound.notice)
            return
        columns = range(max(round(scale.x(0)), GUTTER), round(area.width()) + 1)
        peaks = sound.loudness([scale.time(x) for x in columns])
        y, half = area.center().y(), area.height() / 2 - 2
        self.painter.drawLines(
            [
                QLineF(x + 0.5, y - peak * half, x + 0.5, y + peak * half)
                for x, peak in zip(columns, peaks, strict=False)
                if peak
            ]
        )
