"""Frames of a timeline at full quality, kept as JPEGs for playback. Any thread may call these."""

import threading
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from cachetools import LRUCache
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.film.recipes import MapRecipe
from qtbrot.film.spans import known_spans, spans_near
from qtbrot.gui.images import to_image, to_jpeg
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.grid import Grid

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

MOST_BYTES = 512 * 2**20
_ROOM = 0.95  # of that, for one filling. It must not push out its own first frames.
_QUALITY = 93  # Above 90, Qt keeps colour at full resolution.


class _Key(NamedTuple):
    """All that decides a frame. So an edit spoils only those it changes, and an undo finds them."""

    keys: Timeline
    maps: tuple[MapRecipe, ...]
    time: float
    grid: Grid


def _key(timeline: Timeline, time: float, grid: Grid) -> _Key:
    maps = tuple(span.recipe for span in spans_near(timeline, time))
    return _Key(timeline.around(time), maps, time, grid)


class PreviewCache:
    def __init__(self) -> None:
        self._frames = LRUCache[_Key, bytes](MOST_BYTES, getsizeof=len)
        self._lock = threading.Lock()

    def image(self, moment: Moment, grid: Grid) -> QImage | None:
        if known_spans(moment.timeline) is None:  # The GUI thread must not wait for them.
            return None
        with self._lock:
            data = self._frames.get(_key(*moment, grid)) if self._frames else None
        return QImage.fromData(data).convertToFormat(QImage.Format.Format_RGB32) if data else None

    def clear(self) -> None:
        with self._lock:
            self._frames.clear()

    def fill(
        self,
        timeline: Timeline,
        times: Iterable[float],
        grid: Grid,
        tell: Callable[[list[float]], None],
        engine: "Engine",
        job: Job,
    ) -> None:
        """Render frames in order while there is room, and `tell` the times that are ready."""
        from qtbrot.export.video.frame_maker import FrameMaker  # Imports numba.

        with self._lock:
            known = list(self._frames)
        ready = {key.time for key in known if key == _key(timeline, key.time, grid)}
        tell(sorted(ready))
        maker = FrameMaker(engine, VideoSettings(grid.width, grid.height, timeline.output.fps), job)
        film = timeline.replace(captions=())  # The canvas draws them itself.
        room = _ROOM * self._frames.maxsize
        for time in times:
            job.check()
            with self._lock:
                data = self._frames.get(key := _key(timeline, time, grid))
            is_new = data is None
            data = data or to_jpeg(to_image(maker.start(Moment(film, time)).finish()), _QUALITY)
            if (room := room - len(data)) < 0:
                return
            if is_new:
                ready.add(time)
                ready -= self._keep(key, data, timeline)
                tell(sorted(ready))

    def _keep(self, key: _Key, data: bytes, timeline: Timeline) -> set[float]:
        """Returns the times of the timeline's frames that had to make way."""
        gone = []
        with self._lock:
            while self._frames.currsize + len(data) > self._frames.maxsize:
                gone.append(self._frames.popitem()[0])
            self._frames[key] = data
        return {old.time for old in gone if old == _key(timeline, old.time, key.grid)}
