"""Noticing that the window has turned to another project."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.model.document import Document


class ProjectWatch(QObject):
    """Undoing or redoing an Open counts. Saving under a new name does not."""

    switched = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._path = document, document.path
        document.started.connect(self._switch)
        document.file_used.connect(self._note_path)
        document.history.indexChanged.connect(self._compare_path)

    def _note_path(self) -> None:
        self._path = self._document.path

    def _compare_path(self) -> None:
        if self._document.path != self._path:
            self._switch()

    def _switch(self) -> None:
        self._note_path()
        self.switched.emit()
