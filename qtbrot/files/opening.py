"""Opening any file or text that holds places or palettes. Any thread may call these."""

import errno
import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.project import Project
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette, builtin_palettes
from qtbrot.scene.scene import Scene

Tell = Callable[[str], object]

_FILE_NAME = re.compile(r"[^#]*\.[A-Za-z]\w{0,8}(#.*)?|[^:(]*[/\\].*")
_LISTED = 12  # Names of entries that a message lists, so that it stays short.


def open_file(path: Path, tell: Tell | None = None) -> Project:
    """The project in a file, or InputError that names the file and the reason.

    FILE#NAME or FILE#NUMBER chooses among entries. `tell` hears of whatever was left out.
    """
    return _told(_open(path), path.name, tell).over(Scene())


def open_palette(source: str | Path, tell: Tell | None = None) -> Palette:
    """A palette by name, that of a file or a photograph, or one that is written out."""
    text = os.fspath(source)
    if text in builtin_palettes():
        return builtin_palettes()[text]
    from qtbrot.files.palettes.named import find_named, palette_named  # Few launches need it.

    if isinstance(source, str) and (palette := find_named(text)):
        return palette
    path = Path(text)
    if not (text and os.path.lexists(split_choice(path)[0])):
        with opening("the palette"):
            if entries := text_palette_entries(text, "custom"):
                return _palette_of(_told(first_readable(entries), "the palette", tell), "the text")
        if not _FILE_NAME.fullmatch(text):
            return palette_named(text)
    return _palette_of(_told(_open(path, colours=True), path.name, tell), path)


def is_photograph(path: Path) -> bool:
    """Whether a file is a picture that holds no scene, so that it has only colours to give."""
    from qtbrot.files.identifying import is_picture_without_scene

    try:
        return path.is_file() and is_picture_without_scene(path)
    except (InputError, OSError):
        return False  # Opening it will say what is wrong.


def chosen_entries(path: Path, *, colours: bool = False) -> list[FileEntry]:
    """The entry that FILE#ENTRY names, or all of FILE's. Call it inside `opening(path)`."""
    file, choice = split_choice(path)
    entries = file_entries(file, colours=colours)
    return entries if choice is None else [_chosen(entries, choice)]


def file_entries(path: Path, *, colours: bool = False) -> list[FileEntry]:
    """Everything in a file, or just its `colours`. Call it inside `opening(path)`."""
    # That a file is missing matters more than what its suffix is. A pipe would never end.
    if not stat.S_ISREG(path.stat().st_mode):
        raise InputError("it is a folder or a device")
    from qtbrot.files.identifying import entries_in_file  # Many launches open no file.

    return entries_in_file(path, colours=colours)


def text_entries(text: str, name: str) -> list[FileEntry]:
    """Everything in a text of any format, such as one that was pasted."""
    from qtbrot.files.identifying import entries_in_text

    return entries_in_text(text, name)


def text_palette_entries(text: str, name: str) -> list[FileEntry]:
    """Just the palettes in a text of any format. Nothing if it is in none."""
    from qtbrot.files.identifying import colours_in_text

    return colours_in_text(text, name)


@contextmanager
def opening(what: Path | str) -> Iterator[None]:
    """Put the name of what is being opened into any error."""
    try:
        yield
    except OSError as error:
        missing = isinstance(error, FileNotFoundError)  # Windows has several ways to say that.
        reason = os.strerror(errno.ENOENT) if missing else error.strerror
        raise InputError(f"cannot open {what}: {reason}") from error
    except InputError as error:
        raise InputError(f"cannot open {what}: {error}") from error


def split_choice(path: Path) -> tuple[Path, str | None]:
    """The file and the entry that FILE#ENTRY names. A file that really has that name wins."""
    text = str(path)
    if not os.path.lexists(text):
        for at in (at for at, character in enumerate(text) if character == "#"):
            if os.path.lexists(text[:at]):
                return Path(text[:at]), text[at + 1 :]
    return path, None


def _told(contents: Contents, source: str, tell: Tell | None) -> Contents:
    if tell:
        for notice in contents.notices:
            tell(f"{source}: {notice}")
    return contents


def _palette_of(contents: Contents, source: Path | str) -> Palette:
    if contents.palette is None:
        raise InputError(f"cannot take a palette from {source}: it has none")
    return contents.palette


def _open(path: Path, *, colours: bool = False) -> Contents:
    with opening(path):
        entries = chosen_entries(path, colours=colours)
        others = f"for another entry, add #NAME or #NUMBER to the file's name: {_listing(entries)}"
        return first_readable(entries, others)


def first_readable(entries: list[FileEntry], about_others: str = "") -> Contents:
    """If there are several, a notice says which it is, and then `about_others`."""
    refusals = []
    for entry in entries:
        try:
            contents = entry.read()
        except InputError as error:
            refusals.append(error)
            continue
        if len(entries) == 1:
            return contents
        others = about_others or f"it has {len(entries)} entries"
        notice = f"opened {shorten(entry.name)!r}; {others}"
        return contents._replace(notices=(notice, *contents.notices))
    if len(entries) == 1:
        raise refusals[0]
    raise InputError(f"none of its {len(entries)} entries opens; in the first, {refusals[0]}")


def _chosen(entries: list[FileEntry], choice: str) -> FileEntry:
    names = {entry.name.casefold(): entry for entry in reversed(entries)}
    numbers = {str(number): entry for number, entry in enumerate(entries, 1)}
    if entry := (numbers | names).get(choice.casefold()):
        return entry
    raise InputError(f"it has no entry {shorten(choice)!r}; choose from {_listing(entries)}")


def _listing(entries: list[FileEntry]) -> str:
    names = ", ".join(shorten(entry.name) for entry in entries[:_LISTED])
    return names if len(entries) <= _LISTED else f"{names} and {len(entries) - _LISTED} more"
