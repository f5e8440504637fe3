"""The one place where a text file's bytes become text, however an editor saved them."""

import codecs
from pathlib import Path

from qtbrot.errors import InputError

MAX_BYTES = 256 * 2**20

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_PADDING = "\N{BYTE ORDER MARK}\0\x1a"  # The last is how DOS ends a file.


def read_text(path: Path) -> str:
    """A file's text, with plain newlines. OSError is left to the caller."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"it is larger than {MAX_BYTES // 2**20} MB")
    return decode_text(data)


def decode_text(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A legacy code page is refused: it cannot be told which."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        raise InputError(f"line {line} is not {encoding.upper()} text; save it as UTF-8") from None
    return text.strip(_PADDING).replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every format starts with an ASCII character, which in UTF-16 has one zero byte.
    if data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"
