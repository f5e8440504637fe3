"""The export queue as a list, with progress and the buttons to cancel, resume and remove."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from qtbrot.engine.job import Progress
from qtbrot.gui.export.exporter import Exporter, ExportState, Ticket
from qtbrot.gui.export.orders import Order
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import Label, Tone, confirm
from qtbrot.gui.wording import sentence

_ROWS_IN_SIGHT = 3  # More exports scroll, so that the list stays small.


class Row(QWidget):
    """One export. It shows only the buttons that its state allows."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        name = Label(path.name)
        name.setToolTip(str(path.parent))
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self.cancel = QPushButton("Cancel", autoDefault=False)
        self.resume = QPushButton("Resume", autoDefault=False)
        self.remove = QPushButton("Remove", autoDefault=False)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setVerticalSpacing(2)
        layout.setColumnStretch(0, 1)
        for line, widget in enumerate((name, self.meter)):
            widget.setMinimumWidth(1)  # Long words are cut short, and do not widen the dialog.
            layout.addWidget(widget, line, 0)
        for column, button in enumerate((self.cancel, self.resume, self.remove), 1):
            layout.addWidget(button, 0, column, 2, 1)

    def show_ticket(self, ticket: Ticket) -> None:
        self.cancel.setVisible(ticket.state == ExportState.RUNNING)
        self.resume.setVisible(ticket.state == ExportState.STOPPED)
        self.remove.setVisible(ticket.state != ExportState.RUNNING)
        problem = ticket.problem and sentence(ticket.problem)
        self.meter.label.setToolTip(problem)
        if ticket.state != ExportState.RUNNING:
            self.meter.show_progress(None)
        if not self.meter.bar.isVisibleTo(self):
            self.meter.label.say(
                problem or ticket.state.value, Tone.ERROR if problem else Tone.MUTED
            )


class QueueView(QScrollArea):
    """It takes no room while the queue is empty. `rows` is keyed by output."""

    def __init__(self, exporter: Exporter, resume: Callable[[Order], None]) -> None:
        super().__init__(widgetResizable=True)
        self._exporter, self._resume = exporter, resume
        self.rows: dict[Path, Row] = {}
        self.setAccessibleName("Export queue")
        self.setFrameShape(QFrame.Shape.NoFrame)
        content = QWidget()
        self._list = QVBoxLayout(content)
        self._list.setContentsMargins(0, 0, 0, 0)
        self._list.setSpacing(0)
        self._list.addStretch()
        self.setWidget(content)
        exporter.changed.connect(self._show_tickets)
        exporter.progressed.connect(self._show_progress)
        self._show_tickets()

    def _show_tickets(self) -> None:
        tickets = self._exporter.tickets
        for path in self.rows.keys() - tickets.keys():
            gone = self.rows.pop(path)
            gone.hide()
            gone.deleteLater()
        for place, (path, ticket) in enumerate(tickets.items()):
            row = self.rows.get(path) or self._add_row(path)
            self._list.removeWidget(row)
            self._list.insertWidget(place, row)
            row.show_ticket(ticket)
        heights = [row.sizeHint().height() for row in self.rows.values()]
        self.setFixedHeight(sum(heights[:_ROWS_IN_SIGHT]))
        self.setEnabled(bool(tickets))

    def _add_row(self, path: Path) -> Row:
        row = self.rows[path] = Row(path)
        row.cancel.clicked.connect(self._exporter.cancel)
        row.resume.clicked.connect(lambda: self._resume(self._exporter.tickets[path].order))
        row.remove.clicked.connect(lambda: self._remove(path))
        return row

    def _remove(self, path: Path) -> None:
        remove = partial(self._exporter.remove, path)
        if self._exporter.tickets[path].state == ExportState.STOPPED:
            confirm(self, f"Give up {path.name}, and delete the frames made so far?", remove)
        else:
            remove()

    def _show_progress(self, progress: Progress | None) -> None:
        for path, row in self.rows.items():
            ticket = self._exporter.tickets.get(path)
            if ticket and ticket.state == ExportState.RUNNING:
                row.meter.show_progress(progress)
