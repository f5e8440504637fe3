"""Fractint's symmetry, as a mapping of the plane.

With an axis in view, it computes the top or the left of the picture and copies that across,
whether or not the fractal is symmetric. `symmetry=` says how. Failing that, a formula's head does,
or a rule of the type.
"""

import math
from itertools import islice
from typing import NamedTuple

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_colours import inside_of, outside_of
from qtbrot.files.foreign.fractint_settings import functions_of
from qtbrot.files.foreign.fractint_view import window_shape
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View

MIRRORS = "xaxis", "yaxis", "xyaxis", "origin"
"""The kinds that are drawn. The only other is "pi", which repeats the picture sideways."""

_BY_THE_LAST_Z = "real", "imag", "mult", "summ", "atan", "fmod", "tdis"
_UPRIGHT = 1e-4  # Radians. Fractint takes a frame that is turned by less for upright.
_TRIAL_POINTS = 12  # Pairs of mirrored orbits that are compared.
_TRIAL_STEPS = 64  # Steps for which each is followed.
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # Its multiples spread the trial points evenly.


class _Copied(NamedTuple):
    """Along one axis, the coordinates from 0 to `edge` are copies. `is_all`: up to the frame."""

    part: str
    edge: float
    is_all: bool

    @property
    def condition(self) -> str:
        beyond = f"{self.part}(c) {'<' if self.edge < 0 else '>'} 0"
        return beyond if self.is_all else f"{beyond} and {self.within}"

    @property
    def within(self) -> str:
        return f"|{self.part}(c)| <= {abs(self.edge):.9g}"


def read_symmetry(fields: Fields, usual: str, inversion_centre: complex) -> str:
    """The kind that Fractint applies, or "". `usual` is the formula's or the type's own."""
    forced = fields.text("symmetry", "")
    is_unsuited = (
        fields.whole("decomp 1")
        or fields.text("potential 4", "")
        or fields.get("passes") == "s"
        or inversion_centre.imag
    )
    if is_unsuited:
        return ""
    if forced:
        return "" if forced == "none" else forced
    if colours_by_the_last_z(fields) or fields.text("bailoutest", "mod") == "manr":
        return ""
    kind, _, condition = usual.replace("pi_sym", "pi").partition("_")
    if kind not in (*MIRRORS, "pi") or (inversion_centre.real and kind != "xaxis"):
        return ""
    return kind if _parameters_allow(condition, fields) else ""


def colours_by_the_last_z(fields: Fields) -> bool:
    return outside_of(fields) in _BY_THE_LAST_Z or inside_of(fields) == "fmod"


def symmetry_of_type(name: str, fields: Fields, params: list[float]) -> str:
    """As a formula's head would name it. Only types whose fractals may lack it are listed."""
    first, second, *_ = functions_of(fields)
    pair, is_real = {first, second}, not (params[1] or params[3])
    match name:
        case "mandelfn":
            return "xaxis_noparm" if first in ("exp", "log") else "xyaxis_noparm"
        case "lambdafn" if first not in ("exp", "log"):
            return "origin"
        case "manfn+zsqrd" | "manfn+exp" | "julfn+zsqrd" | "julfn+exp":
            return "" if params[1] or first in ("log", "flip") else "xaxis"
        case "marksmandelpwr" | "tim's_error" if first != "flip":
            return "xaxis_noparm"
        case "mandel(fn||fn)" if "flip" not in pair:
            return "xaxis_noparm"
        case "manlam(fn||fn)" if first != "sqr" and "log" not in pair:
            return "xaxis_noparm"
        case "julia(fn||fn)" if not params[1] and "flip" not in pair:
            return "xaxis"
        case "lambda(fn||fn)" if "log" in pair or "exp" not in pair:
            return "xaxis" if "log" in pair else "origin"
        case "fn+fn" if is_real and "flip" not in pair:
            return "xyaxis" if first == "exp" and second in ("cosxx", "exp") else "xaxis"
        case "fn*fn" if "log" not in pair:
            return "xyaxis" if pair == {"exp", "sqr"} else "xaxis"
        case "fn*z+z" if is_real and first != "log":
            return "yaxis" if first == "flip" else "xaxis"
        case "fn(z*z)":
            return "xyaxis"
        case "sqr(fn)":
            return "xaxis"
    return ""


def mirroring(kind: str, fields: Fields, view: View) -> str:
    """The point that is computed for the pixel c. It is empty if nothing is copied."""
    right, up = (axis * float(view.height) for axis in view.axes())
    if abs(right.imag) > _UPRIGHT * abs(right.real) or abs(up.real) > _UPRIGHT * abs(up.imag):
        return ""
    centre = complex(view.centre)
    across = _copied("re", centre.real, -right.real / window_shape(fields) / 2)
    down = _copied("im", centre.imag, up.imag / 2)
    if kind == "origin":
        if not (across and down):
            return ""
        is_centred = abs(centre.real) < _UPRIGHT * abs(right.real)
        within = "" if is_centred else f" and |re(c)| <= {_nearer_side(view, fields):.9g}"
        return f"({down.condition}{within} ? -c : c)"
    x = _folded(across) if across and kind in ("yaxis", "xyaxis") else "re(c)"
    y = _folded(down) if down and kind in ("xaxis", "xyaxis") else "im(c)"
    return "" if (x, y) == ("re(c)", "im(c)") else f"({x}, {y})"


def looks_the_same(first: Formula, second: Formula, view: View) -> bool:
    """Whether trial orbits across the view have the same sizes, and so the same counts."""
    for k in range(_TRIAL_POINTS):
        x, y = (k * _GOLDEN_RATIO + 0.2) % 1 - 0.5, (k + 0.4) / _TRIAL_POINTS - 0.5
        pixel = complex(view.point_at(x * 4 / 3, y))
        a, b = (_sizes(each, pixel) for each in (first, second))
        if len(a) != len(b) or not all(map(_are_close, a, b)):
            return False
    return True


def _parameters_allow(condition: str, fields: Fields) -> bool:
    """Some kinds hold only while the parameters, or their real or imaginary parts, are 0."""
    is_formula = fields.get("type") == "formula"
    numbers = [fields.number(f"params {k}") for k in range(1, 11 if is_formula else 3)]
    must_be_0 = {"noparm": numbers, "noreal": numbers[::2], "noimag": numbers[1::2]}
    if not condition:
        return True
    return condition in must_be_0 and not any(must_be_0[condition]) and "initorbit 2" not in fields


def _copied(part: str, centre: float, to_first_side: float) -> _Copied | None:
    """`to_first_side` leads from the centre to the side of the frame that is computed."""
    first, last = centre + to_first_side, centre - to_first_side
    if first * last >= 0:
        return None
    return _Copied(part, -first, abs(last) <= abs(first) * (1 + _UPRIGHT))


def _nearer_side(view: View, fields: Fields) -> float:
    """The distance from the imaginary axis to the nearer of the frame's left and right."""
    half_width = abs(view.axes()[0].real) * float(view.height) / window_shape(fields) / 2
    return half_width - abs(float(view.centre.re))


def _folded(copied: _Copied) -> str:
    size = f"{'' if copied.edge < 0 else '-'}|{copied.part}(c)|"
    return size if copied.is_all else f"{copied.within} ? {size} : {copied.part}(c)"


def _sizes(formula: Formula, pixel: complex) -> list[float]:
    orbit = islice(orbit_of(formula.program, formula.inputs | {PIXEL: pixel}), _TRIAL_STEPS)
    return [math.hypot(z.real, z.imag) for z in orbit]


def _are_close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-6) or not (math.isfinite(a) or math.isfinite(b))
