"""The gestures that the Julia map and the pads for complex parameters share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QInputEvent, QKeyEvent, QWheelEvent

from qtbrot.gui.model.navigator import ZOOM_STEP

AIMING_HINT = "The wheel zooms, a right drag pans, and Shift aims finely."

_FINE = 0.1  # The share of a motion that is followed while Shift is held.
_NOTCH = 120  # In Qt's eighths of a degree.
_MOST_NOTCHES = 10  # In one event, so that a wild report cannot overflow the zoom.
_ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}


def motion_share(event: QInputEvent) -> float:
    """How much of the pointer's motion, or of a key's step, the point follows."""
    return _FINE if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1.0


def arrow_step(event: QKeyEvent) -> complex:
    """In steps rightwards and upwards. It is 0 for any other key."""
    return _ARROWS.get(Qt.Key(event.key()), 0) * motion_share(event)


def wheel_zoom(event: QWheelEvent) -> float:
    """The magnification that a turn of the wheel asks for."""
    notches = min(max(event.angleDelta().y() / _NOTCH, -_MOST_NOTCHES), _MOST_NOTCHES)
    return float(ZOOM_STEP**notches)
