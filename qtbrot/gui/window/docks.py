"""The panels' places round the canvas."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

Side = Qt.DockWidgetArea


class Docks:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._homes: dict[QDockWidget, Side] = {}
        # The settings take the whole right edge; the timeline runs under bookmarks and picture.
        window.setCorner(Qt.Corner.BottomRightCorner, Side.RightDockWidgetArea)

    @property
    def toggles(self) -> list[QAction]:
        """The actions that show and hide each panel."""
        return [dock.toggleViewAction() for dock in self._homes]

    def add(self, title: str, panel: QWidget, side: Side) -> None:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(panel)
        self._homes[dock] = side
        self._window.addDockWidget(side, dock)

    def reset(self) -> None:
        """Put every panel back where it started, no larger than it needs to be."""
        for dock, side in self._homes.items():
            dock.setFloating(False)
            self._window.addDockWidget(side, dock)
            dock.show()
        docks, hints = list(self._homes), [dock.sizeHint() for dock in self._homes]
        self._window.resizeDocks(docks, [hint.width() for hint in hints], Qt.Orientation.Horizontal)
        self._window.resizeDocks(docks, [hint.height() for hint in hints], Qt.Orientation.Vertical)
