"""Projects, exports, undo and the window itself."""

from qtbrot.gui.actions.action import MAIN, Action, Menus

# fmt: off
MENUS: Menus = {
    "&File": [
        [
            Action("&Open…", lambda p: p.files.choose_and_open(), "Ctrl+O",
                   "folder-open-outline", MAIN),
            Action("&Save Project", lambda p: p.files.save(), "Ctrl+S",
                   "content-save-outline", MAIN),
            Action("Save Project &As…", lambda p: p.files.save_as(), "Ctrl+Shift+S"),
        ],
        [
            Action("Export &Picture…", lambda p: p.export_dialog.present("still"), "Ctrl+E",
                   "image-outline", MAIN),
            Action("Export &Video…", lambda p: p.export_dialog.present("video"), "Ctrl+Shift+E",
                   "movie-open-outline", MAIN),
        ],
        [Action("&Quit", lambda p: p.window.close(), "Ctrl+Q")],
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
        [Action("&Reset Layout", lambda p: p.docks.reset())],
    ],
}
# fmt: on
