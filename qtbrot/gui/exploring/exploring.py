"""Flying, the autopilot and what is drawn over the picture."""

from collections.abc import Callable
from functools import cached_property, partial

from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.exploring.autopilot import Autopilot
from qtbrot.gui.exploring.hint import Hint
from qtbrot.gui.exploring.orbit import OrbitOverlay
from qtbrot.gui.exploring.preview import Preview
from qtbrot.gui.model.navigator import PAN_STEP, TURN_STEP, ZOOM_STEP
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.widgets.action import CANVAS, MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.floating import TOP_RIGHT, FloatingCard
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.framing import framed_home
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

_PREVIEW_LIMIT = 500  # Iterations: few enough for the Julia preview to follow the pointer.
# The menu's flying speeds, as multiples of the usual.
_SPEEDS = {0.25: "&Very Slow", 0.5: "&Slow", 1.0: "&Usual", 2.0: "&Fast", 4.0: "Very F&ast"}


class Exploring(Feature):
    """`click_is_taken` says whether another feature is waiting for the next click."""

    def __init__(
        self,
        pointer: Pointer,
        workers: Workers,
        preferences: Preferences,
        click_is_taken: Callable[[], bool],
    ) -> None:
        super().__init__(pointer)
        self._canvas, self._document = pointer.canvas, pointer.document
        self._navigator, self._workers = pointer.navigator, workers
        self.previewing = self.tracing = False
        self._point: Point | None = None
        self._click_is_taken, self._taken = click_is_taken, False
        self.orbit = OrbitOverlay(self._canvas, workers)
        self.autopilot = Autopilot(self._document, workers, self)
        self.hint = Hint(self._canvas) if Hint.is_due() else None
        if self.hint:
            self._document.scene_changed.connect(self.hint.dismiss)
            pointer.pressed.connect(self.hint.dismiss)
        pointer.add_flight(self.autopilot.flight)
        self._pointer, self._preferences = pointer, preferences
        pointer.set_speed_factor(preferences.flying_speed)
        pointer.paced.connect(self._set_speed)
        self.badge = FloatingCard(self._canvas, TOP_RIGHT)
        self.badge.in_a_row(Label("Autopilot. Click or press Esc to stop."))
        self.autopilot.flight.ended.connect(self.badge.hide)
        self.autopilot.flight.ended.connect(self.changed)
        pointer.pressed.connect(self._note_press)
        pointer.moved.connect(self._follow)
        pointer.clicked.connect(self._enter)

    def menus(self) -> MenuTable:
        go = self._navigator

        def pan(across: int, up: int) -> Callable[[], None]:
            return lambda: go.pan(*self._canvas.snapped(across * PAN_STEP, up * PAN_STEP))

        def escapes() -> bool:
            return self._document.scene.formula.escapes

        # fmt: off
        return {"&View": [
            [
                Action("&Home", go.go_home, "H", "home-outline", MAIN,
                       tip="Show the whole fractal"),
                Action("Zoom &In", lambda: go.zoom(ZOOM_STEP), "+ =", "magnify-plus-outline", MAIN),
                Action("Zoom &Out", lambda: go.zoom(1 / ZOOM_STEP), "-", "magnify-minus-outline",
                       MAIN),
                Action("Rotate &Left", lambda: go.rotate(-TURN_STEP), "Q", "rotate-left", MAIN),
                Action("Rotate &Right", lambda: go.rotate(TURN_STEP), "E", "rotate-right", MAIN),
            ],
            [
                Action("Pan Left", pan(-1, 0), "Left", focus=CANVAS),
                Action("Pan Right", pan(1, 0), "Right", focus=CANVAS),
                Action("Pan Up", pan(0, 1), "Up", focus=CANVAS),
                Action("Pan Down", pan(0, -1), "Down", focus=CANVAS),
            ],
            [
                Action("&Julia Set of the Centre", go.toggle_julia, "J", enabled=escapes,
                       checked=lambda: self._document.scene.formula.julia,
                       tip="Enter the Julia set of the view's centre, or return"),
                Action("Julia &Preview", self.toggle_preview, "P", enabled=escapes,
                       checked=lambda: self.previewing,
                       tip="Show the Julia set of the point under the pointer"),
                Action("Or&bit of the Pointer", self.toggle_orbit, "O", enabled=escapes,
                       checked=lambda: self.tracing,
                       tip="Draw the path of the point under the pointer"),
                Action("&Autopilot", self.toggle_autopilot, "A", "airplane", MAIN,
                       checked=lambda: self.piloting,
                       tip="Dive towards detail until you click or press Esc"),
                Action("&Flying Speed", lambda: None, submenu=self._speeds),
            ],
        ]}
        # fmt: on

    @property
    def piloting(self) -> bool:
        return self.autopilot.flight.active

    @cached_property
    def preview(self) -> Preview:
        preview = Preview(self._workers, self._canvas)
        preview.clicked.connect(self._go_to_preview)
        return preview

    def toggle_autopilot(self) -> None:
        if self.piloting:
            self.autopilot.flight.stop()
        else:
            self.autopilot.start()
            self.badge.appear()
        self.changed.emit()

    def toggle_preview(self) -> None:
        self.previewing = not self.previewing
        self._show_preview()
        self.changed.emit()

    def toggle_orbit(self) -> None:
        self.tracing = not self.tracing
        self._show_orbit()
        self.changed.emit()

    @property
    def _subject(self) -> Point:
        """The point under the pointer or, for the keyboard's sake, the centre."""
        return self._point or self._document.scene.view.centre

    def _speeds(self) -> list[Action]:
        def row(factor: float, title: str) -> Action:
            chosen = factor == self._pointer.speed_factor
            return Action(title, partial(self._set_speed, factor), checked=lambda: chosen)

        return [row(*each) for each in _SPEEDS.items()]

    def _set_speed(self, factor: float) -> None:
        self._pointer.set_speed_factor(factor)
        self._preferences.set("flying_speed", str(factor))
        self.told.emit(f"Flying at {factor:.0%} of the usual speed.")

    def _note_press(self) -> None:
        self._taken = self._click_is_taken()  # By the time of the click, it no longer says so.

    def _follow(self, point: Point | None) -> None:
        self._point = point
        if self.tracing:
            self._show_orbit()
        if self.previewing:
            self._show_preview()

    def _show_orbit(self) -> None:
        formula = self._document.scene.formula
        self.orbit.follow(formula, self._subject if self.tracing else None)

    def _show_preview(self) -> None:
        scene = self._document.scene
        formula, colouring = scene.formula, scene.for_anywhere().colouring
        if not (self.previewing and formula.escapes):
            self.preview.show_scene(None)
        elif formula.julia:
            view = self._navigator.parent_view()
            parent = Scene(formula.replace(julia=None), view, scene.iterations, colouring)
            self.preview.show_scene(parent, "Click here to return")
        else:
            julia = formula.replace(julia=self._subject)
            view = framed_home(julia).replace(mirror=scene.view.mirror)
            small = Scene(julia, view, _PREVIEW_LIMIT, colouring)
            self.preview.show_scene(small, "Click a point to enter")

    def _enter(self, point: Point) -> None:
        if self.previewing and not (self._taken or self._document.scene.formula.julia):
            self._navigator.enter_julia(point)

    def _go_to_preview(self) -> None:
        if self.preview.scene and (constant := self.preview.scene.formula.julia):
            self._navigator.enter_julia(constant)
        else:
            self._navigator.toggle_julia()
