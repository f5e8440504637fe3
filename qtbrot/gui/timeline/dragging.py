"""What a drag on the track does, which is decided by where it begins."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QApplication

from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline import ruler
from qtbrot.gui.timeline.captions import CaptionEditor
from qtbrot.gui.timeline.keys import Edit, KeyEditor
from qtbrot.gui.timeline.lanes import BEATS, BarEnd, Lanes
from qtbrot.gui.timeline.music.magnets import Magnets
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.timeline.selection import joined, without
from qtbrot.motion import editing
from qtbrot.motion.caption import Caption
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.pulse import Pulse

_LEAST_STRETCH = 0.01  # Times a selection's length, so that its keys stay apart and in order.
_SHORTEST_BAR_S = 0.1  # So that a caption's or a pulse's ends cannot be dragged past each other.
_Modifier = Qt.KeyboardModifier


class Editors(NamedTuple):
    """What the track works through."""

    keys: KeyEditor
    captions: CaptionEditor
    player: Player


class Carry(NamedTuple):
    """Where a drag that began at `start` takes a time, with the lanes as they were then."""

    lanes: Lanes
    magnets: Magnets
    start: QPointF

    def x(self, time: float, place: QPointF) -> float:
        return self.lanes.scale.x(time) + place.x() - self.start.x()

    def time(self, time: float, place: QPointF) -> float:
        return self.magnets.dragged_to(self.lanes, self.x(time, place))

    def is_far(self, place: QPointF) -> bool:
        """Whether the pointer has gone further than a shaky click would."""
        return (place - self.start).manhattanLength() >= QApplication.startDragDistance() / 2

    def span(self, timed: Caption | Pulse, place: QPointF) -> tuple[float, float | None]:
        """The new time and length of a bar, which is trimmed if it was taken by an end."""
        end, first, seconds = self.lanes.bar_end_at(self.start), timed.time, timed.seconds
        last = self.lanes.timeline.duration if seconds is None else first + seconds
        if end is BarEnd.RIGHT:
            seconds = max(self.time(last, place) - first, _SHORTEST_BAR_S)
        else:
            first = self.time(first, place)
        if end is BarEnd.LEFT and seconds is not None:
            first = max(min(first, last - _SHORTEST_BAR_S), 0)
            seconds = min(last - first, MAX_SECONDS)
        return first, seconds


class TrackDrag:
    """Works from the lanes as they were at the press, or the last key would run from the pointer.

    The ruler scrubs, a handle stretches, a key moves the selection, a caption moves or is trimmed,
    and elsewhere a box selects.
    """

    def __init__(self, editors: Editors, carry: Carry, held: _Modifier) -> None:
        lanes, self._magnets, place = carry
        self.lanes, self._carry = lanes, carry
        self.box: QRectF | None = None
        self._keys, self._captions, self._player = editors
        self._selection, self._start = self._keys.selection, place
        self._gesture, self._moved = Gesture(), False
        self._adding = bool(held & (_Modifier.ControlModifier | _Modifier.ShiftModifier))
        self.scrubbing = place.y() < ruler.HEIGHT or lanes.is_in(BEATS, place)
        self._part, self._caption = lanes.part_at(place), lanes.caption_at(place)
        self._index = next(iter(self._part), None)
        self._ends: list[float] = []
        handles = lanes.handles(self._selection.parts)
        if self.scrubbing:
            self._player.scrub(self._time(place.x()))
        elif any(grip.contains(place) for _, grip in handles):
            nearest_first = sorted(handles, key=lambda each: abs(each[1].center().x() - place.x()))
            self._ends = [time for time, _ in nearest_first]
        elif self._caption is not None:
            self._selection.select_caption(self._caption)
        else:
            self._pick(held)
        self._parts = self._selection.parts

    def move(self, place: QPointF) -> None:
        self._moved |= self._carry.is_far(place)
        if self.scrubbing:
            self._player.scrub(self._time(place.x()))
        elif not self._moved:
            return
        elif self._ends:
            self._stretch(place)
        elif self._caption is not None:
            first, length = self._carry.span(self.lanes.timeline.captions[self._caption], place)
            self._captions.change(self._gesture, time=first, seconds=length)
        elif self._index is None:
            self.box = QRectF(self._start, place).normalized()
            if self._keys.timeline is self.lanes.timeline:
                self._selection.select(joined(self._parts, self.lanes.parts_in(self.box)))
        elif self._index in self._parts:
            time = self.lanes.timeline.keys[self._index].time
            seconds = self._carry.time(time, place) - time
            self._edit("Move Key", partial(editing.shifted, seconds=seconds))

    def release(self) -> None:
        """A plain click shows the key, the caption or the time that was clicked."""
        timeline = self.lanes.timeline
        if self._moved or self._adding or self.scrubbing or self._ends:
            return
        if self._index is not None and self._keys.timeline is timeline:
            self._selection.select(self._part)
            self._player.seek(timeline.keys[self._index].time)
        else:
            self._player.seek(self._time(self._start.x()))

    def _pick(self, held: _Modifier) -> None:
        selection, part, index = self._selection, self._part, self._index
        parts, last = selection.parts, selection.index
        if index is None:
            selection.select(parts if self._adding else {})
        elif held & _Modifier.ShiftModifier and last is not None:
            between = selection.whole(*range(min(index, last), max(index, last) + 1))
            if len(part[index]) < len(between[index]):  # It is a run along one lane.
                between = {
                    i: part[index] for i, tracks in between.items() if part[index][0] in tracks
                }
            selection.select(joined(parts, between), index)
        elif without(part, parts):  # It is not yet selected.
            selection.select(joined(parts, part) if self._adding else part, index)
        elif self._adding:
            selection.select(without(parts, part))
        else:  # A lone key's diamond is dragged by itself, though the whole key is selected.
            selection.select(part if len(parts) == 1 else parts, index)

    def _stretch(self, place: QPointF) -> None:
        held, pivot = self._ends
        factor = max((self._carry.time(held, place) - pivot) / (held - pivot), _LEAST_STRETCH)
        spread = partial(editing.stretched, pivot=pivot, factor=factor, snap=self._keys.snapping)
        self._edit("Stretch Keys", spread)

    def _edit(self, title: str, edit: Edit) -> None:
        self._keys.edit(title, edit, self._gesture, (self.lanes.timeline, self._parts))

    def _time(self, x: float) -> float:
        return self._magnets.pointed_at(self.lanes, x)
