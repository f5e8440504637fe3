"""Working the Layers panel as a person does."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from qtbrot.scene.colouring_catalogue import colouring_named


def open_layers(user):
    user.press("Y")
    panel = user.window.layers.panel
    user.wait(lambda: user.window.docks.is_in_front(panel))
    return panel


def add_layer(user, name=None):
    """From the menu: one of the catalogue, or with no name a typed one."""
    panel, title = user.window.layers.panel, "Typed Colouring"
    user.click(panel.add)
    user.wait(panel.menu.isVisible)
    menu = panel.menu
    if name:
        entry = colouring_named(name)
        title = entry.title
        menu = next(each for each in menu.findChildren(QMenu) if each.title() == entry.group)
    panel.menu.close()
    next(action for action in menu.actions() if action.text() == title).trigger()
    user.qtbot.wait(1)  # The panel lays itself out.


def row_place(user, row, *, on_eye=False):
    rows = user.window.layers.panel.list
    rows.scrollToItem(rows.item(row))
    middle = rows.visualItemRect(rows.item(row)).center()
    return QPoint(12, middle.y()) if on_eye else middle


def layers_of(user):
    return user.scene.colouring.layers


def parameter(user, name):
    layer = user.window.layers.selection.layer
    return next(complex(each) for each in layer.parameters if each.name == name)
