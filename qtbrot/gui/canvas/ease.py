"""Showing a step of zoom as a short movement."""

import time

from qtbrot.scene.view import View

_DURATION_S = 0.14


class Ease:
    """The view on its way to the document's. Rendering aims at the end from the start."""

    def __init__(self) -> None:
        self._target: View | None = None
        self._factor, self._place, self._started_s = 1.0, (0.0, 0.0), 0.0

    def begin(self, before: View, target: View, factor: float, x: float, y: float) -> None:
        """`target` is `before` magnified about a screen position."""
        self._factor = factor * self._left(before)
        self._target, self._place, self._started_s = target, (x, y), time.monotonic()

    def shown(self, view: View) -> View:
        """What to show now for a view; that very object unless it is being eased to."""
        left = self._left(view)
        return view if left == 1 else view.zoomed(1 / left, *self._place)

    def _left(self, view: View) -> float:
        share = 1 - (time.monotonic() - self._started_s) / _DURATION_S
        return float(self._factor ** (share * share)) if share > 0 and view == self._target else 1.0
