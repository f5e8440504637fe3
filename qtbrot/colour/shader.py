"""Applies a scene's colouring to fields."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.ramps import ramp_of
from qtbrot.colour.spaces import to_srgb
from qtbrot.kernels.shade import Samples, shade
from qtbrot.scene.field import Field
from qtbrot.scene.scene import Scene

_LINEAR_LEVELS = 1 << 14
_PIXELS_AT_A_TIME = 256


class Shader:
    """Colours the fields of one resolved scene. Any thread may call it."""

    def __init__(self, scene: Scene) -> None:
        if scene.colouring.levels is None or scene.iterations is None:
            raise ValueError("resolve the scene before shading it")
        self._ramp = ramp_of(scene, scene.colouring.levels)

    def shade(self, field: Field) -> NDArray[np.uint8]:
        """The sRGB picture, indexed by [row, column, channel]."""
        samples, height, width = field.counts.shape
        counts = np.ascontiguousarray(field.counts).reshape(samples, -1)
        fractions = np.ascontiguousarray(field.fractions).reshape(samples, -1)
        extras = np.ascontiguousarray(field.extras).reshape(*field.extras.shape[:2], height * width)
        slots = np.empty((samples, _PIXELS_AT_A_TIME), np.int32)
        rgb = np.empty((height, width, 3), np.uint8)
        shade(
            self._ramp, Samples(counts, fractions, extras), _encoding(), slots, rgb.reshape(-1, 3)
        )
        return rgb


@cache
def _encoding() -> NDArray[np.uint8]:
    return to_srgb(np.linspace(0, 1, _LINEAR_LEVELS, dtype=np.float64))
