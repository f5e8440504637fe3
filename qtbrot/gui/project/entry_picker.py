"""A dialog for choosing one of a file's entries."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.gui.widgets.miniatures import SWATCH, swatch_icon
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence

_Button = QDialogButtonBox.StandardButton
_ROWS_KEPT = 256  # More than a screen shows.


class EntryPicker(QDialog):
    """The current entry is read at once, so a refusal shows before it is chosen."""

    def __init__(
        self,
        parent: QWidget,
        entries: Sequence[FileEntry],
        then: Callable[[str, Contents], object],
    ) -> None:
        super().__init__(parent)
        self._entries, self._then = entries, then
        self._contents: Contents | None = None
        self.setWindowTitle("Choose an Entry")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.names = QListWidget()
        self.names.setUniformItemSizes(True)
        self.names.setAccessibleName("Entries")
        self.names.setToolTip("The entries in the file. Type to jump to one.")
        self.names.setItemDelegate(_Rows(self.names, entries))
        for entry in entries:
            QListWidgetItem(entry.name, self.names)
        self.verdict = Label()
        self.verdict.setWordWrap(True)
        self.verdict.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._buttons = QDialogButtonBox(_Button.Open | _Button.Cancel)
        layout = QVBoxLayout(self)
        for widget in self.names, self.verdict, self._buttons:
            layout.addWidget(widget)
        self.resize(420, 460)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.names.itemDoubleClicked.connect(self.accept)
        self.names.currentRowChanged.connect(self._read)
        self.names.setCurrentRow(0)

    def accept(self) -> None:
        if self._contents:
            super().accept()
            self._then(self._entries[self.names.currentRow()].name, self._contents)

    def _read(self, row: int) -> None:
        try:
            self._contents = self._entries[row].read()
            self.verdict.say(" ".join(map(sentence, self._contents.notices)), Tone.MUTED)
        except InputError as error:
            self._contents = None
            self.verdict.say(sentence(f"this entry cannot be opened: {error}"), Tone.ERROR)
        self._buttons.button(_Button.Open).setEnabled(self._contents is not None)


class _Rows(QStyledItemDelegate):
    """Greys what cannot be opened and shows palettes. Only the entries in sight are read."""

    def __init__(self, parent: QWidget, entries: Sequence[FileEntry]) -> None:
        super().__init__(parent)
        self._contents = lru_cache(_ROWS_KEPT)(lambda row: _contents_if_readable(entries[row]))

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        contents = self._contents(index.row())
        if contents is None:
            grey = option.palette.color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
            option.palette.setColor(QPalette.ColorRole.Text, grey)
        elif contents.palette and not contents.scene:
            option.features |= QStyleOptionViewItem.ViewItemFeature.HasDecoration
            option.icon, option.decorationSize = swatch_icon(contents.palette), SWATCH


def _contents_if_readable(entry: FileEntry) -> Contents | None:
    try:
        return entry.read()
    except InputError:
        return None
