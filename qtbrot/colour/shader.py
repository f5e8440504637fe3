"""Applies a scene's colouring to fields."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour import gradient
from qtbrot.colour.spaces import from_hex, to_srgb
from qtbrot.kernels.shade import Ramp, shade
from qtbrot.scene.field import Field
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_CYCLES_PER_DOUBLING = 0.2
_RING_LENGTH = 4096
_LINEAR_LEVELS = 1 << 14
_PIXELS_AT_A_TIME = 256


class Shader:
    """Colours the fields of one scene, whose levels must be set. Any thread may call it."""

    def __init__(self, scene: Scene) -> None:
        colouring = scene.colouring
        if colouring.levels is None:
            raise ValueError("resolve the scene before shading it")
        self._ramp = Ramp(
            low=float(colouring.levels.low),
            spread=float(colouring.levels.spread),
            cycles=colouring.density * _CYCLES_PER_DOUBLING,
            offset=colouring.offset % 1.0,
            smooth=colouring.mode == "smooth",
            colours=_colours(colouring.palette, colouring.interior),
        )

    def shade(self, field: Field) -> NDArray[np.uint8]:
        """The sRGB picture, indexed by [row, column, channel]."""
        samples, height, width = field.counts.shape
        counts = np.ascontiguousarray(field.counts).reshape(samples, -1)
        fractions = np.ascontiguousarray(field.fractions).reshape(samples, -1)
        slots = np.empty((samples, _PIXELS_AT_A_TIME), np.int32)
        rgb = np.empty((height, width, 3), np.uint8)
        shade(self._ramp, counts, fractions, _encoding(), slots, rgb.reshape(-1, 3))
        return rgb


@lru_cache(maxsize=16)
def _colours(palette: Palette, interior: str) -> NDArray[np.float32]:
    ring = gradient.sample(palette, _RING_LENGTH)
    return np.vstack([ring, from_hex(interior)]).astype(np.float32)


@cache
def _encoding() -> NDArray[np.uint8]:
    return to_srgb(np.linspace(0, 1, _LINEAR_LEVELS, dtype=np.float64))
