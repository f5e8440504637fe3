"""Keeping and exchanging places."""

from qtbrot.gui.actions.action import BOOKMARKS, CANVAS, Action, Menus
from qtbrot.gui.window.parts import Parts

_PLACES = *CANVAS, *BOOKMARKS  # The timeline copies and pastes keys.


def _has_bookmark(p: Parts) -> object:
    return p.bookmarks.selected


# fmt: off
MENUS: Menus = {
    "&File": [
        [
            Action("Export &Location as .kfr…", lambda p: p.exchange.export_location()),
            Action("Export Palette as .&map…", lambda p: p.exchange.export_palette()),
        ],
    ],
    "&Edit": [
        [
            Action("&Copy Location", lambda p: p.exchange.copy_location(), "Ctrl+C", focus=_PLACES),
            Action("Copy P&icture", lambda p: p.exchange.copy_picture(), "Ctrl+Shift+C"),
            Action("&Paste Location or Palette", lambda p: p.exchange.paste(), "Ctrl+V",
                   focus=_PLACES),
        ],
    ],
    "&Bookmarks": [
        [
            Action("&Add Bookmark", lambda p: p.bookmarks.add(), "B Ctrl+D",
                   "bookmark-plus-outline", BOOKMARKS),
            Action("&Rename Bookmark", lambda p: p.bookmarks.rename(), "F2", "pencil-outline",
                   BOOKMARKS, BOOKMARKS, _has_bookmark),
            Action("Tag &Bookmark…", lambda p: p.bookmarks.tag(), "Shift+F2", "tag-outline",
                   BOOKMARKS, BOOKMARKS, _has_bookmark),
            Action("Add to &Timeline", lambda p: p.keys.add(p.bookmarks.selected), "T",
                   "movie-open-plus-outline", BOOKMARKS, enabled=_has_bookmark),
            Action("&Delete Bookmark", lambda p: p.bookmarks.delete(), "Del", "trash-can-outline",
                   BOOKMARKS, BOOKMARKS, _has_bookmark),
        ],
        [Action("&Search Bookmarks", lambda p: p.bookmarks.begin_search(), "Ctrl+F")],
        [
            Action("Import &Folder…", lambda p: p.exchange.choose_folder()),
            Action("&Import Files…", lambda p: p.exchange.choose_files()),
            Action("&Export Bookmarks…", lambda p: p.exchange.export_bookmarks(),
                   enabled=lambda p: p.library.shown),
        ],
    ],
}
# fmt: on
