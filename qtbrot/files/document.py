"""qtbrot's own files: a value as readable JSON, under a header with its kind and version."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from qtbrot.errors import InputError
from qtbrot.files.atomic import replacing
from qtbrot.files.migrations import MIGRATIONS
from qtbrot.files.text import MAX_BYTES, check_nesting, read_text
from qtbrot.scene.numbers import shorten
from qtbrot.scene.value import Value

VERSION = max(MIGRATIONS) + 1
"""Any new field or choice needs a new version, or an older qtbrot takes the file for damaged."""

V = TypeVar("V", bound=Value)

# Raw keeps every digit of a number that was typed in without quotes.
_EXACT_DECODER = msgspec.json.Decoder(dict[str, Any], float_hook=msgspec.Raw)
_SPREAD_PAIR = re.compile(r"\[\n +([^\n]+),\n +([^\n]+)\n +\]")


class NewerVersionError(InputError):
    """The file is from a later qtbrot. It is not damaged, so it must be left as it is."""


class _Header(msgspec.Struct):
    format: str = ""
    version: int = 0


def encode(value: Value, kind: str) -> str:
    """The text of a file. Exact numbers are strings, so that no JSON tool rounds them."""
    fields = {"format": kind, "version": VERSION, **msgspec.structs.asdict(value)}
    try:
        text = msgspec.json.format(msgspec.json.encode(fields), indent=2).decode()
    except UnicodeEncodeError as error:  # A file's name may be any bytes.
        raise InputError(f"{shorten(error.object)!a} cannot be saved: it is not Unicode") from None
    return _SPREAD_PAIR.sub(r"[\1, \2]", text) + "\n"  # One line to a palette's stop.


def decode(text: str, kind: str, shape: type[V]) -> V:
    """The value in a file's text, or InputError with the reason and the place."""
    if not text.lstrip().startswith("{"):
        other = f"it is not a {kind} file, which begins with {{"
        raise InputError(other if text.strip() else "it is empty")
    check_nesting(text)
    try:
        _check_header(header := msgspec.json.decode(text, type=_Header), kind)
        fields = _EXACT_DECODER.decode(text)
        for version in range(header.version, VERSION):
            MIGRATIONS[version](fields)
        del fields["format"], fields["version"]
        return msgspec.json.decode(msgspec.json.encode(fields), type=shape)
    except msgspec.ValidationError as error:
        raise InputError(shorten(str(error), 300)) from None
    except msgspec.DecodeError as error:
        raise InputError(_with_line_number(str(error), text)) from None


def save(value: Value, kind: str, path: Path) -> None:
    """Write a file whole or not at all, and never over one from a newer qtbrot. Any thread."""
    with replacing(path) as temporary:
        if _version_of(path) > VERSION:
            raise NewerVersionError(f"cannot write {path}: a newer qtbrot saved it")
        data = encode(value, kind).encode()
        if len(data) > MAX_BYTES:  # It could not be opened again.
            raise InputError(f"cannot write {path}: it would exceed {MAX_BYTES // 2**20} MB")
        temporary.write_bytes(data)


def _version_of(path: Path) -> int:
    with suppress(OSError, InputError, msgspec.DecodeError, RecursionError):
        return msgspec.json.decode(read_text(path), type=_Header).version
    return 0


def _check_header(header: _Header, kind: str) -> None:
    if header.format != kind or header.version < 1:
        raise InputError(f"it is not a {kind} file")
    if header.version > VERSION:
        raise NewerVersionError("it was saved by a newer qtbrot; upgrade to open it")


def _with_line_number(message: str, text: str) -> str:
    def line(offset: re.Match[str]) -> str:
        number = text.encode().count(b"\n", 0, int(offset[1])) + 1
        return f"(line {number})"

    return re.sub(r"\(byte (\d+)\)", line, message)
