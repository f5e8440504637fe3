"""The export dialog. It is not modal, and exports go on while it is closed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from qtbrot.errors import InputError
from qtbrot.export.settings import Kind
from qtbrot.gui.export.choices import FORMATS
from qtbrot.gui.export.exporter import Exporter
from qtbrot.gui.export.forecast import Forecast
from qtbrot.gui.export.form import ExportForm
from qtbrot.gui.export.orders import Order
from qtbrot.gui.export.queue import QueueView
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.plain import Label, confirm_replacing
from qtbrot.gui.wording import sentence

_Role = QDialogButtonBox.ButtonRole


class ExportDialog(QDialog):
    def __init__(self, document: Document, exporter: Exporter, parent: QWidget) -> None:
        super().__init__(parent)
        self._exporter = exporter
        self.setWindowTitle("Export")
        self.form = ExportForm(document)
        self.form.suggest_another_name(exporter.tickets)
        self.forecast = Forecast(self.form.setup, document, exporter)
        self.queue = QueueView(exporter, lambda order: self._submit(lambda: order))
        self.message = Label()
        self.message.setWordWrap(True)
        buttons = QDialogButtonBox()
        self.start = buttons.addButton("Export", _Role.AcceptRole)
        buttons.addButton("Close", _Role.RejectRole)
        self.start.clicked.connect(lambda: self._submit(self.form.order))
        buttons.rejected.connect(self.reject)

        self._layout = layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.addWidget(self.form)
        layout.addWidget(self.forecast)
        layout.addWidget(self.message)
        layout.addWidget(buttons)
        layout.addWidget(self.queue)  # Last, so that its growth moves no button.
        layout.addStretch()
        self.start.setDefault(True)
        self.setMinimumWidth(460)
        exporter.changed.connect(self._show_running)
        exporter.ended.connect(self._tell)
        self._show_running()

    def present(self, kind: Kind, *, dive: bool = False) -> None:
        """Come to the front, set up for a still or a video. A `dive` passes the timeline by."""
        self.form.setup.insist_on_dive(dive)
        if self.form.setup.format.kind != kind:
            self.form.choose_format(next(choice for choice in FORMATS if choice.kind == kind))
        self.show()
        self._fit_height()
        self.raise_()
        self.activateWindow()

    def event(self, event: QEvent) -> bool:
        # Qt makes room for more rows, but would leave a gap when they go.
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._fit_height()
        return super().event(event)

    def _fit_height(self) -> None:
        self._layout.activate()
        self.resize(self.width(), self._layout.totalHeightForWidth(self.width()))

    def _submit(self, make_order: Callable[[], Order]) -> None:
        try:
            order = make_order()
            self._exporter.check(order)
        except InputError as error:
            self._tell(sentence(str(error)), True)
            return
        confirm_replacing(self, order.path, partial(self._add, order))

    def _add(self, order: Order) -> None:
        self._tell("", False)
        self._exporter.add(order)
        self.form.suggest_another_name(self._exporter.tickets)

    def _show_running(self) -> None:
        self.start.setText("Add to Queue" if self._exporter.running else "Export")

    def _tell(self, message: str, failed: bool) -> None:
        self.message.say(message, "error" if failed else "")
