"""A row of the table of actions."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from qtbrot.gui.window.parts import Parts

Area = Literal["window", "canvas", "bookmarks", "timeline"]


class Action(NamedTuple):
    """`keys` are separated by spaces. They work only while one of `focus` has the focus.

    `buttons` names the toolbars that show it. `enabled` and `checked` are asked after each change.
    `tip` says what it does, where the title alone would not.
    A row with a `submenu` is never run itself; its rows are asked for each time that it opens.
    """

    title: str
    run: Callable[[Parts], object]
    keys: str = ""
    icon: str = ""
    buttons: tuple[Area, ...] = ()
    focus: tuple[Area, ...] = ("window",)
    enabled: Callable[[Parts], object] = lambda p: True
    checked: Callable[[Parts], object] | None = None
    submenu: "Callable[[Parts], list[Action]] | None" = None
    tip: str = ""


MAIN: tuple[Area] = ("window",)
CANVAS: tuple[Area] = ("canvas",)
BOOKMARKS: tuple[Area] = ("bookmarks",)
TIMELINE: tuple[Area] = ("timeline",)

Menus = dict[str, list[list[Action]]]
"""Menus hold groups, with a line between them. One row to an action keeps a table readable."""


def plain_title(title: str) -> str:
    """A title without its mnemonic and ellipsis."""
    return title.replace("&", "").removesuffix("…")
