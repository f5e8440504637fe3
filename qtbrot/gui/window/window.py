"""The main window: its title, its own actions, and what happens on starting and closing."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QChildEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QTabBar

from qtbrot.files.project import Project
from qtbrot.gui.widgets.action import CANVAS, Action, MenuTable
from qtbrot.gui.widgets.plain import confirm
from qtbrot.gui.window.assembly import Assembly
from qtbrot.gui.window.help import HelpDialog
from qtbrot.gui.window.manual import ManualDialog, show_about
from qtbrot.gui.wording import DELETE_KEYS

# Pixels. On a large screen, a larger first window would only draw more slowly.
_LARGEST_START = QSize(1760, 1000)
_SCREEN_SHARE = 0.95  # Of each side of a smaller screen, which leaves room for the window's frame.


class MainWindow(Assembly):
    leaving = Signal()
    """All that must be kept is on disk, and only stopping the work is left."""

    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        self.menus = self.make_menus(self._own_actions())
        # Toolbars know their least size only once they have been laid out.
        make_room = partial(self.docks.make_room, self.animating.panel, self.fractal)
        QTimer.singleShot(0, self, make_room)
        self.document.timeline_changed.connect(self._show_title)
        self.document.file_changed.connect(self._show_title)
        self._show_title()
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() * _SCREEN_SHARE).boundedTo(_LARGEST_START))
        self.canvas.setFocus()

    def resume(self, opened: tuple[Project, Path] | None = None) -> None:
        """Before showing: take up the last layout, and the last work unless a file was opened."""
        if opened:
            self.document.load(*opened)
        else:
            self.autosave.restore()
        self.document.history.clear()
        self.arrangement.restore()
        QTimer.singleShot(0, self, self.autosave.offer_recovery)

    def stop(self) -> None:
        """Close a tool, or else leave full screen, or else give up the picture being drawn."""
        if self.tools.open:
            self.tools.close()
        elif self.arrangement.full_screen:
            self.arrangement.set_full_screen(False)
        else:
            self.renderer.pause()
            self.thumbnails.skip(self.document.scene)
            self.layers.thumbnails.cancel()
            self.looks.previews.stop()

    def shut_down(self) -> None:
        """Stop all work, for good."""
        self.animating.player.pause()
        self.autosave.close()
        self.renderer.clear()
        self.workers.close()
        # The stack announces its own emptying from its destructor, when it can no longer be asked.
        self.document.history.blockSignals(True)

    def childEvent(self, event: QChildEvent) -> None:
        # Where many panels share a place, Qt would cut each one's title to a letter.
        if event.polished() and isinstance(tabs := event.child(), QTabBar):
            tabs.setElideMode(Qt.TextElideMode.ElideNone)
        super().childEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        moved = super().focusNextPrevChild(next)
        while moved and self.docks.is_spare(self.focusWidget()):
            moved = super().focusNextPrevChild(next)
        self.docks.reveal_focus()  # To Qt, a panel behind a tab is as visible as any.
        return moved

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # As a shortcut of the whole window, Esc would be taken from fields that have a use for it.
        if event.key() == Qt.Key.Key_Escape:
            self.stop()
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._may_close or not (self.document.modified or self.exporting.exporter.running):
            self.arrangement.remember()
            self.formulas.editor.set_draft_aside()
            self.autosave.finish()
            self.leaving.emit()
            self.shut_down()
            return
        event.ignore()
        protect_changes = partial(self.files.protect_changes, self._close_anyway)
        if self.exporting.exporter.running:
            confirm(
                self,
                "An export is under way. Stop it and quit? A video can be resumed later.",
                protect_changes,
            )
        else:
            protect_changes()

    def _own_actions(self) -> MenuTable:
        def show_help() -> None:
            HelpDialog(self.menus.table, self).show()

        # fmt: off
        return {
            "&File": [[Action("&Quit", self.close, "Ctrl+Q")]],
            "&Edit": [[
                Action("&Delete", self._delete, DELETE_KEYS, "trash-can-outline",
                       tip="Delete the highlighted keys, caption, marker, pulse or bookmark"),
                Action("Re&name", self._rename, "F2",
                       tip="Edit the highlighted bookmark's name or caption's text"),
            ]],
            "&View": [[
                Action("&Stop", self.stop, "Esc", focus=CANVAS),
                Action("Resume &Drawing", self.renderer.resume, "F5"),
            ]],
            "&Help": [[
                Action("Ma&nual", lambda: ManualDialog(self).show(), "Shift+F1", "book-outline"),
                Action("&Mouse and Keys", show_help, "F1", "help-circle-outline"),
                Action("&About qtbrot", partial(show_about, self)),
            ]],
        }
        # fmt: on

    def _delete(self) -> None:
        if self.bookmarks.panel.selected:
            self.bookmarks.panel.delete()
        elif not (self.scoring.editor.delete() or self.animating.delete()):
            self.status.tell("Nothing is highlighted, so nothing was deleted.")

    def _rename(self) -> None:
        if self.bookmarks.panel.selected:
            self.bookmarks.rename()
        elif not self.animating.edit_caption():
            self.status.tell("Highlight a bookmark or a caption to rename it.")

    def _close_anyway(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)  # Once the dialog that asked has gone.

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else "Untitled"
        # Qt shows [*] as the mark of unsaved changes, and a doubled one as itself.
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] \N{EN DASH} qtbrot")
        self.setWindowModified(document.modified)
