"""Adobe's .ase: big-endian blocks, each a named colour or the start or end of a group."""

import struct
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry, check_entries
from qtbrot.files.foreign.colours import check_count
from qtbrot.files.palettes.building import SharedColour, ring_of
from qtbrot.files.palettes.notation import from_model
from qtbrot.files.text import MAX_FOREIGN_BYTES, check_size

SUFFIX = ".ase"

_SIGNATURE = b"ASEF"
_HEADER = struct.Struct(">4sHHI")  # The signature, two parts of a version, and the count of blocks.
_BLOCK_HEADER = struct.Struct(">HI")  # A block's kind, and the bytes that follow.
_NAME_LENGTH = struct.Struct(">H")  # In units of UTF-16, with a final zero.
_COLOUR = 0x0001  # The kind of a block that holds a colour.
_GROUP_START = 0xC001  # That of one which names the colours after it.
_GROUP_END = 0xC002  # That of one which ends them.
_CHANNELS = {"RGB": 3, "LAB": 3, "CMYK": 4, "GRAY": 1}
_MODEL_BYTES = 4  # The model's name is padded to this with spaces.
_FULL_LIGHTNESS = 100  # In CIELAB. The file has it as 1.


def is_ase(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def read(path: Path, name: str) -> list[FileEntry]:
    """An entry for each group, and one for the colours that are in none."""
    check_size(path.stat().st_size, MAX_FOREIGN_BYTES)
    loose: list[bytes] = []
    groups, current = [(name, loose)], loose
    try:
        for kind, body in _blocks(path.read_bytes()):
            if kind == _GROUP_START:
                current = []
                groups.append((_name_and_rest(body)[0] or name, current))
                check_entries(len(groups))
            elif kind == _GROUP_END:
                current = loose
            elif kind == _COLOUR:
                current.append(_name_and_rest(body)[1])
    except struct.error:
        raise InputError("it is cut short") from None
    entries = [
        FileEntry(title, partial(_read_group, title, each)) for title, each in groups if each
    ]
    if not entries:
        raise InputError("it has no colours")
    return entries


def _blocks(data: bytes) -> Iterator[tuple[int, bytes]]:
    signature, _, _, count = _HEADER.unpack_from(data)
    if signature != _SIGNATURE:
        raise InputError("it is not in the format Adobe Swatch Exchange")
    at = _HEADER.size
    for _ in range(count):
        kind, length = _BLOCK_HEADER.unpack_from(data, at)
        at += _BLOCK_HEADER.size
        yield kind, struct.unpack_from(f"{length}s", data, at)[0]
        at += length


def _name_and_rest(body: bytes) -> tuple[str, bytes]:
    end = _NAME_LENGTH.size + 2 * _NAME_LENGTH.unpack_from(body)[0]
    return body[_NAME_LENGTH.size : end].decode("utf-16-be", "replace").strip("\0 "), body[end:]


def _read_group(name: str, swatches: list[bytes]) -> Contents:
    check_count(len(swatches))
    notices: tuple[str, ...] = ()
    if any(each.startswith(b"CMYK") for each in swatches):
        notices = ("its CMYK colours were converted without a printer's profile",)
    return Contents(None, ring_of(name, [_colour(each) for each in swatches]), notices)


def _colour(swatch: bytes) -> SharedColour:
    model = swatch[:_MODEL_BYTES].decode("ascii", "replace").strip().upper()
    if model not in _CHANNELS:
        raise InputError(f"one of its colours has the unknown model {model!r}")
    try:
        channels = struct.unpack_from(f">{_CHANNELS[model]}f", swatch, _MODEL_BYTES)
    except struct.error:
        raise InputError("one of its colours is cut short") from None
    if model == "LAB":
        return from_model("lab", [_FULL_LIGHTNESS * channels[0], *channels[1:]])
    if model == "CMYK":
        return from_model("cmyk", channels)
    return from_model("srgb", channels * 3 if model == "GRAY" else channels)
