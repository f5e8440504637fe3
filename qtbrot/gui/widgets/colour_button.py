"""Choosing a colour while the picture follows."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QColorDialog, QPushButton, QWidget

from qtbrot.gui.model.history import Gesture

OnColour = Callable[[str, Gesture], None]
"""Takes a colour as #rrggbb."""

_INSET = 5  # Pixels between a button's edge and its colour.
_DISABLED_OPACITY = 0.25


def choose_colour(parent: QWidget, before: str, on_colour: OnColour) -> None:
    """Open a dialog. Cancelling it puts the colour back, and leaves no step. Returns at once."""
    gesture, dialog = Gesture(), QColorDialog(QColor(before), parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.currentColorChanged.connect(lambda colour: on_colour(colour.name(), gesture))
    dialog.rejected.connect(lambda: on_colour(before, gesture))
    dialog.open()


class ColourButton(QPushButton):
    """Calls `on_colour` for the user's choices only, never for `show_value`."""

    def __init__(self, name: str, tip: str, on_colour: OnColour) -> None:
        super().__init__()
        self.colour, self._on_colour = "#000000", on_colour
        self.setAccessibleName(name)
        self.setToolTip(tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(self._choose)

    def show_value(self, colour: str) -> None:
        self.colour = colour
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else _DISABLED_OPACITY)
            painter.setPen(self.palette().mid().color())
            painter.setBrush(QColor(self.colour))
            area = QRectF(self.rect()).adjusted(_INSET, _INSET, -_INSET, -_INSET)
            painter.drawRoundedRect(area, 2, 2)

    def _choose(self) -> None:
        choose_colour(self.window(), self.colour, self._on_colour)
