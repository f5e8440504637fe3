"""The one place where a text file's bytes become text, however an editor saved them."""

import codecs
import re
from itertools import accumulate
from pathlib import Path

from qtbrot.errors import InputError

MAX_BYTES = 256 * 2**20  # Of qtbrot's own files, which may hold thousands of deep keys.
MAX_FOREIGN_BYTES = 8 * 2**20  # Of other programs' files, whose readers are slower.
MAX_NESTING = 64  # Levels of brackets: far more than any file needs, and safe for recursion.

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_PADDING = "\N{BYTE ORDER MARK}\0\x1a"  # The last is how DOS ends a file.
# A line of nothing but digits, after one that ends in more of them than a short number has.
_WRAP = re.compile(r"""\n(?<=\d{16}\n)\s*+(?=\d++([eE][+-]?\d+)?["',]*+ *$)""", re.MULTILINE)
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"?')
_FENCE = "```"
_BRACKET = re.compile(r"[][{}]")


def read_text(path: Path) -> str:
    """The text of one of qtbrot's own files. OSError is left to the caller."""
    return decode_text(_read_bytes(path, MAX_BYTES))


def read_foreign_text(path: Path) -> str:
    """The text of another program's file, tidied. OSError is left to the caller."""
    return decode_foreign_text(_read_bytes(path, MAX_FOREIGN_BYTES))


def decode_text(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A legacy code page is refused: it cannot be told which."""
    encoding = _encoding(data)
    try:
        return _unwrapped(_plain_lines(data.decode(encoding)))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        raise InputError(f"line {line} is not {encoding.upper()} text; save it as UTF-8") from None


def decode_foreign_text(data: bytes) -> str:
    """Other programs write the system's code page, but only in comments and entries' names."""
    try:
        text = decode_text(data)
    except InputError:
        if _encoding(data) != "utf-8":
            raise
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return tidy(text)


def tidy(text: str) -> str:
    """Text with plain newlines, no spaces round its lines, and wrapped numbers joined up."""
    text = _plain_lines(text.encode(errors="replace").decode()).replace("\N{NO-BREAK SPACE}", " ")
    if text.lstrip().startswith(_FENCE):  # As copied from a forum or a chat.
        text = text.strip().partition("\n")[2].removesuffix(_FENCE)
    return _unwrapped("\n".join(line.strip() for line in text.split("\n")))


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"it is larger than {limit // 2**20} MB")


def check_nesting(text: str) -> None:
    """Refuse JSON or TOML that would exhaust a parser's stack."""
    if text.count("[") + text.count("{") > MAX_NESTING:
        brackets = _BRACKET.findall(_STRING.sub("", text))
        depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
        if any(depth > MAX_NESTING for depth in depths):
            raise InputError(f"it is nested too deeply, beyond {MAX_NESTING} levels")


def _read_bytes(path: Path, limit: int) -> bytes:
    check_size(path.stat().st_size, limit)
    return path.read_bytes()


def _plain_lines(text: str) -> str:
    return text.strip(_PADDING).replace("\r\n", "\n").replace("\r", "\n")


def _unwrapped(text: str) -> str:
    return _WRAP.sub("", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every format starts with an ASCII character, which in UTF-16 has one zero byte.
    if data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"
