"""Buttons that are no wider than their words."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

_PADDING = 16


class TextButton(QPushButton):
    """Enter in a neighbouring field never presses it."""

    def __init__(self, text: str, tip: str) -> None:
        super().__init__(text)
        self.setAccessibleName(text.removesuffix("…"))
        self.setToolTip(tip)
        self.setAutoDefault(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # A click leaves the keys with the picture.
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(text) + _PADDING)


def button_row(*buttons: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for button in buttons:
        row.addWidget(button)
    return row
