"""Filtering pictures of linear light, and encoding the result as sRGB.

A mean of sRGB values is too dark, so samples are blended as light and encoded only afterwards. This
is the general way, which serves any angle and 16 bits. See "Frame reuse" in docs/theory.md.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.picture.light import add_filtered_4, add_filtered_6, levels
from qtbrot.kernels.vector.memory import Encoded, Floats
from qtbrot.scene.grid import Tile

Taps = NDArray[np.complex128]
"""Rows (a, b, c), each saying that pixel (i, j) takes in the light at a + i b + j c."""

WIDEST_TENT = 3

_POINT = 32  # Positions are fixed-point numbers with this many bits of fraction.
_PHASE_BITS = 6


class Tent(NamedTuple):
    """A filter's 4 or 6 weights for each position between two samples, laid out for each axis."""

    across: Floats
    down: Floats


def new_tent(radius: float) -> Tent:
    """The radius is in samples, from 1 to WIDEST_TENT."""
    reach = max(math.ceil(radius), 2)
    phases = (np.arange(1 << _PHASE_BITS)[:, None] + 0.5) / (1 << _PHASE_BITS)
    weights = np.maximum(1 - abs(np.arange(1 - reach, 1 + reach) - phases) / radius, 0).astype(
        np.float32
    )
    return Tent(np.repeat(weights, 4, axis=1), weights)


class Filter(NamedTuple):
    """How light becomes pixels. `sums` is scratch space for a row of light."""

    taps: Taps
    tent: Tent
    encode: Encoded
    sums: Floats


@helper
def resample(
    light: Floats, origin: complex, by: Filter, pixels: Tile, picture: Encoded, dither: bool
) -> None:
    """Set some pixels to the mean of their taps. `origin` is the position of light[0, 0]."""
    height, width, _ = light.shape
    side = by.tent.down.shape[1]
    last_x, last_y = ((width + 1 - side) << _POINT) - 1, ((height + 1 - side) << _POINT) - 1
    one, phase = 2.0**_POINT, (1 << _PHASE_BITS) - 1
    taps, tent, sums = by.taps, by.tent, by.sums[: pixels.width]
    for j in range(pixels.top, pixels.top + pixels.height):
        darken(sums)
        for k in range(len(taps)):
            first = taps[k, 0] + pixels.left * taps[k, 1] + j * taps[k, 2]
            start, step = (first - origin - (side // 2 - 1) * (1 + 1j)) * one, taps[k, 1] * one
            x, y, dx, dy = int(start.real), int(start.imag), int(step.real), int(step.imag)
            for i in range(len(sums)):
                u, v = min(max(x + i * dx, 0), last_x), min(max(y + i * dy, 0), last_y)
                corner = (v >> _POINT) * width + (u >> _POINT)
                u, v = u >> _POINT - _PHASE_BITS & phase, v >> _POINT - _PHASE_BITS & phase
                if side == 4:
                    add_filtered_4(sums, i, light, corner, width, tent.across, u, tent.down, v)
                else:
                    add_filtered_6(sums, i, light, corner, width, tent.across, u, tent.down, v)
        if dither:
            dither_row(sums, pixels.left, j)
        encode_row(sums, by.encode, picture[j, pixels.left : pixels.left + pixels.width])


@inline
def darken(light: Floats) -> None:
    for i in range(np.uint64(len(light))):
        for channel in range(4):
            light[i, channel] = 0


@helper
def dither_row(light: Floats, left: int, row: int) -> None:
    """Move each pixel by less than half an sRGB level, in a pattern that repeats every 8 pixels."""
    for i in range(len(light)):
        rank, weight = 0, light[i, 3]
        for bit in range(3):  # Bayer's matrix
            rank = rank << 2 | ((left + i ^ row) >> bit & 1) << 1 | row >> bit & 1
        nudge = (rank - 31.5) / 70 * weight
        for channel in range(3):
            root = math.sqrt(max(light[i, channel] / weight, 0.0))
            level = root * (0.0062 + 0.0027 * root)  # the gap between sRGB levels, near enough
            light[i, channel] += nudge * level


@inline
def encode_row(light: Floats, encode: Encoded, rgb: Encoded) -> None:
    """`encode` maps evenly spaced linear levels to sRGB."""
    for i in range(np.uint64(len(rgb))):
        red, green, blue = levels(light, i, encode.size - 1.0)
        rgb[i, 0], rgb[i, 1], rgb[i, 2] = encode[red], encode[green], encode[blue]
