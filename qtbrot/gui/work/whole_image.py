"""Rendering a small picture in one step.

Thumbnails and insets need no drafts or caches, so they are rendered as an export is.
"""

from typing import TYPE_CHECKING

from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.gui.images import to_image
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


def render_image(scene: Scene, grid: Grid, engine: "Engine", job: Job) -> QImage:
    """A whole picture. With a scene and a grid bound, it is work for Workers. Job thread only."""
    from qtbrot.export.picture import render_picture  # Imports numba.

    return to_image(render_picture(engine, scene, grid, job))
