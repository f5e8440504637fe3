"""A slider over real numbers that groups its changes into gestures."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from qtbrot.gui.model.history import Burst, Gesture

_STEPS = 400


class Slider(QSlider):
    """Calls `on_move` for the user's moves only, never for `show_value`."""

    def __init__(
        self, name: str, low: float, high: float, on_move: Callable[[float, Gesture], None]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._low, self._step = low, (high - low) / _STEPS
        self._on_move = on_move
        self._drag, self._nudges = Gesture(), Burst()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setRange(0, _STEPS)
        self.setSingleStep(_STEPS // 100)
        self.setPageStep(_STEPS // 10)
        self.sliderPressed.connect(self._begin_drag)
        self.actionTriggered.connect(self._moved)

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            self.setValue(round((value - self._low) / self._step))

    def _begin_drag(self) -> None:
        self._drag = Gesture()

    def _moved(self) -> None:
        gesture = self._drag if self.isSliderDown() else self._nudges.gesture()
        self._on_move(self._low + self.sliderPosition() * self._step, gesture)
