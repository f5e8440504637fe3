"""Painting a row of the list of layers: an eye, a thumbnail, a name, and how it blends."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import (
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from qtbrot.gui import theme
from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.scene.layer import BLENDS, Layer

EYE_WIDTH = 28  # Pixels at the left of a row.

_THUMBNAIL = QSize(56, 32)  # Pixels.
_GAP = 3  # Pixels above and below it.
_HIDDEN_OPACITY = 0.4
_LONGEST_NAME = 80  # Characters.

_Index = QModelIndex | QPersistentModelIndex


class LayerRows(QStyledItemDelegate):
    def __init__(
        self,
        parent: QWidget,
        layer_in: Callable[[int], Layer | None],
        thumbnail_of: Callable[[Layer | None], QImage | None],
    ) -> None:
        super().__init__(parent)
        self._layer_in, self._thumbnail_of = layer_in, thumbnail_of
        self._eyes = {True: theme.icon("eye-outline"), False: theme.icon("eye-off-outline")}
        self.height = max(_THUMBNAIL.height(), 2 * parent.fontMetrics().height()) + 2 * _GAP

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(EYE_WIDTH + _THUMBNAIL.width(), self.height)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        layer, row = self._layer_in(index.row()), option.rect
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        if is_selected:
            painter.fillRect(row, QColor(theme.SELECTION))
        if layer:
            eye = QRect(row.left() + 6, row.center().y() - 7, 16, 16)
            self._eyes[layer.visible].paint(painter, eye)
            painter.setOpacity(1 if layer.visible else _HIDDEN_OPACITY)
        top = row.top() + (row.height() - _THUMBNAIL.height()) // 2
        card = QRectF(row.left() + EYE_WIDTH, top, _THUMBNAIL.width(), _THUMBNAIL.height())
        paint_card(painter, card, self._thumbnail_of(layer), selected=False)
        words, align = _words_in(row), Qt.AlignmentFlag
        faint = theme.TEXT if is_selected else theme.MUTED
        lines = (
            (index.data(), theme.TEXT, align.AlignTop),
            (_about(layer), faint, align.AlignBottom),
        )
        for text, colour, side in lines:
            painter.setPen(QColor(colour))
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, words.width())
            painter.drawText(words, side, text)
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: _Index) -> QWidget:
        field = QLineEdit(parent, maxLength=_LONGEST_NAME)
        field.setAccessibleName("Layer name")
        field.setToolTip("The layer's name")
        return field

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: _Index
    ) -> None:
        editor.setGeometry(_words_in(option.rect))


def _words_in(row: QRect) -> QRect:
    return row.adjusted(EYE_WIDTH + _THUMBNAIL.width() + 8, _GAP, -4, -_GAP)


def _about(layer: Layer | None) -> str:
    if layer is None:
        return "The palette and effects"
    parts = [BLENDS[layer.blend], f"{layer.opacity:.0%}"]
    parts += ["inside"] if layer.region == "inside" else []
    parts += ["masked"] if layer.mask else []
    return " \N{MIDDLE DOT} ".join(parts)
