"""Saved places. Each has its own file, so two windows cannot overwrite each other's."""

import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Self

import msgspec

from qtbrot.errors import InputError
from qtbrot.files.atomic import replacing
from qtbrot.files.value_folder import Listing, ValueFolder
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
        formula = self.scene.formula
        text = " ".join((self.name, *self.tags, formula.name, formula.title)).casefold()
        tags = [f"#{tag}".casefold().replace(" ", "-") for tag in self.tags]
        return all(word in text or word in tags for word in search.casefold().split())


def age(bookmark: Bookmark) -> tuple[datetime, str]:
    """The key that bookmarks are sorted by."""
    return bookmark.created, bookmark.id


def oldest_first(by_id: Mapping[str, Bookmark | None]) -> list[Bookmark]:
    """A file that was copied by hand is a new bookmark, so its name overrules the id in it."""
    present = ((id, each) for id, each in by_id.items() if each)
    return sorted((each if each.id == id else each.replace(id=id) for id, each in present), key=age)


class BookmarkStore:
    """A folder of bookmarks. Any thread may call any method; failed writes raise QtbrotError."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder() / "bookmarks"
        self._values = ValueFolder(self.folder, _KIND, Bookmark)

    def load(self) -> tuple[list[Bookmark], list[str]]:
        """Every readable bookmark, oldest first, and a line about each file that was not."""
        listing = self._values.read()
        return oldest_first(listing.values), listing.problems

    def reading(self) -> Iterator[Listing[Bookmark]]:
        """The same, a file at a time."""
        return self._values.reading()

    def holds(self, bookmark: Bookmark) -> bool:
        """Whether it is known to be saved just as it is."""
        return self._values.held(bookmark.id) == bookmark

    def save(self, bookmark: Bookmark) -> None:
        """Add a bookmark, or replace the one with its id."""
        self._values.save(_checked(bookmark.id), bookmark)

    def delete(self, id: str) -> None:
        """Remove a bookmark and its thumbnail, if they are there."""
        self._values.delete(_checked(id))
        with suppress(OSError):
            self._thumbnail_path(id).unlink()

    def save_thumbnail(self, id: str, png_bytes: bytes) -> None:
        with replacing(self._thumbnail_path(id)) as temporary:
            temporary.write_bytes(png_bytes)

    def thumbnail(self, id: str) -> bytes | None:
        """The PNG saved for a bookmark, or None if it has to be made again."""
        try:
            return self._thumbnail_path(id).read_bytes()
        except (OSError, InputError):
            return None

    def _thumbnail_path(self, id: str) -> Path:
        return self.folder / f"{_checked(id)}.png"


def _checked(id: str) -> str:
    if not _FILE_STEM.fullmatch(id):
        raise InputError(f"{shorten(id)!r} cannot be a bookmark's id")
    return id
