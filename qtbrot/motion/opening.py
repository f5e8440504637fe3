"""The dive that the window makes: it opens on the whole set and rests on its last picture."""

import math
from decimal import Decimal

from qtbrot.motion.timeline import Timeline
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import MIN_ZOOM, View

_HOLD_S = 2.0  # The rest at a dive's end, in which to see where it arrived.
_MOST_HOLD_SHARE = 0.2  # Of the whole film, so that a very short one is still mostly a dive.

# A home view is composed for a landscape picture. These are the half-width and half-height, in
# heights of that view, of a rounded box that holds the set of every formula of a kind.
_BUILT_IN_REACH = 0.68, 0.5
_TYPED_REACH = 0.84, 0.56  # Their sets vary more in shape.

_CORNER_NORM = 1.5  # 1 would make the box's corners square, and 2 would make it an ellipse.
_RADIUS_STEPS = 20  # Each at least halves the error in the radius of a Julia set.
_ZOOM_DIGITS = 4  # Significant digits of an opening zoom, so that it is easy to read.
_SLIGHT_STRETCH = 0.05  # As a logarithm.


def dive_from_whole_set(end: Scene, seconds: float, aspect: float, *, hold: bool) -> Timeline:
    """A film that lasts `seconds` in all, for a picture `aspect` times as wide as it is high."""
    dive = Timeline.dive_to(end, seconds)
    first, last = dive.keys
    start = first.scene.replace(view=whole_set_view(end.formula, end.view, aspect))
    if hold:
        arrival = seconds - min(_HOLD_S, seconds * _MOST_HOLD_SHARE)
        last = last.replace(time=arrival, hold=seconds - arrival)
    return dive.with_keys((first.replace(scene=start), last))


def with_hold_s(move_s: float) -> float:
    """The length of the film whose dive takes so many seconds before its hold."""
    return min(move_s + _HOLD_S, move_s / (1 - _MOST_HOLD_SHARE))


def whole_set_view(formula: Formula, like: View, aspect: float) -> View:
    """The home view, turned and mirrored like another, and widened until the set fits the picture.

    Its stretch is the `opening_stretch`.
    """
    home = formula.home
    across, up = _reach(formula)
    cos, sin = math.cos(math.radians(like.rotate)), math.sin(math.radians(like.rotate))
    width, height = _extent(across * cos, up * sin), _extent(across * sin, up * cos)
    with digits(_ZOOM_DIGITS):
        zoom = home.zoom / Decimal(max(height, width / aspect))
    return like.replace(centre=home.centre, zoom=max(zoom, MIN_ZOOM), stretch=opening_stretch(like))


def opening_stretch(end: View) -> float:
    """A stretch that makes a deep pattern round would only smear the whole set.

    One too slight to notice stays, because a film whose stretch never changes exports faster.
    """
    return end.stretch if abs(math.log(end.stretch)) < _SLIGHT_STRETCH else 1.0


def _extent(first: float, second: float) -> float:
    """The length of the box's shadow on a line, from the shadows of its two half-axes."""
    return 2 * math.pow(abs(first) ** _CORNER_NORM + abs(second) ** _CORNER_NORM, 1 / _CORNER_NORM)


def _reach(formula: Formula) -> tuple[float, float]:
    """The half-width and half-height of the box round the set, in heights of its home view."""
    if formula.is_typed:
        return _TYPED_REACH
    across, up = _BUILT_IN_REACH
    if formula.escapes and formula.julia:
        radius = _julia_radius(formula.power, abs(complex(formula.julia)))
        heights = radius / float(formula.home.height)
        return max(across, heights), max(up, heights)
    return across, up


def _julia_radius(power: int, constant: float) -> float:
    """Every orbit grows beyond the radius at which r^power = r + |c|, so the set lies within."""
    radius = 2.0
    for _ in range(_RADIUS_STEPS):
        radius = (radius + constant) ** (1 / power)
    return radius
