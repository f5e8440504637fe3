"""The export dialog. It is not modal, and exports go on while it is closed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from qtbrot.errors import InputError
from qtbrot.export.settings import Kind
from qtbrot.gui.export.choices import MP4
from qtbrot.gui.export.crop_preview import CropPreview
from qtbrot.gui.export.exporter import Exporter
from qtbrot.gui.export.forecast import Forecast
from qtbrot.gui.export.form import ExportForm
from qtbrot.gui.export.habits import ExportHabits
from qtbrot.gui.export.orders import Order, StillOrder, first_file
from qtbrot.gui.export.print_frame import PrintFrame
from qtbrot.gui.export.project_watch import ProjectWatch
from qtbrot.gui.export.queue import QueueView
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.plain import Label, Tone, confirm_replacing
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import sentence

_Role = QDialogButtonBox.ButtonRole


class ExportDialog(QDialog):
    keys_wanted = Signal(object)
    """The Timeline of a dive that the user wants to edit instead of exporting."""

    def __init__(
        self,
        document: Document,
        exporter: Exporter,
        preferences: Preferences,
        habits: ExportHabits,
        frame: PrintFrame,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._exporter, self._preferences = exporter, preferences
        self._habits, self._frame = habits, frame
        self._saved: Path | None = None
        self.setWindowTitle("Export")
        self.form = ExportForm(document, preferences, habits, frame)
        self.crop = CropPreview(self.form.setup, document, exporter.workers)
        self.forecast = Forecast(self.form.setup, document, exporter)
        self.queue = QueueView(exporter, lambda order: self._submit(lambda: order))
        self.message = Label()
        self.message.setWordWrap(True)
        self.open_file = TextButton("Open", "Open the export in its usual program")
        self.show_folder = TextButton("Show in Folder", "Open the folder that holds the export")
        self.open_file.clicked.connect(lambda: self._saved and open_outside(self._saved))
        self.show_folder.clicked.connect(lambda: self._saved and open_outside(self._saved.parent))
        buttons = QDialogButtonBox()
        self.start = buttons.addButton("Export", _Role.AcceptRole)
        # Or else, once clicked, it would take Enter the next time that the dialog opens.
        buttons.addButton("Close", _Role.RejectRole).setAutoDefault(False)
        self.make_keys = buttons.addButton("Edit on Timeline", _Role.ResetRole)
        self.make_keys.setToolTip("Turn this dive into keys, to give it a title, turns or fades")
        self.make_keys.setAutoDefault(False)
        self.make_keys.clicked.connect(self._make_keys)
        self.start.clicked.connect(lambda: self._submit(self.form.order))
        buttons.rejected.connect(self.reject)

        self._layout = layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        top, result = QHBoxLayout(), button_row(self.message, self.open_file, self.show_folder)
        top.setSpacing(16)
        top.addWidget(self.form, 1, Qt.AlignmentFlag.AlignTop)
        top.addWidget(self.crop, 0, Qt.AlignmentFlag.AlignTop)
        result.setStretch(0, 1)
        layout.addLayout(top)
        layout.addWidget(self.forecast)
        layout.addLayout(result)
        layout.addWidget(buttons)
        layout.addWidget(self.queue)  # Last, so that its growth moves no button.
        layout.addStretch()
        self.start.setDefault(True)
        self.setMinimumWidth(740)
        self.form.refused.connect(lambda reason: self._tell(sentence(reason), True))
        self.form.format.activated.connect(self._hide_frame_of_video)
        self.form.setup.changed.connect(self._show_subject)
        ProjectWatch(document, self).switched.connect(self._forget_project)
        exporter.changed.connect(self._show_running)
        exporter.ended.connect(self._tell)
        exporter.saved.connect(self._offer)
        self._show_running()
        self._show_subject()
        self._tell("", False)

    def present(self, kind: Kind, *, dive: bool = False) -> None:
        """Come to the front, set up for a still or a video. A `dive` passes the timeline by."""
        if not self.isVisible():
            self._tell("", False)
        self.form.suggest_another_name(self._exporter.tickets)
        self.form.setup.insist_on_dive(dive)
        if self.form.setup.format.kind != kind:
            self.form.choose_format(self._habits.still_format if kind == "still" else MP4)
        self.show()
        self._hide_frame_of_video()
        self._fit_height()
        self.raise_()
        self.activateWindow()

    def event(self, event: QEvent) -> bool:
        # Qt makes room for more rows, but would leave a gap when they go.
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._fit_height()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter after a width only takes the number, as in any panel: the height is yet to come.
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), TextEntry)):
            super().keyPressEvent(event)

    def _show_subject(self) -> None:
        setup = self.form.setup
        self.make_keys.setVisible(setup.format.kind == "video" and setup.dives)

    def _make_keys(self) -> None:
        try:
            self.form.finish_typing()
        except InputError as error:
            self._tell(sentence(str(error)), True)
            return
        self.hide()
        self.keys_wanted.emit(self.form.setup.dive_as_film())

    def _fit_height(self) -> None:
        self._layout.activate()
        self.resize(self.width(), self._layout.totalHeightForWidth(self.width()))

    def _hide_frame_of_video(self) -> None:
        """A print's frame would hide the film's own."""
        if self.form.setup.format.kind == "video":
            self._frame.set_shown(False)

    def _forget_project(self) -> None:
        self.form.forget_project(self._exporter.tickets)
        self._tell("", False)

    def _submit(self, make_order: Callable[[], Order]) -> None:
        try:
            order = make_order()
            self._exporter.check(order)
        except InputError as error:
            self._tell(sentence(str(error)), True)
            return
        confirm_replacing(self, first_file(order), partial(self._add, order))

    def _add(self, order: Order) -> None:
        self._tell("", False)
        folder, numbered = order.path.parent, first_file(order) != order.path
        self._preferences.set("export_folder", str(folder.parent if numbered else folder))
        if isinstance(order, StillOrder):
            chosen = self.form.setup.format
            self._habits.note(chosen, format=chosen.title)
        self._exporter.add(order)
        self.form.suggest_another_name(self._exporter.tickets)

    def _show_running(self) -> None:
        self.start.setText("Add to Queue" if self._exporter.running else "Export")

    def _tell(self, message: str, failed: bool) -> None:
        self.message.say(message, Tone.ERROR if failed else Tone.PLAIN)
        self._offer(None)

    def _offer(self, file: Path | None) -> None:
        self._saved = file
        for button in self.open_file, self.show_folder:
            button.setVisible(file is not None)


def open_outside(path: Path) -> None:
    """Hand a file or a folder to the desktop."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))
