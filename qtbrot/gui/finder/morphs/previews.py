"""Morph mode's pictures: the sheets of the base, and the stack's preview over the canvas."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage, QPainter

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder.morphs import jobs
from qtbrot.gui.finder.morphs.sculptor import Sculptor
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.morph import MorphStack
from qtbrot.scene.view import View

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.export.morph_preview import Sheets


class StackPreview(QObject):
    """The preview stays over the canvas until the real picture is drawn beneath it."""

    sheet_added = Signal()

    def __init__(
        self, sculptor: Sculptor, pointer: Pointer, workers: Workers, renderer: Renderer
    ) -> None:
        super().__init__(sculptor)
        self.sheets: Sheets = {}
        """It is replaced and never changed, so that jobs can read it."""
        self.image: QImage | None = None
        self._sculptor, self._workers = sculptor, workers
        self._canvas, self._document = pointer.canvas, pointer.document
        self._stack: MorphStack | None = None
        self._covered: View | None = None
        self._awaits_real = False
        self._sheet_job: Job | None = None
        self._drawings = LatestJobRunner(workers, self._show)
        self._canvas.overlays.append(self._paint)
        self._canvas.resized.connect(self._draw)
        sculptor.changed.connect(self._follow)
        sculptor.arrived.connect(self._stay_for_real)
        for ended in renderer.drawn, renderer.paused, renderer.failed:
            ended.connect(self._give_way)

    def _follow(self) -> None:
        stack, earlier = self._sculptor.stack, self._stack
        if stack == earlier:
            return
        self._stack = stack
        if not (stack and earlier and stack.base == earlier.base):
            self.sheets = {}
            if self._sheet_job:
                self._sheet_job.cancel()
                self._sheet_job = None
        self._render_next_sheet()
        self._draw()

    def _render_next_sheet(self) -> None:
        if self._stack and self._sculptor.can_preview and not self._sheet_job:
            work = partial(_with_next_sheet, self._stack, self.sheets)

            def end(outcome: Outcome["Sheets | None"]) -> None:
                if not job.cancelled:
                    self._take_sheets(outcome.value, stack)

            stack = self._stack
            self._sheet_job = job = self._workers.start(work, end)

    def _take_sheets(self, sheets: "Sheets | None", wanted_by: MorphStack) -> None:
        self._sheet_job = None
        if sheets:
            self.sheets = sheets
            self._draw()
            self.sheet_added.emit()
        if sheets or wanted_by != self._stack:
            self._render_next_sheet()

    def _draw(self) -> None:
        if self._stack and self._sculptor.shows_preview and self.sheets:
            self._drawings.submit(
                partial(jobs.previewed, self._stack, self.sheets, self._canvas.grid)
            )
        else:
            self._drawings.cancel()
            if not self._awaits_real:
                self._show(None)

    def _stay_for_real(self) -> None:
        self._covered, self._awaits_real = self._document.scene.view, self.image is not None

    def _give_way(self) -> None:
        if self._awaits_real:
            self._show(None)

    def _show(self, image: QImage | None) -> None:
        self._covered, self._awaits_real = self._document.scene.view, False
        if image is not None or self.image is not None:
            self.image = image
            self._canvas.update()

    def _paint(self, painter: QPainter, view: View) -> None:
        if self.image is not None and view == self._covered:
            painter.drawImage(self._canvas.rect(), self.image)


def _with_next_sheet(
    stack: MorphStack, sheets: "Sheets", engine: "Engine", job: Job
) -> "Sheets | None":
    """None if the stack needs no more."""
    from qtbrot.export.morph_preview import render_sheet, sheets_for  # Imports numba.

    place = next((each for each in sheets_for(stack) if each not in sheets), None)
    return place and sheets | {place: render_sheet(engine, stack.base, place, job)}
