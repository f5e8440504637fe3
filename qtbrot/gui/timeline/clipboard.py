"""Keys on the system's clipboard, so that they can go from one window to another."""

from PySide6.QtGui import QGuiApplication

from qtbrot.errors import InputError
from qtbrot.files.document import decode, encode
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline

_KIND = "qtbrot keys"


def copy_keys(keys: list[Key], source: Timeline) -> None:
    """As text. A QMimeData made in Python can outlive the interpreter, and crash the exit."""
    excerpt = source.without_output().replace(keys=tuple(keys), captions=())
    QGuiApplication.clipboard().setText(encode(excerpt, _KIND))


def copied_keys() -> Timeline:
    """With their timeline's camera, colours and flow. Empty if the clipboard has anything else."""
    try:
        return decode(QGuiApplication.clipboard().text(), _KIND, Timeline)
    except InputError:
        return Timeline()
