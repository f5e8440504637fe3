"""Where a Gnofract 4D place looks: a plane among the four dimensions of c and the first z."""

import cmath
import math

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import CLASSIC_SHAPE, lacking, zoom_for
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import Point, View

# The angles in the order in which they apply, and whether each turns its first axis to its second.
_TURNS = {"xy": -1, "xz": 1, "xw": 1, "yz": -1, "yw": 1, "zw": -1}
_SLACK = 2e-5  # Old files write a quarter turn as 1.5708.


def read_view(fields: Fields) -> tuple[View, Point | None]:
    """The view, and c if it is of a Julia set."""
    c, start = fields.point("x", "y", 0), fields.point("z", "w", 0)
    (right_c, right_z), (up_c, up_z) = _turned(fields, "x"), _turned(fields, "y")
    if max(abs(right_c), abs(up_c)) < _SLACK:
        return _view(fields, start, right_z, up_z), c
    if max(abs(right_z), abs(up_z)) > _SLACK:
        raise lacking("plane mapping", "oblique slice through four dimensions")
    return _view(fields, c, right_c, up_c), None


def _turned(fields: Fields, axis: str) -> tuple[complex, complex]:
    """How far c and z move for one step along an axis of the screen."""
    step = {name: float(name == axis) for name in "xyzw"}
    for angle, way in _TURNS.items():
        first, second = angle[0], angle[1]
        turned = complex(step[first], step[second]) * cmath.rect(1, way * fields.number(angle))
        step[first], step[second] = turned.real, turned.imag
    return complex(step["x"], step["y"]), complex(step["z"], step["w"])


def _view(fields: Fields, centre: Point, right: complex, up: complex) -> View:
    with digits(30):
        zoom = zoom_for(fields.decimal("size", 4) * CLASSIC_SHAPE)
    flip = fields.switch("yflip") or fields.text("version", 2).startswith(("0.", "1."))
    rotate = round(math.degrees(cmath.phase(right)), 12) + 0.0
    return View(centre, zoom, rotate, flip != ((up / right).imag < 0))
