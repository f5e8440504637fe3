"""A search that starts from a click: aiming, waiting, and what was found."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder.sights import Sights
from qtbrot.gui.widgets.action import Feature
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

T = TypeVar("T")

RADIUS = 0.125
"""Of a search, in picture heights."""

_FURTHEST = 4  # So many heights aside, or times further out, the place has been left.


@dataclass(frozen=True)
class SearchState(Generic[T]):
    """Where a search stands. With nothing set, it is closed."""

    aiming: bool = False
    progress: Progress | None = None
    found: T | None = None
    error: str | None = None


class ClickSearch(Feature, Generic[T]):
    """A subclass says what is looked for, in `_find`."""

    def __init__(self, pointer: Pointer, workers: Workers) -> None:
        super().__init__(pointer)
        self.search = SearchState[T]()
        self.sights = Sights(pointer)
        self.start = pointer.document.scene
        """The scene in which the user clicked."""
        self._document, self._workers = pointer.document, workers
        self._job: Job | None = None
        self._generation = 0
        pointer.clicked.connect(self._look_near)
        self._document.scene_noted.connect(self._close_if_left)

    @property
    def open(self) -> bool:
        return self.search != SearchState()

    @property
    def aiming(self) -> bool:
        return self.search.aiming

    def toggle(self) -> None:
        """Wait for a click, or stop waiting for one."""
        self.start = self._document.scene
        if not self.aiming and (refusal := self._refusal()):
            self._begin(SearchState(error=refusal))
        else:
            self._begin(SearchState(aiming=not self.aiming))

    def close(self) -> None:
        """Give up the search, or put its result away."""
        self._begin(SearchState())

    def _find(self, scene: Scene, point: Point, engine: "Engine", job: Job) -> T:
        """On a job thread."""
        raise NotImplementedError

    def _refusal(self) -> str | None:
        """Why no search can be made in the document's scene."""
        return None

    def _marked(self) -> Point | None:
        """Where what was found lies."""
        return None

    def _look_near(self, point: Point) -> None:
        if not self.aiming:
            return
        self._begin(SearchState(progress=Progress("Looking", None)))
        self.start = scene = self._document.scene
        resolved = self._document.resolved
        if resolved and resolved.replace(iterations=None).same_counts(scene):
            # So that the search need not find the automatic limit again.
            scene = scene.replace(iterations=resolved.iterations)
        self._job = self._workers.start(
            partial(self._find, scene, point),
            partial(self._end, self._generation),
            partial(self._report, self._generation),
        )

    def _close_if_left(self, scene: Scene) -> None:
        if not self.open:
            return
        target = self._marked() or scene.view.centre
        beside = not all(abs(part) < _FURTHEST for part in scene.view.locate(target))
        away = beside or scene.view.zoom * _FURTHEST < self.start.view.zoom
        if scene.formula != self.start.formula or (away and not self.aiming):
            self.close()

    def _begin(self, search: SearchState[T]) -> None:
        """Take up a new state, and hear no more from an earlier job."""
        if self._job:
            self._job.cancel()
        self._generation += 1
        self._show(self._generation, search)

    def _report(self, generation: int, progress: Progress) -> None:
        self._show(generation, SearchState(progress=progress))

    def _end(self, generation: int, outcome: Outcome[T]) -> None:
        self._show(generation, SearchState(found=outcome.value, error=outcome.error))

    def _show(self, generation: int, search: SearchState[T]) -> None:
        if generation == self._generation:
            self.search = search
            self.sights.show(RADIUS if search.aiming else None, self._marked())
            self.changed.emit()
