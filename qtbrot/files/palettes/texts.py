"""Telling which kind of shared palette a text is, if it is one."""

from unicodedata import normalize

from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.palettes import css, lists, tables
from qtbrot.files.palettes.named import find_named
from qtbrot.files.written_place import spells_out_place

_LONGEST = 2**20  # Characters, which hold the most colours that a palette can have, with names.

# The surest signs come first: a table's remarks may look like bare hexadecimal digits.
_READERS = lists.read_link, lists.read_marked, tables.read, lists.read_unmarked


def palette_entries(text: str, name: str) -> list[FileEntry]:
    """Nothing if the text is no palette. One that is damaged or ambiguous raises InputError."""
    if len(text) > _LONGEST:
        return []
    if css.has_gradient(text):
        return css.read(text, name)
    if palette := find_named(text):
        return [FileEntry(palette.name, lambda: Contents(None, palette))]
    if spells_out_place(text):
        return []
    text = normalize("NFKC", text)  # Chinese and Japanese keyboards type wide digits and signs.
    found = next(filter(None, (read(text, name) for read in _READERS)), None)
    return [FileEntry(name, lambda: found)] if found else []
