"""Opening and saving, with their dialogs and messages."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from qtbrot.errors import QtbrotError
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.look_store import LOOK_SUFFIX
from qtbrot.files.opening import chosen_entries, is_photograph, opening, split_choice, text_entries
from qtbrot.files.project import SUFFIX, Project
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.project.entry_picker import EntryPicker
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.file_dialogs import ProjectDialogs
from qtbrot.gui.widgets.plain import Button, ask, confirm, warn
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.scene import Scene

Then = Callable[[], object]


class Files(Feature):
    """Nothing here waits for the user. What must follow a successful save is passed as `then`."""

    look_given = Signal(object)
    """The Path of a look that was opened or dropped."""
    noticed = Signal(str, str, object)
    """The source that was opened, a title for it, and all its notices."""

    def __init__(
        self,
        document: Document,
        dialogs: ProjectDialogs,
        preferences: Preferences,
        workers: Workers,
    ) -> None:
        super().__init__(dialogs.window)
        self._document, self._window = document, dialogs.window
        self.dialogs, self._preferences = dialogs, preferences
        self._workers = workers
        self._stamps: dict[Path, int] = {}
        document.file_used.connect(self._note_stamp)
        document.file_used.connect(preferences.add_recent)
        document.history.undoTextChanged.connect(self.changed)

    def menus(self) -> MenuTable:
        history = self._document.history
        # fmt: off
        return {
            "&File": [[
                Action("&New", lambda: self.protect_changes(self._start_anew), "Ctrl+N",
                       tip="Start again, with no timeline"),
                Action("&Open…", self.choose_and_open, "Ctrl+O", "folder-open-outline", MAIN,
                       tip="Open a project, a place or a palette"),
                Action("Open &Recent", lambda: None, submenu=self._recent),
                Action("&Save Project", self.save, "Ctrl+S", "content-save-outline", MAIN,
                       tip="Save the view and the timeline"),
                Action("Save Project &As…", self.save_as, "Ctrl+Shift+S"),
            ]],
            "&Edit": [[
                Action("&Undo", history.undo, "Ctrl+Z", "undo", MAIN, enabled=history.canUndo,
                       detail=history.undoText),
                Action("&Redo", history.redo, "Ctrl+Shift+Z Ctrl+Y", "redo", MAIN,
                       enabled=history.canRedo, detail=history.redoText),
            ]],
        }
        # fmt: on

    def open_sample(self, project: Project) -> None:
        """A sample is untitled work, so Save can harm neither it nor the project before it."""

        def take() -> None:
            opening_frame = Project(project.timeline.at(0), project.timeline, playhead=0.0)
            self._document.start(opening_frame, "Open Sample")
            self.told.emit("Press Space to play the timeline.")

        self.protect_changes(take)

    def open(self, path: Path) -> None:
        """A palette alone recolours the view, but a place looks the same whatever came before."""
        if path.suffix.lower() == LOOK_SUFFIX:
            self.look_given.emit(path)
            return
        file = split_choice(path)[0]

        def load(name: str, contents: Contents) -> None:
            self._document.load(contents.over(self._document.scene), file)
            self._tell_opened(str(file), file.name if name == file.stem else name, contents)

        def protect(name: str, contents: Contents) -> None:
            self.protect_changes(partial(load, name, contents))

        then = protect if file.suffix.lower() == SUFFIX else load
        self._choose(path, partial(chosen_entries, path, colours=is_photograph(path)), then)

    def open_text(self, text: str) -> None:
        """Go to the place, or take the palette, in a text of any format."""

        def load(_name: str, contents: Contents) -> None:
            self._document.set_scene(contents.over(self._document.scene).scene, "Paste")
            self._tell_opened(text, "the pasted text", contents)

        self._choose("the text", partial(text_entries, text, "pasted"), load)

    def choose_and_open(self) -> None:
        dialog = self.dialogs.for_opening("Open")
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
        saved = partial(self._saved, then)
        self.dialogs.save("Save Project", "qtbrot project", name, self._document.save, saved)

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

    def _start_anew(self) -> None:
        self._document.start(Project(Scene()), "New")
        self._document.history.announced.emit("Started a new project.")

    def _recent(self) -> list[Action]:
        rows = [
            Action(f"&{number}  {str(path).replace('&', '&&')}", partial(self.open, path))
            for number, path in enumerate(self._preferences.recent, 1)
        ]
        forget = partial(self._preferences.set, "recent", [])
        return [*rows, Action("&Clear List", forget, enabled=lambda: rows)]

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
            EntryPicker(self._window, entries, then, self._workers).show()

    def _tell_opened(self, source: str, name: str, contents: Contents) -> None:
        deed = f"Opened {name}" if contents.scene else f"Took the palette from {name}"
        self.told.emit(f"{deed}.")
        self.noticed.emit(source, deed, contents.notices)
        if self._document.scene.colouring.cycle_length and contents.scene:
            self.offered.emit(
                "Colours are spaced as the file says, not fitted to the picture.",
                "Refit",
                self._refit,
            )

    def _refit(self) -> None:
        scene = self._document.scene
        refitted = scene.replace(colouring=scene.colouring.refitted())
        self._document.set_scene(refitted, "Refit Colours")

    def _write(self, path: Path, then: Then | None) -> None:
        self.dialogs.attempt(self._document.save, partial(self._saved, then), path)

    def _saved(self, then: Then | None, path: Path) -> None:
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
