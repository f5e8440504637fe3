"""The gestures in words, and the note on them that lies over the picture until it is moved."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from qtbrot.gui.widgets.floating import BOTTOM, FloatingCard
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.wording import CTRL
from qtbrot.paths import data_folder

GESTURES = {
    "Hold the left button": "Fly in, steering with the pointer",
    "Hold the right button": "Fly out",
    "Hold the middle button, or F": "Fly in at once, however the pointer moves; with Shift, out",
    "Wheel, in flight": "Fly faster or slower",
    "Wheel, or pinch": "Zoom about the pointer",
    "Drag, or two fingers": "Pan",
    f"{CTRL}+drag, or twist": "Rotate",
    "Right drag, or Shift+drag": "Zoom to a box; Esc gives it up",
    "Double click": "Zoom in",
    "Shift+double click": "Zoom out",
}

HINT = (
    "Hold the left button to fly in, and the right to fly out.\n"
    f"Scroll to zoom, drag to pan, {CTRL}+drag to rotate.\n"
    "A starts the autopilot. F1 lists the rest."
)


class Hint(FloatingCard):
    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas, BOTTOM)
        words = Label(HINT)
        words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.in_a_row(words)
        self.setAccessibleName("How to move about")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.appear()

    @staticmethod
    def is_due() -> bool:
        with suppress(OSError):
            return not _marker().exists()
        return True

    def dismiss(self) -> None:
        """Hide, at later launches too."""
        if self.isVisible():
            self.hide()
            with suppress(OSError):  # Seeing the hint again does no harm.
                _marker().parent.mkdir(parents=True, exist_ok=True)
                _marker().touch()


def _marker() -> Path:
    return data_folder() / "hint-seen"
