"""Making an endless zoom from a click on a spiral."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from qtbrot.engine.job import Job
from qtbrot.gui.finder.search import ClickSearch
from qtbrot.gui.widgets.action import Action, MenuTable
from qtbrot.gui.work.workers import Outcome
from qtbrot.scene.scene import Scene
from qtbrot.scene.spiral_centre import endless_hindrance
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.film.endless import EndlessZoom

HINT = "Click the centre of a spiral, or a point where branches meet, to zoom into it for ever."

_TITLE = "Make an Endless Zoom"


class EndlessMaker(ClickSearch["EndlessZoom"]):
    made = Signal()
    """The timeline is now an endless zoom, which is ready to export."""

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&File": [[
            Action("Make an &Endless Zoom…", self.toggle, "Shift+Z", "infinity",
                   tip="Click a spiral, and export a loop that zooms into it for ever"),
        ]]}
        # fmt: on

    def _find(self, scene: Scene, point: Point, engine: "Engine", job: Job) -> "EndlessZoom":
        from qtbrot.film.endless import endless_zoom  # Imports numba.

        return endless_zoom(engine, scene, point, job)

    def _refusal(self) -> str | None:
        return endless_hindrance(self._document.scene.formula)

    def _end(self, generation: int, outcome: Outcome["EndlessZoom"]) -> None:
        if not (outcome.value and generation == self._generation):
            super()._end(generation, outcome)
            return
        self.close()
        document, zoom = self._document, outcome.value
        earlier = document.timeline
        document.history.beginMacro(_TITLE)
        document.set_scene(zoom.timeline.at(0), _TITLE)
        document.set_timeline(zoom.timeline.replace(output=earlier.output), _TITLE)
        document.history.endMacro()
        document.show_time(0)
        if earlier.keys:
            document.history.announced.emit("The endless zoom has replaced the timeline.")
        for notice in zoom.notices:
            self.told.emit(notice)
        self.made.emit()
