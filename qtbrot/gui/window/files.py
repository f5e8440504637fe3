"""Opening and saving, with their dialogs and messages."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.opening import FORMATS, open_file
from qtbrot.files.project import SUFFIX
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.plain import Button, ask, confirm_replacing, warn

Then = Callable[[], object]


class Files(QObject):
    """Nothing here waits for the user. What must follow a successful save is passed as `then`."""

    told = Signal(str)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window

    def open(self, path: Path) -> None:
        try:
            project = open_file(path)
        except QtbrotError as error:
            warn(self._window, str(error))
            return

        def load() -> None:
            self._document.load(project, path)
            self.told.emit(f"Opened {path.name}.")

        if path.suffix.lower() == SUFFIX:
            self.protect_changes(load)
        else:
            load()

    def choose_and_open(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in FORMATS)
        dialog = self._dialog("Open", f"Projects and pictures ({patterns});;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(lambda name: self.open(Path(name)))
        dialog.open()

    def save(self, then: Then | None = None) -> None:
        if self._document.path:
            self._write(self._document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None) -> None:
        dialog = self._dialog("Save Project", f"qtbrot project (*{SUFFIX})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(SUFFIX)
        dialog.selectFile(self._document.path.name if self._document.path else f"untitled{SUFFIX}")
        dialog.fileSelected.connect(lambda name: self._write_chosen(Path(name), then))
        dialog.open()

    def protect_changes(self, then: Then) -> None:
        """Go on once the timeline is saved, or the user has said that it need not be."""

        def answered(answer: Button) -> None:
            if answer == Button.Save:
                self.save(then)
            elif answer == Button.Discard:
                then()

        if self._document.modified:
            question = "The timeline has changes that are not saved. Save them?"
            ask(self._window, question, Button.Save | Button.Discard, answered)
        else:
            then()

    def _write_chosen(self, path: Path, then: Then | None) -> None:
        """Write under a name that can be opened again: the dialog leaves "take.2" as it is."""
        full = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
        if full == path:
            self._write(path, then)
        else:
            confirm_replacing(self._window, full, partial(self._write, full, then))

    def _write(self, path: Path, then: Then | None) -> None:
        try:
            self._document.save(path)
        except QtbrotError as error:
            warn(self._window, str(error))
            return
        self.told.emit(f"Saved {path.name}.")
        if then:
            then()

    def _dialog(self, title: str, filters: str) -> QFileDialog:
        folder = str(self._document.path.parent) if self._document.path else ""
        dialog = QFileDialog(self._window, title, folder, filters)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return dialog


def dropped_path(data: QMimeData) -> Path | None:
    """The first local file among those being dragged."""
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
