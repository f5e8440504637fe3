"""The panel of saved places."""

from functools import partial
from html import escape

from PySide6.QtCore import QEvent, QModelIndex, QObject, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QInputDialog,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolBar,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from qtbrot.gui import theme
from qtbrot.gui.bookmarks.library import Index, Library
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.scene.scene import Scene

_CARD = QSize(144, 81)  # A thumbnail, in pixels: 16:9, and narrow enough for a side panel.
_MARGIN = 4  # Pixels round each thumbnail.
_TO_RESULTS = Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter
_HINT = "Press B to\nbookmark the view."


class BookmarksPanel(QWidget):
    """A click goes to a bookmark. Its buttons and context menu are filled from the actions."""

    selection_changed = Signal()

    def __init__(self, document: Document, library: Library) -> None:
        super().__init__()
        self._document, self._library = document, library
        self.toolbar = QToolBar()
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search bookmarks")
        self.search.setToolTip("Find bookmarks by name, tag or formula. #word is a whole tag.")
        self.search.textChanged.connect(library.search)
        self.cards = _BookmarkList(library)
        self.search.installEventFilter(self)
        self.cards.clicked.connect(self._go_to)
        self.cards.activated.connect(self._go_to)
        self.cards.selectionModel().selectionChanged.connect(self.selection_changed)
        library.modelReset.connect(self.selection_changed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.toolbar)
        layout.addWidget(self.search)
        layout.addWidget(self.cards)

    @property
    def selected(self) -> Scene | None:
        indexes = self.cards.selectionModel().selectedIndexes()
        return self._library.shown[indexes[0].row()].scene if indexes else None

    def begin_search(self) -> None:
        if dock := self.parentWidget():
            dock.show()
            dock.raise_()
        self.search.setFocus()
        self.search.selectAll()

    def tag(self) -> None:
        index = self.cards.currentIndex()
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Tag Bookmark")
        dialog.setLabelText("&Tags, with commas between them:")
        dialog.setTextValue(index.data(Qt.ItemDataRole.UserRole))
        id = self._library.shown[index.row()].id
        dialog.textValueSelected.connect(partial(self._library.tag, id))
        dialog.open()

    def add(self) -> None:
        self.search.clear()
        self.cards.setCurrentIndex(self._library.add(self._document.scene))

    def rename(self) -> None:
        if self.cards.state() != QListView.State.EditingState:
            self.cards.setFocus()
            self.cards.edit(self.cards.currentIndex())

    def delete(self) -> None:
        self._library.delete(self.cards.selectedIndexes()[0].row())
        self.deselect()  # Qt would move on to the next, for a second press to delete.

    def deselect(self) -> None:
        self.cards.selectionModel().clear()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter or Down in the search field goes to the first match."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if event.key() not in _TO_RESULTS or not self._library.shown:
            return False
        self.cards.setCurrentIndex(self._library.index(0))
        self.cards.setFocus()
        return True

    def _go_to(self, index: QModelIndex) -> None:
        self._document.set_scene(self._library.shown[index.row()].scene, "Go to Bookmark")


class _BookmarkList(QListView):
    def __init__(self, library: Library) -> None:
        super().__init__()
        self._library = library
        self.setAccessibleName("Bookmarks")
        self.setToolTip("Click a bookmark to go there, or drag it onto the timeline")
        self.setModel(library)
        self.setItemDelegate(_CardDelegate(self))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setEditTriggers(QListView.EditTrigger.DoubleClicked)
        self.setDragDropMode(QListView.DragDropMode.DragOnly)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)

    def sizeHint(self) -> QSize:
        return _CARD + QSize(2 * _MARGIN + self.verticalScrollBar().sizeHint().width(), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.MUTED))
                empty = "Loading…" if self._library.loading else _HINT
                hint = "Nothing matches." if self._library.bookmarks else empty
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, hint)


class _CardDelegate(QStyledItemDelegate):
    """A thumbnail above its name."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return _CARD + QSize(2 * _MARGIN, 3 * _MARGIN + option.fontMetrics.height())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        card = QRectF(option.rect.topLeft(), _CARD).translated(_MARGIN, _MARGIN)
        paint_card(painter, card, index.data(Qt.ItemDataRole.DecorationRole), selected=selected)
        line = _name_area(option)
        name = option.fontMetrics.elidedText(
            index.data(), Qt.TextElideMode.ElideRight, line.width()
        )
        painter.setPen(QColor(theme.TEXT if selected else theme.MUTED))
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, name)

    def helpEvent(
        self, event: QHelpEvent, view: QAbstractItemView, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        """The whole name and the tags. A tooltip guesses whether it is markup, so it is made so."""
        if index.isValid():
            lines = filter(None, (index.data(), index.data(Qt.ItemDataRole.UserRole)))
            QToolTip.showText(event.globalPos(), f"<p>{'<br>'.join(map(escape, lines))}</p>", view)
        return index.isValid()

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        editor.setAccessibleName("Bookmark name")
        editor.setToolTip("Enter keeps the new name, and Esc the old one")
        super().setEditorData(editor, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(_name_area(option).adjusted(0, -2, 0, 0))


def _name_area(option: QStyleOptionViewItem) -> QRect:
    return option.rect.adjusted(_MARGIN, _MARGIN + _CARD.height(), -_MARGIN, 0)
