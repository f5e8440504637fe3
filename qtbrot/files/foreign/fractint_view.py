"""Where a Fractint place looks."""

import cmath
import math
from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import CLASSIC_SHAPE, view_from_axes
from qtbrot.scene.numbers import MAX_DIGITS, check_range, digits
from qtbrot.scene.view import Point, View


def read_view(fields: Fields) -> View | None:
    if fields.get("center-mag"):
        return _centred(fields)
    return _cornered(fields) if fields.get("corners") else None


def read_plane(fields: Fields, view: View) -> str:
    """Its inversion in a circle. What is left out or negative follows the view."""
    if not (radius := fields.number("invert 1", 0) if fields.get("invert") != "yes" else -1):
        return ""
    radius = float(view.height) / 6 if radius < 0 else radius
    x, y = (
        fields.number(f"invert {k}", float(part))
        for k, part in ((2, view.centre.re), (3, view.centre.im))
    )
    if not (x or y):
        return f"{radius}/conj(c)"
    return f"({x}, {y}) + {radius}/conj(c - ({x}, {y}))"


def _centred(fields: Fields) -> View:
    magnification = fields.decimal("center-mag 3")
    if magnification <= 0:
        raise InputError("the magnification must be more than 0")
    turn = cmath.rect(1, -math.radians(fields.number("center-mag 5")))
    right = turn / (fields.number("center-mag 4") or 1)
    up = turn * complex(math.tan(math.radians(fields.number("center-mag 6"))), 1)
    with digits(30):
        height = 2 / magnification
    return view_from_axes(fields.point("center-mag 1", "center-mag 2"), height, right, up)


def _cornered(fields: Fields) -> View:
    left, right, bottom, top = (fields.decimal(f"corners {k}") for k in range(1, 5))
    x, y = fields.decimal("corners 5", left), fields.decimal("corners 6", bottom)
    for corner in left, right, bottom, top, x, y:
        check_range(corner, -1e9, 1e9, "a corner")
    with digits(min(len(fields["corners"]) + 20, MAX_DIGITS // 2)):
        centre = Point((left + right) / 2, (top + bottom) / 2)
        sides = (right - x) * CLASSIC_SHAPE, (bottom - y) * CLASSIC_SHAPE, left - x, top - y
    with digits(30):
        unit = max(map(abs, sides)) or Decimal(1)
        a, b, c, d = (float(side / unit) for side in sides)
    return view_from_axes(centre, unit, complex(a, b), complex(c, d))
