"""A list of a file's entries, which stays open beside the picture while they are tried."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.gui.project.entry_thumbnails import SIZE, EntryThumbnails
from qtbrot.gui.widgets.cards import Cards
from qtbrot.gui.widgets.miniatures import paint_card, palette_image
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.scene import Scene

_Button = QDialogButtonBox.StandardButton
_Index = QModelIndex | QPersistentModelIndex
_ROWS_KEPT = 512  # More than a screen shows.
_CHECK = 8  # Pixels along the side of a square behind a palette that is partly clear.
_GAP = 4  # Pixels above a card's picture, and between that and its name.
_INSET = QPoint(12, 96)  # Pixels from the window's top left corner, to clear the toolbar.
_TIP = "The entries in the file. Click one to open it, or type to jump to one."


class EntryPicker(QDialog):
    """Only the entries in sight are read. With no `workers`, places have no thumbnails."""

    def __init__(
        self,
        parent: QWidget | None,
        entries: Sequence[FileEntry],
        then: Callable[[str, Contents], object],
        workers: Workers | None = None,
    ) -> None:
        for earlier in parent.findChildren(EntryPicker) if parent else ():
            earlier.close()
        super().__init__(parent)
        self._entries, self._then = entries, then
        self._read = lru_cache(_ROWS_KEPT)(partial(_contents_or_refusal, entries))
        self.setWindowTitle(f"{len(entries):,} Entries")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.thumbnails = EntryThumbnails(workers, self) if workers else None
        self.names = Cards("Entries", _TIP, SIZE, lines=1)
        self.names.setUniformItemSizes(True)
        self.names.setItemDelegate(_EntryCards(self.names, self._read, self.thumbnails))
        self.names.addItems([entry.name for entry in entries])
        self.verdict = Label()
        self.verdict.setWordWrap(True)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        # A long notice must not move the cards under the pointer. The window shows it whole.
        self.verdict.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(_Button.Open | _Button.Close)
        self._sight_changed = QTimer(self, singleShot=True, interval=0)
        layout = QVBoxLayout(self)
        for widget in self.names, self.verdict, self._buttons:
            layout.addWidget(widget)
        self._connect()
        self.names.setCurrentRow(0)
        self.resize(self.names.room_for(2, 5))
        if parent:  # In the middle, where dialogs go, it would hide the picture.
            self.move(parent.geometry().topLeft() + _INSET)

    def accept(self) -> None:
        """Open the current entry, and stay for the next."""
        row = self.names.currentRow()
        if isinstance(contents := self._read(row), Contents):
            self._then(self._entries[row].name, contents)

    def _connect(self) -> None:
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.names.itemClicked.connect(self.accept)
        self.names.currentRowChanged.connect(self._show_verdict)
        if self.thumbnails:
            scrolling = self.names.verticalScrollBar()
            scrolling.valueChanged.connect(self._note_sight)
            scrolling.rangeChanged.connect(self._note_sight)
            self._sight_changed.timeout.connect(self._ask_for_thumbnails)
            self.thumbnails.ready.connect(self.names.viewport().update)
            self.finished.connect(self.thumbnails.close)
            self._note_sight()

    def _note_sight(self) -> None:
        self._sight_changed.start()

    def _ask_for_thumbnails(self) -> None:
        if not (self.thumbnails and self.isVisible()):
            return
        names, rows = self.names, range(self.names.count())

        def area(row: int) -> QRect:
            return names.visualItemRect(names.item(row))

        first = bisect_left(rows, 0, key=lambda row: area(row).bottom())
        end = bisect_left(rows, names.viewport().height(), key=lambda row: area(row).top())
        in_sight = {row: self._read(row) for row in rows[first:end]}
        self.thumbnails.show_rows(
            {
                row: each.over(Scene()).scene
                for row, each in in_sight.items()
                if isinstance(each, Contents) and each.scene
            }
        )

    def _show_verdict(self, row: int) -> None:
        contents = self._read(row)
        if isinstance(contents, Contents):
            self.verdict.say(" ".join(map(sentence, contents.notices)), Tone.MUTED)
        else:
            self.verdict.say(sentence(f"this entry cannot be opened: {contents}"), Tone.ERROR)
        self._buttons.button(_Button.Open).setEnabled(isinstance(contents, Contents))


class _EntryCards(QStyledItemDelegate):
    """Paints a place's thumbnail or a palette's colours, and greys what cannot be opened."""

    def __init__(
        self,
        parent: Cards,
        read: Callable[[int], Contents | str],
        thumbnails: EntryThumbnails | None,
    ) -> None:
        super().__init__(parent)
        self._read, self._thumbnails, self._cell = read, thumbnails, parent.gridSize()

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return self._cell

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        contents, cell = self._read(index.row()), option.rect
        picture = QRect(cell.topLeft() + QPoint((cell.width() - SIZE.width()) // 2, _GAP), SIZE)
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        paint_card(painter, picture.toRectF(), self._image(index.row()), selected=is_selected)
        groups, centred = QPalette.ColorGroup, Qt.AlignmentFlag.AlignHCenter
        group = groups.Active if isinstance(contents, Contents) else groups.Disabled
        painter.save()
        painter.setPen(option.palette.color(group, QPalette.ColorRole.Text))
        name = option.fontMetrics.elidedText(
            index.data(), Qt.TextElideMode.ElideRight, SIZE.width()
        )
        painter.drawText(picture.translated(0, SIZE.height() + _GAP), centred, name)
        if not isinstance(contents, Contents):
            painter.drawText(picture, Qt.AlignmentFlag.AlignCenter, "Cannot be opened")
        painter.restore()

    def _image(self, row: int) -> QImage | None:
        contents = self._read(row)
        if isinstance(contents, Contents) and contents.palette and not contents.scene:
            return palette_image(contents.palette, SIZE, _CHECK)
        return self._thumbnails.image(row) if self._thumbnails else None


def _contents_or_refusal(entries: Sequence[FileEntry], row: int) -> Contents | str:
    try:
        return entries[row].read()
    except InputError as error:
        return str(error)
