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

_THUMBNAIL = QSize(40, 22)  # Pixels.
_GAP = 2  # Pixels above and below it.
_WORD_GAP = 6  # Pixels between a name and what is said of the layer.
_NAME_SHARE = 0.55  # Of the room for words. A long name keeps at least this.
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
        self.height = max(_THUMBNAIL.height(), parent.fontMetrics().height()) + 2 * _GAP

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
        font, name, about = option.fontMetrics, index.data(), _about(layer)
        room = words.width() - _WORD_GAP
        # The name gives way only as far as its share, and what is said of it gets the rest.
        for_name = max(room - font.horizontalAdvance(f"{about} "), round(room * _NAME_SHARE))
        for_name = min(for_name, font.horizontalAdvance(f"{name} "))
        parts = (
            (name, for_name, theme.TEXT, align.AlignLeft),
            (about, room - for_name, faint, align.AlignRight),
        )
        for text, width, colour, side in parts:
            painter.setPen(QColor(colour))
            text = font.elidedText(text, Qt.TextElideMode.ElideRight, width)
            painter.drawText(words, side | align.AlignVCenter, text)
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
    """Only what is unusual, since a row has one line."""
    if layer is None:
        return "Palette and effects"
    parts = [BLENDS[layer.blend]] if layer.blend != "normal" else []
    parts += [f"{layer.opacity:.0%}"] if layer.opacity < 1 else []
    parts += ["inside"] if layer.region == "inside" else []
    parts += ["masked"] if layer.mask else []
    return " \N{MIDDLE DOT} ".join(parts)
