"""The gestures in words, for the help page and the first launch's hint."""

GESTURES = {
    "Hold the left button": "Fly in, steering with the pointer",
    "Hold the right button": "Fly out",
    "Wheel, or pinch": "Zoom about the pointer",
    "Drag, or two fingers": "Pan",
    "Ctrl+drag, or twist": "Rotate",
    "Right drag, or Shift+drag": "Zoom to a box; Esc gives it up",
    "Double click": "Zoom in",
    "Shift+double click": "Zoom out",
}

HINT = (
    "Hold the left button to fly in, and the right to fly out.\n"
    "Scroll to zoom, drag to pan, Ctrl+drag to rotate.\n"
    "A starts the autopilot. F1 lists the rest."
)
