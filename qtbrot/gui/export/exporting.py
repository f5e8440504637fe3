"""The ways into the export dialog, and the news from its queue."""

from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from qtbrot.export.video.segments import segments_folder
from qtbrot.gui.export.dialog import ExportDialog, open_outside
from qtbrot.gui.export.exporter import Exporter, ExportState
from qtbrot.gui.export.habits import ExportHabits
from qtbrot.gui.export.orders import Order
from qtbrot.gui.export.print_frame import PrintFrame
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.plain import Button, ask, warn
from qtbrot.gui.work.workers import Workers


class Exporting(Feature):
    keys_wanted = Signal(object)
    """As the dialog's."""

    def __init__(
        self, document: Document, workers: Workers, preferences: Preferences, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._preferences, self._window = document, preferences, window
        self.exporter = Exporter(workers, self)
        self.exporter.ended.connect(self._report)
        self.exporter.saved.connect(self._offer)
        self.exporter.flashed.connect(self._warn_of_flashes)
        self._habits = ExportHabits(preferences, self)
        self.frame = PrintFrame(self._habits, self)
        self.frame.changed.connect(self.changed)
        if self.exporter.tickets:
            unfinished = "A video is unfinished. Choose Export Video to resume it."
            QTimer.singleShot(0, self, partial(self.told.emit, unfinished))

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&File": [[
            Action("Export &Picture…", lambda: self.dialog.present("still"), "Ctrl+E",
                   "image-outline", MAIN, labelled=True,
                   tip="Write the view as a picture, up to poster size"),
            Action("Export &Video…", self.export_video, "Ctrl+Shift+E",
                   "movie-open-outline", MAIN, labelled=True,
                   tip="Write the timeline, or a dive to the view, as a video"),
            Action("Make a &Zoom Video to Here…", lambda: self.dialog.present("video", dive=True),
                   "Ctrl+Shift+D", "movie-play-outline", MAIN,
                   tip="Export a dive from the whole fractal to this view"),
            Action("Show Print &Frame", lambda: self.frame.set_shown(not self.frame.is_shown),
                   checked=lambda: self.frame.is_shown,
                   tip="Shade what a picture of the size last chosen would leave out"),
        ]]}
        # fmt: on

    @cached_property
    def dialog(self) -> ExportDialog:
        dialog = ExportDialog(
            self._document, self.exporter, self._preferences, self._habits, self.frame, self._window
        )
        dialog.keys_wanted.connect(self.keys_wanted)
        return dialog

    def _warn_of_flashes(self, order: Order, warning: str) -> None:
        def answered(answer: Button) -> None:
            ticket = self.exporter.tickets.get(order.path)
            if not ticket or (ticket.order, ticket.state) != (order, ExportState.STOPPED):
                return  # It has been dealt with in the queue meanwhile.
            if answer == Button.Yes:
                self.exporter.add_despite_flashes(order)
            elif not segments_folder(order.path).exists():  # Earlier frames are worth keeping.
                self.exporter.remove(order.path)
                self.dialog.form.suggest_another_name(self.exporter.tickets)

        parent = self.dialog if self.dialog.isVisible() else self._window
        question = f"{warning}\n\nExport {order.path.name} all the same?"
        ask(parent, question, Button.Yes, answered, {Button.Yes: "Export"}, Button.Cancel)

    def export_video(self) -> None:
        self.dialog.present("video")

    def _offer(self, file: Path) -> None:
        if not self.dialog.isVisible():
            self.offered.emit(f"Saved {file.name}.", "Open", partial(open_outside, file))

    def _report(self, message: str, failed: bool) -> None:
        self.told.emit(message)
        if failed and not self.dialog.isVisible():
            warn(self._window, message)
