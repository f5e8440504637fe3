"""Motion blur: a frame averaged over the camera's movement while the shutter is open."""

import math
from collections.abc import Callable

import numpy as np

from qtbrot.colour.transfer import decoding, encoding
from qtbrot.export.picture import Picture
from qtbrot.kernels.memory import Floats
from qtbrot.kernels.resample import Taps, resample
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.view import View

_PIXELS_PER_TAP = 1.5
_MOST_TAPS = 32
_BORDER = 2


def smears(frame: View, grid: Grid, view_at: Callable[[float], View]) -> Taps:
    """For moments from -1/2 to 1/2 of the exposure, where each pixel's point lies in the frame.

    Rows are as kernels.resample takes them.
    """

    def tap(moment: float) -> list[complex]:
        view, places = view_at(moment), []
        for column, row in (0, 0), (grid.width, 0), (0, grid.height):
            x, y = frame.locate(view.point_at(*grid.position(column + 0.5, row + 0.5)))
            places.append(
                complex(x, -y) * grid.height + complex(grid.width - 1, grid.height - 1) / 2
            )
        corner, far_right, far_down = places
        return [corner, (far_right - corner) / grid.width, (far_down - corner) / grid.height]

    corner, right, down = np.subtract(tap(0.5), tap(-0.5))
    travel = max(
        abs(corner + x * right + y * down) for x in (0, grid.width) for y in (0, grid.height)
    )
    if not travel < grid.height:  # That is a cut rather than a movement.
        return np.array([[0, 1, 1j]])
    count = min(max(math.ceil(travel / _PIXELS_PER_TAP), 1), _MOST_TAPS)
    return np.array([tap((k + 0.5) / count - 0.5) for k in range(count)])


def light_of(picture: Picture) -> Floats:
    """A picture as `smear` takes it, with its edges repeated outwards."""
    padded = np.pad(picture, [(_BORDER, _BORDER), (_BORDER, _BORDER), (0, 1)], mode="edge")
    padded[..., 3] = 255
    return decoding()[padded]


def smear(light: Floats, taps: Taps, pixels: Tile, picture: Picture) -> None:
    """Fill in some pixels of the blurred picture. Any thread may call this."""
    moved = taps.copy()
    moved[:, 0] += complex(_BORDER, _BORDER) + pixels.left * taps[:, 1] + pixels.top * taps[:, 2]
    resample(light, moved, 1.0, encoding(), picture[pixels.slices])
