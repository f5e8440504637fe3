"""The looks that the user has saved by name, and files of one look to share."""

import hashlib
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.files.text import read_text
from qtbrot.files.value_folder import ValueFolder
from qtbrot.paths import data_folder
from qtbrot.scene.looks import Look, builtin_look, look_names
from qtbrot.scene.numbers import shorten

LOOK_SUFFIX = ".qtbrot-look"

_KIND = "qtbrot look"


class LookStore:
    """A title has one file, whatever its case. Failed writes raise QtbrotError."""

    def __init__(self) -> None:
        self._values = ValueFolder(data_folder() / "looks", _KIND, Look)

    def load(self) -> tuple[list[Look], list[str]]:
        """In order of title, with a line about each file that could not be read."""
        listing = self._values.read()
        looks = sorted(listing.values.values(), key=lambda look: look.title.casefold())
        return looks, listing.problems

    def has(self, title: str) -> bool:
        return self._values.path(_stem(title)).exists()

    def save(self, look: Look) -> None:
        self._values.save(_stem(look.title), look)

    def delete(self, title: str) -> None:
        self._values.delete(_stem(title))


def save_look(look: Look, path: Path) -> None:
    document.save(look, _KIND, path)


def read_look(path: Path) -> Look:
    try:
        return document.decode(read_text(path), _KIND, Look)
    except InputError as error:
        raise InputError(f"cannot open {path}: {error}") from None


def open_look(name: str) -> Look:
    """A built-in look, one that the user has saved, or a file of one."""
    if _as_name(name) in look_names():
        return builtin_look(_as_name(name))
    for look in LookStore().load()[0]:
        if _as_name(look.title) == _as_name(name):
            return look
    if name.lower().endswith(LOOK_SUFFIX):
        return read_look(Path(name))
    return look_by_name(name)


def look_by_name(name: str) -> Look:
    """A built-in look, or an error that lists them. It opens no file."""
    if _as_name(name) not in look_names():
        raise InputError(f"unknown look {shorten(name)!r}; choose from {', '.join(look_names())}")
    return builtin_look(_as_name(name))


def _as_name(title: str) -> str:
    return "-".join(title.casefold().split())


def _stem(title: str) -> str:
    return hashlib.sha256(title.casefold().encode(errors="replace")).hexdigest()[:16]
