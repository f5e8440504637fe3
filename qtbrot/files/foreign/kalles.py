"""Kalles Fraktaler's .kfr and .kfp: lines of `Key: value`."""

import math
from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import even_palette
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.kalles_colours import (
    all_but_the_palette,
    colours_by_distance,
    read_colouring,
    read_colours,
)
from qtbrot.files.foreign.kalles_formula import read_formula
from qtbrot.files.foreign.places import ignoring, lacking, place, stretch_factor
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import check_range, digits
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

_SQUARE_RATIO = 360  # The value of Ratio that means no stretch.
_PLACE_KEYS = (
    *("Re", "Im", "Zoom", "Iterations", "RotateAngle", "StretchAmount", "ImagPointsUp"),
    *("FractalType", "Power", "UseHybridFormula", "SeedR", "SeedI", "real", "imag"),
    *("BailoutRadiusPreset", "BailoutNormPreset", "SmoothMethod", "ExponentialMap"),
)
_ONE_ZOOM = "its colours by distance are set for this zoom, and drift in a deeper view"


def read(text: str, name: str) -> Contents:
    fields = _fields(text)
    if not fields.keys() & {"Re", "Im", "Zoom", "FractalType", "HybridFormula"}:
        if "Colors" not in fields:
            raise InputError("it has no Kalles Fraktaler place or colours")
        return read_palette(text, name)
    if fields.switch("ExponentialMap"):
        raise lacking("plane mapping", "exponential map")
    fields.check_both("Re", "Im")
    formula = read_formula(fields)
    view, palette = read_view(fields, formula), _palette(fields, name)
    if palette:
        colouring, ignored = read_colouring(fields, palette, Scene(formula, view))
    else:
        colouring, ignored = None, all_but_the_palette(fields)
    if fields.whole("BailoutNormPreset", 1) != 1:
        ignored.append("bailout shape")
    contents = place(
        formula,
        view,
        fields.whole("Iterations") or None,
        radius=_radius(fields, formula),
        palette=palette,
        colouring=colouring,
        ignored=ignored,
        notices=[_ONE_ZOOM] if palette and colours_by_distance(fields) else [],
    )
    return naming_unused(contents, fields, "kalles")


def read_palette(text: str, name: str) -> Contents:
    """A palette file has a place in it too, which Kalles Fraktaler also skips."""
    fields = _fields(text)
    if palette := _palette(fields, name):
        fields.mark_used(*_PLACE_KEYS)
        contents = Contents(None, palette, ignoring(all_but_the_palette(fields)))
        return naming_unused(contents, fields, "kalles")
    raise InputError("it has no Colors")


def _fields(text: str) -> Fields:
    # People who type a place by hand do not keep to the capitals.
    typed = {key.lower(): key for key in ("Re", "Im", "Zoom", "Iterations")}
    pairs = split_pairs(text.split("\n"), ":")
    return Fields((typed.get(key.lower(), key), value) for key, value in pairs)


def _radius(fields: Fields, formula: Formula) -> float | None:
    """The first preset only means "large, for smooth colours", as qtbrot's default does."""
    preset = fields.whole("BailoutRadiusPreset", fields.whole("SmoothMethod"))
    if preset == 3:
        return fields.number("BailoutRadiusCustom", 2)
    return {1: 2.0, 2: math.pow(2, 1 / (formula.power - 1))}.get(preset)


def _palette(fields: Fields, name: str) -> Palette | None:
    colours = read_colours(fields, "Colors")
    return even_palette(name, colours) if colours else None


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
