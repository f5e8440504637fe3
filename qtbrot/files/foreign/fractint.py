"""Fractint's .par, of named entries of key=value with slashes between parts, and its .frm."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry, check_entries
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.fractint_colours import read_colours
from qtbrot.files.foreign.fractint_library import FormulaEntry, find_formula, formulas_in
from qtbrot.files.foreign.fractint_settings import settings_of
from qtbrot.files.foreign.unused_settings import naming_unused
from qtbrot.scene.numbers import shorten

FORMULA_SIGN = r"[^\n{}]{0,80}+\{(?=[^{}]{0,4000}?pixel)[^{}:]{0,4000}+:"

_SOURCES = "frm:", "ifs:", "lsys:"
_PLACE_KEYS = {"type", "center-mag", "corners", "reset"}


def read(text: str, _name: str, folder: Path | None = None) -> list[FileEntry]:
    """`folder` is the file's, near which the formulas that it names may be."""
    find = partial(find_formula, text=text, folder=folder)
    return [FileEntry(name, partial(_entry, body, name, find)) for name, body in _entries(text)]


def read_palettes(text: str, _name: str) -> list[FileEntry]:
    return [FileEntry(name, partial(_colours, body, name)) for name, body in _entries(text)]


def read_formulas(text: str, _name: str) -> list[FileEntry]:
    """Each as Fractint first shows it. Parameters that its head does not set are 0."""

    def shown(entry: FormulaEntry) -> Contents:
        return _entry(f"{entry.settings} type=formula formulaname=x", "", lambda *_: entry)

    check_entries(text.count("}"))
    return [FileEntry(entry.name, partial(shown, entry)) for entry in formulas_in(text)]


def _entries(text: str) -> list[tuple[str, str]]:
    if text.lstrip().startswith("-") and "{" not in text:
        raise InputError("it holds ManpWin's switches, not Fractint entries")
    return [(name, body) for name, body in blocks(text) if not name.lower().startswith(_SOURCES)]


def _colours(body: str, name: str) -> Contents:
    colours = settings_of(body).text("colors")
    if colours.startswith("@"):
        raise InputError(f"its colours are in another file, {shorten(colours[1:])!r}")
    return Contents(None, read_colours(colours, name))


def _entry(body: str, name: str, find: Callable[[str, str], FormulaEntry]) -> Contents:
    from qtbrot.files.foreign.fractint_place import read_place  # It imports the parser.

    fields = settings_of(body)
    if not fields.keys() & {*_PLACE_KEYS, "colors", "3d"}:
        raise InputError("it has no Fractint parameters")
    colours = fields.text("colors", "")
    palette = read_colours(colours, name) if colours[:1] not in "@" else None
    if palette and not fields.keys() & _PLACE_KEYS:
        return naming_unused(Contents(None, palette), fields, "fractint")
    return naming_unused(read_place(fields, palette, find), fields, "fractint")
