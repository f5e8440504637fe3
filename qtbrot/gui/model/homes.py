"""Home views that fit the canvas."""

from qtbrot.scene.formula import Formula
from qtbrot.scene.framing import framed_home
from qtbrot.scene.view import View

_ASPECT_PLACES = 2  # Decimal places. Shapes that differ by less get the same home.
_LEAST_ASPECT = 0.1  # A canvas that is squeezed any narrower shows nothing worth framing.


class Homes:
    """The canvas keeps `aspect` up to date. GUI thread only."""

    def __init__(self) -> None:
        self.aspect: float | None = None
        """The canvas's width over its height, once it has a size."""
        self._aspects_used: set[float | None] = {None}

    def of(self, formula: Formula) -> View:
        aspect = max(round(self.aspect, _ASPECT_PLACES), _LEAST_ASPECT) if self.aspect else None
        self._aspects_used.add(aspect)
        return framed_home(formula, aspect)

    def is_home(self, formula: Formula, view: View) -> bool:
        """Either way up. A view stays at home though the canvas has changed its shape since."""
        upright = view.replace(mirror=False)
        framed = (framed_home(formula, aspect) for aspect in self._aspects_used)
        return upright == formula.home or upright in framed
