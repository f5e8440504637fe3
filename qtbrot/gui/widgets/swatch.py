"""A palette as a strip of colour, for lists."""

from functools import lru_cache

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon, QImage, QPixmap

from qtbrot.colour.gradient import swatch
from qtbrot.gui.images import to_image
from qtbrot.scene.palette import Palette

SWATCH = QSize(72, 14)


def swatch_icon(palette: Palette) -> QIcon:
    pixmap = QPixmap.fromImage(_swatch_image(palette))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Qt would tint it.
    return icon


@lru_cache(maxsize=256)
def _swatch_image(palette: Palette) -> QImage:
    size = SWATCH * 2  # Sharp on dense screens too.
    return to_image(swatch(palette, size.width())[None]).scaled(size)
