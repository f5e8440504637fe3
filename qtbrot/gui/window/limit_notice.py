"""Says when the iteration limit is what leaves pixels black, and raises it with one click."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.widgets.text_button import TextButton
from qtbrot.gui.work.patch import Shortfall
from qtbrot.scene.scene import MAX_ITERATIONS

_GROWTH = 4


class LimitNotice(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shortfall = Shortfall(document.scene, None)
        self.words = Label()
        self.words.setMinimumWidth(1)  # It is cut short, and does not widen the window.
        self.button = TextButton("Raise Limit", "Draw with more iterations")
        self.button.clicked.connect(self._raise)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        row.addWidget(self.words)
        row.addWidget(self.button)
        document.scene_changed.connect(self._show)
        self.hide()

    def note(self, shortfall: Shortfall) -> None:
        self._shortfall = shortfall
        if limit := shortfall.limit:
            self.words.setText(f"Some black pixels may need over {limit:,} iterations")
            self.button.setToolTip(f"Draw with {self._higher(limit):,} iterations")
        self._show()

    def _show(self) -> None:
        scene, limit = self._shortfall
        can_rise = limit is not None and limit < MAX_ITERATIONS
        self.setVisible(can_rise and scene.same_counts(self._document.scene))

    def _raise(self) -> None:
        if limit := self._shortfall.limit:
            raised = self._document.scene.replace(iterations=self._higher(limit))
            self._document.set_scene(raised, "Raise Iteration Limit")

    @staticmethod
    def _higher(limit: int) -> int:
        return min(_GROWTH * limit, MAX_ITERATIONS)
