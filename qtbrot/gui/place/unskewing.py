"""Keeping a folded formula's pattern round while the user zooms."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.model.history import UndoStep, ZoomGesture
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.place.location_panel import LocationPanel
from qtbrot.gui.widgets.action import Action, Feature, MenuTable
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.measured_edit import MeasuredEdit, SceneChange
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_REST_MS = 350  # The view must rest this long before its skew is measured.
_LEAST_LIMIT = 1000  # Iterations, if no limit has been found yet.
_LEAST_ZOOM = 100  # Further out, the set's well-known outline matters more than round details.
_NOTICEABLE = 1.4  # The ratio of the axes of what should be a circle.


class _Correction(NamedTuple):
    start: Scene
    view: View


class Unskewing(Feature):
    """By itself it acts only after a zoom by hand or autopilot, and joins that undo step.

    Files, bookmarks, the playhead, undo and redo therefore keep their own framing.
    """

    def __init__(
        self, pointer: Pointer, panel: LocationPanel, workers: Workers, preferences: Preferences
    ) -> None:
        super().__init__(panel)
        self._document, self._navigator = pointer.document, pointer.navigator
        self._panel, self._preferences = panel, preferences
        self.automatic = preferences.unskewing
        self._measured_edit = MeasuredEdit(self._document, workers, self.told.emit)
        self._measures = LatestJobRunner(workers, self._apply)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._measure)
        self._document.scene_noted.connect(self._wait_for_rest)
        pointer.landed.connect(self._wait_for_rest)
        panel.stretched.connect(self._give_way)
        panel.unskew.clicked.connect(self.unskew)

    def menus(self) -> MenuTable:
        def mirrored() -> bool:
            return self._document.scene.view.mirror

        # fmt: off
        return {"&View": [[
            Action("Mirror", lambda: self._panel.set_mirror(not mirrored()), checked=mirrored),
            Action("Uns&kew", self.unskew, "Ctrl+U",
                   tip="Find the stretch that makes a squashed pattern round"),
            Action("U&nskew Automatically", self.toggle, checked=lambda: self.automatic,
                   tip="Unskew the Burning Ship and its kin after each zoom"),
        ]]}
        # fmt: on

    def unskew(self) -> None:
        self._measured_edit.start(
            _unskew, "Unskew", "The pattern at the centre is now undistorted."
        )

    @property
    def busy(self) -> bool:
        return self._rest.isActive() or self._measures.busy

    def toggle(self) -> None:
        self.automatic = not self.automatic
        self._preferences.set("unskewing", "automatic" if self.automatic else "manual")
        self._wait_for_rest()

    @property
    def _zoom(self) -> UndoStep | None:
        """The step that a correction would join, if one is wanted."""
        formula, step = self._document.scene.formula, self._document.history.open_step
        wanted = self.automatic and formula.skews and not self._document.in_motion
        return step if wanted and step and isinstance(step.gesture, ZoomGesture) else None

    def _give_way(self) -> None:
        """A typed stretch holds until the setting is chosen again, or the next start."""
        if self.automatic and self._document.scene.formula.skews:
            self.automatic = False
            self.changed.emit()
            self.told.emit("Your stretch is kept: Unskew Automatically is now off.")

    def _wait_for_rest(self) -> None:
        self._measures.cancel()
        if self._zoom:
            self._rest.start()

    def _measure(self) -> None:
        if self._zoom:
            scene, aim = self._document.scene, self._navigator.aim
            # A survey of its own would take the processor from the picture's.
            limit = (
                scene.iterations or (self._document.resolved or scene).iterations or _LEAST_LIMIT
            )
            self._measures.submit(partial(_correct, scene, limit, aim))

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


def _unskew(scene: Scene, engine: "Engine", job: Job) -> SceneChange:
    limit = scene.iterations or engine.resolve(scene, job).iterations
    assert limit is not None
    view = engine.unskewed(scene.formula, scene.view, limit, job)
    return lambda now: now.replace(view=view)
