"""Moving about: the changes of place and formula that take more than setting one field."""

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import View

PAN_STEP = 0.1  # Of the picture's height.
ZOOM_STEP = 1.5
TURN_STEP = 5

_ZOOM_DIGITS = 6


class Navigator:
    """A run of like steps, such as a held key or a turning wheel, is undone as one."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._pans, self._zooms, self._turns = Burst(), Burst(), Burst()
        self._before_julia: View | None = None

    @property
    def _view(self) -> View:
        return self._document.scene.view

    def pan(self, x: float, y: float) -> None:
        """Centre the view on a screen position."""
        self._document.set_view(self._view.panned(x, y), "Pan", self._pans.gesture())

    def zoom(self, factor: float, x: float = 0.0, y: float = 0.0) -> None:
        """Magnify about a screen position, as one of a run of steps."""
        view = self._magnified(self._view, factor, x, y)
        self._document.set_view(view, "Zoom", self._zooms.gesture())

    def leap(self, factor: float, x: float, y: float) -> None:
        """Magnify about a screen position, as a step of its own."""
        self._document.set_view(self._magnified(self._view, factor, x, y), "Zoom")

    def frame(self, factor: float, x: float, y: float) -> None:
        """Bring a screen position to the centre, and magnify."""
        self._document.set_view(
            self._magnified(self._view.panned(x, y), factor, 0, 0), "Zoom to Box"
        )

    def rotate(self, degrees: float) -> None:
        self._document.set_view(self._view.rotated(degrees), "Rotate", self._turns.gesture())

    def go_home(self) -> None:
        self._document.set_view(self._document.scene.formula.home, "Go Home")

    def choose_formula(self, formula: Formula, title: str) -> None:
        """Change the fractal and show all of it, since the old place means nothing in it."""
        if formula != self._document.scene.formula:
            self._show(formula, formula.home, title)

    def toggle_julia(self) -> None:
        """Enter the Julia set of the view's centre, or go back to where its constant lies."""
        formula = self._document.scene.formula
        if not formula.escapes:
            return
        if formula.julia is None:
            self._before_julia = self._view
            self.choose_formula(formula.replace(julia=self._view.centre), "Enter Julia Set")
            return
        parent = formula.replace(julia=None)
        view = (self._before_julia or parent.home).replace(centre=formula.julia)
        self._show(parent, view, "Leave Julia Set")

    def _show(self, formula: Formula, view: View, title: str) -> None:
        self._document.set_scene(self._document.scene.replace(formula=formula, view=view), title)

    def _magnified(self, view: View, factor: float, x: float, y: float) -> View:
        """Zoomed to a number that is short enough to read: 1.5 rather than 1.49999999999999."""
        deepest = max(self._document.scene.formula.deepest_zoom, view.zoom)
        zoom = min(view.zoomed(factor).zoom, deepest)
        with digits(_ZOOM_DIGITS):
            zoom = zoom.normalize()
        return view.replace(zoom=zoom).holding(view.point_at(x, y), x, y)
