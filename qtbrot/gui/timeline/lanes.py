"""Where the lanes and the keys lie on the track."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF

from qtbrot.gui.timeline import ruler
from qtbrot.gui.timeline.ruler import TimeRuler
from qtbrot.gui.timeline.selection import Parts, joined
from qtbrot.motion import editing
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA, MAX_SECONDS, TRACKS, Key
from qtbrot.motion.pulse import Pulse
from qtbrot.motion.timeline import Timeline

# The lanes that are not tracks of keys.
BEATS = "beats"
DEPTH = "depth"
CAPTIONS = "captions"
PULSES = "pulses"
SOUND = "sound"

# The least height of each lane, in pixels, from the top down.
_HEIGHTS = {
    BEATS: 17,
    DEPTH: 22,
    CAMERA: 42,
    COLOUR: 15,
    FORMULA: 15,
    CAPTIONS: 18,
    PULSES: 16,
    SOUND: 52,
}
_GRAPHS = DEPTH, SOUND
_MOST_ROWS = 4  # Of captions or pulses. Any more overlap in the last, so that the track stays low.
_CARD_WIDTH = 64  # Pixels, of a key's thumbnail.
_CARD_HEIGHT = 36  # Pixels, which makes it 16:9.
_CLOSEST_CARDS = 36  # Pixels. Closer thumbnails would mostly hide each other.
_REACH = 6  # Pixels. The pointer takes hold of a key or an end from this far.


class BarEnd(Enum):
    LEFT = auto()
    RIGHT = auto()


def least_height(timeline: Timeline) -> int:
    return ruler.HEIGHT + sum(_heights(timeline).values())


def _heights(timeline: Timeline) -> dict[str, int]:
    heights = dict(_HEIGHTS)
    heights[CAPTIONS] *= 1 + max(_caption_rows(timeline.captions), default=0)
    heights[PULSES] *= 1 + max(_pulse_rows(timeline.pulses), default=0)
    if not (timeline.output.soundtrack or timeline.music or timeline.markers):
        del heights[BEATS]
    if not timeline.pulses:
        del heights[PULSES]
    if not timeline.output.soundtrack:
        del heights[SOUND]
    return heights


def _spans(timed: Sequence[Caption | Pulse]) -> list[tuple[float, float]]:
    return [(each.time, each.time + (each.seconds or MAX_SECONDS)) for each in timed]


def _pulse_rows(pulses: Sequence[Pulse]) -> list[int]:
    """They are placed in the order of their list, so that a drag does not shuffle them."""
    spans, rows = _spans(pulses), list[int]()
    for first, last in spans:
        above = zip(rows, spans, strict=False)
        taken = {row for row, (start, end) in above if start < last and first < end}
        rows.append(min({*range(_MOST_ROWS)} - taken, default=_MOST_ROWS - 1))
    return rows


def _caption_rows(captions: Sequence[Caption]) -> list[int]:
    """For each, the first row of its lane in which it overlaps no earlier one."""
    spans = _spans(captions)
    free_from, rows = [0.0] * _MOST_ROWS, [0] * len(spans)
    for index, (first, last) in sorted(enumerate(spans), key=lambda each: each[1]):
        rows[index] = next((row for row, t in enumerate(free_from) if t <= first), _MOST_ROWS - 1)
        free_from[rows[index]] = last
    return rows


def _topmost(bars: list[QRectF], place: QPointF) -> int | None:
    return max((index for index, bar in enumerate(bars) if bar.contains(place)), default=None)


class Lanes:
    """The geometry of one state of the track. The graphs share any spare height."""

    def __init__(
        self, timeline: Timeline, scale: TimeRuler, area: QRectF, front: int | None
    ) -> None:
        self.timeline, self.scale, self.width, self._front = timeline, scale, area.width(), front
        heights = _heights(timeline)
        spare = max(area.height() - least_height(timeline), 0) // len(heights.keys() & _GRAPHS)
        self.areas: dict[str, QRectF] = {}
        top = float(ruler.HEIGHT)
        for name, least in heights.items():
            height = least + spare if name in _GRAPHS else least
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

    @cached_property
    def caption_bars(self) -> list[QRectF]:
        return self._bars(CAPTIONS, self.timeline.captions, _caption_rows(self.timeline.captions))

    @cached_property
    def pulse_bars(self) -> list[QRectF]:
        return self._bars(PULSES, self.timeline.pulses, _pulse_rows(self.timeline.pulses))

    def _bars(self, lane: str, timed: Sequence[Caption | Pulse], rows: list[int]) -> list[QRectF]:
        bars, height = [], _HEIGHTS[lane]
        for each, row in zip(timed, rows, strict=True):
            seconds = self.timeline.duration - each.time if each.seconds is None else each.seconds
            left, top = self.scale.x(each.time), self.areas[lane].top() + row * height
            width = max(seconds * self.scale.pixels_per_s, 3 * _REACH)
            bars.append(QRectF(left, top + 2, width, height - 3))
        return bars

    def caption_at(self, place: QPointF) -> int | None:
        return _topmost(self.caption_bars, place)

    def pulse_at(self, place: QPointF) -> int | None:
        return _topmost(self.pulse_bars, place)

    def bar_end_at(self, place: QPointF) -> BarEnd | None:
        """The end of a caption's or a pulse's bar that is at a place, if any."""
        bars = self.caption_bars + self.pulse_bars
        if (index := _topmost(bars, place)) is None:
            return None
        if place.x() < bars[index].left() + _REACH:
            return BarEnd.LEFT
        if place.x() > bars[index].right() - _REACH:
            return BarEnd.RIGHT
        return None

    def is_in(self, lane: str, place: QPointF) -> bool:
        return lane in self.areas and self.areas[lane].contains(place)

    def marker_at(self, place: QPointF) -> float | None:
        """The time of the marker at a place, if any."""
        if not self.is_in(BEATS, place):
            return None
        distances = {time: abs(self.scale.x(time) - place.x()) for time in self.timeline.markers}
        near = (time for time, distance in distances.items() if distance <= _REACH)
        return min(near, key=distances.__getitem__, default=None)

    def part_at(self, place: QPointF) -> Parts:
        """The key at a place, if any."""
        for index, key in reversed(self.cards):
            if self.card(key).contains(place):
                return {index: key.tracks}
        near = self.parts_in(QRectF(place.x() - _REACH, place.y(), 2 * _REACH, 0))
        keys = self.timeline.keys
        nearest = sorted(near, key=lambda index: abs(self.scale.x(keys[index].time) - place.x()))
        return {index: near[index] for index in nearest[:1]}

    def parts_in(self, box: QRectF) -> Parts:
        """In the camera's lane a key is taken whole, and in another only on that lane's track."""
        found: Parts = {}
        for track in TRACKS:
            if box.top() < self.areas[track].bottom() and box.bottom() >= self.areas[track].top():
                inside = {
                    index: key.tracks if track == CAMERA else (track,)
                    for index, key in self.keys_in_sight(track)
                    if box.left() <= self.scale.x(key.time) <= box.right()
                }
                found = joined(found, inside)
        return found

    def handles(self, chosen: Parts) -> list[tuple[float, QRectF]]:
        """The time and the grip at each end of a selection that can be stretched."""
        ends = editing.extent(self.timeline, chosen) if chosen else (0.0, 0.0)
        if ends[0] == ends[1]:
            return []
        lane = self.areas[DEPTH]
        return [
            (time, QRectF(self.scale.x(time) - _REACH, lane.top(), 2 * _REACH, lane.height()))
            for time in ends
        ]
