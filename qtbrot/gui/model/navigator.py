"""Moving about: the changes of place and formula that take more than setting one field."""

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture, ZoomGesture
from qtbrot.gui.model.julia_origins import JuliaOrigin, JuliaOrigins
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

PAN_STEP = 0.1  # Of the picture's height.
ZOOM_STEP = 1.5  # The magnification of one key press, or one notch of the wheel.
TURN_STEP = 5  # Degrees for one key press, so that a right angle is a whole number of them.

_ZOOM_DIGITS = 6  # Significant digits. More could not be seen, and would clutter saved scenes.


class Navigator:
    """A run of like steps, such as a held key or a turning wheel, is undone as one."""

    def __init__(self, document: Document, origins: JuliaOrigins) -> None:
        self.aim = 0.0, 0.0
        """The screen position that the latest zoom went towards."""
        self._document, self._origins = document, origins
        self._pans, self._zooms, self._turns = Burst(), Burst(ZoomGesture), Burst()

    @property
    def _view(self) -> View:
        return self._document.scene.view

    def pan(self, x: float, y: float) -> None:
        """Centre the view on a screen position."""
        self._document.set_view(self._view.panned(x, y), "Pan", self._pans.gesture())

    def zoom(self, factor: float, x: float = 0.0, y: float = 0.0) -> None:
        """Magnify about a screen position, as one of a run of steps."""
        view = magnified(self._document.scene, factor, x, y)
        self._zoom_to(view, (x, y), "Zoom", self._zooms.gesture())

    def zoom_at(self, factor: float, x: float, y: float) -> None:
        """Magnify about a screen position, as a step of its own."""
        self._zoom_to(magnified(self._document.scene, factor, x, y), (x, y), "Zoom", ZoomGesture())

    def frame(self, factor: float, x: float, y: float) -> None:
        """Bring a screen position to the centre, and magnify."""
        centred = self._document.scene.replace(view=self._view.panned(x, y))
        self._zoom_to(magnified(centred, factor, 0, 0), (0, 0), "Zoom to Box", ZoomGesture())

    def pinch(self, factor: float, clockwise: float, x: float, y: float) -> None:
        """Magnify and turn the picture about a screen position, as one of a run of steps."""
        view = turned(magnified(self._document.scene, factor, x, y), clockwise)
        view = view.holding(self._view.point_at(x, y), x, y)
        self._zoom_to(view, (x, y), "Zoom", self._zooms.gesture())

    def rotate(self, clockwise: float) -> None:
        self._document.set_view(turned(self._view, clockwise), "Rotate", self._turns.gesture())

    def go_home(self) -> None:
        formula = self._document.scene.formula
        self._show(formula, self._home_of(formula), "Go Home")

    def choose_formula(self, formula: Formula, title: str) -> None:
        """Change the fractal and show all of it, since the old place means nothing in it."""
        if formula != self._document.scene.formula:
            self._show(formula, self._home_of(formula), title)

    def toggle_julia(self) -> None:
        """Enter the Julia set of the view's centre, or go back to where its constant lies."""
        formula = self._document.scene.formula
        if formula.julia is None:
            self.enter_julia(self._view.centre)
        else:
            origin = self._origins.of(formula)
            limit = origin.iterations if origin else None
            self._show(formula.replace(julia=None), self.parent_view(), "Leave Julia Set", limit)

    def enter_julia(self, constant: Point) -> None:
        scene = self._document.scene
        if scene.formula.escapes:
            julia = scene.formula.replace(julia=constant)
            self._origins.add(JuliaOrigin(julia, scene.view, scene.iterations))
            self.choose_formula(julia, "Enter Julia Set")

    def parent_view(self) -> View:
        """Where leaving the Julia set leads: the view it was entered from, or else its constant."""
        formula = self._document.scene.formula
        origin = self._origins.of(formula)
        view = origin.view if origin else self._home_of(formula.replace(julia=None))
        constant = origin.formula.julia if origin else None
        return view if formula.julia in (None, constant) else view.replace(centre=formula.julia)

    def _zoom_to(self, view: View, aim: tuple[float, float], title: str, gesture: Gesture) -> None:
        self.aim = aim
        self._document.set_view(view, title, gesture)

    def _home_of(self, formula: Formula) -> View:
        """Another family is shown upright. Within one, the user's own way up is kept."""
        same = formula.title == self._document.scene.formula.title
        home = self._document.homes.of(formula)
        return home.replace(mirror=self._view.mirror if same else formula.inverted)

    def _show(self, formula: Formula, view: View, title: str, limit: int | None = None) -> None:
        """Go to another place altogether."""
        scene = self._document.scene.for_anywhere()
        self._document.set_scene(scene.replace(formula=formula, view=view, iterations=limit), title)


def magnified(scene: Scene, factor: float, x: float, y: float) -> View:
    """Zoomed to a number that is short enough to read: 1.5 rather than 1.49999999999999."""
    view = scene.view
    zoom = min(view.zoomed(factor).zoom, max(scene.formula.deepest_zoom, view.zoom))
    with digits(_ZOOM_DIGITS):
        zoom = zoom.normalize()
    return view.replace(zoom=zoom).holding(view.point_at(x, y), x, y)


def turned(view: View, clockwise: float) -> View:
    """The view whose picture is turned on the screen by some degrees."""
    return view.replace(rotate=round(view.rotate + (-clockwise if view.mirror else clockwise), 2))
