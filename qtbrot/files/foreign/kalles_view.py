"""How a .kfr frames its picture, whose imaginary axis points down."""

import math
from decimal import Decimal

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import stretch_factor
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import check_range, digits
from qtbrot.scene.view import Point, View

_SQUARE_RATIO = 360


def read_view(fields: Fields, formula: Formula) -> View:
    """Two numbered formulas draw qtbrot's fractals in another position, so their views move too."""
    if not fields.keys() & {"Re", "Im", "Zoom"}:  # A formula's preset.
        return formula.home.replace(mirror=True)
    view = View(fields.point("Re", "Im"), fields.decimal("Zoom"), mirror=True)
    old = "RotateAngle" not in fields and fields.keys() & {"Rotate", "Ratio"}
    view = _as_until_2_14(view, fields) if old else _as_since_2_15(view, fields)
    numbered = None if fields.switch("UseHybridFormula") else (formula.name, formula.power)
    if numbered == ("buffalo", 2) and old:
        return flipped(view).replace(centre=view.centre.replace(im=view.centre.im.copy_negate()))
    if numbered == ("tricorn", 3):  # It is c - conj(z)^3.
        return _eighth_turned(view)
    return view


def flipped(view: View) -> View:
    """The view with every offset from its centre conjugated."""
    angle = 0 - view.stretch_angle
    return view.replace(mirror=not view.mirror, rotate=0 - view.rotate, stretch_angle=angle)


def _as_since_2_15(view: View, fields: Fields) -> View:
    """It turns, stretches and mirrors, in that order. qtbrot goes the other way round."""
    rotate, stretch = fields.number("RotateAngle"), fields.number("StretchAmount")
    angle = fields.number("StretchAngle") - rotate if stretch else 0.0
    view = view.replace(rotate=rotate, stretch=stretch_factor(stretch), stretch_angle=angle)
    return flipped(view) if fields.switch("ImagPointsUp") else view


def _as_until_2_14(view: View, fields: Fields) -> View:
    ratio = fields.number("Ratio", _SQUARE_RATIO)
    check_range(ratio, 1e-9, 1e9, "Ratio")
    if (stretch := math.sqrt(_SQUARE_RATIO / ratio)) != 1:
        with digits(17):
            view = view.replace(zoom=view.zoom / Decimal(stretch), stretch=stretch)
    return view.replace(rotate=0 - math.degrees(fields.number("Rotate")))


def _eighth_turned(view: View) -> View:
    """The view carried 45 degrees round the origin."""
    re, im = view.centre.re, view.centre.im
    with digits(view.places + 10):
        root = Decimal("0.5").sqrt()
        centre = Point((re - im) * root, (re + im) * root)
    return view.replace(centre=centre, rotate=view.rotate + 45)
