"""The main window: its title and menus, and what happens on closing."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow

from qtbrot.files.project import Project
from qtbrot.gui.widgets.plain import confirm, warn
from qtbrot.gui.window.menus import Menus
from qtbrot.gui.window.parts import Parts

_LARGEST_START = QSize(1760, 1000)
_SCREEN_SHARE = 0.95


class MainWindow(QMainWindow):
    leaving = Signal()
    """All that must be kept is on disk, and only stopping the work is left."""

    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        self.parts = parts = Parts(self)
        self.menus = Menus(parts)
        parts.docks.order_tabs(self.menus.toolbars["window"])
        # Toolbars know their least size only once they have been laid out.
        QTimer.singleShot(0, self, partial(parts.docks.make_room, parts.timeline, parts.fractal))
        parts.document.timeline_changed.connect(self._show_title)
        parts.document.file_changed.connect(self._show_title)
        self._show_title()
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() * _SCREEN_SHARE).boundedTo(_LARGEST_START))
        parts.canvas.setFocus()
        if parts.library.problems:
            QTimer.singleShot(0, self, partial(warn, self, "\n".join(parts.library.problems)))

    def resume(self, opened: tuple[Project, Path] | None = None) -> None:
        """Before showing: take up the last layout, and the last view unless a file was opened."""
        parts = self.parts
        parts.layout.restore()
        if opened:
            parts.document.load(*opened)
        else:
            parts.autosave.restore_view()
        parts.document.history.clear()
        QTimer.singleShot(0, self, parts.autosave.offer_recovery)

    def focusNextPrevChild(self, next: bool) -> bool:
        moved = super().focusNextPrevChild(next)
        self.parts.docks.reveal_focus()  # To Qt, a panel behind a tab is as visible as any.
        return moved

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # As a shortcut of the whole window, Esc would be taken from fields that have a use for it.
        if event.key() == Qt.Key.Key_Escape:
            self.parts.stop()
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        parts = self.parts
        if self._may_close or not (parts.document.modified or parts.exporter.running):
            parts.layout.remember()
            parts.autosave.finish()
            self.leaving.emit()
            parts.close()
            return
        event.ignore()
        protect_changes = partial(parts.files.protect_changes, self._close_anyway)
        if parts.exporter.running:
            confirm(
                self,
                "An export is under way. Stop it and quit? A video can be resumed later.",
                protect_changes,
            )
        else:
            protect_changes()

    def _close_anyway(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)  # Once the dialog that asked has gone.

    def _show_title(self) -> None:
        document = self.parts.document
        name = document.path.name if document.path else "Untitled"
        # Qt shows [*] as the mark of unsaved changes, and a doubled one as itself.
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] \N{EN DASH} qtbrot")
        self.setWindowModified(document.modified)
