"""The steady camera's path from one key to the next, apart from its timing."""

from typing import NamedTuple

from qtbrot.motion.camera import doublings_between, oriented_between, zoom_between
from qtbrot.motion.dive import Dive
from qtbrot.motion.mixing import linear, switch
from qtbrot.motion.zoom_pan_path import ZoomPanPath
from qtbrot.scene.view import View


class Path(NamedTuple):
    """The part of a dive between two of its depths; or with no dive, a flight out and back in."""

    start: View
    end: View
    dive: Dive | None
    start_depth: float = 0.0
    end_depth: float = 1.0

    @property
    def doublings(self) -> float:
        """Its length, in doublings of zoom."""
        if self.dive is None:
            return ZoomPanPath(self.start, self.end).doublings
        return abs(doublings_between(self.start, self.end))

    @property
    def zoom_directions(self) -> tuple[int, int]:
        """At its start and at its end: 1 if it is zooming in, -1 if out, and 0 if neither."""
        if self.dive is None:
            return ZoomPanPath(self.start, self.end).zoom_directions
        direction = int(self.end.zoom.compare(self.start.zoom))
        return direction, direction

    def view_at(self, progress: float, turned: float) -> View:
        """The view with a share of the path behind it, and a share of the turn."""
        start, end = self.start, self.end
        view = oriented_between(start, end, progress).replace(
            rotate=linear(start.rotate, end.rotate, turned),
            mirror=switch(start.mirror, end.mirror, progress),
        )
        if self.dive is None:
            return ZoomPanPath(start, end).place(view, progress)
        view = view.replace(zoom=zoom_between(start, end, progress))
        return self.dive.place(view, linear(self.start_depth, self.end_depth, progress))
