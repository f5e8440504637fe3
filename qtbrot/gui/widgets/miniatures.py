"""Small pictures in lists: a thumbnail as a rounded card, and a palette as a strip of colour."""

from functools import lru_cache

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QIcon, QImage, QPainter, QPen, QPixmap, QTransform

from qtbrot.colour.gradient import swatch
from qtbrot.gui import theme
from qtbrot.gui.images import to_image
from qtbrot.scene.palette import Palette

_RADIUS = 4  # Pixels, of a thumbnail's corners.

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
    return to_image(swatch(palette, size.width())[None]).scaled(size)
