"""Keeping the last project, the last view and unsaved work on disk, and bringing them back."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.atomic import writing
from qtbrot.files.opening import open_file
from qtbrot.files.project import SUFFIX, Project, save_project
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.project.drafts import Draft, DraftFile, claim_abandoned
from qtbrot.gui.widgets.plain import Button, ask
from qtbrot.gui.wording import sentence
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import data_folder

_DELAY_MS = 2000  # After an edit, so that a run of them is written once.


class Autosave(QObject):
    """Writes on a thread of its own, in order, so that a slow disk cannot stall the window."""

    failed = Signal(str)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._last_view = data_folder() / f"last-view{SUFFIX}"
        self._file = DraftFile()
        self._preferences = Preferences(self)
        self._closed = False
        self._writer = ThreadPoolExecutor(1, "qtbrot-autosave")
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save)
        for signal in document.scene_changed, document.timeline_changed, document.file_changed:
            signal.connect(self._schedule)

    def restore(self) -> None:
        """Open the last project, if it had a file, at the last view and playhead."""
        last: Project | None = None
        with suppress(QtbrotError):  # There is none yet, or it is damaged: start at home.
            last = open_file(self._last_view)
        if path := self._preferences.last_project:
            try:
                project = open_file(path)
            except QtbrotError as error:
                self.failed.emit(sentence(str(error)))
            else:
                timeline = project.timeline
                self._document.load(last.replace(timeline=timeline) if last else project, path)
                return
        if last:
            self._document.set_scene(last.scene, "Open")

    def offer_recovery(self) -> None:
        """Ask about work that a crash left behind, if there is any. Returns at once."""
        if found := claim_abandoned():
            file, draft = found
            name = Path(draft.origin).name or "an untitled project"
            question = f"qtbrot ended before the changes to {name} were saved. Recover them?"
            names = {Button.Yes: "&Recover", Button.Discard: "&Discard", Button.Cancel: "&Later"}
            answered = partial(self._answered, file, draft)
            ask(self._window, question, Button.Yes | Button.Discard, answered, names)

    def save(self) -> None:
        """Begin writing what the document holds now."""
        self._store(keep_draft=self._document.modified)

    def finish(self) -> None:
        """The user is leaving, and has saved or given up any changes."""
        self._store(keep_draft=False)
        self.close()

    def close(self) -> None:
        """Wait for what is being written. A draft stays, to be recovered."""
        self._closed = True
        self._writer.shutdown()
        self._file.release()

    def _answered(self, file: DraftFile, draft: Draft, answer: Button) -> None:
        if answer == Button.Yes:
            # Taking the file over leaves no moment at which the work is not on disk.
            self._writer.submit(self._file.discard)
            self._file = file
            self._document.recover(draft.project, Path(draft.origin) if draft.origin else None)
        elif answer == Button.Discard:
            file.discard()
            self.offer_recovery()
        else:
            file.release()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # Or a long flight would put the save off for ever.
            self._timer.start()

    def _store(self, *, keep_draft: bool) -> None:
        if not self._closed:
            document = self._document
            origin = str(document.path.absolute()) if document.path else ""
            # Noted together with the last view, so that both come from one window.
            if self._preferences.last_project != (Path(origin) if origin else None):
                self._preferences.set("last_project", origin)
            draft = Draft(document.project, origin)
            self._writer.submit(self._write, self._file, draft, keep_draft)

    def _write(self, file: DraftFile, draft: Draft, keep_draft: bool) -> None:
        try:
            if keep_draft:
                file.write(draft)
            else:
                file.discard()
            with writing(self._last_view):
                self._last_view.parent.mkdir(parents=True, exist_ok=True)
            save_project(draft.project.replace(timeline=Timeline()), self._last_view)
        except QtbrotError as error:
            self.failed.emit(f"Autosave failed: {error}.")
