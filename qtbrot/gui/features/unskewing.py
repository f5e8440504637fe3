"""Keeping a folded formula's pattern round while the user zooms."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.flight import Flight
from qtbrot.gui.model.history import UndoStep, ZoomGesture
from qtbrot.gui.work.latest import Latest
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.window.parts import Parts

_REST_MS = 350
_LEAST_LIMIT = 1000
_LEAST_ZOOM = 100  # Further out, the set's well-known outline matters more than round details.
_NOTICEABLE = 1.4  # The ratio of the axes of what should be a circle.


class _Correction(NamedTuple):
    start: Scene
    view: View


class Unskewing(QObject):
    """Acts only when the latest change was a zoom by hand or autopilot, and joins that undo step.

    Files, bookmarks, the playhead, undo and redo therefore keep their own framing.
    """

    def __init__(self, parts: "Parts") -> None:
        super().__init__(parts.window)
        self._parts, self._document = parts, parts.document
        self.automatic = parts.preferences.unskewing
        self._measures = Latest(parts.workers, self._apply)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._measure)
        parts.document.scene_noted.connect(self._wait_for_rest)
        parts.location.stretched.connect(self._give_way)
        for flight in parts.pointer.flights:
            flight.ended.connect(partial(self._note_aim, flight))
            flight.ended.connect(self._wait_for_rest)

    @property
    def busy(self) -> bool:
        return self._rest.isActive() or self._measures.busy

    def toggle(self) -> None:
        self.automatic = not self.automatic
        self._parts.preferences.set("unskewing", "automatic" if self.automatic else "manual")
        self._wait_for_rest()

    @property
    def _zoom(self) -> UndoStep | None:
        """The step that a correction would join, if one is wanted."""
        formula, step = self._document.scene.formula, self._document.history.open_step
        wanted = (
            self.automatic and formula.folds and not (formula.julia or self._document.in_motion)
        )
        return step if wanted and step and isinstance(step.gesture, ZoomGesture) else None

    def _give_way(self) -> None:
        """A typed stretch holds until the setting is chosen again, or the next start."""
        if self.automatic and self._document.scene.formula.folds:
            self.automatic = False
            self._parts.state.changed.emit()
            self._parts.status.tell("Your stretch is kept: Unskew Automatically is now off.")

    def _note_aim(self, flight: Flight) -> None:
        self._parts.navigator.aim = flight.aim

    def _wait_for_rest(self) -> None:
        self._measures.cancel()
        if self._zoom:
            self._rest.start()

    def _measure(self) -> None:
        if self._zoom:
            scene, aim = self._document.scene, self._parts.navigator.aim
            # A survey of its own would take the processor from the picture's.
            limit = (
                scene.iterations or (self._document.resolved or scene).iterations or _LEAST_LIMIT
            )
            self._measures.ask(partial(_correct, scene, limit, aim))

    def _apply(self, correction: _Correction) -> None:
        scene, step = self._document.scene, self._zoom
        if not step or scene != correction.start:
            return
        if QGuiApplication.mouseButtons():  # The picture must not slip from under a drag.
            self._rest.start()
        elif _distortion(scene.view, correction.view) > _NOTICEABLE:
            self._document.set_view(correction.view, *step)
            self._rest.stop()


def _correct(
    scene: Scene, limit: int, aim: tuple[float, float], engine: "Engine", job: Job
) -> _Correction:
    """What the user zoomed towards is measured, and stays where it is on the screen."""
    centred = scene.view.panned(*aim)
    if centred.zoom < _LEAST_ZOOM:
        view = centred.replace(stretch=1.0, stretch_angle=0.0)
    else:
        view = engine.unskewed(scene.formula, centred, limit, job)
    return _Correction(scene, view.holding(centred.centre, *aim))


def _distortion(shown: View, true: View) -> float:
    """The ratio of the axes of the ellipse that one view makes of a circle in the other."""
    (right, up), (true_right, true_up) = shown.axes(), true.axes()
    areas = [(a.conjugate() * b).imag for a in (right, up) for b in (true_right, true_up)]
    # Both views keep areas, so the squares of these add up to ratio + 1 / ratio.
    half = max(sum(area * area for area in areas) / 2, 1)
    return float(half + (half * half - 1) ** 0.5)
