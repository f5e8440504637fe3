"""Cards that lie over the picture."""

from collections.abc import Callable
from itertools import count

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QWidget

from qtbrot.gui.model.history import History
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label

TOP = (0.5, 0.0)  # Anchors, as shares of the way across and down the canvas.
BOTTOM = (0.5, 1.0)
TOP_RIGHT = (1.0, 0.0)
BOTTOM_LEFT = (0.0, 1.0)

_MARGIN = 12  # Pixels between a card and the canvas's edges.
_OFFER_MS = 10_000  # Long enough to read an offer and reach its button.
_GAP = 6  # Pixels between cards that would otherwise overlap.
_SHOWINGS = count()


class FloatingCard(QFrame):
    """`anchor` says how far across and down the canvas it lies.

    It belongs to the window, so that a grab of the canvas holds only the picture. Over a narrow
    picture it overlaps the panels, to stay whole. Cards that would overlap are stacked: one in a
    corner keeps its place, and otherwise the one that was shown first.
    """

    def __init__(self, canvas: QWidget, anchor: tuple[float, float]) -> None:
        super().__init__(canvas.window())
        self.anchor, self._canvas = anchor, canvas
        self._showing: int | None = None  # While it is shown, its place in the order of showing.
        self.setObjectName("card")
        self.setStyleSheet("#card { background: palette(window); border-radius: 8px; }")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()

    def in_a_row(self, *widgets: QWidget) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(14, 8, 14, 8)
        for widget in widgets:
            row.addWidget(widget)

    def appear(self) -> None:
        """Show, at the size that the contents now need."""
        self.show()
        self.adjustSize()
        if self.hasHeightForWidth():  # Qt has wrapped the words as if the width were not fixed.
            self.resize(self.width(), self.heightForWidth(self.width()))
        self._place()

    def showEvent(self, event: QShowEvent) -> None:
        # Only while shown: a filter costs the canvas time at every paint and mouse move.
        for moving in self._followed():
            moving.installEventFilter(self)
        self._showing = next(_SHOWINGS)
        self._place()

    def hideEvent(self, event: QHideEvent) -> None:
        for moving in self._followed():
            moving.removeEventFilter(self)
        self._showing = None
        self._place()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self._place()
        return False

    def _followed(self) -> list[QWidget]:
        return list(filter(None, (self._canvas, self._canvas.parentWidget())))

    def _place(self) -> None:
        """Place all the shown cards, since each may be in another's way."""
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        cards = self.window().findChildren(FloatingCard, options=direct)
        shown = [card for card in cards if card._showing is not None]
        taken: list[QRect] = []
        for card in sorted(shown, key=lambda card: (card.anchor in (TOP, BOTTOM), card._showing)):
            card._place_clear_of(taken)
            taken.append(card.geometry())

    def _place_clear_of(self, taken: list[QRect]) -> None:
        spare, (across, down) = self._canvas.size() - self.size(), self.anchor
        x, y = spare.width() - 2 * _MARGIN, spare.height() - 2 * _MARGIN
        corner = QPoint(_MARGIN + round(x * across), _MARGIN + round(y * down))
        area = QRect(self._canvas.mapTo(self.window(), corner), self.size())
        area.moveLeft(max(min(area.x(), self.window().width() - self.width()), 0))
        while other := next(filter(area.intersects, taken), None):
            if down > 0.5:
                area.moveBottom(other.top() - _GAP)
            else:
                area.moveTop(other.bottom() + _GAP)
        self.move(area.x(), max(area.y(), 0))
        self.raise_()


class Offer(FloatingCard):
    """Says what has just been done, with one button. It goes with the next step in the history."""

    def __init__(self, canvas: QWidget, history: History) -> None:
        super().__init__(canvas, BOTTOM)
        self.words, self.button = Label(), TextButton("Undo", "Act on this message")
        self.in_a_row(self.words, self.button)
        self._act: Callable[[], object] = history.undo
        self._time_up = QTimer(self, singleShot=True, interval=_OFFER_MS)
        self._time_up.timeout.connect(self.hide)
        self.button.clicked.connect(self._take)
        history.indexChanged.connect(self.hide)
        history.announced.connect(lambda words: self.make(words, "Undo", history.undo))

    def make(self, words: str, title: str, act: Callable[[], object]) -> None:
        self._act = act
        self.words.setText(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, 560))
        self.button.setText(title)
        self.button.setAccessibleName(title)
        self.appear()
        self._time_up.start()

    def prolong(self) -> None:
        """Count its time afresh, since there is only now a picture to judge by."""
        if self.isVisible():
            self._time_up.start()

    def _take(self) -> None:
        self.hide()
        self._act()
