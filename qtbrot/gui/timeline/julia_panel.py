"""The Julia map with its buttons."""

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.julia_map import JuliaMap
from qtbrot.gui.timeline.julia_paths import JuliaPaths
from qtbrot.gui.widgets.aiming import AIMING_HINT
from qtbrot.gui.widgets.enlarged import EnlargedWindow
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.work.workers import Workers


class JuliaPanel(QWidget):
    def __init__(self, document: Document, paths: JuliaPaths, workers: Workers) -> None:
        super().__init__()
        self._document, self._paths, self._workers = document, paths, workers
        self.map = JuliaMap(document, paths, workers)
        self.large_map: JuliaMap | None = None
        """The copy in a window of its own, once that has been asked for."""
        self._window: EnlargedWindow | None = None
        self.hug = TextButton("Hug the Edge", "Lead the highlighted paths along the set's edge")
        self.straighten = TextButton("Straighten", "Make the highlighted paths straight")
        self.whole = _whole_set_button(self.map)
        self.enlarge = TextButton("Enlarge", "Aim on a large map, beside the picture")
        self.hug.clicked.connect(paths.hug_edge)
        self.straighten.clicked.connect(paths.straighten)
        self.enlarge.clicked.connect(self._show_large)
        hint = Label(AIMING_HINT, Tone.MUTED)
        hint.setWordWrap(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 4, 10, 8)
        layout.addWidget(self.map, stretch=1)
        layout.addWidget(hint)
        layout.addLayout(button_row(self.whole, self.enlarge))
        layout.addLayout(button_row(self.hug, self.straighten))
        paths.keys.selection.changed.connect(self._enable)
        self._enable()

    def hideEvent(self, event: QHideEvent) -> None:
        if self._window:
            self._window.close()

    def _show_large(self) -> None:
        if not (self._window and self.large_map):
            self.large_map = large = JuliaMap(self._document, self._paths, self._workers)
            self._window = EnlargedWindow(self, "Julia Constant", large, _whole_set_button(large))
        self._window.appear()
        self.large_map.copy_view(self.map)

    def _enable(self) -> None:
        highlighted = [path for path in self._paths.all() if path.highlighted]
        self.hug.setEnabled(bool(highlighted))
        self.straighten.setEnabled(any(len(path.points) > 2 for path in highlighted))


def _whole_set_button(shown: JuliaMap) -> TextButton:
    button = TextButton("Whole Set", "Zoom the map out")
    button.clicked.connect(shown.show_whole)
    return button
