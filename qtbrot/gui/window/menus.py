"""Turning the table of actions into menus, buttons and shortcuts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from qtbrot.gui import theme
from qtbrot.gui.actions.action import Action, Area, plain_title
from qtbrot.gui.actions.table import MENUS
from qtbrot.gui.window.parts import Parts

_LABELLED = "Export Picture", "Export Video", "Find Minibrot", "Gallery", "Add Key"


class Menus(QObject):
    """`actions` is keyed by plain title."""

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts.window)
        self._parts = parts
        main = QToolBar("Toolbar", parts.window, movable=False)
        main.setObjectName("Toolbar")
        parts.window.addToolBar(main)
        self.toolbars: dict[Area, QToolBar] = {
            "window": main,
            "bookmarks": parts.bookmarks.toolbar,
            "timeline": parts.timeline.toolbar,
        }
        self._areas: dict[Area, QWidget] = {
            "canvas": parts.canvas,
            "bookmarks": parts.bookmarks.cards,
            "timeline": parts.timeline.track,
        }
        self._made: list[tuple[Action, QAction]] = []
        menus = {title: self._add_menu(title, groups) for title, groups in MENUS.items()}
        menus["&Window"].addSeparator()
        menus["&Window"].addActions([main.toggleViewAction(), *parts.docks.toggles])
        self.actions = {plain_title(action.title): made for action, made in self._made}
        for toolbar in self.toolbars.values():
            toolbar.setIconSize(QSize(20, 20))
        for signal in (
            parts.document.scene_noted,
            parts.document.history.undoTextChanged,
            parts.state.changed,
            parts.keys.changed,
            parts.finder.changed,
            parts.bookmarks.selection_changed,
        ):
            signal.connect(self._refresh)
        parts.player.changed.connect(self._refresh_unless_in_motion)
        self._refresh()

    def _refresh_unless_in_motion(self) -> None:
        if not self._parts.document.in_motion:
            self._refresh()

    def _refresh(self) -> None:
        """Enable and check each action as the window's state asks."""
        for action, made in self._made:
            self._update(action, made)
        history = self._parts.document.history
        self.actions["Undo"].setText(f"&Undo {history.undoText()}".strip())
        self.actions["Redo"].setText(f"&Redo {history.redoText()}".strip())

    def _update(self, action: Action, made: QAction) -> None:
        made.setEnabled(bool(action.enabled(self._parts)))
        if action.checked:
            made.setChecked(bool(action.checked(self._parts)))

    def _add_menu(self, title: str, groups: list[list[Action]]) -> QMenu:
        menu = QMenu(title, self._parts.window)
        self._parts.window.menuBar().addMenu(menu)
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
            menu.addAction(made)
            if "window" in action.focus:  # In full screen the menus, and their shortcuts, are gone.
                self._parts.window.addAction(made)
            for area in action.buttons:
                self._add_button(self.toolbars[area], made)
            # A panel's own actions are also its context menu.
            for area in {*action.focus, *action.buttons} - {"window"}:
                self._areas[area].addAction(made)

    def _fill(self, submenu: QMenu, rows: Callable[[Parts], list[Action]]) -> None:
        submenu.clear()
        for action in rows(self._parts):
            made = self._make(action, submenu)
            self._update(action, made)
            submenu.addAction(made)

    def _make(self, action: Action, owner: QObject) -> QAction:
        made = QAction(action.title, owner)
        made.setShortcuts([QKeySequence(keys) for keys in action.keys.split()])
        if "window" not in action.focus:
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

    def _add_button(self, toolbar: QToolBar, made: QAction) -> None:
        toolbar.addAction(made)
        button = toolbar.widgetForAction(made)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if made.iconText() in _LABELLED and isinstance(button, QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _run(self, action: Action, _checked: bool = False) -> None:
        action.run(self._parts)
        self._refresh()  # Qt has toggled the action, whatever came of it.
