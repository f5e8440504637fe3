"""Bringing places in and sending them out."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QMimeData, QObject, Signal
from PySide6.QtGui import QDropEvent, QGuiApplication

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.saving import export_scene, location_text
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.images import to_image
from qtbrot.gui.model.document import Document
from qtbrot.gui.project.files import Files
from qtbrot.gui.project.notice_card import NoticeCard
from qtbrot.gui.widgets.action import BOOKMARKS, CANVAS, Action, Feature, MenuTable
from qtbrot.gui.widgets.dropped import can_be_opened, dropped_paths, is_picture, picture_palette
from qtbrot.gui.widgets.plain import warn
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from qtbrot.engine.engine import Engine
    from qtbrot.engine.job import Job

_COPY_SAMPLES = 3  # In a pixel of a copied picture: smooth, and still quick.


class Exchange(Feature):
    """The clipboard, whatever is dropped on the window, and other programs' formats."""

    many_dropped = Signal(object)
    """A list of Paths, with several files or a folder."""

    def __init__(self, document: Document, files: Files, canvas: Canvas, workers: Workers) -> None:
        super().__init__(files)
        self._document, self._files, self._canvas, self._workers = document, files, canvas, workers
        self.notices = NoticeCard(canvas)
        files.dialogs.window.installEventFilter(self)

    def menus(self) -> MenuTable:
        places = *CANVAS, *BOOKMARKS  # The timeline copies and pastes keys.
        # fmt: off
        return {
            "&File": [[
                Action("Export &Location as .kfr…", self.export_location),
                Action("Export Palette as .&map…", self.export_palette),
            ]],
            "&Edit": [[
                Action("&Copy Location", self.copy_location, "Ctrl+C", focus=places),
                Action("Copy P&icture", self.copy_picture, "Ctrl+Shift+C"),
                Action("&Paste Location or Palette", self.paste, "Ctrl+V", focus=places),
            ]],
        }
        # fmt: on

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):  # Entering and moving are kinds of it.
            return False
        data = event.mimeData()
        event.setAccepted(can_be_opened(data))
        if event.isAccepted() and event.type() == QEvent.Type.Drop:
            self._take(data)
        return True

    def copy_location(self) -> None:
        QGuiApplication.clipboard().setText(location_text(self._document.scene))
        self.told.emit("Copied the location.")

    def paste(self) -> None:
        self._take(QGuiApplication.clipboard().mimeData() or QMimeData())

    def copy_picture(self) -> None:
        """Render it afresh, as the canvas may be unfinished or have things drawn over it."""
        scene, grid = self._document.picture, self._canvas.grid.replace(samples=_COPY_SAMPLES)

        def render(engine: "Engine", job: "Job") -> "NDArray[np.uint8]":
            from qtbrot.export.picture import render_picture  # Imports numba.

            return render_picture(engine, scene, grid, job)

        def copy(outcome: "Outcome[NDArray[np.uint8]]") -> None:
            if outcome.value is not None:
                QGuiApplication.clipboard().setImage(to_image(outcome.value))
                self.told.emit("Copied the picture.")
            elif outcome.error:
                warn(self._canvas.window(), outcome.error)

        self.told.emit("Copying the picture…")
        self._workers.start(render, copy, urgent=True)

    def export_location(self) -> None:
        scene = self._document.scene
        resolved = self._document.resolved
        if resolved and resolved.view == scene.view:  # A .kfr has no automatic limit.
            scene = scene.replace(iterations=scene.iterations or resolved.iterations)
        self._export("Location", "Kalles Fraktaler", ".kfr", scene)

    def export_palette(self) -> None:
        self._export("Palette", "Fractint map", ".map", self._document.scene)

    def _take(self, data: QMimeData) -> None:
        paths = dropped_paths(data)
        if is_picture(data):
            self._take_picture(data)
        elif not paths:
            self._files.open_text(data.text())
        elif len(paths) > 1 or os.path.isdir(paths[0]):  # noqa: PTH112 (this one never raises)
            self.many_dropped.emit(paths)
        else:
            self._files.open(paths[0])

    def _take_picture(self, data: QMimeData) -> None:
        try:
            contents = Contents(None, picture_palette(data))
        except InputError as error:
            warn(self._canvas.window(), str(error))
            return
        self._document.set_scene(contents.over(self._document.scene).scene, "Paste")
        self.told.emit("Made a palette of the picture's colours.")

    def _export(self, what: str, kind: str, suffix: str, scene: Scene) -> None:
        def write(path: Path) -> None:
            notices: list[str] = []
            export_scene(scene, path, tell=notices.append)
            self.notices.note(f"saved {path}", f"Saved {path.name}", notices)

        def saved(path: Path) -> None:
            self.told.emit(f"Saved {path.name}.")

        self._files.dialogs.save(f"Export {what}", kind, what.lower() + suffix, write, saved)
