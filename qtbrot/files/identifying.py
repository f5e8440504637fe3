"""Telling which format a file or a text is in, and listing its entries.

A format's sign counts for most, then the file's suffix. What has neither is read as free text.
Importing this module loads the reader of every format.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import FileEntry, single
from qtbrot.files.exr import is_exr, read_exr_texts
from qtbrot.files.foreign import free_text
from qtbrot.files.formats import FORMATS, FileFormat, formats_for
from qtbrot.files.png import is_png, read_png_texts
from qtbrot.files.text import MAX_FOREIGN_BYTES, check_size, read_foreign_text, read_text, tidy
from qtbrot.files.tiff import TIFF_SUFFIXES, is_tiff, read_tiff_texts

# A longer text is more likely a damaged file, of which a place would be only a part.
_MOST_LINES_OF_A_PLACE = 4

_free_text_entries = single(free_text.read)


def entries_in_file(path: Path, *, colours: bool) -> list[FileEntry]:
    """Everything in a regular file, or just its `colours`."""
    name = os.fsencode(path.stem).decode(errors="replace")
    if path.suffix.lower() == ".png" or is_png(path):
        return _entries_in_picture(read_png_texts(path), name)
    if path.suffix.lower() == ".exr" or is_exr(path):
        return _entries_in_picture(read_exr_texts(path), name)
    if path.suffix.lower() in TIFF_SUFFIXES or is_tiff(path):
        return _entries_in_picture(read_tiff_texts(path), name)
    by_suffix = formats_for(path.suffix)
    text = read_text(path) if by_suffix and by_suffix[0].own else read_foreign_text(path)
    if not text.strip():
        raise InputError("it is empty")
    others = [each for each in FORMATS if each not in by_suffix]
    found = _by_sign([*by_suffix, *others], text)
    if found is None:
        if not by_suffix:
            return _free_text_entries(text, name)
        found = by_suffix[-1]
        if not found.own and (place := _short_place(text, name)):
            return [place]
    if found.in_folder:
        found = found._replace(read=found.in_folder(path.absolute().parent))
    return _entries(found, text, name, colours=colours)


def entries_in_text(text: str, name: str) -> list[FileEntry]:
    """Everything in a text that has no file."""
    check_size(len(text), MAX_FOREIGN_BYTES)
    text = tidy(text)
    found = _by_sign(FORMATS, text)
    return _entries(found, text, name) if found else _free_text_entries(text, name)


def _entries_in_picture(texts: list[str], name: str) -> list[FileEntry]:
    """Those of the first of its texts that has a format's sign."""
    for written in texts:
        text = tidy(written)
        if found := _by_sign(FORMATS, text):
            check_size(len(written), MAX_FOREIGN_BYTES)
            return _entries(found, text, name)
    raise InputError("it carries no scene from qtbrot, Kalles Fraktaler, Fraktaler 3 or XaoS")


def _by_sign(formats: Iterable[FileFormat], text: str) -> FileFormat | None:
    return next((each for each in formats if each.recognises(text)), None)


def _short_place(text: str, name: str) -> FileEntry | None:
    """The place in a few lines of free text, if that is what the text is."""
    if text.strip().count("\n") >= _MOST_LINES_OF_A_PLACE:
        return None
    try:
        contents = free_text.read(text, name)
    except InputError:
        return None
    return FileEntry(name, lambda: contents)


def _entries(format: FileFormat, text: str, name: str, *, colours: bool = False) -> list[FileEntry]:
    read = format.colours if colours and format.colours else format.read
    entries = read(text, name)
    if not entries:
        raise InputError(f"it has no {format.title} entries")
    return entries
