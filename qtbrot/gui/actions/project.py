"""Projects, exports, undo and the window itself."""

from functools import partial
from pathlib import Path

from qtbrot.gui import theme
from qtbrot.gui.actions.action import MAIN, Action, Menus
from qtbrot.gui.window.parts import Parts


def _recent_files(p: Parts) -> list[Action]:
    def reopen(path: Path, p: Parts) -> None:
        p.files.open(path)

    rows = [
        Action(f"&{number}  {str(path).replace('&', '&&')}", partial(reopen, path))
        for number, path in enumerate(p.preferences.recent, 1)
    ]
    clear = Action("&Clear List", lambda p: p.preferences.set("recent", []), enabled=lambda p: rows)
    return [*rows, clear]


def _theme(title: str, choice: str) -> Action:
    def choose(p: Parts) -> None:
        theme.choose(choice)
        p.preferences.set("theme", choice)

    return Action(title, choose, checked=lambda p: theme.chosen() == choice)


def _reset_layout(p: Parts) -> None:
    p.layout.set_full_screen(False)
    p.docks.reset()


# fmt: off
MENUS: Menus = {
    "&File": [
        [
            Action("&Open…", lambda p: p.files.choose_and_open(), "Ctrl+O",
                   "folder-open-outline", MAIN, tip="Open a project, a place or a palette"),
            Action("Open &Recent", lambda p: None, submenu=_recent_files),
            Action("&Save Project", lambda p: p.files.save(), "Ctrl+S",
                   "content-save-outline", MAIN, tip="Save the view and the timeline"),
            Action("Save Project &As…", lambda p: p.files.save_as(), "Ctrl+Shift+S"),
        ],
        [
            Action("Export &Picture…", lambda p: p.export_dialog.present("still"), "Ctrl+E",
                   "image-outline", MAIN, tip="Write the view as a picture, up to poster size"),
            Action("Export &Video…", lambda p: p.export_dialog.present("video"), "Ctrl+Shift+E",
                   "movie-open-outline", MAIN,
                   tip="Write the timeline, or a dive to the view, as a video"),
        ],
    ],
    "&Edit": [
        [
            Action("&Undo", lambda p: p.document.history.undo(), "Ctrl+Z", "undo", MAIN,
                   enabled=lambda p: p.document.history.canUndo()),
            Action("&Redo", lambda p: p.document.history.redo(), "Ctrl+Shift+Z Ctrl+Y", "redo",
                   MAIN, enabled=lambda p: p.document.history.canRedo()),
        ],
    ],
    "&Window": [
        [
            Action("&Full Screen", lambda p: p.layout.set_full_screen(not p.layout.full_screen),
                   "F11", "fullscreen", checked=lambda p: p.layout.full_screen,
                   tip="Give the whole screen to the picture; Esc returns"),
            Action("&Next Panel", lambda p: p.docks.focus_next(), "F6"),
            Action("&Reset Layout", _reset_layout),
        ],
        [
            _theme("&System Theme", "system"),
            _theme("&Light Theme", "light"),
            _theme("&Dark Theme", "dark"),
        ],
    ],
}
LAST: Menus = {"&File": [[Action("&Quit", lambda p: p.window.close(), "Ctrl+Q")]]}
# fmt: on
