"""The camera's path from one view to another, at any depth."""

import math
from decimal import Decimal
from functools import lru_cache

from qtbrot.motion.mixing import between, geometric, linear, switch
from qtbrot.motion.zoom_pan_path import ZoomPanPath
from qtbrot.scene.numbers import digits, exp2, log2
from qtbrot.scene.view import View

# A path does not depend on the picture's shape, so "on screen" means within one twice as wide
# as high. A target that is on screen comes no further from the middle on either kind of path.
_HALF_WIDTH, _HALF_HEIGHT = 1.0, 0.5
_FLIGHT_STEPS = 12


def view_between(start: View, end: View, t: float) -> View:
    """The view `t` of the way along the path. Zooming out retraces the path of zooming in."""
    wide, deep, inward = (start, end, t) if start.zoom <= end.zoom else (end, start, 1 - t)
    turned = wide.replace(
        rotate=linear(start.rotate, end.rotate, t),
        stretch=geometric(start.stretch, end.stretch, t),
        stretch_angle=linear(start.stretch_angle, end.stretch_angle, t),
    )
    if _shows(wide, deep):
        view = _dive(wide, deep, turned, inward)
    else:
        view = ZoomPanPath(start, end).place(turned, t)
    return view.replace(mirror=switch(start.mirror, end.mirror, t))


def path_doublings(start: View, end: View) -> float:
    """How long the path is, counted in doublings of zoom."""
    wide, deep = (start, end) if start.zoom <= end.zoom else (end, start)
    return _doublings(wide, deep) if _shows(wide, deep) else ZoomPanPath(start, end).doublings


@lru_cache(maxsize=1024)
def path_depths(start: View, end: View) -> tuple[float, ...]:
    """log2 of the zoom at even steps along the path: enough to draw it with straight lines."""
    wide, deep = (start, end) if start.zoom <= end.zoom else (end, start)
    steps = 1 if _shows(wide, deep) else _FLIGHT_STEPS
    inner = (view_between(start, end, step / steps) for step in range(1, steps))
    return tuple(log2(view.zoom) for view in (start, *inner, end))


def _shows(wide: View, deep: View) -> bool:
    x, y = wide.locate(deep.centre)
    return abs(x) <= _HALF_WIDTH and abs(y) <= _HALF_HEIGHT


def _doublings(wide: View, deep: View) -> float:
    with digits(30):
        return log2(deep.zoom / wide.zoom)


def _dive(wide: View, deep: View, turned: View, t: float) -> View:
    """Zoom geometrically about the one screen position that both views share.

    The target is steered on the screen, not in the plane, so that turning and stretching cannot
    swing it out of sight.
    """
    doublings = _doublings(wide, deep)
    with digits(17):
        zoom: Decimal = between(wide.zoom * exp2(doublings * t), wide.zoom, deep.zoom)
    depth = doublings * math.log(2)
    left = math.expm1(-depth * (1 - t)) / math.expm1(-depth) if depth > 0 else 1 - t
    x, y = wide.locate(deep.centre)
    return turned.replace(zoom=zoom).holding(deep.centre, x * left, y * left)
