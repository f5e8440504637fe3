"""Saved places. Each has its own file, so two windows cannot overwrite each other's."""

import re
import secrets
from collections.abc import Container
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Self

import msgspec

from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.files.atomic import replacing, writing
from qtbrot.files.shelf import load_shelf
from qtbrot.paths import data_folder
from qtbrot.scene.numbers import shorten
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

_KIND = "qtbrot bookmark"
_FILE_STEM = re.compile(r"[^./\\:\0][^/\\:\0]*")


class Bookmark(Value, frozen=True):
    """A named scene. `id` names its files and survives renaming."""

    id: str
    name: str
    scene: Scene
    created: Annotated[datetime, msgspec.Meta(tz=True)]
    tags: tuple[str, ...] = ()

    @classmethod
    def new(cls, name: str, scene: Scene, tags: tuple[str, ...] = ()) -> Self:
        return cls(secrets.token_hex(8), name, scene, datetime.now(UTC), tags)

    def matches(self, search: str) -> bool:
        """Whether each word is in its name, tags or formula. A #word must be a whole tag."""
        text = " ".join((self.name, *self.tags, self.scene.formula.name)).casefold()
        tags = [f"#{tag}".casefold().replace(" ", "-") for tag in self.tags]
        return all(word in text or word in tags for word in search.casefold().split())


class BookmarkStore:
    """A folder of bookmarks. Any thread may call any method; failed writes raise QtbrotError."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder() / "bookmarks"

    def load(self, known: Container[str] = ()) -> tuple[list[Bookmark], list[str]]:
        """Every readable bookmark, oldest first, and a line about each file that was not.

        Those whose ids are `known` are passed over.
        """
        found, problems = load_shelf(self.folder, _KIND, Bookmark, known)
        bookmarks = (each.replace(id=path.stem) for path, each in found.items())  # Copies are new.
        return sorted(bookmarks, key=lambda bookmark: bookmark.created), problems

    def save(self, bookmark: Bookmark) -> None:
        """Add a bookmark, or replace the one with its id."""
        self._make_folder()
        document.save(bookmark, _KIND, self._path(bookmark.id, ".json"))

    def delete(self, id: str) -> None:
        """Remove a bookmark and its thumbnail, if they are there."""
        for path in self._path(id, ".json"), self._path(id, ".png"):
            with writing(path):
                path.unlink(missing_ok=True)

    def save_thumbnail(self, id: str, png_bytes: bytes) -> None:
        self._make_folder()
        with replacing(self._path(id, ".png")) as temporary:
            temporary.write_bytes(png_bytes)

    def thumbnail(self, id: str) -> bytes | None:
        """The PNG saved for a bookmark, or None if it has to be made again."""
        try:
            return self._path(id, ".png").read_bytes()
        except OSError:
            return None

    def _path(self, id: str, suffix: str) -> Path:
        if not _FILE_STEM.fullmatch(id):
            raise InputError(f"{shorten(id)!r} cannot be a bookmark's id")
        return self.folder / f"{id}{suffix}"

    def _make_folder(self) -> None:
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
