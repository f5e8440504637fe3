"""A slider over real numbers that groups its changes into gestures."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider

from qtbrot.gui.model.history import Burst, Gesture

_STEPS = 400  # Qt's sliders take whole numbers, and a panel's has fewer pixels than this.


class Slider(QSlider):
    """Calls `on_move` for the user's moves only, never for `show_value`.

    A press anywhere brings the handle there. Qt's own slider heeds only its thin groove.
    """

    def __init__(
        self, name: str, low: float, high: float, on_move: Callable[[float, Gesture], None]
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._low, self._step = low, (high - low) / _STEPS
        self._on_move = on_move
        self._drag, self._nudges = Gesture(), Burst()
        self._grip = 0
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setRange(0, _STEPS)
        self.setSingleStep(_STEPS // 100)
        self.setPageStep(_STEPS // 10)
        self.actionTriggered.connect(self._moved)

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            self.setValue(round((value - self._low) / self._step))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            event.ignore()
            return
        handle = self._handle()
        self._drag, self._grip = Gesture(), round(event.position().x()) - handle.left()
        self.setSliderDown(True)
        if not 0 <= self._grip < handle.width():
            self._grip = handle.width() // 2
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            left = round(event.position().x()) - self._grip
            span = self.width() - self._handle().width()
            self.setSliderPosition(QStyle.sliderValueFromPosition(0, _STEPS, left, span))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:  # The pointer is only passing over.
            event.ignore()

    def _handle(self) -> QRect:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        return self.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )

    def _moved(self) -> None:
        gesture = self._drag if self.isSliderDown() else self._nudges.gesture()
        self._on_move(self._low + self.sliderPosition() * self._step, gesture)
