"""Motion blur: a frame averaged over the camera's movement while the shutter is open."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import Picture, decoding, encoding
from qtbrot.export.alpha import has_alpha, premultiplied_light
from qtbrot.export.reuse.painter import Painter, painter_with_alpha
from qtbrot.kernels.picture.frames import smear
from qtbrot.kernels.picture.resample import Filter, Taps, new_tent
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.view import View

_PIXELS_PER_TAP = 1.5
_MOST_TAPS = 32
_BORDER = 2


def smears(frame: View, grid: Grid, view_at: Callable[[float], View]) -> Taps:
    """For moments from -1/2 to 1/2 of the exposure, where each pixel's point lies in the frame."""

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


def smearer(sharp: Picture, taps: Taps) -> Painter:
    """A function, for any thread, that fills in some pixels of the blurred picture."""
    bit_depth = 8 * sharp.itemsize
    if not has_alpha(sharp):
        return _light_smearer(decoding(bit_depth)[sharp], taps, bit_depth)
    light = premultiplied_light(sharp)
    over_black = _light_smearer(light[..., :3], taps, bit_depth)
    matte = _light_smearer(light[..., 3:], taps, bit_depth)
    return painter_with_alpha(over_black, matte, Grid(sharp.shape[1], sharp.shape[0]))


def _light_smearer(light: NDArray[np.float32], taps: Taps, bit_depth: int) -> Painter:
    """The light has three channels, or one for a grey."""
    missing = 4 - light.shape[-1]
    light = np.pad(light, [(_BORDER, _BORDER), (_BORDER, _BORDER), (0, missing)], mode="edge")
    light[..., 3] = 1  # Each pixel's weight.
    tent, encode = new_tent(1), encoding(bit_depth)

    def fill(pixels: Tile, picture: Picture) -> None:
        by = Filter(taps, tent, encode, np.empty((pixels.width, 4), np.float32))
        smear(light, -complex(_BORDER, _BORDER), by, pixels, picture)

    return fill
