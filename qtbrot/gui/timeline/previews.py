"""Rendering the timeline while the window is idle, so that it plays at full quality."""

import math
from functools import partial
from itertools import chain

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.player import Player
from qtbrot.gui.work.preview_cache import PreviewCache
from qtbrot.gui.work.workers import Workers

_IDLE_MS = 600  # Without changes, before frames are rendered ahead. An edit would spoil them.


class Previews(QObject):
    """What was last played comes first, then the rest between the marks, then all else."""

    changed = Signal(object)
    """The stretches that are ready, each as its start and end in seconds."""

    def __init__(
        self, document: Document, player: Player, canvas: Canvas, workers: Workers
    ) -> None:
        super().__init__(document)
        self.enabled = True
        self._document, self._player, self._canvas = document, player, canvas
        self._workers, self._cache, self._job = workers, PreviewCache(), Job()
        self._held, self._from_s = False, 0.0
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(self._start)
        canvas.ready_frame = self._cache.image
        canvas.resized.connect(self._doubt)
        document.timeline_changed.connect(self._doubt)
        document.started.connect(self._cache.clear)
        player.clocked.connect(self._note_playing)

    def toggle(self) -> None:
        self.enabled = not self.enabled
        if not self.enabled:
            self._cache.clear()
        self._doubt()

    def give_way(self, progress: object) -> None:
        """To an export, for as long as it has any progress to report."""
        if self._held != (progress is not None):
            self._held = not self._held
            self._restart()

    def _doubt(self) -> None:
        self.changed.emit([])
        self._restart()

    def _note_playing(self, origin_s: float | None) -> None:
        first, last = self._player.span
        if origin_s is not None and first <= self._player.time < last - 1:
            self._from_s = self._player.time
            self._restart()

    def _restart(self) -> None:
        self._job.cancel()
        self._idle.start()

    def _start(self) -> None:
        timeline, (first, last) = self._document.timeline, self._player.span
        if not (self.enabled and timeline.duration) or self._held:
            return
        fps, played = timeline.output.fps, min(max(self._from_s, first), last)
        spans = (played, last), (first, played), (last, timeline.duration), (0, first)
        numbers = chain(*(range(math.floor(a * fps), math.ceil(b * fps)) for a, b in spans))

        def tell(times: list[float]) -> None:
            self._workers.post(show, _stretches(times, 1 / fps))

        def show(stretches: list[tuple[float, float]]) -> None:
            if not job.cancelled:
                self.changed.emit(stretches)

        times = (number / fps for number in numbers)
        work = partial(self._cache.fill, timeline, times, self._canvas.grid, tell)
        # A failure shows when the canvas comes to draw that frame.
        job = self._job = self._workers.start(work, lambda _: None)


def _stretches(times: list[float], frame_s: float) -> list[tuple[float, float]]:
    found: list[tuple[float, float]] = []
    for time in times:
        joins = found and time < found[-1][1] + frame_s / 2
        found.append((found.pop()[0] if joins else time, time + frame_s))
    return found
