"""The card of a search: its hint, its progress or its error."""

from typing import Any

from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QVBoxLayout, QWidget

from qtbrot.gui.finder.search import ClickSearch
from qtbrot.gui.widgets.floating import BOTTOM_LEFT, FloatingCard
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence

WIDTH = 300
"""Pixels. It is fixed, so that a card does not jump as its words change."""


class SearchCard(FloatingCard):
    """It keeps to one corner with its buttons last, so that they stay under the pointer."""

    def __init__(self, search: ClickSearch[Any], hint: str, canvas: QWidget) -> None:
        super().__init__(canvas, BOTTOM_LEFT)
        self._search, self._hint = search, hint
        self.setFixedWidth(WIDTH)
        self.message = Label()
        self.message.setWordWrap(True)
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self.dismiss = TextButton("Cancel", "Put this away (Esc)")
        self.dismiss.clicked.connect(search.close)
        self._buttons = QHBoxLayout()
        self._buttons.addStretch()
        self._buttons.addWidget(self.dismiss)
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(14, 12, 14, 12)
        self._rows.addWidget(self.message)
        self._rows.addWidget(self.meter)
        self._rows.addLayout(self._buttons)
        search.changed.connect(self._show_search)

    def _show_search(self) -> None:
        state, is_open = self._search.search, self._search.open
        if state.aiming or (not is_open and self.isAncestorOf(self.window().focusWidget())):
            self._canvas.setFocus()
        if state.error:
            self.message.say(sentence(state.error), Tone.ERROR)
        else:
            self.message.say(self._hint, Tone.PLAIN)
        self.message.setVisible(bool(state.aiming or state.error))
        self.meter.show_progress(state.progress)
        self.meter.setVisible(state.progress is not None)
        self.dismiss.setText("Cancel" if state.aiming or state.progress else "Close")
        if is_open:
            self.appear()
        else:
            self.hide()
