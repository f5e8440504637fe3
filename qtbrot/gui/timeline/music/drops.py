"""Sound files that are dropped on the window."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QMimeData, QMimeDatabase, QObject
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from qtbrot.files.formats import SUFFIXES


class SoundDrops(QObject):
    """Takes the drop of one sound or video file, and lets all others pass."""

    def __init__(self, window: QWidget, on_drop: Callable[[str], None]) -> None:
        super().__init__(window)
        self._on_drop = on_drop
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QDropEvent) and event.type() == QEvent.Type.Drop):
            return False
        if not (name := _sound_in(event.mimeData())):
            return False
        event.accept()
        self._on_drop(name)
        return True


def _sound_in(data: QMimeData) -> str | None:
    names = [url.toLocalFile() for url in data.urls() if url.isLocalFile()]
    if len(names) != 1 or names[0].lower().endswith(SUFFIXES):
        return None
    kind = QMimeDatabase().mimeTypeForFile(names[0]).name()
    return names[0] if kind.startswith(("audio/", "video/")) else None
