"""Where a Fractint place looks."""

import cmath
import math
from decimal import Decimal
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_settings import settings_of
from qtbrot.files.foreign.places import CLASSIC_SHAPE, view_from_axes
from qtbrot.scene.numbers import MAX_DIGITS, check_range, digits
from qtbrot.scene.view import Point, View

_ASPECT_DRIFT = 0.02  # By default Fractint takes a stretch this near to 1 for none.
_ROUNDED_SHAPE = 0.002  # Files give a window's shape to three digits, which leaves this stretch.


class _FramedArea(NamedTuple):
    """One picture height rightwards and upwards, in `unit`s."""

    centre: Point
    unit: Decimal
    right: complex
    up: complex


def read_view(fields: Fields, usual_corners: str) -> View:
    """Either way of giving it describes a 4:3 screen, which is then squeezed into the window."""
    if fields.get("center-mag"):
        frame, shape = _centred(fields), window_shape(fields)
    elif fields.get("corners"):
        frame, shape = _cornered(fields), window_shape(fields)
    else:
        frame, shape = _cornered(settings_of(f"corners={usual_corners}")), float(CLASSIC_SHAPE)
    centre, unit, right, up = frame
    right = _unstretched(right, up, fields.number("aspectdrift", _ASPECT_DRIFT))
    if shape != CLASSIC_SHAPE:
        right = _unstretched(right * shape / float(CLASSIC_SHAPE), up, _ROUNDED_SHAPE)
    return view_from_axes(centre, unit, right, up)


def window_shape(fields: Fields) -> float:
    """The height of its picture over the width."""
    width, height = fields.number("viewwindows 4"), fields.number("viewwindows 5")
    if width > 0 and height > 0:
        return height / width
    shape = fields.number("viewwindows 2")
    return shape if shape > 0 else float(CLASSIC_SHAPE)


def _unstretched(right: complex, up: complex, drift: float) -> complex:
    """`right`, made as long as the frame is high if it is nearly so."""
    width = math.hypot(right.real, right.imag)
    ratio = abs((right.conjugate() * up).imag) / width / width if width else 0
    return right * ratio if abs(ratio - 1) <= drift else right


def read_inversion(fields: Fields, view: View) -> tuple[float, complex] | None:
    """The squared radius and the centre of its circle. What is left out follows the view."""
    if not (radius := fields.number("invert 1", 0) if fields.text("invert", 0) != "yes" else -1):
        return None
    height = float(view.height)

    def centre(part: int, of_view: Decimal) -> float:
        return fields.number(f"invert {part}", float(of_view) if abs(of_view) > height / 100 else 0)

    radius = height / 6 if radius < 0 else radius
    return radius, complex(centre(2, view.centre.re), centre(3, view.centre.im))


def inverted(point: str, radius: float, centre: complex) -> str:
    if not centre:
        return f"{radius}/conj({point})"
    pair = f"({centre.real}, {centre.imag})"
    return f"{pair} + {radius}/conj({point} - {pair})"


def _centred(fields: Fields) -> _FramedArea:
    magnification = fields.decimal("center-mag 3")
    if magnification <= 0:
        raise InputError("the magnification must be more than 0")
    turn = cmath.rect(1, -math.radians(fields.number("center-mag 5")))
    right = turn / (fields.number("center-mag 4") or 1)
    up = turn * complex(math.tan(math.radians(fields.number("center-mag 6"))), 1)
    with digits(30):
        height = 2 / magnification
    return _FramedArea(fields.point("center-mag 1", "center-mag 2"), height, right, up)


def _cornered(fields: Fields) -> _FramedArea:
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
    return _FramedArea(centre, unit, complex(a, b), complex(c, d))
