"""What a feature offers the user. Menus, buttons, shortcuts and help all come from its actions."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal


class Area(Enum):
    """A part of the window that can have the focus, or a toolbar."""

    WINDOW = auto()
    CANVAS = auto()
    BOOKMARKS = auto()
    TIMELINE = auto()


MAIN = (Area.WINDOW,)
CANVAS = (Area.CANVAS,)
BOOKMARKS = (Area.BOOKMARKS,)
TIMELINE = (Area.TIMELINE,)


class Action(NamedTuple):
    """`keys` are separated by spaces. They work only while one of `focus` has the focus.

    `buttons` names the toolbars that show it, with its title if it is `labelled`. `enabled`,
    `checked` and `detail`, which follows the title, are asked after each change.
    `tip` says what it does, where the title alone would not.
    A row with a `submenu` is never run itself; its rows are asked for each time that it opens.
    """

    title: str
    run: Callable[[], object]
    keys: str = ""
    icon: str = ""
    buttons: tuple[Area, ...] = ()
    focus: tuple[Area, ...] = MAIN
    enabled: Callable[[], object] = lambda: True
    checked: Callable[[], object] | None = None
    detail: Callable[[], str] | None = None
    submenu: "Callable[[], list[Action]] | None" = None
    tip: str = ""
    labelled: bool = False


MenuTable = dict[str, list[list[Action]]]
"""Menus hold groups, with a line between them."""


class Feature(QObject):
    """It is handed what it uses, and knows nothing of the other features."""

    changed = Signal()
    """One of its actions may now be enabled or checked differently."""
    told = Signal(str)
    """A line for the status bar."""
    offered = Signal(str, str, object)
    """A line to show over the picture, with the title of a button and what that calls."""
    wanted = Signal(object)
    """One of its panels has come into use, and should be in sight."""

    def menus(self) -> MenuTable:
        raise NotImplementedError


def plain_title(title: str) -> str:
    """A title without its mnemonic and ellipsis."""
    return title.replace("&", "").removesuffix("…")
