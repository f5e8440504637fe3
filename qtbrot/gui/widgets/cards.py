"""Painting a thumbnail as a rounded card."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QTransform

from qtbrot.gui import theme

_RADIUS = 4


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
