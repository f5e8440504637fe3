"""The status bar: messages, the pointer's position, zoom and progress."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QStatusBar

from qtbrot.engine.job import Progress
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import point_text, zoom_text
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

_MESSAGE_MS = 6000  # Long enough to read a line.
_METER_MS = 250  # Quicker work would only make the meter flicker, and be slowed by that.
_HINT = "Scroll to zoom, drag to pan. F1 lists the rest."


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._rendering: Progress | None = None
        self._exporting: Progress | None = None
        self._meter_due = QTimer(self, singleShot=True, interval=_METER_MS)
        self._meter_due.timeout.connect(self._show_progress)
        self.pointer = Label(_HINT, Tone.MUTED)
        self.zoom = Label(tone=Tone.MUTED)
        self.limit = Label(tone=Tone.ERROR)
        self.meter = Meter(QBoxLayout.Direction.LeftToRight)
        self.meter.bar.setFixedWidth(110)
        # Or it would spread into the room that the pointer's label gives up to a message.
        self.meter.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        # A long position is cut short, and does not widen the window.
        self.pointer.setMinimumWidth(1)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 8, 0)
        self.addWidget(self.pointer, 1)
        self.addPermanentWidget(self.limit)
        self.addPermanentWidget(self.meter)
        self.addPermanentWidget(self.zoom)
        self.zoom.setIndent(10)
        document.scene_noted.connect(self._show_zoom)
        self._show_zoom(document.scene)

    def tell(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MS)

    def show_pointer(self, point: Point | None) -> None:
        self.pointer.setText(point_text(point, self._document.scene.view) if point else _HINT)

    def show_rendering(self, progress: Progress | None) -> None:
        self._rendering = progress
        self._note_progress()

    def show_exporting(self, progress: Progress | None) -> None:
        self._exporting = progress and progress._replace(stage=f"Export: {progress.stage}")
        self._note_progress()

    def _note_progress(self) -> None:
        if not (self._exporting or self._rendering):
            self._meter_due.stop()
            self._show_progress()
        elif not self._meter_due.isActive():
            self._meter_due.start()

    def _show_progress(self) -> None:
        self.meter.show_progress(self._exporting or self._rendering)

    def _show_zoom(self, scene: Scene) -> None:
        self.zoom.setText(f"Zoom {zoom_text(scene.view.zoom)}")
        self.limit.setText(scene.precision_notice or "")
