"""Filtering pictures of linear light, and encoding the result as sRGB."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.light import add_filtered, levels
from qtbrot.kernels.memory import Bytes, Floats

Taps = NDArray[np.complex128]
"""Rows (a, b, c), each saying that pixel (i, j) takes in the light at a + i b + j c."""

_POINT = 32  # Positions are fixed-point numbers with this many bits of fraction.
_PHASE_BITS = 6


class Tent(NamedTuple):
    """A filter's four weights for each position between two samples, laid out for each axis."""

    across: Floats
    down: Floats


def new_tent(radius: float) -> Tent:
    """The radius is in samples, from 1 to 2."""
    phases = (np.arange(1 << _PHASE_BITS)[:, None] + 0.5) / (1 << _PHASE_BITS)
    weights = np.maximum(1 - abs(np.arange(-1, 3) - phases) / radius, 0).astype(np.float32)
    return Tent(np.repeat(weights, 4, axis=1), weights)


@kernel
def resample(light: Floats, taps: Taps, tent: Tent, encode: Bytes, sums: Floats, rgb: Bytes) -> None:
    """Set each pixel to the mean of its taps. `sums` is scratch space for a row of light."""
    height, width, _ = light.shape
    last_x, last_y = ((width - 3) << _POINT) - 1, ((height - 3) << _POINT) - 1
    one, phase = 2.0**_POINT, (1 << _PHASE_BITS) - 1
    for j in range(len(rgb)):
        sums[:] = 0
        for k in range(len(taps)):
            start, step = (taps[k, 0] + j * taps[k, 2] - (1 + 1j)) * one, taps[k, 1] * one
            x, y, dx, dy = int(start.real), int(start.imag), int(step.real), int(step.imag)
            for i in range(len(sums)):
                u, v = min(max(x + i * dx, 0), last_x), min(max(y + i * dy, 0), last_y)
                corner = (v >> _POINT) * width + (u >> _POINT)
                u, v = u >> _POINT - _PHASE_BITS & phase, v >> _POINT - _PHASE_BITS & phase
                add_filtered(sums, i, light, corner, width, tent.across, u, tent.down, v)
        encode_row(sums, encode, rgb[j])


@inline
def encode_row(light: Floats, encode: Bytes, rgb: Bytes) -> None:
    """`encode` maps evenly spaced linear levels to sRGB."""
    for i in range(np.uint64(len(rgb))):
        red, green, blue = levels(light, i, encode.size - 1.0)
        rgb[i, 0], rgb[i, 1], rgb[i, 2] = encode[red], encode[green], encode[blue]


def compile_now() -> None:
    """Use the kernel once."""
    light, encode = np.ones((4, 4, 4), np.float32), np.zeros(2, np.uint8)
    taps, rgb = np.zeros((1, 3), np.complex128), np.zeros((4, 4, 3), np.uint8)
    resample(light, taps, new_tent(1), encode, light[0].copy(), rgb)
