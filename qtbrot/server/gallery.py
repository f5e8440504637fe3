"""The folder of pictures that requests asked to keep."""

import hashlib
import threading
from http import HTTPStatus
from pathlib import Path

from qtbrot.errors import QtbrotError
from qtbrot.export.maker.settings import MakerSettings
from qtbrot.files.atomic import replacing
from qtbrot.scene.numbers import format_decimal
from qtbrot.server.limits import RefusedError

_LONGEST_NUMBER = 24
_BLOCK_BYTES = 4096  # What even the smallest file takes of a disk.


def name_for(settings: MakerSettings, suffix: str, data: bytes) -> str:
    """A name made of parsed numbers alone. Its digest parts pictures that they would not."""
    numbers = {
        "i": str(settings.iterations),
        "t": f"{settings.threshold:g}",
        "z": format_decimal(settings.zoom),
        "x": format_decimal(settings.offset_x),
        "y": format_decimal(settings.offset_y),
        "h": f"{settings.hue:g}",
    }
    parts = "_".join(f"{key}={_abridged(text)}" for key, text in numbers.items())
    size = f"{settings.grid.width}x{settings.grid.height}"
    return f"mandelbrot_{size}_{parts}_{hashlib.sha256(data).hexdigest()[:12]}{suffix}"


def _abridged(number: str) -> str:
    mantissa, e, exponent = number.partition("e")
    return mantissa[:_LONGEST_NUMBER] + e + exponent


class Gallery:
    """Saves into one folder, made when first needed, until it is full. Any thread may call it."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self._folder, self._most_bytes = folder, most_bytes
        self._lock = threading.Lock()

    def save(self, name: str, data: bytes) -> None:
        """Raises RefusedError, whose text tells a client nothing of the server's paths."""
        try:
            with self._lock:
                self._folder.mkdir(parents=True, exist_ok=True)
                others = (path for path in self._folder.glob("mandelbrot_*") if path.name != name)
                used = sum(max(path.lstat().st_size, _BLOCK_BYTES) for path in others)
                if used + len(data) <= self._most_bytes:
                    with replacing(self._folder / name) as temporary:
                        temporary.write_bytes(data)
                    return
        except (OSError, QtbrotError) as error:
            reason = "the picture could not be saved"
            raise RefusedError(HTTPStatus.INTERNAL_SERVER_ERROR, reason) from error
        raise RefusedError(HTTPStatus.INSUFFICIENT_STORAGE, "the folder of saved pictures is full")
