"""An export that has been chosen. It is a snapshot, so the user can go on editing while it runs.

Videos are kept on disk until they are finished, so that they outlive the window. Each has a file
of its own, so that two windows cannot lose each other's.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.export.settings import FramePattern, VideoSettings, check_still
from qtbrot.export.video.plan import plan_video
from qtbrot.files import document
from qtbrot.files.atomic import replacing
from qtbrot.files.text import read_text
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import data_folder
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_KIND = "qtbrot export"


class StillOrder(NamedTuple):
    scene: Scene
    grid: Grid
    path: Path
    bit_depth: int = 8
    dpi: int | None = None

    def check(self) -> None:
        """Raise InputError if it cannot work."""
        check_still(self.path, self.grid, self.bit_depth)

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        """Write the file and return any notices. Blocks; not for the GUI thread."""
        from qtbrot.export.still.saving import export_still  # Imports numba.

        scene, grid, path, bit_depth, dpi = self
        return export_still(engine, scene, grid, path, job, bit_depth=bit_depth, dpi=dpi)


class VideoOrder(NamedTuple):
    """Its methods are as a StillOrder's. `on_flashing` is as in export_video."""

    timeline: Timeline
    settings: VideoSettings
    path: Path

    def check(self) -> None:
        plan_video(self.timeline, self.settings, self.path)

    def fill(
        self, engine: "Engine", job: Job, on_flashing: Callable[[str], None] | None = None
    ) -> list[str]:
        from qtbrot.export.video.saving import export_video  # Imports numba.

        return export_video(
            engine, self.timeline, self.settings, self.path, job, on_flashing=on_flashing
        )


Order = StillOrder | VideoOrder


class _Record(Value, frozen=True):
    output: str
    settings: VideoSettings
    timeline: Timeline


def first_file(order: Order) -> Path:
    """What it writes; of numbered frames, the first."""
    if isinstance(order, VideoOrder) and order.path.suffix.lower() == ".png":
        return FramePattern(order.path).path(order.settings.first_frame)
    return order.path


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
