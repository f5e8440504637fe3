"""The list of layers, top first, with the scene's own colours as its last row."""

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu

from qtbrot.gui.colours.layers.rows import EYE_WIDTH, LayerRows
from qtbrot.gui.colours.layers.selection import OWN_COLOURS, LayerSelection, title_of
from qtbrot.gui.colours.layers.thumbnails import LayerThumbnails
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.wording import CTRL
from qtbrot.scene.layer import Layer

Key = Qt.Key

_LEAST_ROWS = 3
_MOVES: dict[int, int] = {Key.Key_Up: 1, Key.Key_Down: -1}
_OWN_KEYS = Key.Key_Delete, Key.Key_Backspace, Key.Key_F2, Key.Key_Space, *_MOVES
_HELP = (
    "Drag a layer to move it, double-click to rename it, and click its eye to hide it.\n"
    f"Keys: {CTRL}+Up and {CTRL}+Down move, F2 renames, Space hides, Delete removes."
)


class LayerList(QListWidget):
    """The picture follows a drag, so it moves the layer itself, and not an outline of its row."""

    def __init__(self, selection: LayerSelection, thumbnails: LayerThumbnails) -> None:
        super().__init__()
        self._selection = selection
        self._drag: Gesture | None = None
        self._rows = LayerRows(self, self._layer_in, thumbnails.of)
        self.menu = QMenu(self)
        self.setItemDelegate(self._rows)
        self.setAccessibleName("Layers")
        self.setToolTip(_HELP)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setEditTriggers(QListWidget.EditTrigger.NoEditTriggers)
        self.fit_into(0)
        self.least_height = self.height()
        self.currentRowChanged.connect(self._select)
        self.itemChanged.connect(self._take_name)
        thumbnails.changed.connect(self.viewport().update)

    def sizeHint(self) -> QSize:
        return QSize(0, self.minimumHeight())

    def fit_into(self, height: int) -> None:
        """Be as many whole rows high as fit in some pixels."""
        frame = 2 * self.frameWidth()
        rows = max((height - frame) // self._rows.height, _LEAST_ROWS)
        self.setFixedHeight(rows * self._rows.height + frame)

    def show_layers(self) -> None:
        titles = [*map(title_of, self._selection.layers[::-1]), "Base colours"]
        with QSignalBlocker(self):
            while self.count() > len(titles):
                self.takeItem(0)
            while self.count() < len(titles):
                self.insertItem(0, "")
            for row, title in enumerate(titles):
                self.item(row).setText(title)
                self.item(row).setFlags(self.item(row).flags() | Qt.ItemFlag.ItemIsEditable)
            self.setCurrentRow(self._flipped(self._selection.index))
        self.viewport().update()

    def duplicate(self) -> None:
        with self._selection.reporting():
            self._selection.duplicate()

    def rename(self) -> None:
        if self._selection.layer and self.state() != QListWidget.State.EditingState:
            self.editItem(self.currentItem())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag, row = None, self.indexAt(event.position().toPoint()).row()
        if row < 0 or event.button() != Qt.MouseButton.LeftButton:
            return
        if event.position().x() < EYE_WIDTH and self._layer_in(row):
            self._selection.toggle(self._flipped(row))
        else:
            self.setCurrentRow(row)
            self._drag = Gesture()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            below_top = event.position().y() - self.visualItemRect(self.item(0)).top()
            self._selection.move_to(self._flipped(int(below_top // self._rows.height)), self._drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.position().x() < EYE_WIDTH:
            self.mousePressEvent(event)
        elif self.itemAt(event.position().toPoint()):
            self.rename()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if is_by_mouse and (item := self.itemAt(event.pos())):
            self.setCurrentItem(item)
        selection, menu = self._selection, self.menu
        menu.clear()
        if layer := selection.layer:
            title = "Hide" if layer.visible else "Show"
            menu.addAction(title, lambda: selection.toggle(selection.index))
            menu.addAction("Duplicate", self.duplicate)
            menu.addAction("Rename", self.rename)
            menu.addAction("Remove", selection.remove)
            menu.addSeparator()
        menu.addAction("Remove All Layers", selection.remove_all).setEnabled(bool(selection.layers))
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        # The window has other uses for these keys.
        is_asking = event.type() == QEvent.Type.ShortcutOverride
        if is_asking and isinstance(event, QKeyEvent) and event.key() in _OWN_KEYS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selection = event.key(), self._selection
        if key in _MOVES and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            selection.move_to(selection.index + _MOVES[key])
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            selection.remove()
        elif key == Key.Key_F2:
            self.rename()
        elif key == Key.Key_Space:
            selection.toggle(selection.index)
        else:
            super().keyPressEvent(event)

    def _flipped(self, place: int) -> int:
        """A row's index in the stack, or an index's row."""
        return len(self._selection.layers) - 1 - place

    def _layer_in(self, row: int) -> Layer | None:
        index = self._flipped(row)
        return self._selection.layers[index] if index > OWN_COLOURS else None

    def _select(self, row: int) -> None:
        if row >= 0:
            self._selection.select(max(self._flipped(row), OWN_COLOURS))

    def _take_name(self, item: QListWidgetItem) -> None:
        row = self.row(item)
        if layer := self._layer_in(row):
            named = layer.replace(name=item.text().strip())
            self._selection.put(self._flipped(row), named, "Rename Layer")
        self.show_layers()
