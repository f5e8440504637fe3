"""A folder that holds one value to a file, where no bad file may cost the others."""

import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Generic, NamedTuple

from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.files.atomic import writing
from qtbrot.files.document import NewerVersionError, V
from qtbrot.files.text import read_text

_SUFFIX = ".json"

_Stamp = tuple[int, int, int]


class Listing(NamedTuple, Generic[V]):
    """Values by their files' stems, a line about each bad file, and whether that is all."""

    values: dict[str, V]
    problems: list[str]
    complete: bool = False


class ValueFolder(Generic[V]):
    """It reads a file again only if that has changed. Any thread may call any method."""

    def __init__(self, folder: Path, kind: str, shape: type[V]) -> None:
        self.folder, self._kind, self._shape = folder, kind, shape
        self._seen: dict[str, tuple[_Stamp | None, V]] = {}

    def path(self, stem: str) -> Path:
        return self.folder / f"{stem}{_SUFFIX}"

    def read(self) -> Listing[V]:
        *_, listing = self.reading()
        return listing

    def reading(self) -> Iterator[Listing[V]]:
        """The listing so far, after each file that had to be read, and at last all of it."""
        listing = Listing[V]({}, [])
        for stem in self._stems(listing.problems):
            if (value := self.held(stem)) is not None:
                listing.values[stem] = value
            else:
                self._read(stem, listing)
                yield listing
        yield Listing(listing.values, listing.problems, complete=True)

    def held(self, stem: str) -> V | None:
        """The value in a file, if that is known without reading it."""
        stamp, value = self._seen.get(stem, (None, None))
        return value if stamp and stamp == self._stamp(stem) else None

    def save(self, stem: str, value: V) -> None:
        """Raises QtbrotError if it cannot be written."""
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        document.save(value, self._kind, self.path(stem))
        self._seen[stem] = self._stamp(stem), value

    def delete(self, stem: str) -> None:
        with writing(self.path(stem)):
            self.path(stem).unlink(missing_ok=True)

    def _stems(self, problems: list[str]) -> list[str]:
        try:
            names = os.listdir(self.folder)  # noqa: PTH208 (thousands of Paths are slow)
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            problems.append(f"cannot read {self.folder}: {error.strerror}")
            return []
        visible = (name for name in names if name[0] != ".")  # The others are unfinished saves.
        return sorted(name.removesuffix(_SUFFIX) for name in visible if name.endswith(_SUFFIX))

    def _stamp(self, stem: str) -> _Stamp | None:
        try:
            status = os.stat(f"{self.folder}/{stem}{_SUFFIX}")  # noqa: PTH116 (as above)
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size

    def _read(self, stem: str, listing: Listing[V]) -> None:
        path, stamp, noun = self.path(stem), self._stamp(stem), self._kind.removeprefix("qtbrot ")
        try:
            listing.values[stem] = document.decode(read_text(path), self._kind, self._shape)
        except FileNotFoundError:
            pass  # Another window has just deleted it.
        except OSError as error:
            listing.problems.append(f"cannot read the {noun} {path}: {error.strerror}")
        except NewerVersionError as error:
            listing.problems.append(f"cannot read the {noun} {path}: {error}")
        except InputError as error:
            listing.problems.append(f"a damaged {noun} was kept as {_set_aside(path)}: {error}")
        else:
            self._seen[stem] = stamp, listing.values[stem]


def _set_aside(path: Path) -> Path:
    """Rename a file so that it is reported only once, and say where it is now."""
    try:
        return path.rename(path.with_suffix(f".{secrets.token_hex(2)}.damaged"))
    except OSError:
        return path
