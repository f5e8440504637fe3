"""Colours kept samples and filters them into a frame's pixels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.colour.transfer import decoding, encoding
from qtbrot.export.picture import Picture
from qtbrot.export.reuse.cover import bounds
from qtbrot.export.reuse.lattice import LAYERS, Placement
from qtbrot.export.reuse.sheet import Sheet
from qtbrot.kernels.resample import resample, weave
from qtbrot.scene.field import UNDECIDED, Field
from qtbrot.scene.grid import Grid, Tile

_SHIFTS = np.array(LAYERS)


class Painting(NamedTuple):
    """All that one frame is made from. `limit` hides samples that were iterated further."""

    placement: Placement
    sheets: Sequence[Sheet]
    shader: Shader
    limit: int | None
    taps_across: int


def blocks(grid: Grid, taps_across: int) -> list[Tile]:
    """Parts of a frame whose samples fit in a processor's cache."""
    return grid.tiles(max(256 // taps_across, 16))


def paint(painting: Painting, pixels: Tile, picture: Picture) -> None:
    """Fill in some pixels. Any thread may call this."""
    placement = painting.placement
    box = bounds(placement, pixels)
    column, row = placement.column + box.left, placement.row + box.top
    regions = [sheet.region(column, row, box.width, box.height) for sheet in painting.sheets]
    # The layers go through the shader as one tall picture.
    field = Field._make(np.concatenate(parts, axis=-2) for parts in zip(*regions, strict=True))
    if painting.limit:
        np.putmask(field.counts, field.counts > painting.limit, UNDECIDED)
    colours = painting.shader.shade(field).reshape(len(regions), box.height, box.width, 3)
    woven = np.empty((2 * box.height, 2 * box.width, 4), np.float32)
    weave(colours, np.array(placement.weights, np.float32), _SHIFTS, decoding(), woven)

    right, down, n = placement.right, placement.down, painting.taps_across
    corner = placement.corner + pixels.left * right + pixels.top * down - complex(box.left, box.top)
    inside = [(k + 0.5) / n - 0.5 for k in range(n)]
    taps = 2 * np.array(
        [(corner + x * right + y * down, right, down) for x in inside for y in inside]
    )
    resample(woven, taps, placement.radius, encoding(), picture[pixels.slices])


def taps_for(density: float) -> int:
    """The filter narrows as samples get denser, so it is applied at n by n places in a pixel."""
    return max(1, round(0.85 * math.sqrt(density)))
