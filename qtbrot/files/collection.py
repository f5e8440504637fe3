"""Many bookmarks in one file, to back them up or hand them on."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from qtbrot.files import document
from qtbrot.files.bookmarks import Bookmark
from qtbrot.files.contents import Entry, whole
from qtbrot.files.project import Project
from qtbrot.scene.value import Value

SUFFIX = ".qtbrots"

_KIND = "qtbrot bookmarks"


class _Collection(Value, frozen=True):
    bookmarks: tuple[Bookmark, ...]


def read(text: str, _name: str) -> list[Entry]:
    bookmarks = document.decode(text, _KIND, _Collection).bookmarks
    return [Entry(each.name, partial(whole, Project(each.scene)), each.tags) for each in bookmarks]


def save_collection(bookmarks: Iterable[Bookmark], path: Path) -> None:
    """Any thread may call this."""
    document.save(_Collection(tuple(bookmarks)), _KIND, path)
