"""The scene that a TIFF picture carries, as text in its description."""

import struct
import warnings
from pathlib import Path

from PIL.TiffImagePlugin import IMAGEDESCRIPTION, ImageFileDirectory_v2

from qtbrot.errors import InputError

TIFF_SUFFIXES = ".tif", ".tiff"

_HEADER_BYTES = {b"II*\0": 8, b"MM\0*": 8, b"II+\0": 16}
"""By the signature. The last is BigTIFF's."""


def is_tiff(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in _HEADER_BYTES


def read_tiff_texts(path: Path) -> list[str]:
    """The texts in which qtbrot or another program may have put a place. No pixel is decoded."""
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            start = file.read(4)
            tags = ImageFileDirectory_v2(start + file.read(_HEADER_BYTES[start] - len(start)))
            file.seek(tags.next)
            tags.load(file)
            description = tags.get(IMAGEDESCRIPTION)
        except (KeyError, MemoryError, OverflowError, SyntaxError, ValueError, struct.error):
            tags = None
    if not tags:
        raise InputError("it is damaged, or not a TIFF picture")
    if not isinstance(description, str):
        return []
    return [description.encode("latin-1").decode(errors="replace")]  # Pillow does not know UTF-8.
