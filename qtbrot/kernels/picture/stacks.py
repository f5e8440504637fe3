"""A scene's layers as the kernels take them. colour/layers.py makes them for layers.py."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.picture.blending import Tints

LAYER_SLOTS = 4096
"""The rows that each layer has in the table of tints."""

NO_CHANNEL = -1
# A layer's `channel` may be one of these instead.
SMOOTH_COUNT = -2
CYCLES = -3  # The count's place along the scene's own palette.


class Transfer(IntEnum):
    LINEAR = 0
    SQUARE = 1
    CUBE = 2
    ROOT = 3
    LOGARITHM = 4
    EASE = 5


LAYER_RECORD = np.dtype(
    [
        ("channel", "i8"),
        ("has_remainder", "i8"),  # in the next channel
        ("mask_channel", "i8"),
        ("blend", "i8"),  # a place in BLEND_FORMULAS
        ("transfer", "i8"),
        ("repeats", "i8"),
        ("first_slot", "f8"),
        ("density", "f8"),
        ("offset", "f8"),
        # A value is (value - low) * scale of the way along its range.
        ("outside_low", "f8"),
        ("outside_scale", "f8"),
        ("outside_opacity", "f8"),
        ("inside_low", "f8"),
        ("inside_scale", "f8"),
        ("inside_opacity", "f8"),
    ]
)


class LayerStack(NamedTuple):
    """`tints` begins with the rows of a ramp's colours. With none, the stack is not used.

    If it `is_matte`, each sample's light is its opacity.
    """

    tints: Tints
    layers: NDArray[np.void]
    is_matte: bool = False


NO_STACK = LayerStack(np.zeros(0, np.int64), np.zeros(0, LAYER_RECORD))
