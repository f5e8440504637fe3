"""Mandelbrot Maker's colours, down to its rounding."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.field import Field
from qtbrot.scene.scene import Scene

_STEPS = 1 << 15


class Adjustments(NamedTuple):
    """Whether counts are smoothed, the percentage of contrast added, and then the levels added."""

    smooth: bool
    contrast: int
    brightness: int


COMMAND_FINISH = Adjustments(smooth=True, contrast=2, brightness=0)
WEB_FINISH = Adjustments(smooth=False, contrast=20, brightness=51)


class MakerShader:
    """Colours a Mandelbrot field by each count's share of the limit. Any thread may call it."""

    def __init__(self, scene: Scene, hue: float, adjustments: Adjustments) -> None:
        assert scene.iterations is not None
        self._limit, self._hue, self._smooth = scene.iterations, hue % 360, adjustments.smooth
        # Maker's count is n + 1 - log2 ln|z|. A Field measures ln|z| against that of the bailout.
        self._shift = -math.log2(math.log(max(scene.formula.bailout**2, 2)) / 2)
        # One level falls on a half, so the order of these steps shows in the picture.
        gain = 1 / (2 - (100 + adjustments.contrast) / 100)
        contrasted = (0.5 + (np.arange(256) / 255 - 0.5) * gain) * 255
        levels = np.clip(np.floor(contrasted + 0.5), 0, 255) + adjustments.brightness
        self._levels = np.minimum(levels, 255).astype(np.uint8)
        # Channels move in whole percents, so a table settles all but the shares near a jump.
        self._table = self._colours(np.arange(_STEPS + 1) / _STEPS)
        self._jumps = np.diff(self._table, axis=0, append=self._table[-1:]).any(axis=1)

    def shade(self, field: Field) -> NDArray[np.uint8]:
        """The sRGB picture of the first sample, indexed by [row, column, channel]."""
        counts = field.counts[0]
        inside, shares = counts < 0, counts.astype(np.float64)
        if self._smooth:
            shares += np.where(inside, 0, field.fractions[0])
            shares += self._shift
        shares /= self._limit
        shares[inside] = 0 if self._smooth else 1
        steps = (shares.clip(0, 1, out=shares) * _STEPS).astype(np.intp)
        rgb, unsure = self._table.take(steps, axis=0), self._jumps.take(steps)
        rgb[unsure] = self._colours(shares[unsure])
        return np.asarray(rgb)

    def _colours(self, shares: NDArray[np.float64]) -> NDArray[np.uint8]:
        """Value is the share, and saturation and hue are what is left of it."""
        value = shares[:, None]
        sectors = (((1 - value) * 360 + self._hue) / 60 + (5, 3, 1)) % 6
        dimming = np.clip(np.minimum(sectors, 4 - sectors), 0, 1)
        percents = np.floor((value - value * (1 - value) * dimming) * 100 + 0.5)
        return np.asarray(self._levels[(percents / 100 * 255).astype(np.intp)])
