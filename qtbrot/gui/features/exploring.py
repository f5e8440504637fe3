"""Flying, the autopilot and what is drawn over the picture."""

from functools import cached_property
from typing import TYPE_CHECKING

from qtbrot.gui.canvas.autopilot import Autopilot
from qtbrot.gui.canvas.hint import Hint
from qtbrot.gui.canvas.orbit import OrbitOverlay
from qtbrot.gui.canvas.preview import Preview
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.gui.window.parts import Parts

_PREVIEW_LIMIT = 500


class Exploring:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
        self.previewing = self.tracing = False
        self._point: Point | None = None
        self._aiming = False
        self.orbit = OrbitOverlay(parts.canvas, parts.workers)
        self.autopilot = Autopilot(parts.document, parts.workers, parts.window)
        self.hint = Hint(parts.canvas) if Hint.is_due() else None
        if self.hint:
            parts.document.scene_changed.connect(self.hint.dismiss)
            parts.finder.changed.connect(self.hint.dismiss)
            parts.pointer.pressed.connect(self.hint.dismiss)
        parts.pointer.flights.append(self.autopilot.flight)
        for flight in parts.pointer.flights:
            flight.ended.connect(parts.renderer.settle)
        self.autopilot.flight.ended.connect(parts.state.changed)
        parts.renderer.failed.connect(self.autopilot.flight.stop)
        parts.pointer.pressed.connect(self._note_press)
        parts.pointer.moved.connect(self._follow)
        parts.pointer.clicked.connect(self._enter)

    @property
    def piloting(self) -> bool:
        return self.autopilot.flight.active

    @cached_property
    def preview(self) -> Preview:
        preview = Preview(self._parts.workers, self._parts.canvas)
        preview.clicked.connect(self._go_to_preview)
        return preview

    def toggle_autopilot(self) -> None:
        if self.piloting:
            self.autopilot.flight.stop()
        else:
            self.autopilot.start()
        self._parts.state.changed.emit()

    def toggle_preview(self) -> None:
        self.previewing = not self.previewing
        self._show_preview()
        self._parts.state.changed.emit()

    def toggle_orbit(self) -> None:
        self.tracing = not self.tracing
        self._show_orbit()
        self._parts.state.changed.emit()

    @property
    def _subject(self) -> Point:
        """The point under the pointer or, for the keyboard's sake, the centre."""
        return self._point or self._parts.document.scene.view.centre

    def _note_press(self) -> None:
        # By the time of the click, the finder has taken it and is no longer aiming.
        self._aiming = self._parts.finder.search.aiming

    def _follow(self, point: Point | None) -> None:
        self._point = point
        if self.tracing:
            self._show_orbit()
        if self.previewing:
            self._show_preview()

    def _show_orbit(self) -> None:
        formula = self._parts.document.scene.formula
        self.orbit.follow(formula, self._subject if self.tracing else None)

    def _show_preview(self) -> None:
        scene = self._parts.document.scene
        formula, colouring = scene.formula, scene.colouring.replace(levels=None)
        if not (self.previewing and formula.escapes):
            self.preview.show_scene(None)
        elif formula.julia:
            view = self._parts.navigator.parent_view()
            parent = Scene(formula.replace(julia=None), view, scene.iterations, colouring)
            self.preview.show_scene(parent, "Click here to return")
        else:
            julia = formula.replace(julia=self._subject)
            small = Scene(julia, julia.home, _PREVIEW_LIMIT, colouring)
            self.preview.show_scene(small, "Click a point to enter")

    def _enter(self, point: Point) -> None:
        if self.previewing and not (self._aiming or self._parts.document.scene.formula.julia):
            self._parts.navigator.enter_julia(point)

    def _go_to_preview(self) -> None:
        if self.preview.scene and (constant := self.preview.scene.formula.julia):
            self._parts.navigator.enter_julia(constant)
        else:
            self._parts.navigator.toggle_julia()
