"""Opening and saving, with their dialogs and messages."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.formats import SUFFIXES
from qtbrot.files.opening import chosen_entries, opening, split_choice, text_entries
from qtbrot.files.project import SUFFIX
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.picker import EntryPicker
from qtbrot.gui.widgets.plain import Button, ask, confirm, confirm_replacing, warn
from qtbrot.gui.wording import sentence

Then = Callable[[], object]


class Files(QObject):
    """Nothing here waits for the user. What must follow a successful save is passed as `then`."""

    told = Signal(str)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._stamps: dict[Path, int] = {}
        document.file_used.connect(self._note_stamp)

    def open(self, path: Path) -> None:
        """A palette alone recolours the view, and a place alone keeps the colours."""
        file = split_choice(path)[0]

        def load(name: str, contents: Contents) -> None:
            self._document.load(contents.over(self._document.scene), file)
            self._tell_opened(file.name if name == file.stem else name, contents)

        def protect(name: str, contents: Contents) -> None:
            self.protect_changes(partial(load, name, contents))

        then = protect if file.suffix.lower() == SUFFIX else load
        self._choose(path, partial(chosen_entries, path), then)

    def open_text(self, text: str) -> None:
        """Go to the place, or take the palette, in a text of any format."""

        def load(_name: str, contents: Contents) -> None:
            self._document.set_scene(contents.over(self._document.scene).scene, "Paste")
            self._tell_opened("the text", contents)

        self._choose("the text", partial(text_entries, text, "pasted"), load)

    def choose_and_open(self) -> None:
        dialog = self.open_dialog("Open")
        dialog.fileSelected.connect(lambda name: self.open(Path(name)))
        dialog.open()

    def save(self, then: Then | None = None) -> None:
        path = self._document.path
        if path is None:
            self.save_as(then)
        elif (stamp := _stamp(path)) and stamp != self._stamps.get(path, stamp):
            question = f"Another window or program has changed {path.name}. Replace it?"
            confirm(self._window, question, partial(self._write, path, then))
        else:
            self._write(path, then)

    def save_as(self, then: Then | None = None) -> None:
        name = self._document.path.name if self._document.path else f"untitled{SUFFIX}"
        self.choose_target("Save Project", "qtbrot project", name, partial(self._write, then=then))

    def protect_changes(self, then: Then) -> None:
        """Go on once the timeline is saved, or the user has said that it need not be."""

        def answered(answer: Button) -> None:
            if answer == Button.Save:
                self.save(then)
            elif answer == Button.Discard:
                then()

        if self._document.modified:
            question = "The timeline has changes that are not saved. Save them?"
            names = {Button.Save: "&Save", Button.Discard: "&Discard"}
            ask(self._window, question, Button.Save | Button.Discard, answered, names)
        else:
            then()

    def choose_target(
        self, title: str, kind: str, name: str, write: Callable[[Path], object]
    ) -> None:
        """Ask where to write a file with the suffix of `name`."""
        suffix = Path(name).suffix.lower()

        def chosen(text: str) -> None:
            if text.lower().endswith(suffix):
                write(Path(text))
            else:  # The dialog leaves "take.2" as it is, which could not be opened again.
                full = Path(text + suffix)
                confirm_replacing(self._window, full, partial(write, full))

        dialog = self.dialog(title, f"{kind} (*{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(name)
        dialog.fileSelected.connect(chosen)
        dialog.open()

    def open_dialog(self, title: str) -> QFileDialog:
        patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in SUFFIXES)
        dialog = self.dialog(title, f"Projects, places and palettes ({patterns});;All files (*)")
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return dialog

    def dialog(self, title: str, filters: str = "") -> QFileDialog:
        folder = str(self._document.path.parent) if self._document.path else ""
        dialog = QFileDialog(self._window, title, folder, filters)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return dialog

    def _choose(
        self,
        source: Path | str,
        read: Callable[[], list[FileEntry]],
        then: Callable[[str, Contents], None],
    ) -> None:
        try:
            with opening(source):
                entries = read()
                contents = entries[0].read() if len(entries) == 1 else None
        except QtbrotError as error:
            warn(self._window, str(error))
            return
        if contents:
            then(entries[0].name, contents)
        else:
            EntryPicker(self._window, entries, then).open()

    def _tell_opened(self, name: str, contents: Contents) -> None:
        self.told.emit(" ".join([f"Opened {name}.", *map(sentence, contents.notices)]))

    def _write(self, path: Path, then: Then | None) -> None:
        try:
            self._document.save(path)
        except QtbrotError as error:
            warn(self._window, str(error))
            return
        self.told.emit(f"Saved {path.name}.")
        if then:
            then()

    def _note_stamp(self, path: Path) -> None:
        self._stamps[path] = _stamp(path)


def _stamp(path: Path) -> int:
    """When a file was last written, or 0 if it is not there."""
    with suppress(OSError):
        return path.stat().st_mtime_ns if path.is_file() else 0
    return 0
