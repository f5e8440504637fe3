"""The scene that a PNG carries as text: qtbrot's is a project, in a chunk of its own."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from PIL.PngImagePlugin import PngInfo, PngStream

from qtbrot.errors import InputError
from qtbrot.files.project import Project, encode_project
from qtbrot.files.text import MAX_FOREIGN_BYTES
from qtbrot.scene.scene import Scene

_KEYWORD = "qtbrot"
_FOREIGN_KEYWORDS = "comment", "metadata"  # The second is XaoS's.
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PERCEPTUAL_INTENT = b"\0"  # Asks that colours which a printer lacks keep their differences.
_MAX_CHUNKS = 200_000  # That are searched for text. It bounds the time that a damaged file takes.


def scene_chunks(scene: Scene) -> PngInfo:
    """The metadata to save a picture with: that its colours are sRGB, and its scene."""
    chunks = PngInfo()
    chunks.add(b"sRGB", _PERCEPTUAL_INTENT)
    chunks.add_text(_KEYWORD, encode_project(Project(scene)))
    return chunks


def is_png(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def read_png_texts(path: Path) -> list[str]:
    """The texts in which qtbrot or another program may have put a place, qtbrot's first.

    No pixel is decoded, so a poster opens as fast as a thumbnail.
    """
    with path.open("rb") as file:
        texts: dict[str, str] = {}
        try:
            for key, text in _texts(file):
                texts[key.lower()] = text
        except (OSError, SyntaxError, ValueError, struct.error) as error:  # All mean bad data.
            if "MAX_TEXT" in str(error):
                raise InputError("its text unpacks to more than 1 MB") from None
            if _KEYWORD not in texts:  # The place in a picture that is cut short is still good.
                raise InputError("it is damaged, or not a PNG picture") from None
    return [texts[key] for key in (_KEYWORD, *_FOREIGN_KEYWORDS) if key in texts]


def _texts(file: BinaryIO) -> Iterator[tuple[str, str]]:
    """Pillow's own reader stops at the pixels, and editors move the texts behind them."""
    if file.read(len(_SIGNATURE)) != _SIGNATURE:
        raise ValueError
    chunks = PngStream(file)
    for _ in range(_MAX_CHUNKS):
        kind, start, length = chunks.read()
        if kind == b"IEND":
            return
        if kind in (b"tEXt", b"zTXt", b"iTXt") and length <= MAX_FOREIGN_BYTES:
            chunks.crc(kind, chunks.call(kind, start, length))
            yield from ((key, str(text)) for key, text in chunks.im_text.items())
            chunks.im_text.clear()
        else:
            file.seek(start + length + 4)  # Past its checksum.
