"""An export that has been chosen. It is a snapshot, so the user can go on editing while it runs."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings, check_still
from qtbrot.export.video.plan import plan_video
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


class StillOrder(NamedTuple):
    scene: Scene
    grid: Grid
    path: Path

    def check(self) -> None:
        """Raise InputError if it cannot work."""
        check_still(self.path, self.grid)

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        """Write the file and return any notices. Blocks; not for the GUI thread."""
        from qtbrot.export.still.saving import export_still  # Imports numba.

        export_still(engine, self.scene, self.grid, self.path, job)
        return []


class VideoOrder(NamedTuple):
    """Its methods are as a StillOrder's."""

    timeline: Timeline
    settings: VideoSettings
    path: Path

    def check(self) -> None:
        plan_video(self.timeline, self.settings, self.path)

    def fill(self, engine: "Engine", job: Job) -> list[str]:
        from qtbrot.export.video.saving import export_video  # Imports numba.

        return export_video(engine, self.timeline, self.settings, self.path, job)


Order = StillOrder | VideoOrder
