"""What the pointer snaps to on the track."""

from collections.abc import Iterable

from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.timeline.lanes import Lanes
from qtbrot.gui.timeline.music.beat_grid import grid_lines
from qtbrot.gui.timeline.player import Player
from qtbrot.motion.music import frame_hearing, nearest_time

_MUSIC_PIXELS = 6  # A marker, a bar or a beat attracts the pointer from this far.
_PLAIN_PIXELS = 3  # The playhead or a whole second attracts a drag from this far.


class Magnets:
    """Markers come first, then beats. Neither attracts unless `to_music` is set."""

    def __init__(self, keys: KeyEditor, player: Player) -> None:
        self.to_music = True
        self._keys, self._player = keys, player

    def pointed_at(self, lanes: Lanes, x: float) -> float:
        """Where a click puts the playhead. That is the very time of a beat, to show its pulses."""
        time = self.on_music(lanes, x)
        return self._keys.snapped(lanes.scale.time(x)) if time is None else time

    def dragged_to(self, lanes: Lanes, x: float) -> float:
        """Where a key or an end of a bar goes. The playhead and whole seconds also attract it."""
        if (time := self.on_music(lanes, x)) is not None:
            return self.heard_at(time)
        if self._keys.snapping:
            for magnet in self._player.time, round(lanes.scale.time(x)):
                if abs(lanes.scale.x(magnet) - x) <= _PLAIN_PIXELS:
                    return self._keys.snapped(magnet)
        return self._keys.snapped(lanes.scale.time(x))

    def on_music(self, lanes: Lanes, x: float) -> float | None:
        """The time of the marker or the beat near a place, if any."""
        marker = self._near(lanes, x, lanes.timeline.markers)
        return self.on_beat(lanes, x) if marker is None else marker

    def on_beat(self, lanes: Lanes, x: float) -> float | None:
        return self._near(lanes, x, (line.time for line in grid_lines(lanes)))

    def heard_at(self, time: float) -> float:
        """Where a key for a sound goes: on the frame in which that is heard, as a pulse does."""
        fps = self._keys.timeline.output.fps
        return frame_hearing(time, fps) / fps if self._keys.snapping else time

    def beats_and_markers(self) -> list[float]:
        """All their times, in order."""
        return sorted({*self._keys.timeline.beats, *self._keys.timeline.markers})

    def _near(self, lanes: Lanes, x: float, times: Iterable[float]) -> float | None:
        if not (self.to_music and (ordered := sorted(times))):
            return None
        time = nearest_time(ordered, lanes.scale.time(x))
        return time if abs(lanes.scale.x(time) - x) <= _MUSIC_PIXELS else None
