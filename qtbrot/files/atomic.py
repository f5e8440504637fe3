"""Writing a file so that it is whole or not there, and an older one outlives any failure."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.names import check_name, numbered, stem_for

_SCRATCH_PREFIX = ".qtbrot-"
# Between tries, while another program may be holding the file.
_PAUSES_S = 0.02, 0.05, 0.1, 0.3, 1.0


@contextmanager
def replacing(path: Path, *, precious: bool = False) -> Iterator[Path]:
    """Yield an empty file to fill. It takes the place of `path` if the block ends normally.

    Its name is absolute and has the same suffix, so other programs can be handed it. Failures
    of the system become QtbrotError. Any thread may call this. For `precious`, see below.
    """
    temporary = _reserve(path)
    try:
        with writing(path):
            yield temporary
            move_into_place(temporary, path, precious=precious)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's errors into one that names the file the user knows."""
    try:
        yield
    except OSError as error:
        raise QtbrotError(f"could not write {path}: {error.strerror or error}") from error


def move_into_place(finished: Path, path: Path, *, precious: bool = False) -> None:
    """Flush a file to disk, then rename it over `path`, keeping that file's permissions.

    If that cannot be done, a `precious` file gets another name, which the QtbrotError gives.
    """
    target = _target(path)
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # There is no older file, or this disk has no permissions.
        shutil.copymode(target, finished)
    try:
        _rename(finished, target)
    except OSError as error:
        if not precious:
            raise
        others = numbered(target.with_stem(stem_for(target.stem)))
        other = next(each for each in others if each != target and not os.path.lexists(each))
        finished.rename(other)
        held = ""
        if isinstance(error, PermissionError):
            held = ", perhaps because another program has it open"
        raise QtbrotError(
            f"could not write {path}: {error.strerror}{held}; it was saved as {other.name} instead"
        ) from error


def check_writable(path: Path) -> None:
    """Raise InputError now if `replacing(path)` could not start. Only trying can tell."""
    _reserve(path).unlink()


def _rename(finished: Path, target: Path) -> None:
    """On Windows a file that is open cannot be replaced, and scanners open each new one."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            finished.replace(target)
            return
        time.sleep(pause_s)
    finished.replace(target)


def _target(path: Path) -> Path:
    """The file behind any symbolic links, which must stay links."""
    return Path(os.path.realpath(path))


def _reserve(path: Path) -> Path:
    check_name(path)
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
