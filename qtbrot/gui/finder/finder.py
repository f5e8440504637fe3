"""One search for a minibrot: aiming, waiting, and going to what was found."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

_RADIUS = 0.125  # Of the picture's height.
_FURTHEST = 4  # So many heights aside, or times further out, the place has been left.
_JULIA = "a Julia set has no minibrots; press J to leave it"


class FinderState(NamedTuple):
    """Where the finder stands. With nothing set, it is closed."""

    aiming: bool = False
    progress: Progress | None = None
    found: Minibrot | None = None
    error: str | None = None


class Finder(Feature):
    def __init__(self, document: Document, workers: Workers) -> None:
        super().__init__(document)
        self.search = FinderState()
        self._document, self._workers = document, workers
        self._job: Job | None = None
        self._start = document.scene
        self._generation = 0
        document.scene_noted.connect(self._close_if_left)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&View": [[
            Action("Find &Minibrot", self.toggle, "M", "target", MAIN, labelled=True,
                   enabled=lambda: self._document.scene.formula.has_minibrots,
                   checked=lambda: self.search.aiming,
                   tip="Click a pattern to find the small copy of the set in it"),
        ]]}
        # fmt: on

    @property
    def open(self) -> bool:
        return self.search != FinderState()

    def toggle(self) -> None:
        """Wait for a click, or stop waiting for one."""
        self._start = self._document.scene
        if self._document.scene.formula.julia and not self.search.aiming:
            self._begin(FinderState(error=_JULIA))
        else:
            self._begin(FinderState(aiming=not self.search.aiming))

    def close(self) -> None:
        """Give up the search, or put its result away."""
        self._begin(FinderState())

    def look_near(self, point: Point) -> None:
        """Start the search, if a click is awaited."""
        if not self.search.aiming:
            return
        self._begin(FinderState(progress=Progress("Looking for a minibrot", None)))
        self._start = scene = self._document.scene
        resolved = self._document.resolved
        if resolved and resolved.replace(iterations=None).same_counts(scene):
            scene = resolved  # So that the search need not find the automatic limit again.
        self._job = self._workers.start(
            lambda engine, job: engine.find_minibrot(scene, point, _RADIUS, job),
            partial(self._end, self._generation),
            partial(self._report, self._generation),
        )

    def go_there(self) -> None:
        self._go(Minibrot.framed, "Go to Minibrot")

    def go_halfway(self) -> None:
        self._go(Minibrot.halfway, "Go Halfway to Minibrot")

    def _go(self, move: Callable[[Minibrot, Scene], Scene], title: str) -> None:
        """Move from where the search began, so that halfway is the same place every time."""
        if self.search.found:
            start = self._start.replace(colouring=self._document.scene.colouring)
            self._document.set_scene(move(self.search.found, start), title)

    def _close_if_left(self, scene: Scene) -> None:
        start, (aiming, _, found, _) = self._start, self.search
        if not self.open:
            return
        target = found.nucleus if found else scene.view.centre
        beside = not all(abs(part) < _FURTHEST for part in scene.view.locate(target))
        away = beside or scene.view.zoom * _FURTHEST < start.view.zoom
        if scene.formula != start.formula or (away and not aiming):
            self.close()

    def _begin(self, search: FinderState) -> None:
        """Take up a new state, and hear no more from an earlier job."""
        if self._job:
            self._job.cancel()
        self._generation += 1
        self._show(self._generation, search)

    def _report(self, generation: int, progress: Progress) -> None:
        self._show(generation, FinderState(progress=progress))

    def _end(self, generation: int, outcome: Outcome[Minibrot]) -> None:
        self._show(generation, FinderState(found=outcome.value, error=outcome.error))

    def _show(self, generation: int, search: FinderState) -> None:
        if generation == self._generation:
            self.search = search
            self.changed.emit()
