"""A Fractint entry as a scene."""

import math
from collections.abc import Callable

from qtbrot.files.contents import Contents
from qtbrot.files.foreign import fractint_symmetry as symmetry
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_colours import read_colouring
from qtbrot.files.foreign.fractint_ends import attracted, ending_also, escape_radius
from qtbrot.files.foreign.fractint_language import PARAMETERS, translate
from qtbrot.files.foreign.fractint_layers import Counting, sectors_of
from qtbrot.files.foreign.fractint_library import FormulaEntry
from qtbrot.files.foreign.fractint_settings import functions_of, is_on, limit_of, release_of
from qtbrot.files.foreign.fractint_type_formulas import (
    newton_degree,
    params_of,
    starts_a_step_early,
    typed_formula,
)
from qtbrot.files.foreign.fractint_types import CENTRED, TYPES
from qtbrot.files.foreign.fractint_view import inverted, read_inversion, read_view
from qtbrot.files.foreign.layers import LAST_ITERATE
from qtbrot.files.foreign.places import CLASSIC_RADIUS, lacking, place
from qtbrot.scene.formula import MAX_BAILOUT, MAX_POWER, TYPED, Formula
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import View

_FIRST_TO_INVERT_FORMULAS = 1824  # A release. Earlier ones ignored `invert` in type=formula.
_FARTHEST_CORNER = 1.3  # Picture heights from the centre, on a canvas as wide as 21:9.
_CHECKERED = "its formula mixes two pictures in a checkerboard, of which this is one"


def read_place(
    fields: Fields, palette: Palette | None, find: Callable[[str, str], FormulaEntry]
) -> Contents:
    """`find` takes the name of a formula and of its file."""
    name, notices = fields.text("type", "mandel"), list[str]()
    fields.mark_used("reset")
    if is_on(fields, "3d"):
        raise lacking("plane mapping", "3d")
    if name != "formula" and name not in TYPES:
        raise lacking("formula", name)
    if fields.get("passes") == "o":
        raise lacking("way of drawing", "passes=o")
    if fields.get("passes") not in ("b", "t"):  # Only these fill areas.
        fields.mark_used("fillcolor")
    view = read_view(fields, TYPES[name].corners if name in TYPES else CENTRED)
    given_radius, attraction = escape_radius(name, fields), ""
    if name == "formula":
        entry = find(fields.text("formulaname"), fields.text("formulafile", "fractint.frm"))
        formula, usual_symmetry = _program(entry.body, fields, view, notices), entry.symmetry
        formula = formula.replace(bailout=min(given_radius or CLASSIC_RADIUS, MAX_BAILOUT))
    else:
        radius = min(given_radius or math.sqrt(TYPES[name].limit), MAX_BAILOUT)
        formula = _of_type(name, fields, palette).replace(bailout=radius)
        params = [float(each) for each in params_of(name, fields)]
        usual_symmetry = symmetry.symmetry_of_type(name, fields, params)
        if attraction := attracted(name, formula, fields, view):
            formula = ending_also(formula, attraction)
    formula = _on_its_plane(formula, fields, view, usual_symmetry, notices)
    counting = _counting(name, formula, fields, view)._replace(attracted=attraction)
    colouring, ignored = read_colouring(fields, counting)
    if not (given_radius or colouring or formula.name == TYPED):  # Smooth colours need more room.
        formula = formula.replace(bailout=Formula().bailout)
    limit = limit_of(fields)
    if colouring and any(LAST_ITERATE in layer.text for layer in colouring.layers):
        limit += counting.ahead
    return place(
        formula, view, limit, palette=palette, colouring=colouring, ignored=ignored, notices=notices
    )


def _of_type(name: str, fields: Fields, palette: Palette | None) -> Formula:
    """Where an entry has no colours for Newton's basins, qtbrot's own Newton supplies them."""
    if name == "newtbasin" and not palette and newton_degree(name, fields) <= MAX_POWER:
        return Formula("newton", newton_degree(name, fields))
    return typed_formula(name, fields)


def _program(source: str, fields: Fields, view: View, notices: list[str]) -> Formula:
    constants = {
        "maxit": str(limit_of(fields)),
        "ismand": "0" if fields.text("ismand", "y")[0] == "n" else "1",
        "scrnmax": "(640, 480)",
        "center": f"({view.centre.re}, {view.centre.im})",
        "magxmag": f"({view.zoom / 2}, 1)",
        "rotskew": f"({0 - view.rotate}, 0)",
    }
    start, step, until, names = translate(source, functions_of(fields), constants)
    if "whitesq" in names:
        notices.append(_CHECKERED)
    parameters = [
        Parameter(name, *(fields.decimal(f"params {2 * k + part}", 0) for part in (1, 2)))
        for k, name in enumerate(PARAMETERS)
        if name in names
    ]
    return Formula(TYPED, steps=(step,), start=start, until=until, parameters=tuple(parameters))


def _on_its_plane(
    formula: Formula, fields: Fields, view: View, usual_symmetry: str, notices: list[str]
) -> Formula:
    """Mirrored and then inverted. A mirror that changes nothing is left out, as it costs time."""
    inversion = read_inversion(fields, view)
    if fields.get("type") == "formula" and release_of(fields) < _FIRST_TO_INVERT_FORMULAS:
        inversion = None
    if inversion:
        formula = formula.replace(plane=inverted("c", *inversion))
    kind = symmetry.read_symmetry(fields, usual_symmetry, inversion[1] if inversion else 0j)
    if kind not in ("", *symmetry.MIRRORS):
        notices.append(f"its symmetry {shorten(kind)!r} is left out")
    elif point := symmetry.mirroring(kind, fields, view):
        mirrored = formula.replace(plane=inverted(point, *inversion) if inversion else point)
        needs_it = symmetry.colours_by_the_last_z(fields) or not formula.escapes
        if needs_it or not symmetry.looks_the_same(formula, mirrored, view):
            return mirrored
    return formula


def _counting(name: str, formula: Formula, fields: Fields, view: View) -> Counting:
    """Fractint starts a Mandelbrot orbit at c, a step ahead, and counts type=julia's alike."""
    if name == "newtbasin":
        is_striped = bool(params_of(name, fields)[1])
        return Counting(formula.bailout, roots=newton_degree(name, fields), is_striped=is_striped)
    is_early = starts_a_step_early(name, fields)
    if formula.name == TYPED:
        is_ahead = name == "julia" or is_early
        return Counting(formula.bailout, int(is_ahead), has_first_band=is_ahead)
    ahead = int(name == "julia" or not formula.julia)
    # Only its quick routine for type=julia skips the test after the first step.
    is_quick = not sectors_of(fields) and "biomorph" not in fields
    skips_first = is_quick if name == "julia" else not (formula.julia or is_early)
    return Counting(
        formula.bailout,
        ahead,
        int(skips_first),
        f"#^{formula.power} + c",
        _shows_first_band(formula, view, ahead),
    )


def _shows_first_band(formula: Formula, view: View, ahead: int) -> bool:
    """Whether some orbits in view may end within `ahead` steps."""
    centre = complex(view.centre)
    reach = float(view.height) * max(view.stretch, 1 / view.stretch) * _FARTHEST_CORNER
    farthest = abs(centre) + reach
    if formula.julia and ahead:
        moved = farthest**2 - abs(centre) ** 2
        farthest = max(farthest, abs(centre**2 + complex(formula.julia)) + moved)
    return bool(formula.plane) or farthest > formula.bailout
