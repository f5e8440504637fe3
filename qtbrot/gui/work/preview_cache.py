"""Frames of a timeline at full quality, rendered ahead for playback.

Most frames take too long to render while playing. So they are rendered when the window is idle,
and kept as JPEGs, of which far more fit in memory. Each is stored under only those parts of the
timeline that decide it, so an edit spoils only the frames that it changes, and an undo finds the
old ones again.
"""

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
from qtbrot.motion.music import SoundPlacement
from qtbrot.motion.signals import added_by
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.grid import Grid

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

MAX_BYTES = 512 * 2**20  # Room for a few thousand frames of a usual canvas.
_FILL_SHARE = 0.95  # Of those, for one call of `fill`, which must not evict its own first frames.
_JPEG_QUALITY = 93  # Out of 100. Above 90, Qt keeps colour at full resolution.


class _ShotIdentity(NamedTuple):
    """All that decides one shot's part in a frame."""

    nearby_keys: Timeline
    colour_maps: tuple[MapRecipe, ...]
    pulsed: tuple[tuple[str, float], ...]
    """The setting of each pulse, and what it adds."""
    share: float


class _FrameIdentity(NamedTuple):
    """All that decides the pixels of a frame."""

    shots: tuple[_ShotIdentity, ...]
    time: float
    grid: Grid


def _identify(timeline: Timeline, time: float, grid: Grid) -> _FrameIdentity:
    shots = []
    for shot, share in timeline.shots_at(time):
        maps = tuple(span.recipe for span in spans_near(shot, time))
        keys = shot.around(time).replace(pulses=(), music=None, sound=SoundPlacement())
        shots.append(_ShotIdentity(keys, maps, _pulsed(shot, time), share))
    return _FrameIdentity(tuple(shots), time, grid)


def _pulsed(timeline: Timeline, time: float) -> tuple[tuple[str, float], ...]:
    if not (music := timeline.music):
        return ()
    offset = timeline.sound.offset
    return tuple((each.setting, added_by(each, music, offset, time)) for each in timeline.pulses)


class PreviewCache:
    """Any thread may call, except where a method says otherwise."""

    def __init__(self) -> None:
        self._frames = LRUCache[_FrameIdentity, bytes](MAX_BYTES, getsizeof=len)
        self._lock = threading.Lock()

    def image(self, moment: Moment, grid: Grid) -> QImage | None:
        """A frame, or None if it has not been rendered."""
        # Identifying a frame takes the timeline's spans, and the GUI thread must not wait for them.
        if any(known_spans(shot) is None for shot, _ in moment.timeline.shots_at(moment.time)):
            return None
        with self._lock:
            jpeg = self._frames.get(_identify(*moment, grid)) if self._frames else None
        return QImage.fromData(jpeg).convertToFormat(QImage.Format.Format_RGB32) if jpeg else None

    def clear(self) -> None:
        with self._lock:
            self._frames.clear()

    def fill(
        self,
        timeline: Timeline,
        times: Iterable[float],
        grid: Grid,
        report_ready: Callable[[list[float]], None],
        engine: "Engine",
        job: Job,
    ) -> None:
        """Render frames in order while there is room. Job thread only.

        `report_ready` gets the times of all the frames that are ready, whenever those change.
        """
        from qtbrot.export.video.frame_maker import FrameMaker  # Imports numba.

        with self._lock:
            stored = list(self._frames)
        ready = _times_in(timeline, grid, stored)
        report_ready(sorted(ready))
        maker = FrameMaker(engine, VideoSettings(grid.width, grid.height, timeline.output.fps), job)
        uncaptioned = timeline.replace(captions=())  # The canvas draws captions itself.
        bytes_left = _FILL_SHARE * self._frames.maxsize
        for time in times:
            job.check()
            identity = _identify(timeline, time, grid)
            with self._lock:
                jpeg = self._frames.get(identity)
            is_new = jpeg is None
            if jpeg is None:
                picture = maker.start(Moment(uncaptioned, time)).finish()
                jpeg = to_jpeg(to_image(picture), _JPEG_QUALITY)
            bytes_left -= len(jpeg)
            if bytes_left < 0:
                return
            if is_new:
                evicted = self._store(identity, jpeg)
                ready.add(time)
                ready -= _times_in(timeline, grid, evicted)
                report_ready(sorted(ready))

    def _store(self, identity: _FrameIdentity, jpeg: bytes) -> list[_FrameIdentity]:
        """Returns the frames that were evicted to make room."""
        evicted = []
        with self._lock:
            while self._frames.currsize + len(jpeg) > self._frames.maxsize:
                evicted.append(self._frames.popitem()[0])
            self._frames[identity] = jpeg
        return evicted


def _times_in(timeline: Timeline, grid: Grid, frames: list[_FrameIdentity]) -> set[float]:
    """The times of those frames that belong to a timeline as it now is, at this size."""
    return {frame.time for frame in frames if frame == _identify(timeline, frame.time, grid)}
