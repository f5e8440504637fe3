"""A scene as pixels."""

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene

Picture = NDArray[np.uint8]
"""sRGB, indexed by [row, column, channel]."""


def render_picture(engine: Engine, scene: Scene, grid: Grid, job: Job) -> Picture:
    """Render and colour a scene. Blocks; call it from outside the engine's executor."""
    picture = np.empty((grid.height, grid.width, 3), np.uint8)
    scene = engine.resolve(scene, job)
    shader = Shader(scene)

    # Colouring each tile as it comes means that the samples never exist all at once.
    def paint(tile: Tile, field: Field) -> None:
        picture[tile.slices] = shader.shade(field)

    engine.run(scene, grid, job, paint)
    return picture


def render_counts(engine: Engine, scene: Scene, grid: Grid, job: Job) -> NDArray[np.int32]:
    """The escape count at each pixel's centre, or -1. Blocks, as render_picture does."""
    counts = np.empty((grid.height, grid.width), np.int32)

    def keep(tile: Tile, field: Field) -> None:
        counts[tile.slices] = field.escape_counts()

    engine.run(scene, grid.replace(samples=1), job, keep)
    return counts
