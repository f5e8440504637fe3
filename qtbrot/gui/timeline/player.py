"""The playhead: scrubbing and playing the timeline on the canvas."""

import math
from time import monotonic

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.keys import same_place
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.timeline import Moment
from qtbrot.scene.scene import Scene

_TICK_MS = 16  # Between frames of playback: about 60 a second.
_SHORTEST_REACH_S = 10  # The least time that the track shows, so that there is room to add keys.
_ROOM_AFTER = 1.15  # Times the duration, so that the playhead can go past the last key.


def reach_s(duration: float) -> float:
    """How far the playhead and the ruler go: past the end, so that keys can be put there."""
    return min(max(duration * _ROOM_AFTER, _SHORTEST_REACH_S), MAX_SECONDS)


class Player(QObject):
    """Shows a time by setting the document's scene. One undo returns to the user's own view."""

    changed = Signal()
    """The time, the marks or the looping changed, or playing began or ended."""
    scrubbed = Signal()
    """The user has moved the playhead by hand, and not by choosing a key or a caption."""
    clocked = Signal(object)
    """The time.monotonic() at which the timeline's time was 0, or None at a pause."""
    left = Signal(object, object, float)
    """The playhead's last Scene, what the user had made of it, which is now gone, and its time.

    Neither scene has the flow in it.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.time = 0.0
        self.shown: Scene | None = None
        """What the playhead last showed."""
        self.marks: tuple[float | None, float | None] = None, None
        """The in and out points."""
        self.looping = False
        self._document = document
        self._shown_at: Moment | None = None
        self._origin_s = 0.0
        self._ticker = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._ticker.timeout.connect(self._tick)
        document.scene_changed.connect(self._give_way)
        document.moment_changed.connect(self._note_shown)
        document.timeline_changed.connect(self._stay_inside)
        document.started.connect(self._rewind)

    @property
    def playing(self) -> bool:
        return self._ticker.isActive()

    @property
    def span(self) -> tuple[float, float]:
        """What is played: from the in point to the out point, or else all."""
        duration, (first, last) = self._document.timeline.duration, self.marks
        first, last = first or 0.0, duration if last is None else min(last, duration)
        return (first, last) if first < last else (0.0, duration)

    def mark(self, first: float | None, last: float | None) -> None:
        """Set the in and out points, and loop between them if there are any."""
        self.marks, self.looping = (first, last), (first, last) != (None, None)
        self.changed.emit()

    def mark_in(self) -> None:
        last = self.marks[1]
        self.mark(self.time, last if last is not None and last > self.time else None)

    def mark_out(self) -> None:
        first = self.marks[0]
        self.mark(first if first is not None and first < self.time else None, self.time)

    def toggle_looping(self) -> None:
        self.looping = not self.looping
        self.changed.emit()

    def seek(self, time: float) -> None:
        self.pause()
        self._show(time)

    def scrub(self, time: float) -> None:
        self.seek(time)
        self.scrubbed.emit()

    def place(self, time: float) -> None:
        """Put the playhead at a time, and leave a view of the user's own alone."""
        self.pause()
        self.time, document = time, self._document
        if document.moment or document.timeline.keyed_at(time) == self.unflowed(document.scene):
            document.show_time(time)
        self.changed.emit()

    def stretch_film(self, seconds: float) -> None:
        """Make the film last so long, with the playhead on the same picture. Raises InputError."""
        document, time = self._document, self.time
        before = document.timeline
        document.set_timeline(before.lasting(seconds), "Change Length")
        self.place(time * seconds / before.duration)

    def unflowed(self, scene: Scene) -> Scene:
        """A scene as a key must hold it: without the flow that the playhead put into the view."""
        shown, moment = self.shown, self._shown_at
        if not (shown and moment and moment.timeline.flow):
            return scene
        offset, flowed = scene.colouring.offset, shown.colouring.offset
        if offset != flowed:
            if not same_place(shown, scene):
                return scene  # It has come from elsewhere, such as a bookmark.
            if 0 <= offset <= 1:
                flowed %= 1  # The offset's slider shows only this part.
        keyed = moment.timeline.keyed_at(moment.time).colouring.offset
        return scene.replace(colouring=scene.colouring.replace(offset=keyed + (offset - flowed)))

    def step(self, frames: int) -> None:
        output = self._document.timeline.output
        self.scrub(output.snapped(self.time + frames / output.fps))

    def toggle(self) -> None:
        """Pause, or play from the playhead; from the start of the span if it is outside that."""
        first, last = self.span
        if self.playing or not last:
            self.pause()
            return
        self._document.begin_motion(self)
        self._show(self.time if first <= self.time < last else first)
        self._ticker.start()
        self._set_clock(self.time)
        self.changed.emit()

    def pause(self) -> None:
        if self.playing:
            self._ticker.stop()
            self.clocked.emit(None)
        self._document.end_motion(self)
        self.changed.emit()

    def _set_clock(self, time: float) -> None:
        self._origin_s = monotonic() - time
        self.clocked.emit(self._origin_s)

    def _tick(self) -> None:
        time, (first, last) = monotonic() - self._origin_s, self.span
        if time >= last > first and self.looping:
            self._set_clock(time := first + (time - first) % (last - first))
        fps = self._document.timeline.output.fps
        frame = last if time >= last else max(math.floor(time * fps) / fps, first)
        if frame != self.time:
            self._show(frame)
        if time >= last:
            self.pause()

    def _show(self, time: float) -> None:
        document = self._document
        if not document.timeline.keys:
            return
        own_view, before = not document.moment, None
        if own_view and self.shown:
            before = self.unflowed(self.shown), self.unflowed(document.scene), self.time
        self.time = min(max(time, 0.0), reach_s(document.timeline.duration))
        document.show_time(self.time, Gesture() if own_view else None)
        self.changed.emit()
        if before:
            self.left.emit(*before)

    def _note_shown(self) -> None:
        self.shown = self._document.scene
        if moment := self._document.moment:
            self.time, self._shown_at = moment.time, moment

    def _give_way(self) -> None:
        if self.playing and not self._document.moment:
            self.pause()

    def _stay_inside(self) -> None:
        self.time = min(self.time, reach_s(self._document.timeline.duration))
        if not self._document.moment:
            self.pause()
        self.changed.emit()

    def _rewind(self) -> None:
        self.time, self.shown, self._shown_at = 0.0, None, None
        self.mark(None, None)
