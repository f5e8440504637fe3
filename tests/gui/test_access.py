"""Everything can be reached by keyboard, says what it is, and has keys of its own."""

import re
from collections import Counter
from itertools import combinations, groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QColorDialog,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHeaderView,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QScrollBar,
    QTabBar,
    QWidget,
)

from qtbrot.gui.widgets.action import Area

_CONTROLS = QAbstractButton, QAbstractSlider, QAbstractItemView, QComboBox, QLineEdit
_QTS_DIALOGS = QColorDialog, QFileDialog, QInputDialog, QMessageBox
_QTS_OWN = *_QTS_DIALOGS, QDialogButtonBox, QComboBox, QAbstractSpinBox, QLineEdit, QTabBar


def rows(user):
    return [action for groups in user.window.menus.table.values() for g in groups for action in g]


def controls(window):
    """What takes the focus or the mouse, shown or not, less the insides of Qt's own widgets."""
    for widget in window.findChildren(QWidget):
        own = type(widget).__module__.startswith("qtbrot")
        takes_mouse = own and "mousePressEvent" in vars(type(widget))
        parents = [widget]
        while parent := parents[-1].parentWidget():
            parents.append(parent)
        if (
            (isinstance(widget, _CONTROLS) or takes_mouse or by_tab(widget))
            and not isinstance(widget, QScrollBar | QHeaderView | QScrollArea | QTabBar | QDialog)
            and not widget.focusProxy()
            and not widget.objectName().startswith("qt_")
            and not any(isinstance(parent, _QTS_OWN) for parent in parents[1:])
        ):
            yield widget


def by_tab(widget):
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def faults(window):
    for widget in controls(window):
        name = QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)
        needs = {"name": name, "tooltip": widget.toolTip(), "Tab stop": by_tab(widget)}
        if widget is window.canvas:
            del needs["tooltip"]  # It would cover the picture whenever the pointer rests.
        where = f"{type(widget).__name__} {name!r} in {type(widget.parentWidget()).__name__}"
        yield from (f"{where} has no {need}" for need, met in needs.items() if not met)


def test_every_control_of_the_window_and_its_dialogs_is_named_and_reachable(user):
    found, seen = set(), set()
    for title in "Add Key", "Add Bookmark", "Zoom In", "Add Key":
        user.window.menus.actions[title].trigger()
    # Dialogs and panels are built on demand, so everything is asked for.
    for title, action in user.window.menus.actions.items():
        if title != "Quit" and not title.endswith("Theme"):
            action.trigger()
            found.update(faults(user.window))
            for dialog in user.window.findChildren(QDialog):
                seen.add(type(dialog).__name__)
                dialog.close()
    assert {"ExportDialog", "HelpDialog"} <= seen
    assert not found, "\n".join(sorted(found))


def test_tab_goes_round_every_visible_control(user):
    user.press("K")
    wanted = {w for w in controls(user.window) if w.isVisible() and w.isEnabled()}
    for _ in range(3 * len(wanted)):
        user.press("Tab", user.window.focusWidget())
        wanted.discard(user.window.focusWidget())
    assert [widget.accessibleName() or widget.toolTip() for widget in wanted] == []


def test_tab_takes_one_panel_at_a_time_and_never_stops_out_of_sight(user):
    user.press("B")
    user.press("K")
    window = user.window
    panels = [
        window.fractal,
        window.location,
        window.colours.panel,
        window.layers.panel,
        window.colours.effects_panel,
        window.bookmarks.panel,
    ]
    panels += [window.animating.panel, user.window.menus.toolbars[Area.WINDOW]]
    visited = []
    user.press("Tab")
    while (focus := user.window.focusWidget()) is not user.canvas:
        assert user.window.rect().contains(focus.mapTo(user.window, focus.rect().center()))
        visited += [panel for panel in panels if panel.isAncestorOf(focus)]
        user.press("Tab", focus)
    assert [panel for panel, _ in groupby(visited)] == panels


def test_f6_goes_round_the_panels(user):
    user.press("K")
    user.press("F6", user.canvas)
    assert user.window.fractal.formula.hasFocus()
    visited = []
    while not user.canvas.hasFocus() and len(visited) < 20:
        visited.append(user.window.focusWidget())
        user.press("F6", visited[-1])
    assert user.canvas.hasFocus()
    assert any(map(user.window.animating.panel.isAncestorOf, visited))


def test_no_two_actions_share_a_shortcut_where_both_work(user):
    def keys(action):
        return {QKeySequence(keys).toString() for keys in action.keys.split()}

    clashes = [
        (one.title, other.title)
        for one, other in combinations(rows(user), 2)
        if keys(one) & keys(other)
        and (Area.WINDOW in one.focus + other.focus or set(one.focus) & set(other.focus))
    ]
    assert clashes == []
    assert [action.title for action in rows(user) if "" in keys(action)] == []


def test_no_two_rows_of_a_menu_share_a_mnemonic(user):
    table = user.window.menus.table
    menus = {menu: [a.title for group in groups for a in group] for menu, groups in table.items()}
    clashes = []
    for titles in list(table), *menus.values():
        letters = {title: re.findall("&(.)", title.lower()) for title in titles}
        counts = Counter(letter for found in letters.values() for letter in found)
        clashes += [title for title, found in letters.items() if found and counts[found[0]] > 1]
    assert clashes == []


def test_titles_are_unique_and_quit_comes_last(user):
    titles = Counter(action.title.replace("&", "") for action in rows(user))
    assert titles.most_common(1)[0][1] == 1
    assert user.window.menus.table["&File"][-1][-1].title == "&Quit"
