"""The last stage of painting: from linear light to 8-bit sRGB, and from that to a video's YUV.

sRGB's curve is a power, which is slow to compute in lanes. A short polynomial in the square root of
the light takes its place. YUV is then found in whole numbers.
"""

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.polynomial import Chebyshev, Polynomial

from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.vector.arithmetic import larger, smaller, sqrt, where
from qtbrot.kernels.vector.lanes import LANES, SINGLES, Real, Single
from qtbrot.kernels.vector.memory import Bytes, Floats
from qtbrot.kernels.vector.singles import shuffled, vector_address
from qtbrot.kernels.vector.tracing import traced

_WORDS = ir.VectorType(ir.IntType(32), LANES)

_LINEAR_UP_TO = 0.0031308  # Below this light, sRGB is a straight line.
_LEVEL_FROM_ROOT: list[float] = (
    Chebyshev.interpolate(
        lambda root: 255 * (1.055 * root ** (2 / 2.4) - 0.055), 7, [_LINEAR_UP_TO**0.5, 1]
    )
    .convert(kind=Polynomial)
    .coef.astype(np.float64)
    .tolist()
)
"""The terms of sRGB's curve in the square root of light. It is right to 0.07 of a level."""

# BT.709 in the range that players expect, from sRGB levels, in units of 2^-15.
_LUMA_RED = 5983
_LUMA_GREEN = 20127
_LUMA_BLUE = 2032
_U_RED = -3298
_U_GREEN = -11094
_U_BLUE = 14392
_V_RED = 14392
_V_GREEN = -13072
_V_BLUE = -1320
_LUMA_START = (16 << 15) + (1 << 14)  # Black, and a half for rounding.
_CHROMA_START = (128 << 17) + (1 << 16)  # Grey and a half, for the sum of four pixels.


@cache
def rounding_table(dither: bool) -> Floats:
    """What to add to a level before it is cut to a whole one, by [column % 8, row % LANES].

    Dither is the same pattern as dither_row in resample.py makes.
    """
    columns, rows = np.indices((8, LANES))
    ranks = np.zeros_like(rows)
    for bit in range(3):  # Bayer's matrix
        ranks = ranks << 2 | ((columns ^ rows) >> bit & 1) << 1 | rows >> bit & 1
    nudges = (ranks - 31.5) / 70 if dither else np.zeros(ranks.shape)
    return (nudges + 0.5).astype(np.float32)


def _level(light: Real, rounding: Real) -> Any:
    light = smaller(larger(light, 0.0), 1.0)
    root, curved = sqrt(light), light.like(_LEVEL_FROM_ROOT[-1])
    for term in reversed(_LEVEL_FROM_ROOT[:-1]):
        curved = curved.times_plus(root, term)
    level = where(light < _LINEAR_UP_TO, light * (12.92 * 255), curved)
    return light.builder.fptosi(smaller(level + rounding, 255.0).value, _WORDS)


@traced
def encoded(red: Single, green: Single, blue: Single, rounding: Single) -> Single:
    """Linear light as three bytes of sRGB in each lane, whose bits pass as those of a single."""
    builder, words = red.builder, _level(red, rounding)
    for shift, light in (8, green), (16, blue):
        words = builder.or_(words, builder.shl(_level(light, rounding), _WORDS(shift)))
    return Single(builder, builder.bitcast(words, SINGLES))


@traced
def store_pixels(rgb: Bytes, at: int, pixels: Single) -> None:
    """Write what `encoded` gave to 3 * LANES bytes of a contiguous picture."""
    builder = pixels.builder
    padded = builder.bitcast(pixels.value, ir.VectorType(ir.IntType(8), 4 * LANES))
    wanted = [byte for byte in range(4 * LANES) if byte % 4 < 3]
    values = shuffled(builder, padded, padded, wanted)
    builder.store(values, vector_address(rgb, at, values.type), align=1)


@kernel
def to_yuv420(rgb: Bytes, luma: Bytes, u: Bytes, v: Bytes) -> None:
    """Convert a picture with even sides, given as rows of bytes. Chroma is a mean of four."""
    for row in range(len(luma)):
        source, target = rgb[row], luma[row]
        for x in range(np.uint64(len(target))):
            at = np.uint64(3) * x
            red, green, blue = source[at], source[at + np.uint64(1)], source[at + np.uint64(2)]
            total = _LUMA_RED * red + _LUMA_GREEN * green + _LUMA_BLUE * blue + _LUMA_START
            target[x] = np.int32(total) >> 15
        if row % 2:
            above, u_row, v_row = rgb[row - 1], u[row // 2], v[row // 2]
            for x in range(np.uint64(len(u_row))):
                at = np.uint64(6) * x
                red = _sum_of_four(above, source, at)
                green = _sum_of_four(above, source, at + np.uint64(1))
                blue = _sum_of_four(above, source, at + np.uint64(2))
                total = _U_RED * red + _U_GREEN * green + _U_BLUE * blue + _CHROMA_START
                u_row[x] = np.int32(total) >> 17
                total = _V_RED * red + _V_GREEN * green + _V_BLUE * blue + _CHROMA_START
                v_row[x] = np.int32(total) >> 17


@inline
def _sum_of_four(above: Bytes, below: Bytes, at: np.uint64) -> int:
    """One channel of a square of two by two pixels."""
    right = at + np.uint64(3)
    return int(np.int32(above[at]) + above[right] + below[at] + below[right])
