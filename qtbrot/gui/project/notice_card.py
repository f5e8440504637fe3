"""The card over the picture that lists what was left out of a file, until it is dismissed."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from qtbrot.gui.widgets.floating import FloatingCard
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.wording import sentence

_ANCHOR = (1.0, 0.12)  # On the right, away from a list of entries and below the cards at the top.
_WIDTH = 380  # Pixels, for lines that are easy to read.
_MOST_HEIGHT = 240  # Pixels. Longer notices scroll, so that the picture stays in sight.


class NoticeCard(FloatingCard):
    """It has a paragraph for each source, the latest first."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas, _ANCHOR)
        self._paragraphs: dict[str, str] = {}
        self.words = Label()
        self.words.setWordWrap(True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.words.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scrolling = QScrollArea(widgetResizable=True)
        self._scrolling.setWidget(self.words)
        self._scrolling.setFrameShape(QFrame.Shape.NoFrame)
        self._scrolling.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.dismiss = TextButton("Dismiss", "Put these notices away")
        self.dismiss.clicked.connect(self._clear)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 8)
        layout.addWidget(self._scrolling)
        layout.addWidget(self.dismiss, alignment=Qt.AlignmentFlag.AlignRight)

    def note(self, source: str, title: str, notices: Sequence[str]) -> None:
        """These replace the source's earlier ones, as when another of a file's entries opens."""
        self._paragraphs.pop(source, None)
        if notices:
            lines = (f"\N{BULLET} {sentence(each)}" for each in notices)
            self._paragraphs[source] = "\n".join([title, *lines])
        self._show()

    def _clear(self) -> None:
        self._paragraphs.clear()
        self._show()

    def _show(self) -> None:
        if not self._paragraphs:
            self.hide()
            return
        self.words.setText("\n\n".join(reversed(self._paragraphs.values())))
        self._scrolling.setFixedSize(_WIDTH, min(self.words.heightForWidth(_WIDTH), _MOST_HEIGHT))
        self._scrolling.verticalScrollBar().setValue(0)
        self.appear()
