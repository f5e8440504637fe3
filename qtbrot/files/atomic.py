"""Writing a file so that it is whole or not there, and an older one outlives any failure."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qtbrot.errors import InputError, QtbrotError

_SCRATCH_PREFIX = ".qtbrot-"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield an empty file to fill. It takes the place of `path` if the block ends normally.

    Its name is absolute and has the same suffix, so other programs can be handed it. Failures
    of the system become QtbrotError. Any thread may call this.
    """
    temporary = _reserve(path)
    try:
        with writing(path):
            yield temporary
            move_into_place(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's errors into one that names the file the user knows."""
    try:
        yield
    except OSError as error:
        raise QtbrotError(f"could not write {path}: {error.strerror or error}") from error


def move_into_place(finished: Path, path: Path) -> None:
    """Flush a file to disk, then rename it over `path`, keeping that file's permissions."""
    target = _target(path)
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # There is no older file, or this disk has no permissions.
        shutil.copymode(target, finished)
    finished.replace(target)


def check_writable(path: Path) -> None:
    """Raise InputError now if `replacing(path)` could not start. Only trying can tell."""
    _reserve(path).unlink()


def _target(path: Path) -> Path:
    """The file behind any symbolic links, which must stay links."""
    return Path(os.path.realpath(path))


def _reserve(path: Path) -> Path:
    target = _target(path)
    temporary = target.parent / f"{_SCRATCH_PREFIX}{secrets.token_hex(6)}{path.suffix.lower()}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        temporary.touch(exist_ok=False)  # Unlike tempfile, this gives ordinary permissions.
    except OSError as error:
        missing = isinstance(error, FileNotFoundError) and not target.parent.exists()
        reason = "its folder does not exist" if missing else error.strerror
        raise InputError(f"cannot write {path}: {reason}") from error
    return temporary
