"""What a drop or the clipboard holds: files, a picture or a text."""

from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QImage

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.opening import (
    chosen_entries,
    first_readable,
    opening,
    text_palette_entries,
)
from qtbrot.scene.palette import Palette


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def can_be_opened(data: QMimeData) -> bool:
    """A link from a browser counts, because its text may spell out a place or a palette."""
    return data.hasUrls() or data.hasText() or data.hasImage()


def is_picture(data: QMimeData) -> bool:
    """A browser sends a picture's address with it, and a spreadsheet a picture with its text."""
    text = data.text().strip()
    is_address = text.startswith(("http:", "https:", "data:", "blob:"))
    return data.hasImage() and not dropped_paths(data) and (is_address or not text)


def picture_palette(data: QMimeData) -> Palette:
    from PIL import Image  # Few launches need these.

    from qtbrot.files.palettes.pictures import palette_of_picture

    with opening("the picture"):
        image = QImage(data.imageData()).convertToFormat(QImage.Format.Format_RGBA8888)
        if image.isNull():
            raise InputError("it is damaged")
        picture = Image.frombytes("RGBA", (image.width(), image.height()), bytes(image.constBits()))
        return palette_of_picture(picture, "picture")


def dropped_colours(data: QMimeData) -> tuple[Palette, tuple[str, ...]]:
    """The palette of whatever it holds, with any notices, or InputError."""
    if is_picture(data):
        return picture_palette(data), ()
    paths = dropped_paths(data)
    with opening(paths[0] if paths else "the text"):
        if paths:
            entries = chosen_entries(paths[0], colours=True)
        else:
            entries = text_palette_entries(data.text(), "pasted")
        contents = first_readable(entries) if entries else Contents()
        if contents.palette is None:
            raise InputError("it has no palette in any format that qtbrot knows")
        return contents.palette, contents.notices
