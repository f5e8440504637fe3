"""Small pictures of scenes, rendered in the background when first asked for.

A list may hold hundreds of scenes, and one of them may take minutes. So they are rendered one at a
time, starting with the last asked for, as that is the one in sight. One that is slow is cancelled
if others are waiting, and begun again after them.
"""

from functools import partial

from cachetools import LRUCache
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.gui.work.whole_image import render_image
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

GRID = Grid(288, 162, samples=3)  # Twice a bookmark's card, so that it is sharp on dense screens.
_MAX_CACHED = 256  # Images, which take about 50 MB in all.
_SLOW_MS = 2000  # A thumbnail that takes longer lets the others go first.


class Thumbnails(QObject):
    """GUI thread only."""

    ready = Signal(object, object)
    """A Scene and its QImage."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workers = workers
        self._images = LRUCache[Scene, QImage | None](_MAX_CACHED)
        self._waiting: list[Scene] = []
        self._postponed: list[Scene] = []
        self._slow_timer = QTimer(self, interval=_SLOW_MS)
        self._slow_timer.timeout.connect(self._postpone_current)
        self._current: Scene | None = None
        self._job = Job()

    def get(self, scene: Scene) -> QImage | None:
        """The scene's thumbnail, or None, in which case `ready` follows unless it fails."""
        if scene not in self._images and not self._is_pending(scene):
            self._waiting.append(scene)
            self._start_next()
        return self._images.get(scene)

    def skip(self, scene: Scene) -> None:
        """Do without a thumbnail that is being rendered, so that the others get their turn."""
        if scene == self._current:
            self._job.cancel()

    def _is_pending(self, scene: Scene) -> bool:
        return scene in (self._current, *self._waiting, *self._postponed)

    def _postpone_current(self) -> None:
        if self._current and self._waiting and not self._job.cancelled:
            self._postponed.append(self._current)
            self._job.cancel()

    def _start_next(self) -> None:
        if self._current is None and (queue := self._waiting or self._postponed):
            self._current = scene = queue.pop()
            self._slow_timer.start()
            self._job = self._workers.start(
                partial(render_image, scene, GRID), partial(self._on_job_ended, scene)
            )

    def _on_job_ended(self, scene: Scene, outcome: Outcome[QImage]) -> None:
        self._current = None
        self._slow_timer.stop()
        if scene not in self._postponed:
            self._store(scene, outcome.value)
        self._start_next()

    def _store(self, scene: Scene, image: QImage | None) -> None:
        """A failure is stored too, as None, or every repaint would try again."""
        self._images[scene] = image
        if image:
            self.ready.emit(scene, image)
