"""The one table of what the user can ask for. Menus, buttons, shortcuts and help come from it."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from qtbrot.gui.model.navigator import PAN_STEP, TURN_STEP, ZOOM_STEP
from qtbrot.gui.window.help import HelpDialog
from qtbrot.gui.window.parts import Parts

Area = Literal["window", "canvas", "bookmarks", "timeline"]


class Action(NamedTuple):
    """`keys` are separated by spaces. They work only while one of `focus` has the focus.

    `buttons` names the toolbars that show it. `enabled` and `checked` are asked after each change.
    """

    title: str
    run: Callable[[Parts], object]
    keys: str = ""
    icon: str = ""
    buttons: tuple[Area, ...] = ()
    focus: tuple[Area, ...] = ("window",)
    enabled: Callable[[Parts], object] = lambda p: True
    checked: Callable[[Parts], object] | None = None


_MAIN: tuple[Area] = ("window",)
_CANVAS: tuple[Area] = ("canvas",)
_BOOKMARKS: tuple[Area] = ("bookmarks",)
_TIMELINE: tuple[Area] = ("timeline",)


def _has_bookmark(p: Parts) -> object:
    return p.bookmarks.selected


def _has_key(p: Parts) -> object:
    return p.keys.selected


def _has_keys(p: Parts) -> object:
    return p.document.timeline.keys


def _show_help(p: Parts) -> None:
    shortcuts = {
        plain_title(menu): [(a.keys, plain_title(a.title)) for group in groups for a in group]
        for menu, groups in MENUS.items()
    }
    HelpDialog(shortcuts, p.window).show()


# Menus hold groups, with a line between them. One row to an action keeps the table readable.
# fmt: off
MENUS: dict[str, list[list[Action]]] = {
    "&File": [
        [
            Action("&Open…", lambda p: p.files.choose_and_open(), "Ctrl+O",
                   "folder-open-outline", _MAIN),
            Action("&Save Project", lambda p: p.files.save(), "Ctrl+S",
                   "content-save-outline", _MAIN),
            Action("Save Project &As…", lambda p: p.files.save_as(), "Ctrl+Shift+S"),
        ],
        [
            Action("Export &Picture…", lambda p: p.export_dialog.present("still"), "Ctrl+E",
                   "image-outline", _MAIN),
            Action("Export &Video…", lambda p: p.export_dialog.present("video"), "Ctrl+Shift+E",
                   "movie-open-outline", _MAIN),
        ],
        [Action("&Quit", lambda p: p.window.close(), "Ctrl+Q")],
    ],
    "&Edit": [
        [
            Action("&Undo", lambda p: p.document.history.undo(), "Ctrl+Z", "undo", _MAIN,
                   enabled=lambda p: p.document.history.canUndo()),
            Action("&Redo", lambda p: p.document.history.redo(), "Ctrl+Shift+Z Ctrl+Y", "redo",
                   _MAIN, enabled=lambda p: p.document.history.canRedo()),
        ],
    ],
    "&View": [
        [
            Action("&Home", lambda p: p.navigator.go_home(), "H", "home-outline", _MAIN),
            Action("Zoom &In", lambda p: p.navigator.zoom(ZOOM_STEP), "+ =",
                   "magnify-plus-outline", _MAIN),
            Action("Zoom &Out", lambda p: p.navigator.zoom(1 / ZOOM_STEP), "-",
                   "magnify-minus-outline", _MAIN),
            Action("Rotate &Left", lambda p: p.navigator.rotate(-TURN_STEP), "Q",
                   "rotate-left", _MAIN),
            Action("Rotate &Right", lambda p: p.navigator.rotate(TURN_STEP), "E",
                   "rotate-right", _MAIN),
        ],
        [
            Action("Pan Left", lambda p: p.navigator.pan(-PAN_STEP, 0), "Left", focus=_CANVAS),
            Action("Pan Right", lambda p: p.navigator.pan(PAN_STEP, 0), "Right", focus=_CANVAS),
            Action("Pan Up", lambda p: p.navigator.pan(0, PAN_STEP), "Up", focus=_CANVAS),
            Action("Pan Down", lambda p: p.navigator.pan(0, -PAN_STEP), "Down", focus=_CANVAS),
        ],
        [
            Action("&Julia Set of the Centre", lambda p: p.navigator.toggle_julia(), "J",
                   checked=lambda p: p.document.scene.formula.julia),
            Action("Find &Minibrot", lambda p: p.finder.toggle(), "M", "target", _MAIN,
                   checked=lambda p: p.finder.search.aiming),
        ],
        [
            Action("&Stop", lambda p: p.stop(), "Esc", focus=_CANVAS),
            Action("Resume &Drawing", lambda p: p.renderer.resume(), "F5"),
        ],
    ],
    "&Bookmarks": [
        [
            Action("&Add Bookmark", lambda p: p.bookmarks.add(), "B Ctrl+D",
                   "bookmark-plus-outline", _BOOKMARKS),
            Action("&Rename Bookmark", lambda p: p.bookmarks.rename(), "F2", "pencil-outline",
                   _BOOKMARKS, _BOOKMARKS, _has_bookmark),
            Action("Add to &Timeline", lambda p: p.keys.add(p.bookmarks.selected), "T",
                   "movie-open-plus-outline", _BOOKMARKS, enabled=_has_bookmark),
            Action("&Delete Bookmark", lambda p: p.bookmarks.delete(), "Del", "trash-can-outline",
                   _BOOKMARKS, _BOOKMARKS, _has_bookmark),
        ],
    ],
    "&Timeline": [
        [
            Action("Pre&vious Key", lambda p: p.timeline.step(-1), "PgUp", "skip-previous",
                   _TIMELINE, enabled=_has_keys),
            Action("&Play", lambda p: p.player.toggle(), "Space", "play-pause", _TIMELINE,
                   ("canvas", "timeline"), lambda p: p.document.timeline.duration,
                   lambda p: p.player.playing),
            Action("&Next Key", lambda p: p.timeline.step(1), "PgDown", "skip-next",
                   _TIMELINE, enabled=_has_keys),
        ],
        [
            Action("&Add Key", lambda p: p.keys.add(), "K", "plus-box-outline", _TIMELINE),
            Action("&Insert Key at Playhead", lambda p: p.keys.add(time=p.player.time), "I",
                   enabled=_has_keys),
            Action("&Update Key from View", lambda p: p.keys.take_view(), "U",
                   "camera-retake-outline", _TIMELINE, enabled=_has_key),
            Action("&Delete Key", lambda p: p.keys.delete(), "Del", "trash-can-outline",
                   _TIMELINE, ("canvas", "timeline"), _has_key),
        ],
    ],
    "&Window": [
        [Action("&Reset Layout", lambda p: p.docks.reset())],
    ],
    "&Help": [
        [Action("&Mouse and Keys", _show_help, "F1", "help-circle-outline")],
    ],
}
# fmt: on


def plain_title(title: str) -> str:
    """A title without its mnemonic and ellipsis."""
    return title.replace("&", "").removesuffix("…")
