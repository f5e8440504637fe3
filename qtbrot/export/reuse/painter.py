"""Painting a frame from kept samples.

There are three stages: samples become linear light, light is filtered into pixels, and pixels are
encoded as sRGB. The kernels run all three on a small block at a time, so that no stage has to
write a whole picture to memory. They share the first stage, which is in kernels/picture/shade.py.

See "Frame reuse" in docs/theory.md.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import Picture, new_picture
from qtbrot.export.alpha import WORKING_BITS, from_matte
from qtbrot.export.reuse.lattice import LatticePlacement
from qtbrot.export.reuse.subgrid_samples import SubgridSamples
from qtbrot.kernels.picture.frames import SUBGRIDS, FieldSubgrids, new_block_scratch, paint
from qtbrot.kernels.picture.packed import pack
from qtbrot.kernels.picture.resample import WIDEST_TENT, Filter, new_tent
from qtbrot.kernels.picture.srgb import rounding_table
from qtbrot.kernels.picture.upright import (
    MOST_TAPS,
    Axis,
    UprightFilter,
    new_band_scratch,
    paint_upright,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene

Painter = Callable[[Tile, Picture], None]
"""Fills in some whole rows of a frame. Any thread may call it."""

_DENSITY_PER_TAP = 1.75
_NOISE_VARIANCE = 0.19  # In square pixels, at a density of 1. Fitted to seven dense places.
_SOFTEST = 1.15  # pixels
_LEAST_TURN = 1e-9  # Radians. A frame that is turned by less is upright but for rounding.


def painter(
    scene: Scene,
    grid: Grid,
    placement: LatticePlacement,
    subgrid_samples: Sequence[SubgridSamples],
    density: float,
    bit_depth: int = 8,
    *,
    matte: bool = False,
) -> Painter:
    """For a resolved scene, or its `matte`. The samples must have been precoloured for it."""
    corner, right, down = placement.corner, placement.right, placement.down
    located = [samples.located(placement.column, placement.row) for samples in subgrid_samples]
    fields, origins = zip(*(located * len(SUBGRIDS))[: len(SUBGRIDS)], strict=True)
    weights = np.array(placement.weights, np.float32)
    subgrids = FieldSubgrids(fields, np.array(origins, np.int64), weights, corner, right, down)
    shader = Shader(scene, bit_depth, matte=matte)
    shader.ramp = shader.ramp._replace(holds=subgrid_samples[0].holds)
    # Samples are shared, and may have been iterated beyond this scene's limit.
    limit = scene.iterations or 1
    if scene.formula.escapes and any(samples.highest_count > limit for samples in subgrid_samples):
        shader.ramp = shader.ramp._replace(limit=float(limit))
    return _upright(shader, subgrids, grid, density) or _turned(shader, subgrids, density)


def painter_with_alpha(over_black: Painter, matte: Painter, grid: Grid) -> Painter:
    """From two that paint in 16 bits."""
    colours, opacities = (new_picture(grid.width, grid.height, WORKING_BITS) for _ in range(2))

    def fill(band: Tile, picture: Picture) -> None:
        over_black(band, colours)
        matte(band, opacities)
        picture[band.slices] = from_matte(colours[band.slices], opacities[band.slices])

    return fill


def _turned(shader: Shader, subgrids: FieldSubgrids, density: float) -> Painter:
    """The general way, for a frame at any angle to its lattice."""
    corner, right, down = subgrids.corner, subgrids.right, subgrids.down
    n, radius = _filter_for(density)
    inside = _places_in_pixel(n)
    taps = 2 * np.array(
        [(corner + x * right + y * down, right, down) for x in inside for y in inside]
    )
    tent = new_tent(2 * abs(right) * radius)

    def fill(band: Tile, picture: Picture) -> None:
        scratch = new_block_scratch(right, down)
        by = Filter(taps, tent, shader.encode, np.empty((scratch.block_width, 4), np.float32))
        paint(shader.ramp, subgrids, by, scratch, band, picture)

    return fill


def _upright(shader: Shader, subgrids: FieldSubgrids, grid: Grid, density: float) -> Painter | None:
    """The same filter several times as fast, if the frame allows it."""
    corner, step = subgrids.corner, abs(subgrids.right)
    turn = abs(subgrids.right - step) + abs(subgrids.down - 1j * step)
    if turn > _LEAST_TURN * step or shader.bit_depth != 8 or grid.width < LANES:
        return None
    axis = partial(_axis, step=step, density=density)
    across, down = axis(corner.real, grid.width), axis(corner.imag, grid.height)
    if across.weights.shape[1] > MOST_TAPS:
        return None
    by = UprightFilter(across, down, rounding_table(shader.ramp.shading.dither))
    by = by._replace(units=(by.units * shader.gain).astype(np.float32))
    table = pack(shader.ramp.colours)

    def fill(band: Tile, picture: Picture) -> None:
        paint_upright(shader.ramp, table, subgrids, by, new_band_scratch(grid.width), band, picture)

    return fill


def _axis(start: float, pixels: int, step: float, density: float) -> Axis:
    """The filter along a row of pixels, which lie `step` spacings apart from `start` on."""
    n, radius = _filter_for(density)
    # From here on, lengths are in half spacings, which are those of the four subgrids together.
    centres, radius = 2 * (start + step * np.arange(pixels)), 2 * step * radius
    shifts = [2 * step * place for place in _places_in_pixel(n)]
    reach = radius + shifts[-1]
    first = np.floor(centres - reach) + 1
    taps = np.arange(math.ceil(2 * reach), dtype=np.float32)
    distances = (first - centres).astype(np.float32)[:, None] + taps
    weights = np.zeros_like(distances)
    for shift in shifts:
        weights += np.maximum(1 - abs(distances - shift) / radius, 0)
    return Axis(first.astype(np.int64), weights)


def _places_in_pixel(n: int) -> list[float]:
    return [(k + 0.5) / n - 0.5 for k in range(n)]


def _filter_for(density: float) -> tuple[int, float]:
    """The filter is a tent of some radius in pixels, applied at n by n places in each pixel.

    Together they have the variance that comes nearest to the pixel's true mean: that of the
    pixel's own square, and more as samples get fewer.
    """
    n = math.ceil(math.sqrt(density / _DENSITY_PER_TAP))
    radius = min(math.sqrt(6 * (1 / (12 * n * n) + _NOISE_VARIANCE / density)), _SOFTEST)
    spacing = 1 / math.sqrt(density)  # A narrower tent could fall between samples.
    return n, min(max(radius, spacing), 0.499 * WIDEST_TENT * spacing)
