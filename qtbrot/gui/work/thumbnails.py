"""Small pictures of scenes, rendered in the background when first asked for."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.gui.images import to_image
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

GRID = Grid(288, 162, samples=3)
_MAX_KEPT = 256


class Thumbnails(QObject):
    """Renders one at a time, the latest asked for first, as that is the one in sight."""

    ready = Signal(object, object)
    """A Scene and its QImage."""

    def __init__(self, workers: Workers, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workers = workers
        self._images: dict[Scene, QImage | None] = {}
        self._waiting: list[Scene] = []
        self._current: Scene | None = None
        self._job = Job()

    def get(self, scene: Scene) -> QImage | None:
        """The scene's thumbnail, or None, in which case `ready` follows unless it fails."""
        if scene not in self._images and scene != self._current and scene not in self._waiting:
            self._waiting.append(scene)
            self._start_next()
        return self._images.get(scene)

    def give_up(self, scene: Scene) -> None:
        """Do without a thumbnail that is being rendered, so that the others get their turn."""
        if scene == self._current:
            self._job.cancel()

    def _start_next(self) -> None:
        if self._current is None and self._waiting:
            self._current = scene = self._waiting.pop()
            self._job = self._workers.start(partial(_render, scene), partial(self._end, scene))

    def _end(self, scene: Scene, outcome: Outcome[QImage]) -> None:
        if len(self._images) == _MAX_KEPT:
            del self._images[next(iter(self._images))]
        # A failure is kept too, or every repaint would try again.
        self._images[scene] = outcome.value
        self._current = None
        if outcome.value:
            self.ready.emit(scene, outcome.value)
        self._start_next()


def _render(scene: Scene, engine: "Engine", job: Job) -> QImage:
    from qtbrot.export.picture import render_picture  # Imports numba.

    return to_image(render_picture(engine, scene, GRID, job))
