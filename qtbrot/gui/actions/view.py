"""Moving about."""

from collections.abc import Callable

from qtbrot.gui.actions.action import CANVAS, MAIN, Action, Menus
from qtbrot.gui.model.navigator import PAN_STEP, TURN_STEP, ZOOM_STEP
from qtbrot.gui.window.parts import Parts


def _pan(across: int, up: int) -> Callable[[Parts], None]:
    return lambda p: p.navigator.pan(*p.canvas.snapped(across * PAN_STEP, up * PAN_STEP))


# fmt: off
MENUS: Menus = {
    "&View": [
        [
            Action("&Home", lambda p: p.navigator.go_home(), "H", "home-outline", MAIN,
                   tip="Show the whole fractal"),
            Action("Zoom &In", lambda p: p.navigator.zoom(ZOOM_STEP), "+ =",
                   "magnify-plus-outline", MAIN),
            Action("Zoom &Out", lambda p: p.navigator.zoom(1 / ZOOM_STEP), "-",
                   "magnify-minus-outline", MAIN),
            Action("Rotate &Left", lambda p: p.navigator.rotate(-TURN_STEP), "Q",
                   "rotate-left", MAIN),
            Action("Rotate &Right", lambda p: p.navigator.rotate(TURN_STEP), "E",
                   "rotate-right", MAIN),
        ],
        [
            Action("Pan Left", _pan(-1, 0), "Left", focus=CANVAS),
            Action("Pan Right", _pan(1, 0), "Right", focus=CANVAS),
            Action("Pan Up", _pan(0, 1), "Up", focus=CANVAS),
            Action("Pan Down", _pan(0, -1), "Down", focus=CANVAS),
        ],
        [
            Action("&Julia Set of the Centre", lambda p: p.navigator.toggle_julia(), "J",
                   enabled=lambda p: p.document.scene.formula.escapes,
                   checked=lambda p: p.document.scene.formula.julia,
                   tip="Enter the Julia set of the view's centre, or return"),
            Action("Julia &Preview", lambda p: p.exploring.toggle_preview(), "P",
                   enabled=lambda p: p.document.scene.formula.escapes,
                   checked=lambda p: p.exploring.previewing,
                   tip="Show the Julia set of the point under the pointer"),
            Action("Or&bit of the Pointer", lambda p: p.exploring.toggle_orbit(), "O",
                   enabled=lambda p: p.document.scene.formula.escapes,
                   checked=lambda p: p.exploring.tracing,
                   tip="Draw the path of the point under the pointer"),
            Action("&Autopilot", lambda p: p.exploring.toggle_autopilot(), "A",
                   checked=lambda p: p.exploring.piloting,
                   tip="Dive towards detail until you click or press Esc"),
            Action("Find &Minibrot", lambda p: p.finder.toggle(), "M", "target", MAIN,
                   enabled=lambda p: p.document.scene.formula.escapes,
                   checked=lambda p: p.finder.search.aiming,
                   tip="Click a pattern to find the small copy of the set in it"),
        ],
        [
            Action("&Stop", lambda p: p.stop(), "Esc", focus=CANVAS),
            Action("Resume &Drawing", lambda p: p.renderer.resume(), "F5"),
        ],
    ],
}
# fmt: on
