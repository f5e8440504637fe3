"""The plain path from one view to another, at any depth, and the measures of any path.

Timelines without the steady camera follow this path. Those with it follow a `Path`.
"""

import math
from decimal import Decimal
from functools import lru_cache

from qtbrot.motion.mixing import between, geometric, linear, switch
from qtbrot.motion.zoom_pan_path import ZoomPanPath
from qtbrot.scene.numbers import digits, exp2, log2
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, Point, View

# A path does not depend on the picture's shape, so "on screen" means within one twice as wide
# as high. A target that is on screen comes no further from the middle on either kind of path.
_HALF_WIDTH = 1.0  # In heights of the view.
_HALF_HEIGHT = 0.5  # In heights of the view.
_FLIGHT_STEPS = 12  # Straight pieces that draw the depth of a flight out and in again.


def view_between(start: View, end: View, t: float) -> View:
    """The view `t` of the way along the path. Zooming out retraces the path of zooming in."""
    wide, deep, inward = (start, end, t) if start.zoom <= end.zoom else (end, start, 1 - t)
    turned = oriented_between(start, end, t)
    if shows(wide, deep.centre):
        view = _dive(wide, deep, turned, inward)
    else:
        view = ZoomPanPath(start, end).place(turned, t)
    return view.replace(mirror=switch(start.mirror, end.mirror, t))


def path_doublings(start: View, end: View) -> float:
    """How long the path is, counted in doublings of zoom."""
    wide, deep = (start, end) if start.zoom <= end.zoom else (end, start)
    if shows(wide, deep.centre):
        return doublings_between(wide, deep)
    return ZoomPanPath(start, end).doublings


@lru_cache(maxsize=1024)
def path_depths(start: View, end: View) -> tuple[float, ...]:
    """log2 of the zoom at even steps along the path: enough to draw it with straight lines."""
    wide, deep = (start, end) if start.zoom <= end.zoom else (end, start)
    steps = 1 if shows(wide, deep.centre) else _FLIGHT_STEPS
    inner = (view_between(start, end, step / steps) for step in range(1, steps))
    return tuple(log2(view.zoom) for view in (start, *inner, end))


def shows(view: View, point: Point) -> bool:
    """Whether a point is on screen."""
    if point == view.centre or _is_near_middle(view, point):
        return True
    x, y = view.locate(point)
    return abs(x) <= _HALF_WIDTH and abs(y) <= _HALF_HEIGHT


def _is_near_middle(view: View, point: Point) -> bool:
    """A quick test that settles most cases, since every key of a long timeline is asked about."""
    if view.stretch != 1:
        return False
    distance = abs(point.re - view.centre.re) + abs(point.im - view.centre.im)
    return float(distance * view.zoom) < HEIGHT_AT_ZOOM_1 * _HALF_HEIGHT


def doublings_between(start: View, end: View) -> float:
    """How often the zoom doubles from one view to another. It is negative when zooming out."""
    with digits(30):
        return log2(end.zoom / start.zoom)


def zoom_between(start: View, end: View, t: float) -> Decimal:
    """Equal factors in equal steps. Zooming out retraces the steps of zooming in."""
    wide, deep, inward = (start, end, t) if start.zoom <= end.zoom else (end, start, 1 - t)
    with digits(17):
        zoom = wide.zoom * exp2(doublings_between(wide, deep) * inward)
    return between(zoom, wide.zoom, deep.zoom)


def oriented_between(start: View, end: View, t: float) -> View:
    """The wider view, turned and stretched `t` of the way from the first to the second."""
    wide = start if start.zoom <= end.zoom else end
    return wide.replace(
        rotate=linear(start.rotate, end.rotate, t),
        stretch=geometric(start.stretch, end.stretch, t),
        stretch_angle=linear(start.stretch_angle, end.stretch_angle, t),
    )


def _dive(wide: View, deep: View, turned: View, t: float) -> View:
    """Zoom geometrically about the one screen position that both views share.

    The target is steered on the screen, not in the plane, so that turning and stretching cannot
    swing it out of sight.
    """
    zoom = zoom_between(wide, deep, t)
    depth = doublings_between(wide, deep) * math.log(2)
    left = math.expm1(-depth * (1 - t)) / math.expm1(-depth) if depth > 0 else 1 - t
    x, y = wide.locate(deep.centre)
    return turned.replace(zoom=zoom).holding(deep.centre, x * left, y * left)
