"""Small pictures of a file's entries, rendered only while their rows are in sight."""

from functools import partial

from cachetools import LRUCache
from PySide6.QtCore import QObject, QSize, QTimer, Signal
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.gui.work.whole_image import render_image
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

SIZE = QSize(144, 81)  # Pixels, as on a bookmark's card.

_SAMPLES = 4  # In a pixel. With fewer, fine detail at this size is only noise.
_MAX_CACHED = 1024  # Images, which take about 50 MB in all.
_SLOW_MS = 2000  # A thumbnail that takes longer lets the others in sight go first.


class EntryThumbnails(QObject):
    """Renders one at a time, from the top. GUI thread only."""

    ready = Signal()

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self._workers = workers
        self._images = LRUCache[int, QImage | None](_MAX_CACHED)
        self._in_sight: dict[int, Scene] = {}
        self._slow: set[int] = set()
        self._rendering: tuple[int, Job] | None = None
        self._is_closed = False
        self._slow_timer = QTimer(self, interval=_SLOW_MS)
        self._slow_timer.timeout.connect(self._give_way)

    def image(self, row: int) -> QImage | None:
        return self._images.get(row)

    def show_rows(self, scenes: dict[int, Scene]) -> None:
        """Say which rows are in sight now. Work on any other is given up."""
        self._in_sight = scenes
        if self._rendering and self._rendering[0] not in scenes:
            self._rendering[1].cancel()
        self._start_next()

    def close(self) -> None:
        """Call it before this is deleted, since a job may end after that."""
        self._is_closed = True
        self.show_rows({})

    def _lacking(self) -> list[int]:
        """The rows in sight that have no picture yet, with those known to be slow last."""
        rows = (row for row in self._in_sight if row not in self._images)
        return sorted(rows, key=self._slow.__contains__)

    def _start_next(self) -> None:
        if self._rendering or not (rows := self._lacking()):
            return
        row, grid = rows[0], Grid(SIZE.width(), SIZE.height(), samples=_SAMPLES)
        render = partial(render_image, self._in_sight[row], grid)
        self._rendering = row, self._workers.start(render, partial(self._on_job_ended, row))
        self._slow_timer.start()

    def _give_way(self) -> None:
        if self._rendering:
            row, job = self._rendering
            self._slow.add(row)
            if not self._slow.issuperset(self._lacking()):
                job.cancel()

    def _on_job_ended(self, row: int, outcome: Outcome[QImage]) -> None:
        self._rendering = None
        if self._is_closed:
            return
        self._slow_timer.stop()
        if outcome.value or outcome.error:  # A failure is kept too, or it would be tried for ever.
            self._images[row] = outcome.value
            self.ready.emit()
        self._start_next()
