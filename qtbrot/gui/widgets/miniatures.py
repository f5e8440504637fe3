"""Small pictures in lists: a thumbnail as a rounded card, and a palette as a strip of colour."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QIcon, QImage, QPainter, QPen, QPixmap, QTransform

from qtbrot.colour.gradient import opacities_at, swatch
from qtbrot.gui import theme
from qtbrot.gui.images import to_image
from qtbrot.scene.palette import Palette

_RADIUS = 4  # Pixels, of a thumbnail's corners.
_CHECK_GREYS = 88, 136  # Of the squares behind what is clear. They suit either theme.

SWATCH = QSize(72, 14)  # Pixels, of a palette's strip: low enough for a row of a list.


def paint_card(painter: QPainter, area: QRectF, image: QImage | None, *, selected: bool) -> None:
    """Fill an area with an image or, until there is one, with a plain colour."""
    brush = QBrush(QColor(theme.RAISED))
    if image:
        # The painter's own scaling takes too few samples to shrink fine detail.
        ratio = painter.device().devicePixelRatioF()
        size = (area.size() * ratio).toSize()
        brush = QBrush(image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation))
        brush.setTransform(QTransform(1 / ratio, 0, 0, 1 / ratio, area.x(), area.y()))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(brush)
    painter.setPen(QPen(QColor(theme.ACCENT), 2) if selected else QPen(QColor(theme.LINE), 1))
    painter.drawRoundedRect(area, _RADIUS, _RADIUS)
    painter.restore()


def swatch_icon(palette: Palette) -> QIcon:
    pixmap = QPixmap.fromImage(_swatch_image(palette))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # Qt would tint it.
    return icon


@lru_cache(maxsize=256)
def _swatch_image(palette: Palette) -> QImage:
    size = SWATCH * 2  # Sharp on dense screens too.
    return palette_image(palette, size, check=size.height() // 3)


def palette_image(palette: Palette, size: QSize, check: int) -> QImage:
    """One cycle from left to right, over squares `check` pixels wide."""
    width = max(size.width(), 1)
    opacities = opacities_at(palette, np.arange(width) / width)
    opacities = np.broadcast_to(opacities, (max(size.height(), 1), width))
    return over_checks(swatch(palette, width) * opacities[..., None], opacities, check)


def over_checks(
    over_black: NDArray[np.float64], opacities: NDArray[np.float64], check: int
) -> QImage:
    """sRGB colours, as they look over black, laid over squares instead. Any thread may call."""
    rows, columns = np.indices(opacities.shape) // check
    behind = np.take(_CHECK_GREYS, (rows + columns) % 2) * (1 - opacities)
    return to_image(np.rint(over_black + behind[..., None]).clip(0, 255).astype(np.uint8))
