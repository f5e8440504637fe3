"""What ends an orbit in Fractint's own types: the bailout, its shapes, and finite attractors."""

import cmath
import math
from itertools import islice

from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_settings import functions_of, is_on, limit_of, release_of
from qtbrot.files.foreign.fractint_types import TYPES
from qtbrot.files.foreign.places import lacking
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View

_SHAPES = {
    "mod": "",
    "real": "|re(z)| >= bailout",
    "imag": "|im(z)| >= bailout",
    "or": "|re(z)| >= bailout or |im(z)| >= bailout",
    "and": "|re(z)| >= bailout and |im(z)| >= bailout",
    "manh": "|re(z)| + |im(z)| >= bailout",
    "manr": "|re(z) + im(z)| >= bailout",
}
_GROWTH = {"sin": "imag", "cos": "imag", "cosxx": "imag", "sinh": "real", "cosh": "real"}
_EXP_END = "|re(z)| >= {} or |im(z)| >= {} or (re(z) >= bailout^2 and cos(im(z)) >= 0)"
_LAST_WITH_WIDE_EXP = 2002  # A release. Later ones end an orbit of exp much sooner.
_FIRST_WITH_SMALL_BAILOUT = 1800  # A release. Before it, mandelfn and lambdafn had the next.
_OLD_FUNCTION_LIMIT = 2500  # A bound on |z|^2.
_BIOMORPH_LIMIT = 100  # Fractint's default bound on |z|^2 for biomorphs.

_NEAR_AN_ATTRACTOR = "norm(z - {}) < 1/32768"
_FEWEST_SETTLING_STEPS = 500  # It follows an orbit at least this far to find an attractor.
_MOST_SETTLING_STEPS = 5000  # It follows one to the limit, but that would make opening slow.
_LONGEST_CYCLE = 10  # Steps within which the orbit must then come back.
_CLOSE_ENOUGH = 1 / 1200  # To have come back, in picture heights: half a pixel of 600 rows.


def escape_radius(name: str, fields: Fields) -> float | None:
    """None if it is the type's usual one."""
    if fields.number("potential 1") and (radius := fields.radius("potential 3")):
        return radius
    if radius := fields.radius("decomp 2") or fields.radius("bailout"):
        return radius
    is_old = release_of(fields) < _FIRST_WITH_SMALL_BAILOUT
    if name in ("mandelfn", "lambdafn") and is_old and is_on(fields, "float"):
        return math.sqrt(_OLD_FUNCTION_LIMIT)
    return math.sqrt(_BIOMORPH_LIMIT) if fields.get("biomorph", "-1") != "-1" else None


def shaped_end(fields: Fields) -> str:
    """The condition for `bailoutest`. It is empty for the usual circle."""
    shape = fields.text("bailoutest", "mod")
    if shape not in _SHAPES:
        raise lacking("bailout test", shape)
    return _SHAPES[shape]


def early_end(fields: Fields) -> str:
    """That of mandelfn and lambdafn, on `last`. It looks only where their function grows."""
    function = functions_of(fields)[0]
    if function == "exp":
        is_old = release_of(fields) <= _LAST_WITH_WIDE_EXP
        test = _EXP_END.format(*((640, "1e8") if is_old else (8, 1000)))
    elif function == "cos" and fields.get("type") == "mandelfn":  # Fractint overlooks this one.
        test = _SHAPES["or"]
    else:
        test = _SHAPES[_GROWTH.get(function, "or")]
    return test.replace("(z)", "(last)")


def attracted(name: str, formula: Formula, fields: Fields, view: View) -> str:
    """The condition that z has come to an attractor. It is empty if the entry has none.

    A magnet always has the point 1. A Julia set has the point where the orbit of 0 settles, if it
    is a magnet's or the entry says `finattract`.
    """
    is_magnet = name.startswith("magnet")
    points = ["1"] if is_magnet else []
    if TYPES[name].has_attractor and (is_magnet or is_on(fields, "finattract")):
        steps = min(max(limit_of(fields), _FEWEST_SETTLING_STEPS), _MOST_SETTLING_STEPS)
        for start in (0, 0.5) if name == "lambda" else (0,):
            point = _settled(formula, start, steps, float(view.height) * _CLOSE_ENOUGH)
            if point is not None:
                points.append(f"({point.real:.9f}, {point.imag:.9f})")
    return " or ".join(map(_NEAR_AN_ATTRACTOR.format, dict.fromkeys(points)))


def ending_also(formula: Formula, condition: str) -> Formula:
    typed = formula.as_typed()
    return typed.replace(until=f"{typed.until or '|z| >= bailout'} or {condition}")


def _settled(formula: Formula, start: float, steps: int, closeness: float) -> complex | None:
    """One point of the short cycle that an orbit has reached after some steps."""
    orbit = orbit_of(formula.program, formula.inputs | {PIXEL: complex(start)})
    last = list(islice(orbit, steps - 1, steps + _LONGEST_CYCLE))
    if len(last) <= _LONGEST_CYCLE or not cmath.isfinite(last[-1]):
        return None
    closeness = max(closeness, 1e-12)  # In a deep view, doubles would never come back so near.
    return next((z for z in last[1:] if cmath.isclose(z, last[0], abs_tol=closeness)), None)
