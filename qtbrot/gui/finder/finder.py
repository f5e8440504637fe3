"""The minibrot finder: a search from a click, and the ways to what it found."""

from functools import partial
from typing import TYPE_CHECKING

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder.search import RADIUS, ClickSearch
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.action import MAIN, Action, MenuTable
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


class Finder(ClickSearch[Minibrot]):
    """Every move starts from where the search began, so that a stop is the same place each time."""

    def __init__(self, pointer: Pointer, workers: Workers) -> None:
        super().__init__(pointer, workers)
        self.upright = False
        """Whether `go_there` turns the minibrot as the whole set lies."""

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&View": [[
            Action("Find &Minibrot", self.toggle, "M", "target", MAIN, labelled=True,
                   enabled=lambda: self._document.scene.formula.has_minibrots,
                   checked=lambda: self.aiming,
                   tip="Click a pattern to find the small copy of the set in it"),
        ]]}
        # fmt: on

    def go_there(self) -> None:
        if not (found := self.search.found):
            return
        if not self.upright:
            self._document.set_scene(found.framed(self._origin), "Go to Minibrot")
            return
        turn = partial(_upright, found, self._origin)
        self._job = self._workers.start(turn, partial(self._arrive, self._document.scene))

    def go_to_stop(self, times: int) -> None:
        """To where the pattern is doubled so many times over."""
        if found := self.search.found:
            self._document.set_scene(found.repeating(self._origin, times), "Go Towards Minibrot")

    def go_part_way(self, share: float, gesture: Gesture) -> None:
        if found := self.search.found:
            scene = found.part_way(self._origin, min(max(share, 0), 1))
            self._document.set_scene(scene, "Go Towards Minibrot", gesture)

    @property
    def _origin(self) -> Scene:
        return self.start.replace(colouring=self._document.scene.colouring)

    def _arrive(self, left: Scene, outcome: Outcome[Scene]) -> None:
        if outcome.error:
            self.told.emit(sentence(outcome.error))
        elif outcome.value and self._document.scene == left:
            self._document.set_scene(outcome.value, "Go to Minibrot")

    def _find(self, scene: Scene, point: Point, engine: "Engine", job: Job) -> Minibrot:
        return engine.find_minibrot(scene, point, RADIUS, job)

    def _refusal(self) -> str | None:
        is_julia = self._document.scene.formula.julia
        return "a Julia set has no minibrots; press J to leave it" if is_julia else None

    def _marked(self) -> Point | None:
        return self.search.found.nucleus if self.search.found else None

    def _close_if_left(self, scene: Scene) -> None:
        """A minibrot that fills the picture needs no mark, which would only spoil it."""
        super()._close_if_left(scene)
        if found := self.search.found:
            self.sights.show(None, None if found.is_large_in(scene.view) else found.nucleus)


def _upright(minibrot: Minibrot, start: Scene, engine: "Engine", job: Job) -> Scene:
    from qtbrot.film.upright import framed_upright  # Imports numba.

    return framed_upright(engine, minibrot, start, job)
