"""Making a video frame's pixels from subgrids of kept samples, or from another frame.

A frame's pixels do not lie on the kept samples, so each is a weighted mean of the samples round it,
in linear light. This module does that for a frame at any angle; upright.py is quicker for one that
lies along its samples. See "Frame reuse" in docs/theory.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from qtbrot.kernels.jit import helper, kernel
from qtbrot.kernels.picture.resample import Filter, darken, new_tent, resample
from qtbrot.kernels.picture.shade import Run, RunScratch, add_run, new_run_scratch
from qtbrot.kernels.picture.slots import BLANK_RAMP, Ramp
from qtbrot.kernels.vector.memory import Encoded, Floats
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Tile

SUBGRIDS = (0, 0), (1, 1), (1, 0), (0, 1)
"""Each subgrid's shift in half spacings, rightwards and downwards."""

APRON = 2.0
"""The filter reads up to this many spacings beyond a pixel's edge."""


class FieldSubgrids(NamedTuple):
    """Pixel (i, j) lies at `corner + i * right + j * down`, in spacings from some sample.

    That sample is at origins[k] in fields[k]. Only as many fields count as there are weights.
    """

    fields: tuple[Field, ...]
    origins: NDArray[np.int64]
    weights: Floats
    corner: complex
    right: complex
    down: complex


BLANK_SUBGRIDS = FieldSubgrids(
    (Field.empty(1, 0, 0),) * len(SUBGRIDS),
    np.zeros((len(SUBGRIDS), 2), np.int64),
    np.ones(1, np.float32),
    0j,
    1 + 0j,
    1j,
)


class BlockScratch(NamedTuple):
    """Scratch space for one block: its light, with the subgrids interleaved, and that for a run."""

    block_width: int
    block_height: int
    light: Floats
    run: RunScratch


def new_block_scratch(right: complex, down: complex) -> BlockScratch:
    """Its blocks are as large as a core's own cache can hold."""
    width, height = (max(int(samples / abs(right)), 1) for samples in (122, 56))
    box = bounds(0j, right, down, Tile(0, 0, width, height))
    light = np.empty((2 * box.height + 4, 2 * box.width + 4, 4), np.float32)
    return BlockScratch(width, height, light, new_run_scratch(box.width + 2))


def bounds(corner: complex, right: complex, down: complex, pixels: Tile) -> Tile:
    """The samples that some pixels may read."""
    x, y = pixels.left + (pixels.width - 1) / 2, pixels.top + (pixels.height - 1) / 2
    middle = corner + x * right + y * down
    across = (abs(right.real) * pixels.width + abs(down.real) * pixels.height) / 2 + APRON
    along = (abs(right.imag) * pixels.width + abs(down.imag) * pixels.height) / 2 + APRON
    left, top = math.floor(middle.real - across), math.floor(middle.imag - along)
    width, height = math.ceil(middle.real + across) - left, math.ceil(middle.imag + along) - top
    return Tile(left, top, width, height)


register_jitable(_nrt=False)(bounds)


@kernel
def paint(
    ramp: Ramp,
    subgrids: FieldSubgrids,
    by: Filter,
    scratch: BlockScratch,
    band: Tile,
    picture: Encoded,
) -> None:
    """Colour and filter some rows of a frame. The filter's taps are in half spacings."""
    light = scratch.light
    for top in range(band.top, band.top + band.height, scratch.block_height):
        for left in range(0, band.width, scratch.block_width):
            height = min(scratch.block_height, band.top + band.height - top)
            block = Tile(left, top, min(scratch.block_width, band.width - left), height)
            box = bounds(subgrids.corner, subgrids.right, subgrids.down, block)
            for row in range(box.height):
                darken(light[2 * row, : 2 * box.width])
                darken(light[2 * row + 1, : 2 * box.width])
                first, length = _span(subgrids, block, box, row)
                for k, weight in enumerate(subgrids.weights):
                    x, y = subgrids.origins[k, 0] + box.left, subgrids.origins[k, 1] + box.top
                    run = Run(0, y + row, x + first, length)
                    target = light[2 * row + SUBGRIDS[k][1], 2 * first + SUBGRIDS[k][0] :]
                    add_run(ramp, subgrids.fields[k], run, weight, scratch.run, target, 2)
            resample(
                light, complex(2 * box.left, 2 * box.top), by, block, picture, ramp.shading.dither
            )


@helper
def _span(subgrids: FieldSubgrids, block: Tile, box: Tile, row: int) -> tuple[int, int]:
    """The start and length of the part of a row of a box that a turned block of pixels reads."""
    x, y = block.left + (block.width - 1) / 2, block.top + (block.height - 1) / 2
    start = complex(box.left, box.top + row) - (
        subgrids.corner + x * subgrids.right + y * subgrids.down
    )
    first, last = 0.0, float(box.width)
    right, down = subgrids.right, subgrids.down
    for axis, other, pixels in (right, down, block.width), (down, right, block.height):
        unit = 1j * other / abs(other)  # At right angles to the block's two sides along `other`.
        if abs(unit.real) > 1e-3:
            reach = abs((axis / unit).real) * pixels / 2 + APRON * (abs(unit.real) + abs(unit.imag))
            middle = -(start / unit).real / unit.real
            first = max(first, middle - reach / abs(unit.real))
            last = min(last, middle + reach / abs(unit.real) + 1)
    first = min(first, box.width)
    return int(first), max(int(last) - int(first), 0)


@kernel
def smear(light: Floats, origin: complex, by: Filter, band: Tile, picture: Encoded) -> None:
    resample(light, origin, by, band, picture, False)


def compile_now(level: type[np.unsignedinteger[Any]] = np.uint8) -> None:
    """Use each kernel once, on no pixels."""
    light, picture = np.ones((4, 4, 4), np.float32), np.zeros((0, 0, 3), level)
    by = Filter(np.zeros((1, 3), np.complex128), new_tent(1), np.zeros(2, level), light[0])
    paint(BLANK_RAMP, BLANK_SUBGRIDS, by, new_block_scratch(1, 1j), Tile(0, 0, 0, 0), picture)
    smear(light, 0j, by, Tile(0, 0, 0, 0), picture)
