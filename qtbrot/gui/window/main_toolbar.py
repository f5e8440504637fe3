"""The toolbar at the top of the window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolBar, QToolButton, QWidget

_LABELLED = Qt.ToolButtonStyle.ToolButtonTextBesideIcon


class MainToolbar(QToolBar):
    """Where it is too narrow, buttons lose their labels, from the right, before any is hidden."""

    def __init__(self, window: QWidget) -> None:
        super().__init__("Toolbar", window, movable=False)
        self.setObjectName("Toolbar")
        self._unlabelled: list[QToolButton] = []

    def resizeEvent(self, event: QResizeEvent) -> None:
        while self._unlabelled:
            self._unlabelled.pop().setToolButtonStyle(_LABELLED)
        for button in map(self.widgetForAction, reversed(self.actions())):
            if self.sizeHint().width() <= self.width():
                break
            if isinstance(button, QToolButton) and button.toolButtonStyle() == _LABELLED:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
                self._unlabelled.append(button)
        super().resizeEvent(event)
