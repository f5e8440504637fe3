"""The export dialog. It is not modal, and an export goes on while it is closed."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from qtbrot.engine.job import Progress
from qtbrot.errors import InputError
from qtbrot.export.settings import Kind
from qtbrot.gui.export.choices import FORMATS
from qtbrot.gui.export.exporter import Exporter
from qtbrot.gui.export.form import ExportForm
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import confirm_replacing
from qtbrot.gui.wording import sentence

_Role = QDialogButtonBox.ButtonRole


class ExportDialog(QDialog):
    def __init__(self, document: Document, exporter: Exporter, parent: QWidget) -> None:
        super().__init__(parent)
        self._exporter = exporter
        self.setWindowTitle("Export")
        self.form = ExportForm(document)
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self.meter.label.setWordWrap(True)
        buttons = QDialogButtonBox()
        self.start = buttons.addButton("Export", _Role.AcceptRole)
        self.stop = buttons.addButton("Cancel Export", _Role.ActionRole)
        buttons.addButton("Close", _Role.RejectRole)
        self.start.clicked.connect(self._check)
        self.stop.clicked.connect(exporter.cancel)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.addWidget(self.form)
        layout.addStretch()
        layout.addWidget(self.meter)
        layout.addWidget(buttons)
        self.start.setDefault(True)
        self.setMinimumWidth(460)
        exporter.progressed.connect(self._show_progress)
        exporter.ended.connect(self._tell)
        self._show_progress(None)

    def present(self, kind: Kind) -> None:
        """Come to the front, set up for a still or a video unless an export is under way."""
        if not self._exporter.running and self.form.format.value.kind != kind:
            self.form.choose_format(next(choice for choice in FORMATS if choice.kind == kind))
        self.show()
        self.raise_()
        self.activateWindow()

    def _check(self) -> None:
        try:
            order = self.form.order()
        except InputError as error:
            self._tell(sentence(str(error)), True)
            return
        confirm_replacing(self, order.path, partial(self._exporter.start, order))

    def _show_progress(self, progress: Progress | None) -> None:
        running = progress is not None
        self.meter.show_progress(progress)
        self.stop.setVisible(running)
        self.start.setEnabled(not running)
        self.form.setEnabled(not running)

    def _tell(self, message: str, failed: bool) -> None:
        self.meter.label.say(message, "error" if failed else "")
