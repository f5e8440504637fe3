"""The one place where samples become colours: for the window, stills, text and video."""

import numpy as np

from qtbrot.colour.effects import with_effects
from qtbrot.colour.layers import with_layers
from qtbrot.colour.ramps import ramp_of
from qtbrot.colour.spaces import Picture, encoding, new_picture
from qtbrot.kernels.picture.shade import new_run_scratch, shade
from qtbrot.scene.field import Field
from qtbrot.scene.scene import Scene

_GAMMA = 2.2  # So that a brightness multiplies sRGB values by about one more than itself.


class Shader:
    """Colours the fields of one resolved scene. Any thread may call it.

    `ramp` and `encode` are the kernels' first and last stages: to linear light, and to sRGB.
    The last includes the scene's brightness, which multiplies light by `gain`.

    What is transparent is shown over black. A `matte` shows opacity instead, as linear light.
    """

    def __init__(self, scene: Scene, bit_depth: int = 8, *, matte: bool = False) -> None:
        if bit_depth > 8 or matte:  # Dither only hides the steps of 8 bits.
            scene = scene.with_effects(scene.colouring.effects.replace(dither=False))
        if scene.colouring.levels is None or scene.iterations is None:
            raise ValueError("resolve the scene before shading it")
        self.gain = 1.0 if matte else (1 + scene.effects.brightness) ** _GAMMA
        self.bit_depth, self.encode = bit_depth, _brightened(encoding(bit_depth), self.gain)
        self.ramp = with_effects(ramp_of(scene, scene.colouring.levels), scene)
        if scene.is_composited or matte:
            self.ramp = with_layers(self.ramp, scene, matte)
        self._channels = scene.channels if self.ramp.shading.on else 0

    def shade(self, field: Field) -> Picture:
        """The sRGB picture, indexed by [row, column, channel].

        Dithered tiles join up if their corners are at multiples of 8, as a Grid's are.
        """
        if field.extras.shape[1] < self._channels:
            raise ValueError("the field was computed without the scene's effects")
        _, height, width = field.counts.shape
        field = Field._make(np.ascontiguousarray(part) for part in field)
        scratch, sums = new_run_scratch(width), np.empty((width, 4), np.float32)
        rgb = new_picture(width, height, self.bit_depth)
        shade(self.ramp, field, self.encode, scratch, sums, rgb)
        return rgb


def _brightened(encode: Picture, gain: float) -> Picture:
    if gain == 1:
        return encode
    levels = np.minimum(np.arange(encode.size) * gain + 0.5, encode.size - 1)
    return np.asarray(encode[levels.astype(np.int64)])
