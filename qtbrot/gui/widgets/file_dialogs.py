"""File dialogs. Each is returned still to be opened, or else opened without waiting."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QToolButton, QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.formats import FREE_TEXT_SUFFIX, PALETTE_SUFFIXES, SUFFIXES
from qtbrot.files.look_store import LOOK_SUFFIX
from qtbrot.gui import theme
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.plain import confirm_replacing, warn

_SOUNDS = ".mp3", ".m4a", ".aac", ".wav", ".flac", ".ogg", ".opus", ".aiff", ".mp4", ".webm"
_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-grid-outline",
    "detailModeButton": "view-list-outline",
}


def file_dialog(
    parent: QWidget, title: str, start: str, kind: str = "", suffixes: Collection[str] = ()
) -> QFileDialog:
    """For one kind of file, or for any."""
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    dialog = QFileDialog(parent, title, start, kind and f"{kind} ({patterns})")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for name, icon in _ICONS.items():  # Qt's own are black, whatever the theme.
        if button := dialog.findChild(QToolButton, name):
            button.setIcon(theme.icon(icon))
    return dialog


def soundtrack_dialog(parent: QWidget, start: str) -> QFileDialog:
    dialog = file_dialog(parent, "Soundtrack", start, "Sound", _SOUNDS)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return dialog


class ProjectDialogs:
    """Those that start in the project's folder."""

    def __init__(self, document: Document, window: QWidget) -> None:
        self._document, self.window = document, window

    def for_folder(self, title: str) -> QFileDialog:
        dialog = file_dialog(self.window, title, self._folder)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        return dialog

    def for_opening(self, title: str) -> QFileDialog:
        patterns = " ".join(
            f"*{suffix} *{suffix.upper()}"
            for suffix in (*SUFFIXES, *PALETTE_SUFFIXES, FREE_TEXT_SUFFIX, LOOK_SUFFIX)
        )
        dialog = file_dialog(self.window, title, self._folder)
        dialog.setNameFilters(
            [f"Projects, places, palettes and looks ({patterns})", "All files (*)"]
        )
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return dialog

    def save(
        self,
        title: str,
        kind: str,
        name: str,
        write: Callable[[Path], object],
        saved: Callable[[Path], object],
    ) -> None:
        """Ask where to write a file with the suffix of `name`, and `attempt` that."""
        suffix, attempt = Path(name).suffix.lower(), partial(self.attempt, write, saved)

        def chosen(text: str) -> None:
            if text.lower().endswith(suffix):
                attempt(Path(text))
            else:  # The dialog leaves "take.2" as it is, which could not be opened again.
                full = Path(text + suffix)
                confirm_replacing(self.window, full, partial(attempt, full))

        dialog = file_dialog(self.window, title, self._folder, kind, [suffix])
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(name)
        dialog.fileSelected.connect(chosen)
        dialog.open()

    def attempt(
        self, write: Callable[[Path], object], saved: Callable[[Path], object], path: Path
    ) -> None:
        """Write a file and call `saved`, or else say why it failed."""
        try:
            write(path)
        except QtbrotError as error:
            warn(self.window, str(error))
        else:
            saved(path)

    @property
    def _folder(self) -> str:
        return str(self._document.path.parent) if self._document.path else ""
