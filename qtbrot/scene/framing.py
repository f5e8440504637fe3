"""The view that shows all of a formula, found by looking at it where nobody has chosen one."""

import math
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.errors import InputError
from qtbrot.language.arrays import NEVER
from qtbrot.scene.catalogue import catalogue, planes
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.glance import SIDE, ends_at_once_or_never, glance, square
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, Point, View

_FIRST_RADIUS = 4.0  # In the plane: twice the radius that holds the Mandelbrot set.
_WIDENING = 8  # The factor on the radius when the set does not fit.
_MOST_WIDENINGS = 3  # A set that still does not fit is taken to have no bounds.
_MOST_NARROWINGS = 6  # Closer looks at a small set. It bounds the wait.
_NEARER_RADIUS = 0.75  # In lengths of the last box, which leaves a border around it.
_SETTLED_SHARE = 0.5  # Of the last box's length. A smaller set is looked at again from nearer.
_LEAST_FILLING = 0.1  # Of its box, for a set that is inside out. Less is only scattered specks.
_DETAIL_STEPS = 5  # Orbits that last this much longer than the border's are close to the set.
_BAILOUT_FACTOR = 16  # A true set stays as it is when the bailout is raised so much.
_USUAL_ASPECT = 1.4  # Width over height: a little less than most windows and pictures have.
_CHOSEN_ASPECT = 16 / 9  # The shape in which a chosen home shows all that it is meant to.
_MARGIN = 1.15  # The view's height over the set's, which leaves a border.
_SIDE_MARGIN = 1.25  # The same for widths. A coarse look misses the tip of a spike on the axis.


class _Box(NamedTuple):
    centre: complex
    width: float
    height: float


def framed_home(formula: Formula, aspect: float | None = None) -> View:
    """For a picture whose width is `aspect` times its height, or else one of a usual shape.

    A set that has no bounds, or nothing to see, gets the formula's usual home.
    """
    if not (formula.is_typed and formula.escapes):
        return formula.home
    if _has_chosen_home(formula):
        return _chosen_home(formula, aspect) if aspect else formula.home
    box = _bounds(formula)
    return _view_of(box, aspect or _USUAL_ASPECT) if box else formula.home


def _chosen_home(formula: Formula, aspect: float) -> View:
    """A narrow picture zooms out if it would cut off the set."""
    home = formula.home
    if aspect >= _CHOSEN_ASPECT or not (box := _bounds(formula)):
        return home
    set_width = box.width + 2 * abs(box.centre.real - float(home.centre.re))
    height = min(_SIDE_MARGIN * set_width, _CHOSEN_ASPECT * float(home.height)) / aspect
    return home.replace(zoom=_zoom_for(height)) if height > home.height else home


def _has_chosen_home(formula: Formula) -> bool:
    if formula.name != TYPED:
        is_listed = any(each.text == formula.plane for each in planes().values())
        return is_listed and formula == Formula(plane=formula.plane)
    alike = (each for each in catalogue().values() if each.steps == formula.steps)
    return any(formula == Formula(TYPED, **each.fields) for each in alike)


@lru_cache(maxsize=64)
def _bounds(formula: Formula) -> _Box | None:
    """Step back until the whole set is in sight, and then close in on it."""
    widths = (_FIRST_RADIUS * _WIDENING**k for k in range(_MOST_WIDENINGS + 1))
    box = next(filter(None, (_box_within(formula, 0j, radius) for radius in widths)), None)
    for _ in range(_MOST_NARROWINGS):
        if box is None:
            break
        # From afar, a few samples may hit an endless set by chance. A nearer look shows that.
        size = max(box.width, box.height)
        box = _box_within(formula, box.centre, _NEARER_RADIUS * size)
        if box and max(box.width, box.height) > _SETTLED_SHARE * size:
            break
    return None if box is None or _is_only_the_bailout_circle(formula, box) else box


def _is_only_the_bailout_circle(formula: Formula, box: _Box) -> bool:
    """Orbits that stay bounded still end where c is huge, which draws a disc that is no set."""
    points = square(box.centre, _NEARER_RADIUS * max(box.width, box.height))
    counts = glance(formula, points).counts
    if ends_at_once_or_never(counts):
        return True
    try:
        raised = formula.replace(bailout=_BAILOUT_FACTOR * formula.bailout)
    except InputError:  # It is already about as large as it can be.
        return False
    # Slower orbits blur the disc's edge, but the disc still grows with the bailout.
    raised_counts = glance(raised, points).counts
    return bool((_border(counts) != NEVER).all() and (_border(raised_counts) == NEVER).any())


def _box_within(formula: Formula, centre: complex, radius: float) -> _Box | None:
    """Around the detail in a square, unless there is none or it reaches the border."""
    points = square(centre, radius)
    counts = glance(formula, points).counts
    detail = _detail(counts)
    if not detail.any() or _border(detail).any():
        return None
    inside, spacing = points[detail], 2 * radius / (SIDE - 1)
    low = complex(inside.real.min(), inside.imag.min())
    high = complex(inside.real.max(), inside.imag.max())
    size = high - low
    is_inside_out = counts[0, 0] == NEVER
    if is_inside_out and inside.size * spacing**2 < _LEAST_FILLING * size.real * size.imag:
        return None
    return _Box((low + high) / 2, size.real + 2 * spacing, size.imag + 2 * spacing)


def _detail(counts: NDArray[np.int32]) -> NDArray[np.bool_]:
    """The samples that differ most from what surrounds the set."""
    never: NDArray[np.bool_] = counts == NEVER
    if _border(never).all():  # The set is inside out, as on the plane 1/c.
        return ~never
    least = int(_border(counts).max()) + _DETAIL_STEPS
    if not never.any():  # The set is dust, or far smaller than the spacing of the samples.
        least = min(least, int(counts.max()))
    return never | (counts >= least)


def _border(samples: NDArray[np.generic]) -> NDArray[np.int32]:
    return np.concatenate([samples[0], samples[-1], samples[:, 0], samples[:, -1]]).astype(np.int32)


def _view_of(box: _Box, aspect: float) -> View:
    """With numbers that are short enough to read."""
    height = max(_MARGIN * box.height, _SIDE_MARGIN * box.width / aspect)
    places = 1 - math.floor(math.log10(height / 2))
    parts = (round(part, places) + 0.0 for part in (box.centre.real, box.centre.imag))
    centre = Point(*(Decimal(repr(part)) for part in parts))
    return View(centre, _zoom_for(height))


def _zoom_for(height: float) -> Decimal:
    return Decimal(f"{HEIGHT_AT_ZOOM_1 / height:.2g}")
