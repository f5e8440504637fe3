"""Where the lanes and the keys lie on the track."""

from collections.abc import Iterator
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF

from qtbrot.gui.timeline import ruler
from qtbrot.gui.timeline.ruler import TimeRuler
from qtbrot.motion import editing
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA, TRACKS, Key
from qtbrot.motion.timeline import Timeline

DEPTH, SOUND = "depth", "sound"

_HEIGHTS = {DEPTH: 22, CAMERA: 42, COLOUR: 15, FORMULA: 15, SOUND: 26}
_CARD_WIDTH, _CARD_HEIGHT = 64, 36
_CLOSEST_CARDS = 36
_REACH = 6


def least_height(timeline: Timeline) -> int:
    return ruler.HEIGHT + sum(_heights(timeline).values())


def _heights(timeline: Timeline) -> dict[str, int]:
    return {name: h for name, h in _HEIGHTS.items() if name != SOUND or timeline.output.soundtrack}


class Lanes:
    """The geometry of one state of the track. The graphs share any spare height."""

    def __init__(
        self, timeline: Timeline, scale: TimeRuler, area: QRectF, front: int | None
    ) -> None:
        self.timeline, self.scale, self.width, self._front = timeline, scale, area.width(), front
        heights = _heights(timeline)
        spare = max(area.height() - least_height(timeline), 0) // (len(heights) - len(TRACKS))
        self.areas: dict[str, QRectF] = {}
        top = float(ruler.HEIGHT)
        for name, least in heights.items():
            height = least if name in TRACKS else least + spare
            self.areas[name] = QRectF(0, top, self.width, height)
            top += height

    def keys_in_sight(self, track: str) -> Iterator[tuple[int, Key]]:
        """With their indexes."""
        first, last = self.scale.time(0), self.scale.time(self.width + _CARD_WIDTH)
        for index, key in enumerate(self.timeline.keys):
            if first <= key.departure and key.time <= last and track in key.tracks:
                yield index, key

    def card(self, key: Key) -> QRectF:
        left = round(self.scale.x(key.time) - _CARD_WIDTH / 2)
        return QRectF(left, self.areas[CAMERA].top() + 3, _CARD_WIDTH, _CARD_HEIGHT)

    @cached_property
    def cards(self) -> list[tuple[int, Key]]:
        """The keys with a picture, from back to front. Of a crowd, only some have one."""
        shown, front, last_x = [], [], -float("inf")
        for index, key in self.keys_in_sight(CAMERA):
            if index == self._front:
                front.append((index, key))
            elif (x := self.scale.x(key.time)) - last_x >= _CLOSEST_CARDS:
                shown.append((index, key))
                last_x = x
        return shown + front

    def key_at(self, place: QPointF) -> int | None:
        for index, key in reversed(self.cards):
            if self.card(key).contains(place):
                return index
        near = self.keys_in(QRectF(place.x() - _REACH, place.y(), 2 * _REACH, 0))
        keys = self.timeline.keys
        return min(near, key=lambda i: abs(self.scale.x(keys[i].time) - place.x()), default=None)

    def keys_in(self, box: QRectF) -> set[int]:
        return {
            index
            for track in TRACKS
            if box.top() < self.areas[track].bottom() and box.bottom() >= self.areas[track].top()
            for index, key in self.keys_in_sight(track)
            if box.left() <= self.scale.x(key.time) <= box.right()
        }

    def handles(self, chosen: frozenset[int]) -> list[tuple[float, QRectF]]:
        """The time and the grip at each end of a selection that can be stretched."""
        ends = editing.extent(self.timeline, chosen) if chosen else (0.0, 0.0)
        if ends[0] == ends[1]:
            return []
        lane = self.areas[DEPTH]
        return [
            (time, QRectF(self.scale.x(time) - _REACH, lane.top(), 2 * _REACH, lane.height()))
            for time in ends
        ]
