"""Morph mode's card."""

from PySide6.QtWidgets import QBoxLayout, QVBoxLayout, QWidget

from qtbrot.gui.finder.search_card import WIDTH
from qtbrot.gui.widgets.floating import BOTTOM_LEFT, FloatingCard
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.meter import Meter
from qtbrot.gui.widgets.plain import Label, Tone


class MorphCard(FloatingCard):
    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas, BOTTOM_LEFT)
        self.setFixedWidth(WIDTH)
        self.message, self.forecast = Label(), Label(tone=Tone.MUTED)
        self.meter = Meter(QBoxLayout.Direction.TopToBottom)
        self.undo = TextButton("Undo", "Take back the last click")
        self.repeat = TextButton("Repeat", "Click the same spot of the new shape (Shift+D)")
        self.dive = TextButton("Dive", "Make the timeline a dive to here that pauses on each morph")
        self.dismiss = TextButton("Done", "Leave Morph mode (Esc)")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        for label in self.message, self.forecast:
            label.setWordWrap(True)
            layout.addWidget(label)
        layout.addWidget(self.meter)
        layout.addLayout(button_row(self.undo, self.repeat, self.dive, self.dismiss))
