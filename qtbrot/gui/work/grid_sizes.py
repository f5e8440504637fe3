"""Arithmetic on the sizes of pictures. Any thread may call.

A picture's cost follows its number of pixels, so one that would be too slow gets a smaller grid.
"""

import math

from qtbrot.scene.grid import Grid, Tile


def pixel_count(area: Grid | Tile) -> int:
    return area.width * area.height


def shrunk(grid: Grid, factor: float) -> Grid:
    """A grid with sides about `factor` times shorter, which shows at least as much of the plane."""
    height = math.ceil(grid.height / factor)
    return Grid(math.ceil(grid.width * height / grid.height), height)
