"""Finding the formula that a Fractint place names."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.text import read_foreign_text
from qtbrot.paths import formula_folder
from qtbrot.scene.numbers import shorten

_PREFIX = "frm:"
_HEAD = re.compile(r"([^\s(\[=]*+)\s*+(?:\(([^)]*+)\))?\s*+(?:\[([^\]]*+)\])?")


class FormulaEntry(NamedTuple):
    """`Name(symmetry)[settings] { body }`. The settings are for when it is chosen from a list."""

    name: str
    symmetry: str
    settings: str
    body: str


def formulas_in(text: str) -> Iterator[FormulaEntry]:
    """Anything may stand between them."""
    for block in re.sub(r"\\\n+", "", re.sub(";.*", "", text)).split("}")[:-1]:
        head, brace, body = block.rpartition("{")
        found = _HEAD.match(head.strip().rpartition("\n")[2])
        if brace and found and found[1].lower() not in ("", "comment"):
            name, symmetry, settings = found.groups("")
            yield FormulaEntry(name, "".join(symmetry.lower().split()), settings, body)


def find_formula(name: str, file: str, text: str, folder: Path | None) -> FormulaEntry:
    """A formula that a text in a folder names, with the file that should have it.

    Only the base name of `file` is used, so no text can have any other file opened.
    """
    base = re.split(r"[/\\:]", file)[-1].lower()
    base = base if "." in base else f"{base}.frm"
    if entry := _by_name(text).get(_PREFIX + name):
        return entry
    near = (folder, *_named(folder.parent, "formula")) if folder else ()
    for path in (path for each in (*near, formula_folder()) for path in _named(each, base)):
        with suppress(OSError, InputError):
            known = _by_name(read_foreign_text(path)) if path.is_file() else {}
            if entry := known.get(name) or known.get(_PREFIX + name):
                return entry
    raise InputError(
        f"its formula {shorten(name)!r} was not found; put {shorten(base)} beside it, "
        f"or in {formula_folder()}"
    )


@lru_cache(maxsize=4)
def _by_name(text: str) -> dict[str, FormulaEntry]:
    return {entry.name.lower(): entry for entry in reversed(list(formulas_in(text)))}


def _named(folder: Path, name: str) -> list[Path]:
    """Whatever the case, as these files come from DOS."""
    with suppress(OSError):
        return [folder / each for each in sorted(os.listdir(folder)) if each.lower() == name]  # noqa: PTH208
    return []
