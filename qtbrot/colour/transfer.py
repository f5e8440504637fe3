"""Tables between sRGB and linear light, for kernels to look up."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import from_srgb, to_srgb

_LINEAR_LEVELS = 1 << 14


@cache
def encoding() -> NDArray[np.uint8]:
    """The sRGB value of evenly spaced linear levels from 0 to 1."""
    return to_srgb(np.linspace(0, 1, _LINEAR_LEVELS, dtype=np.float64))


@cache
def decoding() -> NDArray[np.float32]:
    """The linear level of each sRGB value."""
    return from_srgb(np.arange(256, dtype=np.uint8)).astype(np.float32)
