"""Keys on the system's clipboard, so that they can go from one window to another."""

from contextlib import suppress

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline

_KIND = "qtbrot keys"
_MIME_TYPE = "application/x-qtbrot-keys"


def copy_keys(keys: list[Key]) -> None:
    data = QMimeData()
    data.setData(_MIME_TYPE, document.encode(Timeline(tuple(keys)), _KIND).encode())
    QGuiApplication.clipboard().setMimeData(data)


def copied_keys() -> list[Key]:
    """In order of time. There are none if the clipboard holds anything else."""
    data = QGuiApplication.clipboard().mimeData()
    if data and data.hasFormat(_MIME_TYPE):
        with suppress(InputError, UnicodeError):
            text = bytes(data.data(_MIME_TYPE).data()).decode()
            return list(document.decode(text, _KIND, Timeline).keys)
    return []
