"""Bringing places in and sending them out."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QMimeData, QObject
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QFileDialog

from qtbrot.errors import QtbrotError
from qtbrot.files import collection
from qtbrot.files.gathering import Harvest, gather
from qtbrot.files.saving import export_scene, location_text
from qtbrot.gui.images import to_image
from qtbrot.gui.widgets.plain import report, warn
from qtbrot.gui.work.workers import Outcome

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from qtbrot.engine.engine import Engine
    from qtbrot.engine.job import Job
    from qtbrot.gui.window.parts import Parts

_COPY_SAMPLES = 3


class Exchange(QObject):
    """The clipboard, whatever is dropped on the window, and whole folders and collections."""

    def __init__(self, parts: "Parts") -> None:
        super().__init__(parts.window)
        self._parts = parts
        parts.window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowActivate:
            self._parts.library.catch_up()
        if not isinstance(event, QDropEvent):  # Entering and moving are kinds of it.
            return False
        data = event.mimeData()
        event.setAccepted(bool(_paths(data)) or (data.hasText() and not data.hasUrls()))
        if event.isAccepted() and event.type() == QEvent.Type.Drop:
            self._take(data)
        return True

    def copy_location(self) -> None:
        QGuiApplication.clipboard().setText(location_text(self._parts.document.scene))
        self._parts.status.tell("Copied the location.")

    def paste(self) -> None:
        self._take(QGuiApplication.clipboard().mimeData() or QMimeData())

    def copy_picture(self) -> None:
        """Render it afresh, as the canvas may be unfinished or have things drawn over it."""
        parts = self._parts
        scene, grid = parts.document.scene, parts.canvas.grid.replace(samples=_COPY_SAMPLES)

        def render(engine: "Engine", job: "Job") -> "NDArray[np.uint8]":
            from qtbrot.export.picture import render_picture  # Imports numba.

            return render_picture(engine, scene, grid, job)

        def copy(outcome: "Outcome[NDArray[np.uint8]]") -> None:
            if outcome.value is not None:
                QGuiApplication.clipboard().setImage(to_image(outcome.value))
                parts.status.tell("Copied the picture.")
            elif outcome.error:
                warn(parts.window, outcome.error)

        parts.status.tell("Copying the picture…")
        parts.workers.start(render, copy, urgent=True)

    def export_location(self) -> None:
        scene = self._parts.document.scene
        resolved = self._parts.document.resolved
        if resolved and resolved.view == scene.view:  # A .kfr has no automatic limit.
            scene = scene.replace(iterations=scene.iterations or resolved.iterations)
        self._export("Location", "Kalles Fraktaler", ".kfr", partial(export_scene, scene))

    def export_palette(self) -> None:
        write = partial(export_scene, self._parts.document.scene)
        self._export("Palette", "Fractint map", ".map", write)

    def export_bookmarks(self) -> None:
        """Those that the search has left in sight."""
        write = partial(collection.save_collection, tuple(self._parts.library.shown))
        self._export("Bookmarks", "qtbrot bookmarks", collection.SUFFIX, write)

    def choose_folder(self) -> None:
        dialog = self._parts.files.dialog("Import Folder into Bookmarks")
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda name: self.import_bookmarks([Path(name)]))
        dialog.open()

    def choose_files(self) -> None:
        dialog = self._parts.files.open_dialog("Import Files into Bookmarks")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: self.import_bookmarks([*map(Path, names)]))
        dialog.open()

    def import_bookmarks(self, paths: Sequence[Path]) -> None:
        store = self._parts.library.store
        self._parts.status.tell("Importing…")
        self._parts.workers.start(lambda _, job: gather(paths, store, job.check), self._imported)

    def _imported(self, outcome: Outcome[Harvest]) -> None:
        parts = self._parts
        if harvest := outcome.value:
            parts.library.adopt(harvest.added)
            summary = (
                f"Bookmarks added: {len(harvest.added)}. Already there: {harvest.known}. "
                f"Refused: {len(harvest.refusals)}."
            )
            parts.status.tell(summary)
            if details := harvest.refusals + harvest.notices:
                report(parts.window, summary, details)
        elif outcome.error:
            warn(parts.window, outcome.error)
        parts.library.catch_up()

    def _take(self, data: QMimeData) -> None:
        paths = _paths(data)
        if not paths:
            self._parts.files.open_text(data.text())
        elif len(paths) > 1 or os.path.isdir(paths[0]):  # noqa: PTH112 (this one never raises)
            self.import_bookmarks(paths)
        else:
            self._parts.files.open(paths[0])

    def _export(self, what: str, kind: str, suffix: str, write: Callable[[Path], None]) -> None:
        def chosen(path: Path) -> None:
            try:
                write(path)
            except QtbrotError as error:
                warn(self._parts.window, str(error))
            else:
                self._parts.status.tell(f"Saved {path.name}.")

        self._parts.files.choose_target(f"Export {what}", kind, what.lower() + suffix, chosen)


def _paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
