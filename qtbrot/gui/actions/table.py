"""The one table of actions. Menus, buttons, shortcuts and help come from it."""

from qtbrot.gui.actions import looks, places, project, timeline, view
from qtbrot.gui.actions.action import Action, Menus, plain_title
from qtbrot.gui.window.help import HelpDialog
from qtbrot.gui.window.parts import Parts

_TITLES = "&File", "&Edit", "&View", "&Colour", "&Bookmarks", "&Timeline", "&Window", "&Help"


def _show_help(p: Parts) -> None:
    shortcuts = {
        plain_title(menu): [(a.keys, plain_title(a.title)) for group in groups for a in group]
        for menu, groups in MENUS.items()
    }
    HelpDialog(shortcuts, p.window).show()


_HELP: Menus = {"&Help": [[Action("&Mouse and Keys", _show_help, "F1", "help-circle-outline")]]}
_TOPICS = project.MENUS, view.MENUS, looks.MENUS, places.MENUS, timeline.MENUS, _HELP

MENUS: Menus = {
    title: groups
    for title in _TITLES
    if (groups := [group for topic in (*_TOPICS, project.LAST) for group in topic.get(title, [])])
}
