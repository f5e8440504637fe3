"""A pad in a panel, with buttons to enlarge it and to undo a zoom."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton

from qtbrot.gui import theme
from qtbrot.gui.widgets.enlarged import EnlargedWindow
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.point_pad import MovePoint, PointPad

_RESET_TIP = "Undo the pad's zoom and pan"


class EnlargeablePad(PointPad):
    def __init__(self, name: str, on_move: MovePoint, height: int) -> None:
        super().__init__(name, on_move)
        self.setFixedHeight(height)
        self.large: PointPad | None = None
        """The copy in a window of its own, once that has been asked for."""
        self._window: EnlargedWindow | None = None
        corner = QHBoxLayout(self)
        corner.setContentsMargins(1, 1, 1, 1)
        corner.setSpacing(0)
        corner.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight)
        self.reset = _button("home-outline", f"Reset the pad of {name}", _RESET_TIP)
        self.enlarge = _button("arrow-expand", f"Enlarge the pad of {name}", "Aim on a large pad")
        for button in self.reset, self.enlarge:
            corner.addWidget(button)
        self.reset.clicked.connect(self.go_home)
        self.enlarge.clicked.connect(self._show_large)
        self.view_changed.connect(self._offer_reset)
        self._offer_reset()

    def show_value(self, value: complex, middle: complex, reach: float) -> None:
        super().show_value(value, middle, reach)
        if self.large:
            self.large.show_value(value, middle, reach)

    def hideEvent(self, event: QHideEvent) -> None:
        if self._window:
            self._window.close()

    def _offer_reset(self) -> None:
        self.reset.setVisible(not self.is_at_home)

    def _show_large(self) -> None:
        if self._window is None:
            name, reset = self.accessibleName(), TextButton("Reset View", _RESET_TIP)
            self.large = PointPad(name, self._on_move)
            self.large.show_value(self._value, *self._home)
            reset.clicked.connect(self.large.go_home)
            self._window = EnlargedWindow(self, f"Parameter {name}", self.large, reset)
        self._window.appear()


def _button(icon: str, name: str, tip: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setIcon(theme.icon(icon))
    button.setAccessibleName(name)
    button.setToolTip(tip)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setCursor(Qt.CursorShape.ArrowCursor)
    return button
