"""The window's size and arrangement: remembering them, and setting them aside for full screen."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar

from qtbrot.gui import theme
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.theme import ThemeChoice
from qtbrot.gui.widgets.action import Action, Feature, MenuTable
from qtbrot.gui.window.docks import Docks


class Arrangement(Feature):
    def __init__(self, window: QMainWindow, docks: Docks, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._docks, self._preferences = window, docks, preferences
        self._windowed: tuple[QByteArray, QByteArray] | None = None

    def menus(self) -> MenuTable:
        themes = {
            ThemeChoice.SYSTEM: "&System Theme",
            ThemeChoice.LIGHT: "&Light Theme",
            ThemeChoice.DARK: "&Dark Theme",
        }
        # fmt: off
        return {"&Window": [
            [
                Action("&Full Screen", lambda: self.set_full_screen(not self.full_screen), "F11",
                       "fullscreen", checked=lambda: self.full_screen,
                       tip="Give the whole screen to the picture; Esc returns"),
                Action("&Next Panel", self._docks.focus_next, "F6"),
                Action("&Reset Layout", self._reset),
            ],
            [self._theme_action(choice, title) for choice, title in themes.items()],
        ]}
        # fmt: on

    @property
    def full_screen(self) -> bool:
        return self._windowed is not None

    def restore(self) -> None:
        self._window.restoreGeometry(self._preferences.blob("geometry"))
        # The desktop's own full screen is not kept: the window would have no way out of it.
        self._window.setWindowState(self._window.windowState() & ~Qt.WindowState.WindowFullScreen)
        self._docks.restore(self._preferences.blob("panels"))
        self._docks.put_away_unused()

    def remember(self) -> None:
        geometry, panels = self._windowed or self._snapshot()
        self._preferences.set("geometry", geometry)
        self._preferences.set("panels", panels)

    def set_full_screen(self, wanted: bool) -> None:
        """Give the whole screen to the picture, or put everything back."""
        if wanted == self.full_screen:
            return
        window, flag = self._window, Qt.WindowState.WindowFullScreen
        windowed, self._windowed = self._windowed, self._snapshot() if wanted else None
        window.menuBar().setVisible(not wanted)
        window.statusBar().setVisible(not wanted)
        if windowed:
            window.setWindowState(window.windowState() & ~flag)
            window.restoreState(windowed[1])
        else:
            for child in window.children():
                if isinstance(child, QDockWidget | QToolBar):
                    child.hide()
            window.setWindowState(window.windowState() | flag)
        if picture := window.centralWidget():
            picture.setFocus()
        self.changed.emit()

    def _reset(self) -> None:
        self.set_full_screen(False)
        self._docks.reset()

    def _theme_action(self, choice: ThemeChoice, title: str) -> Action:
        def choose() -> None:
            theme.choose(choice)
            self._preferences.set("theme", choice.value)

        return Action(title, choose, checked=lambda: theme.chosen() == choice)

    def _snapshot(self) -> tuple[QByteArray, QByteArray]:
        return self._window.saveGeometry(), self._window.saveState()
