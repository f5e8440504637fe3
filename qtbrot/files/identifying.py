"""Telling which format a file or a text is in, and listing its entries.

A format's sign counts for most, then the file's suffix. What has neither is read as a shared
palette, or else as a place in free text. Importing this module loads the reader of every format.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.exr import is_exr, read_exr_texts
from qtbrot.files.foreign import free_text
from qtbrot.files.formats import FORMATS, FileFormat, formats_for
from qtbrot.files.palettes import ase, pictures
from qtbrot.files.palettes.texts import palette_entries
from qtbrot.files.png import is_png, read_png_texts
from qtbrot.files.saving import location_text
from qtbrot.files.text import MAX_FOREIGN_BYTES, check_size, read_foreign_text, read_text, tidy
from qtbrot.files.tiff import TIFF_SUFFIXES, is_tiff, read_tiff_texts

# A longer text is more likely a damaged file, of which a place would be only a part.
_MOST_LINES_OF_A_PLACE = 4

_NO_SCENE = "it carries no scene from qtbrot, Kalles Fraktaler, Fraktaler 3 or XaoS"
_BY_SIGN_ALONE = [each for each in FORMATS if not each.needs_suffix]


def entries_in_file(path: Path, *, colours: bool) -> list[FileEntry]:
    """Everything in a regular file, or just its `colours`."""
    name = os.fsencode(path.stem).decode(errors="replace")
    if path.suffix.lower() == ase.SUFFIX or ase.is_ase(path):
        return ase.read(path, name)
    if (texts := _picture_texts(path)) is not None:
        return _entries_in_picture(path, texts, name, colours=colours)
    by_suffix = formats_for(path.suffix)
    text = read_text(path) if by_suffix and by_suffix[0].own else read_foreign_text(path)
    if not text.strip():
        raise InputError("it is empty")
    others = [each for each in _BY_SIGN_ALONE if each not in by_suffix]
    found = _by_sign([*by_suffix, *others], text)
    if found is None:
        if not by_suffix:
            return palette_entries(text, name) or [_place_entry(text, name)]
        found = by_suffix[-1]
        if not found.own and (entries := _misnamed(text, name, found)):
            return entries
    if found.in_folder:
        found = found._replace(read=found.in_folder(path.absolute().parent))
    return _entries(found, text, name, colours=colours)


def entries_in_text(text: str, name: str) -> list[FileEntry]:
    """Everything in a text that has no file. Mere coordinates keep the present colours."""
    check_size(len(text), MAX_FOREIGN_BYTES)
    text = tidy(text)
    found = _by_sign(_BY_SIGN_ALONE, text)
    if found is None:
        return palette_entries(text, name) or [_keeping_colours(_place_entry(text, name))]
    entries = _entries(found, text, name)
    if found.suffixes == ".kfr" and _is_mere_location(text, entries[0]):
        return [_keeping_colours(entries[0])]
    return entries


def colours_in_text(text: str, name: str) -> list[FileEntry]:
    """The palettes of a text in any format. Nothing if it is in none."""
    check_size(len(text), MAX_FOREIGN_BYTES)
    text = tidy(text)
    found = _by_sign(_BY_SIGN_ALONE, text)
    return _entries(found, text, name, colours=True) if found else palette_entries(text, name)


def is_picture_without_scene(path: Path) -> bool:
    texts = None if is_exr(path) else _picture_texts(path)
    return texts is not None and not any(_by_sign(_BY_SIGN_ALONE, tidy(each)) for each in texts)


def _picture_texts(path: Path) -> list[str] | None:
    """Those in which a picture may hold a scene, or None if the file is no picture."""
    if pictures.is_picture(path):
        return pictures.read_jpeg_texts(path)
    if path.suffix.lower() == ".png" or is_png(path):
        return read_png_texts(path)
    if path.suffix.lower() == ".exr" or is_exr(path):
        return read_exr_texts(path)
    if path.suffix.lower() in TIFF_SUFFIXES or is_tiff(path):
        return read_tiff_texts(path)
    return None


def _entries_in_picture(
    path: Path, texts: list[str], name: str, *, colours: bool
) -> list[FileEntry]:
    """Those of the first of its texts that has a format's sign, or else its pixels' `colours`."""
    for written in texts:
        text = tidy(written)
        if found := _by_sign(_BY_SIGN_ALONE, text):
            check_size(len(written), MAX_FOREIGN_BYTES)
            return _entries(found, text, name, colours=colours)
    if is_exr(path):
        raise InputError(_NO_SCENE)
    if not colours:
        raise InputError(f"{_NO_SCENE}; to use its colours, give it as the palette")
    return [FileEntry(name, lambda: Contents(None, pictures.read_palette(path, name)))]


def _place_entry(text: str, name: str) -> FileEntry:
    return FileEntry(name, lambda: free_text.read(text, name))


def _is_mere_location(text: str, entry: FileEntry) -> bool:
    """Whether some lines of a .kfr are only coordinates, or are what Copy Location writes."""
    if all(line.lower().startswith(("re:", "im:", "zoom:")) for line in text.split("\n") if line):
        return True
    try:
        scene = entry.read().scene
    except InputError:
        return False
    return scene is not None and _keys(location_text(scene)) == _keys(text)


def _keys(text: str) -> list[str]:
    return [line.partition(":")[0] for line in text.splitlines() if line]


def _keeping_colours(entry: FileEntry) -> FileEntry:
    def read() -> Contents:
        contents = entry.read()
        return contents._replace(keeps_colours=contents.palette is None)

    return entry._replace(read=read)


def _misnamed(text: str, name: str, by_suffix: FileFormat) -> list[FileEntry]:
    """What a text holds whose suffix is of a format, but which lacks that format's sign."""
    if by_suffix.suffixes == ".map" and (entries := palette_entries(text, name)):
        return entries  # People give that suffix to any table of colours.
    place = _short_place(text, name)
    return [place] if place else []


def _by_sign(formats: Iterable[FileFormat], text: str) -> FileFormat | None:
    return next((each for each in formats if each.recognises(text)), None)


def _short_place(text: str, name: str) -> FileEntry | None:
    """The place in a few lines of free text, if that is what the text is."""
    if text.strip().count("\n") >= _MOST_LINES_OF_A_PLACE:
        return None
    try:
        if palette_entries(text, name):
            return None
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
