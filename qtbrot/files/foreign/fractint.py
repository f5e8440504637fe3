"""Fractint's .par, of named entries of key=value with slashes between parts, and its .frm."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry, check_entries
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.fractint_colours import read_colouring, read_colours
from qtbrot.files.foreign.fractint_library import find_formula, formulas_in
from qtbrot.files.foreign.fractint_view import read_plane, read_view
from qtbrot.files.foreign.layers import LAST_ITERATE
from qtbrot.files.foreign.places import lacking, place, whole_power
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.numbers import shorten
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.view import View

FORMULA_SIGN = r"[^\n{}]{0,80}+\{(?=[^{}]{0,4000}?pixel)[^{}:]{0,4000}+:"

_SOURCES = "frm:", "ifs:", "lsys:"
_PLACE_KEYS = {"type", "center-mag", "corners", "reset"}
_MAX_PARTS = 10  # Numbers read from one key's value. Fractint's params has the most.
_CORNERS = "-2/2/-1.5/1.5"
_BIOMORPH_LIMIT = 100  # Fractint's default bound on |z|^2 for biomorphs.
_CHECKERED = "its formula mixes two pictures in a checkerboard, of which this is one"


def read(text: str, _name: str, folder: Path | None = None) -> list[FileEntry]:
    """`folder` is the file's, near which the formulas that it names may be."""
    find = partial(find_formula, text=text, folder=folder)
    return [FileEntry(name, partial(_entry, body, name, find)) for name, body in _entries(text)]


def read_palettes(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_colours, body, name)) for name, body in _entries(text)]


def read_formulas(text: str, _name: str) -> list[FileEntry]:
    """Each as Fractint first shows it, with every parameter 0."""

    def shown(body: str) -> Contents:
        return _entry("type=formula formulaname=x", "", lambda *_: body)

    check_entries(text.count("}"))
    return [FileEntry(name, partial(shown, body)) for name, body in formulas_in(text)]


def _entries(text: str) -> list[tuple[str, str]]:
    if text.lstrip().startswith("-") and "{" not in text:
        raise InputError("it holds ManpWin's switches, not Fractint entries")
    return [(name, body) for name, body in blocks(text) if not name.lower().startswith(_SOURCES)]


def _colours(body: str, name: str) -> Contents:
    colours = _fields(body).text("colors")
    if colours.startswith("@"):
        raise InputError(f"its colours are in another file, {shorten(colours[1:])!r}")
    return Contents(None, read_colours(colours, name))


def _fields(body: str) -> Fields:
    """Each value under its key, and each of its parts under the key and the part's number."""
    fields = Fields()
    for word in body.split():
        key, _, value = word.partition("=")
        key = key.lower()
        fields[key] = value if key == "colors" else value.lower()
        parts = fields[key].split("/")[:_MAX_PARTS]
        fields.update((f"{key} {k}", part) for k, part in enumerate(parts, 1))
    return fields


def _entry(body: str, name: str, find: Callable[[str, str], str]) -> Contents:
    from qtbrot.files.foreign.fractint_types import TYPES, typed_formula  # Imports the parser.

    fields = _fields(body)
    if not fields.keys() & {*_PLACE_KEYS, "colors", "3d"}:
        raise InputError("it has no Fractint parameters")
    colours, kind = fields.text("colors", ""), fields.text("type", "mandel")
    palette = read_colours(colours, name) if colours[:1] not in "@" else None
    if palette and not fields.keys() & _PLACE_KEYS:
        return Contents(None, palette)
    if fields.text("3d", "no")[0] != "n":
        raise lacking("plane mapping", "3d")
    view, limit, notices = read_view(fields), fields.whole("maxiter", 150), list[str]()
    usual = read_view(_fields(f"corners={TYPES[kind].corners if kind in TYPES else _CORNERS}"))
    assert usual is not None
    if kind == "formula":
        source = find(fields.text("formulaname"), fields.text("formulafile", "fractint.frm"))
        formula = _program(source, fields, view or usual, notices)
    elif kind in TYPES:
        formula = typed_formula(kind, fields)
    elif kind in ("newton", "newtbasin"):
        formula = Formula("newton", whole_power(kind, fields.number("params 1", 3)))
    else:
        raise lacking("formula", kind)
    view = view or (usual if formula.name == TYPED else formula.home)
    given = fields.radius("potential 3") or fields.radius("bailout")
    usual_limit = TYPES[kind].limit if kind in TYPES else 4
    radius = given or math.sqrt(_BIOMORPH_LIMIT if "biomorph" in fields else usual_limit)
    # It starts a Mandelbrot orbit at c, which is a step ahead, and counts type=julia's alike.
    ahead = formula.name != TYPED and (kind == "julia" or not formula.julia)
    colouring, ignored = read_colouring(fields, radius, int(ahead), formula.julia is not None)
    if colouring and any(LAST_ITERATE in layer.text for layer in colouring.layers):
        limit += ahead
    return place(
        formula.replace(plane=read_plane(fields, view)),
        view,
        limit,
        radius=radius if given or colouring or formula.name == TYPED else None,
        palette=palette,
        colouring=colouring,
        ignored=ignored,
        notices=notices,
    )


def _program(source: str, fields: Fields, view: View, notices: list[str]) -> Formula:
    from qtbrot.files.foreign.fractint_language import PARAMETERS, translate
    from qtbrot.files.foreign.fractint_types import functions_of

    constants = {
        "maxit": str(fields.whole("maxiter", 150)),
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
