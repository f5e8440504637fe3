"""What rendering hands to the canvas."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.gui.images import to_image
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


class Shot(NamedTuple):
    """A picture to be made: a scene as the user gave it, at a size.

    In a dissolve, `mix` has the weights of the takes, of which the scene is the heaviest.
    """

    scene: Scene
    grid: Grid
    mix: tuple[float, ...] = ()


class RenderedTile(NamedTuple):
    """A finished part of a shot, or all of it. The image of all of it may have been enlarged.

    `density` is the number of samples in each pixel of the shot's grid. `resolved` is the scene
    that it was coloured for, if there was one.
    """

    shot: Shot
    tile: Tile
    image: QImage
    density: float = 1.0
    resolved: Scene | None = None

    @property
    def whole(self) -> bool:
        return (self.tile.width, self.tile.height) == (self.shot.grid.width, self.shot.grid.height)


class Shortfall(NamedTuple):
    """The iteration limit that leaves detail black in a scene as the user gave it, if one does."""

    scene: Scene
    limit: int | None


def render_image(scene: Scene, grid: Grid, engine: "Engine", job: Job) -> QImage:
    """A whole picture at once, as work for Workers. Not for the GUI thread."""
    from qtbrot.export.picture import render_picture  # Imports numba.

    return to_image(render_picture(engine, scene, grid, job))
