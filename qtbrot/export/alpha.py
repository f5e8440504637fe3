"""Pictures with a fourth channel, alpha. Any thread may call these.

Alpha is straight, as PNG and ProRes have it: the colours are not multiplied by it. Such a picture
is worked on in 16 bits, since 8 would leave few levels for the colour of what is nearly clear.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import LEVEL_TYPES, Picture, decoding, encoding

WORKING_BITS = 16

_OPAQUE = 2**WORKING_BITS - 1
_LEVELS_IN_A_BYTE_STEP = 257
_BAYER_4 = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])
_DITHER_THRESHOLDS = ((_BAYER_4 + 0.5) / _BAYER_4.size).astype(np.float32)


def new_rgba(width: int, height: int, bit_depth: int = WORKING_BITS) -> Picture:
    """With nothing in it yet."""
    return np.empty((height, width, 4), LEVEL_TYPES[bit_depth])


def has_alpha(picture: Picture) -> bool:
    return bool(picture.shape[-1] == 4)


def from_matte(over_black: Picture, matte: Picture) -> Picture:
    """Join what a Shader and its matte give for the same samples."""
    light, encode = decoding(WORKING_BITS), encoding(WORKING_BITS)
    opacity = light[matte[..., :1]]
    colour = np.minimum(_divided(light[over_black], opacity), 1)
    levels = encode[np.rint(colour * (len(encode) - 1)).astype(np.int32)]
    return _joined(levels, opacity)


def premultiplied_light(picture: Picture) -> NDArray[np.float32]:
    """Linear red, green and blue times the opacity, and then that opacity from 0 to 1."""
    light = decoding(WORKING_BITS)[picture]
    light[..., 3:] = _opacity_of(picture)
    light[..., :3] *= light[..., 3:]
    return np.asarray(light)


def mixed_by_opacity(pictures: Sequence[Picture], weights: Sequence[float]) -> Picture:
    """A cross dissolve in sRGB, in which a clear pixel lends no colour."""
    colour, opacity = np.zeros((2, *pictures[0].shape[:-1], 1), np.float32)
    for picture, weight in zip(pictures, weights, strict=True):
        share = _opacity_of(picture) * np.float32(weight)
        colour, opacity = colour + picture[..., :3] * share, opacity + share
    return _joined(_divided(colour, opacity), opacity)


def covered(picture: Picture, white: NDArray[np.float32], cover: NDArray[np.float32]) -> Picture:
    """With greys laid over it. `cover` is their opacity, and `white` their level times that."""
    showing = _opacity_of(picture) * (1 - cover)
    colour = picture[..., :3] * showing + white * _OPAQUE
    return _joined(_divided(colour, showing + cover), showing + cover)


def in_8_bits(picture: Picture, dither: bool) -> Picture:
    """Dithered tiles join up if their corners are at multiples of 4, as a Grid's are."""
    height, width, _ = picture.shape
    rounding: float | NDArray[np.float32] = 0.5
    if dither:
        side = len(_DITHER_THRESHOLDS)
        rounding = _DITHER_THRESHOLDS[np.arange(height)[:, None] % side, np.arange(width) % side]
        rounding = rounding[..., None]
    return np.asarray(picture / np.float32(_LEVELS_IN_A_BYTE_STEP) + rounding).astype(np.uint8)


def _opacity_of(picture: Picture) -> NDArray[np.float32]:
    return np.asarray(picture[..., 3:] / np.float32(_OPAQUE))


def _divided(colour: NDArray[np.float32], opacity: NDArray[np.float32]) -> NDArray[np.float32]:
    """What is wholly clear becomes black."""
    return np.asarray(np.divide(colour, opacity, np.zeros_like(colour), where=opacity > 0))


def _joined(levels: Picture, opacity: NDArray[np.float32]) -> Picture:
    channels = np.concatenate([levels, opacity * _OPAQUE], axis=-1)
    return np.asarray(np.rint(np.minimum(channels, _OPAQUE)), np.uint16)
