"""An export that has been chosen and checked. Making one raises InputError if it cannot work."""

from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from qtbrot.engine.job import Job
from qtbrot.export.plan import plan_video
from qtbrot.export.settings import VideoSettings, check_output
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


class Order(Protocol):
    """It holds a snapshot, so the user can go on editing while it runs."""

    path: Path

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        """Write the file and return any notices. Blocks; not for the GUI thread."""


class StillOrder:
    def __init__(self, scene: Scene, grid: Grid, path: Path) -> None:
        check_output(path, "still")
        self._scene, self._grid, self.path = scene, grid, path

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        from qtbrot.export.still import export_still  # Imports numba.

        export_still(engine, self._scene, self._grid, self.path, job)
        return []


class VideoOrder:
    def __init__(self, timeline: Timeline, settings: VideoSettings, path: Path) -> None:
        plan_video(timeline, settings, path)
        self._timeline, self._settings, self.path = timeline, settings, path

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        from qtbrot.export.video import export_video  # Imports numba.

        return export_video(engine, self._timeline, self._settings, self.path, job)
