"""The panel of looks, each as a card."""

from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QVBoxLayout, QWidget

from qtbrot.gui import theme
from qtbrot.gui.widgets.cards import Cards
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.looks import Look

_CARD = QSize(136, 76)  # Pixels, at about 16:9.
_COLUMNS = 2  # Of cards, as the panel opens.
_STALE_OPACITY = 0.35  # Of the picture of an earlier place.


class ListedLook(NamedTuple):
    look: Look
    is_saved: bool


class LooksPanel(QWidget):
    chosen = Signal(object)
    """A Look."""

    def __init__(self) -> None:
        super().__init__()
        self.listed: list[ListedLook] = []
        self._images: dict[Colouring, QImage | None] = {}
        self.cards = Cards("Looks", "Click a look to give it to this place", _CARD, lines=1)
        self.cards.setGridSize(_CARD + QSize(10, self.fontMetrics().height() + 14))
        self.save = TextButton("Save…", "Keep the present colours and layers as a look")
        self.delete = TextButton("Delete", "Delete this saved look")
        self.read = TextButton("Import…", "Add a look from a file")
        self.write = TextButton("Export…", "Write the present look to a file, to share it")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 6)
        layout.addWidget(self.cards)
        layout.addLayout(button_row(self.save, self.delete, self.read, self.write))
        self.cards.clicked.connect(self._choose)
        self.cards.activated.connect(self._choose)
        self.cards.itemSelectionChanged.connect(self._allow_deleting)
        self._allow_deleting()

    def sizeHint(self) -> QSize:
        cell, bar = self.cards.gridSize(), self.cards.verticalScrollBar().sizeHint()
        return QSize(_COLUMNS * cell.width() + bar.width() + 24, 3 * cell.height())

    @property
    def selected(self) -> ListedLook | None:
        rows = [index.row() for index in self.cards.selectedIndexes()]
        return self.listed[rows[0]] if rows else None

    def show_looks(self, listed: list[ListedLook]) -> None:
        self.cards.clear()
        self.listed = listed
        self._images = {look.colouring: self._images.get(look.colouring) for look, _ in listed}
        for each in listed:
            picture = self._card(self._images[each.look.colouring])
            self.cards.add(each.look.title, _about(each), picture)

    def show_picture(self, colouring: Colouring, image: QImage | None) -> None:
        for row, each in enumerate(self.listed):
            if each.look.colouring == colouring:
                self._images[colouring] = image
                self.cards.show_picture(row, self._card(image, "" if image else "No preview"))

    def fade_pictures(self) -> None:
        """They are of a place that has been left."""
        for row, each in enumerate(self.listed):
            if image := self._images.pop(each.look.colouring, None):
                self.cards.show_picture(row, self._card(image, opacity=_STALE_OPACITY))

    def highlight(self, colouring: Colouring) -> None:
        """Select the look that has these colours, or none."""
        if self.selected and self.selected.look.colouring == colouring:
            return
        self.cards.clearSelection()
        rows = (row for row, each in enumerate(self.listed) if each.look.colouring == colouring)
        if (row := next(rows, None)) is not None:
            self.cards.setCurrentRow(row)

    def by_urgency(self) -> list[Colouring]:
        """Those whose cards are in sight, and then the rest."""
        cards = self.cards

        def is_out_of_sight(row: int) -> bool:
            return not cards.viewport().rect().intersects(cards.visualItemRect(cards.item(row)))

        rows = sorted(range(len(self.listed)), key=is_out_of_sight)
        return [self.listed[row].look.colouring for row in rows]

    def _card(self, image: QImage | None, words: str = "", opacity: float = 1) -> QPixmap:
        ratio, area = self.devicePixelRatioF(), QRect(QPoint(), _CARD)
        card = QPixmap(_CARD * ratio)
        card.setDevicePixelRatio(ratio)
        card.fill(Qt.GlobalColor.transparent)
        with QPainter(card) as painter:
            painter.setOpacity(opacity)
            paint_card(painter, QRectF(area), image, selected=False)
            painter.setFont(self.font())
            painter.setPen(QColor(theme.MUTED))
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, words)
        return card

    def _choose(self) -> None:
        if (row := self.cards.currentRow()) >= 0:
            self.chosen.emit(self.listed[row].look)

    def _allow_deleting(self) -> None:
        self.delete.setEnabled(bool(self.selected and self.selected.is_saved))


def _about(listed: ListedLook) -> str:
    count = len(listed.look.colouring.layers)
    layers = {0: "no layers", 1: "one layer"}.get(count, f"{count} layers")
    return f"{'Yours' if listed.is_saved else 'Built in'}, with {layers}"
