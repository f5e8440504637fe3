"""Keeping and exchanging places."""

from qtbrot.gui.actions.action import BOOKMARKS, Action, Menus
from qtbrot.gui.window.parts import Parts


def _has_bookmark(p: Parts) -> object:
    return p.bookmarks.selected


# fmt: off
MENUS: Menus = {
    "&Bookmarks": [
        [
            Action("&Add Bookmark", lambda p: p.bookmarks.add(), "B Ctrl+D",
                   "bookmark-plus-outline", BOOKMARKS),
            Action("&Rename Bookmark", lambda p: p.bookmarks.rename(), "F2", "pencil-outline",
                   BOOKMARKS, BOOKMARKS, _has_bookmark),
            Action("Add to &Timeline", lambda p: p.keys.add(p.bookmarks.selected), "T",
                   "movie-open-plus-outline", BOOKMARKS, enabled=_has_bookmark),
            Action("&Delete Bookmark", lambda p: p.bookmarks.delete(), "Del", "trash-can-outline",
                   BOOKMARKS, BOOKMARKS, _has_bookmark),
        ],
    ],
}
# fmt: on
