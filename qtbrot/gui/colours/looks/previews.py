"""Small pictures of looks on one place, rendered in the background one at a time."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.gui.images import to_image
from qtbrot.gui.work.shared_channels import bare
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

GRID = Grid(288, 162)  # Twice a card's size, which also smooths it.


class _LookPicture(NamedTuple):
    image: QImage
    surveyed: Scene
    """The bare place with its limit and levels, which every look there shares."""


class LookPreviews(QObject):
    """GUI thread only."""

    ready = Signal(object, object)
    """A Colouring, and its QImage at the present place or None if that cannot be drawn."""

    def __init__(
        self, workers: Workers, wanted: Callable[[], list[Colouring]], parent: QObject
    ) -> None:
        """`wanted` gives the colourings that need pictures, the most urgent first."""
        super().__init__(parent)
        self._workers, self._wanted = workers, wanted
        self.images: dict[Colouring, QImage | None] = {}
        self._place: Scene | None = None
        self._surveyed: Scene | None = None
        self._job: Job | None = None
        self._is_running = False

    @property
    def busy(self) -> bool:
        return self._job is not None

    def move_to(self, scene: Scene) -> bool:
        """Says whether that is another place, in which case all stops until `start`."""
        if (place := bare(scene)) == self._place:
            return False
        self._place, self._surveyed, self.images = place, None, {}
        self.stop()
        return True

    def start(self) -> None:
        self._is_running = True
        self._start_next()

    def stop(self) -> None:
        self._is_running = False
        if self._job:
            self._job.cancel()

    def _start_next(self) -> None:
        if self._job or not (self._is_running and self._place):
            return
        if colouring := next((each for each in self._wanted() if each not in self.images), None):
            work = partial(_render, self._place, self._surveyed, colouring)
            self._job = self._workers.start(work, partial(self._take, self._place, colouring))

    def _take(self, place: Scene, colouring: Colouring, outcome: Outcome[_LookPicture]) -> None:
        self._job, picture = None, outcome.value
        if place == self._place and (picture or outcome.error):
            self.images[colouring] = picture.image if picture else None
            self._surveyed = picture.surveyed if picture else self._surveyed
            self.ready.emit(colouring, self.images[colouring])
        self._start_next()


def _render(
    place: Scene, surveyed: Scene | None, colouring: Colouring, engine: "Engine", job: Job
) -> _LookPicture:
    """Job thread only."""
    from qtbrot.export.picture import render_resolved  # Imports numba.

    surveyed = surveyed or engine.resolve(place, job)
    levels = colouring.levels or surveyed.levels
    resolved = engine.resolve(surveyed.replace(colouring=colouring.replace(levels=levels)), job)
    picture = render_resolved(engine, resolved, GRID, RenderOptions.for_still(place), job)
    return _LookPicture(to_image(picture), surveyed)
