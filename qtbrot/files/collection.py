"""Many bookmarks in one file, to back them up or hand them on."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.files.bookmarks import Bookmark
from qtbrot.files.contents import MAX_ENTRIES, FileEntry, check_entries, whole
from qtbrot.files.project import Project
from qtbrot.scene.value import Value

SUFFIX = ".qtbrots"

_KIND = "qtbrot bookmarks"


class _Collection(Value, frozen=True):
    bookmarks: tuple[Bookmark, ...]


def read(text: str, _name: str) -> list[FileEntry]:
    bookmarks = document.decode(text, _KIND, _Collection).bookmarks
    check_entries(len(bookmarks))
    return [
        FileEntry(each.name, partial(whole, Project(each.scene)), each.tags) for each in bookmarks
    ]


def save_collection(bookmarks: Sequence[Bookmark], path: Path) -> None:
    """It refuses to write more than could be opened again. Any thread may call this."""
    if len(bookmarks) > MAX_ENTRIES:
        raise InputError(f"a file holds at most {MAX_ENTRIES} bookmarks; search to export fewer")
    document.save(_Collection(tuple(bookmarks)), _KIND, path)
