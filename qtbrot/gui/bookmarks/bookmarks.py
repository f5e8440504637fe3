"""What can be done with bookmarks, singly and as whole folders and collections."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog

from qtbrot.files import collection
from qtbrot.files.bookmarks import BookmarkStore
from qtbrot.files.gathering import Harvest, gather
from qtbrot.gui.bookmarks.library import Library
from qtbrot.gui.bookmarks.panel import BookmarksPanel
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.saved_formulas import SavedFormulas
from qtbrot.gui.widgets.action import BOOKMARKS, MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.file_dialogs import ProjectDialogs
from qtbrot.gui.widgets.plain import report, warn
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Outcome, Workers


class Bookmarks(Feature):
    sent_to_timeline = Signal(object)
    """A Scene."""

    def __init__(
        self,
        document: Document,
        dialogs: ProjectDialogs,
        thumbnails: Thumbnails,
        workers: Workers,
        formulas: SavedFormulas,
    ) -> None:
        super().__init__(dialogs.window)
        self._dialogs, self._window, self._workers = dialogs, dialogs.window, workers
        self.library = Library(BookmarkStore(), document.history, thumbnails, formulas)
        self.panel = BookmarksPanel(document, self.library)
        self.panel.selection_changed.connect(self.changed)
        self.library.failed.connect(partial(warn, self._window))
        self._window.installEventFilter(self)
        if problems := self.library.problems:
            QTimer.singleShot(0, self, partial(warn, self._window, "\n".join(problems)))

    def menus(self) -> MenuTable:
        panel = self.panel

        def selected() -> object:
            return panel.selected

        # fmt: off
        return {"&Bookmarks": [
            [
                Action("&Add Bookmark", self._add, "B Ctrl+D", "bookmark-plus-outline",
                       MAIN + BOOKMARKS),
                Action("&Rename Bookmark", self.rename, "", "pencil-outline", BOOKMARKS,
                       enabled=selected),
                Action("Tag &Bookmark…", panel.tag, "Shift+F2", "tag-outline", BOOKMARKS,
                       enabled=selected),
                Action("Add to &Timeline", lambda: self.sent_to_timeline.emit(panel.selected), "T",
                       "movie-open-plus-outline", BOOKMARKS, enabled=selected),
                Action("&Delete Bookmark", panel.delete, "", "trash-can-outline", BOOKMARKS,
                       enabled=selected),
            ],
            [Action("&Search Bookmarks", panel.begin_search, "Ctrl+F")],
            [
                Action("Import &Folder…", self._choose_folder),
                Action("&Import Files…", self._choose_files),
                Action("&Export Bookmarks…", self._export, enabled=lambda: self.library.shown),
            ],
        ]}
        # fmt: on

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowActivate:
            self.library.catch_up()
        return False

    def rename(self) -> None:
        self.wanted.emit(self.panel)
        self.panel.rename()

    def _add(self) -> None:
        self.wanted.emit(self.panel)
        self.panel.add()

    def import_files(self, paths: Sequence[Path]) -> None:
        store = self.library.store
        self.told.emit("Importing…")
        self._workers.start(lambda _, job: gather(paths, store, job.check), self._imported)

    def _export(self) -> None:
        """Those that the search has left in sight."""
        self._dialogs.save(
            "Export Bookmarks",
            "qtbrot bookmarks",
            f"bookmarks{collection.SUFFIX}",
            partial(collection.save_collection, tuple(self.library.shown)),
            lambda path: self.told.emit(f"Saved {path.name}."),
        )

    def _choose_folder(self) -> None:
        dialog = self._dialogs.for_folder("Import Folder into Bookmarks")
        dialog.fileSelected.connect(lambda name: self.import_files([Path(name)]))
        dialog.open()

    def _choose_files(self) -> None:
        dialog = self._dialogs.for_opening("Import Files into Bookmarks")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: self.import_files([*map(Path, names)]))
        dialog.open()

    def _imported(self, outcome: Outcome[Harvest]) -> None:
        if harvest := outcome.value:
            self.library.adopt(harvest.added)
            if harvest.added:
                self.wanted.emit(self.panel)
            summary = (
                f"Bookmarks added: {len(harvest.added)}. Already there: {harvest.known}. "
                f"Refused: {len(harvest.refusals)}."
            )
            self.told.emit(summary)
            if details := harvest.refusals + harvest.notices:
                report(self._window, summary, details)
        elif outcome.error:
            warn(self._window, outcome.error)
        self.library.catch_up()
