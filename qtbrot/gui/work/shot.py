"""What rendering hands to the canvas."""

from typing import NamedTuple

from PySide6.QtGui import QImage

from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene


class Shot(NamedTuple):
    """A picture to be made: a scene as the user gave it, at a size."""

    scene: Scene
    grid: Grid


class RenderedTile(NamedTuple):
    """A finished part of a shot, or all of it. The image of all of it may have been enlarged."""

    shot: Shot
    tile: Tile
    image: QImage

    @property
    def whole(self) -> bool:
        return (self.tile.width, self.tile.height) == (self.shot.grid.width, self.shot.grid.height)


class Shortfall(NamedTuple):
    """The iteration limit that leaves detail black in a scene as the user gave it, if one does."""

    scene: Scene
    limit: int | None
