"""The values that pass between the canvas and the threads that render for it.

By the time that a result arrives, the user may have moved on. So each result says what it is a
result of, and the canvas can place it in the present view or drop it. Any thread may read these.
"""

from typing import NamedTuple

from PySide6.QtGui import QImage

from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene


class PictureRequest(NamedTuple):
    """A picture to be made: a scene as the user gave it, at a size."""

    scene: Scene
    grid: Grid
    dissolve_weights: tuple[float, ...] = ()
    """In a dissolve, the weight of each scene that is mixed. `scene` is then the heaviest."""


class RenderedTile(NamedTuple):
    """A finished part of a requested picture, or all of it."""

    request: PictureRequest
    tile: Tile
    image: QImage
    """That of a whole picture may have been enlarged beyond the request's grid."""
    density: float = 1.0
    """Samples in each pixel of the request's grid."""
    resolved: Scene | None = None
    """The scene that it was coloured for, if there was just one."""

    @property
    def whole(self) -> bool:
        grid = self.request.grid
        return (self.tile.width, self.tile.height) == (grid.width, grid.height)


class LimitCheck(NamedTuple):
    """Whether the iteration limit leaves detail black, in a scene as the user gave it."""

    scene: Scene
    too_low_limit: int | None
    """The limit that does so, or None if the limit is high enough."""
