"""Turning the table of actions into menus, buttons and shortcuts."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton, QWidget

from qtbrot.gui import theme
from qtbrot.gui.widgets.action import Action, Area, MenuTable, plain_title

_TITLES = (
    "&File",
    "&Edit",
    "&View",
    "&Colour",
    "&Bookmarks",
    "&Timeline",
    "&Music",
    "&Window",
    "&Help",
)


class Menus(QObject):
    """Joins tables in their order. `actions` is keyed by plain title.

    `areas` are the widgets in which the actions of each Area have their keys.
    """

    def __init__(
        self,
        window: QMainWindow,
        tables: Sequence[MenuTable],
        toolbars: dict[Area, QToolBar],
        areas: dict[Area, QWidget],
    ) -> None:
        super().__init__(window)
        self._window, self.toolbars, self._areas = window, toolbars, areas
        self.table: MenuTable = {
            title: [group for table in tables for group in table.get(title, [])]
            for title in _TITLES
        }
        self._made: list[tuple[Action, QAction]] = []
        self.menus = {title: self._add_menu(title, groups) for title, groups in self.table.items()}
        self.actions = {plain_title(action.title): made for action, made in self._made}
        for toolbar in toolbars.values():
            toolbar.setIconSize(QSize(20, 20))
        self.refresh()

    def refresh(self) -> None:
        """Enable, check and name each action as its feature asks."""
        for action, made in self._made:
            _update(action, made)

    def _add_menu(self, title: str, groups: list[list[Action]]) -> QMenu:
        menu = QMenu(title, self._window)
        self._window.menuBar().addMenu(menu)
        for group in groups:
            self._add_group(menu, group)
        return menu

    def _add_group(self, menu: QMenu, group: list[Action]) -> None:
        menu.addSeparator()  # Qt hides the one at the top.
        for area in {area for action in group for area in action.buttons}:
            if self.toolbars[area].actions():
                self.toolbars[area].addSeparator()
        for action in group:
            if action.submenu:
                submenu = QMenu(action.title, menu)
                submenu.aboutToShow.connect(partial(self._fill, submenu, action.submenu))
                menu.addMenu(submenu)
                continue
            made = self._make(action, self)
            self._made.append((action, made))
            menu.addAction(self._for_menu_bar(action, made))
            if (
                Area.WINDOW in action.focus
            ):  # In full screen the menus, and their shortcuts, are gone.
                self._window.addAction(made)
            for area in action.buttons:
                _add_button(self.toolbars[area], action, made)
            # A panel's own actions are also its context menu.
            for area in {*action.focus, *action.buttons} - {Area.WINDOW}:
                self._areas[area].addAction(made)

    def _for_menu_bar(self, action: Action, made: QAction) -> QAction:
        """macOS runs the first item that has a key, wherever the focus is, so these have none."""
        if Area.WINDOW in action.focus or not self._window.menuBar().isNativeMenuBar():
            return made
        keyless = self._make(action._replace(keys=""), self)
        self._made.insert(0, (action, keyless))
        return keyless

    def _fill(self, submenu: QMenu, rows: Callable[[], list[Action]]) -> None:
        submenu.clear()
        for action in rows():
            made = self._make(action, submenu)
            _update(action, made)
            submenu.addAction(made)

    def _make(self, action: Action, owner: QObject) -> QAction:
        made = QAction(action.title, owner)
        made.setShortcuts([QKeySequence(keys) for keys in action.keys.split()])
        if Area.WINDOW not in action.focus:
            made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        if action.icon:
            made.setIcon(theme.icon(action.icon))
        shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        name = plain_title(action.title) + (f" ({shortcut})" if shortcut else "")
        made.setToolTip(f"{name}\n{action.tip}".strip())
        made.setStatusTip(action.tip)
        made.setIconText(plain_title(action.title))
        made.setCheckable(action.checked is not None)
        made.triggered.connect(partial(self._run, action))
        return made

    def _run(self, action: Action, _checked: bool = False) -> None:
        action.run()
        self.refresh()  # Qt has toggled the action, whatever came of it.


def _update(action: Action, made: QAction) -> None:
    made.setEnabled(bool(action.enabled()))
    if action.checked:
        made.setChecked(bool(action.checked()))
    if action.detail:
        made.setText(f"{action.title} {action.detail()}".strip())


def _add_button(toolbar: QToolBar, action: Action, made: QAction) -> None:
    toolbar.addAction(made)
    button = toolbar.widgetForAction(made)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action.labelled and isinstance(button, QToolButton):
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
