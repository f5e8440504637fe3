"""The videos that were ordered and are not finished, on disk so that they outlive the window.

Each has a file of its own, so that two windows cannot lose each other's.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from qtbrot.errors import QtbrotError
from qtbrot.export.settings import VideoSettings
from qtbrot.files import document
from qtbrot.files.atomic import replacing
from qtbrot.files.text import read_text
from qtbrot.gui.export.orders import VideoOrder
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import data_folder
from qtbrot.scene.value import Value

_KIND = "qtbrot export"


class _Record(Value, frozen=True):
    output: str
    settings: VideoSettings
    timeline: Timeline


def remember(order: VideoOrder) -> None:
    """If this cannot be written, the export still runs; it just will not be offered again."""
    record = _Record(str(order.path), order.settings, order.timeline)
    with suppress(QtbrotError, OSError, UnicodeError):
        _folder().mkdir(parents=True, exist_ok=True)
        with replacing(_file(order.path)) as temporary:
            temporary.write_bytes(document.encode(record, _KIND).encode())


def forget(output: Path) -> None:
    """Any thread may call this."""
    with suppress(OSError):
        _file(output).unlink()


def recall() -> list[VideoOrder]:
    """By name. A record that cannot be read, as a later version's may be, is left alone."""
    orders = []
    for file in _folder().glob("[!.]*.json"):
        with suppress(QtbrotError, OSError):
            record = document.decode(read_text(file), _KIND, _Record)
            orders.append(VideoOrder(record.timeline, record.settings, Path(record.output)))
    return sorted(orders, key=lambda order: order.path)


def _folder() -> Path:
    return data_folder() / "exports"


def _file(output: Path) -> Path:
    return _folder() / f"{hashlib.sha256(os.fsencode(output)).hexdigest()[:20]}.json"
