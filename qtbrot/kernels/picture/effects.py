"""How light, outline and texture change a sample's colour.

The engine has measured each sample's slope, distance and texture. Each effect turns one of those
into a change of the colour that the count gave, using nothing of the sample's neighbours.
See "Effects" in docs/theory.md.
"""

from typing import NamedTuple

from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    floor,
    join,
    larger,
    norm,
    smaller,
    sqrt,
    transformed,
)
from qtbrot.kernels.vector.lanes import Complex, Real

_AMBIENT = 0.06
_STEEPEST = 2.0
_GLOSS = 0.4  # The white that a full highlight adds, in linear light.
_SHEEN = 0.8  # The share by which a full highlight also brightens the colour.


class Shading(NamedTuple):
    """A scene's effects as the kernels take them. Strengths are 0 for those that are off.

    Distances are log2, in the plane's units. At `steep_distance` the slope is half its steepest,
    and at `outline_distance` the outline is half dark. The light and the direction halfway from it
    to the eye are unit vectors, each a part in the plane and a height.
    """

    on: bool = False
    texture_channel: int = 0
    interior_channel: int = 0
    slope_channel: int = 0
    lighting: float = 0.0
    steep_distance: float = 0.0
    light: complex = 0j
    light_up: float = 1.0
    halfway: complex = 0j
    halfway_up: float = 1.0
    outlined: bool = False
    outline_distance: float = 0.0
    texture_waves: float = 0.0
    texture_gain: float = 0.0
    texture_bias: float = 0.0
    texture_shift: float = 0.0
    interior_slots: int = 0
    interior_scale: float = 0.0
    dither: bool = False
    last_channel: int = 0
    last_slots: float = 0.0


@inline
def tone_of(shading: Shading, value: Real) -> Real:
    """A texture's value, perhaps as waves: then no level of it leaves a whole view dark."""
    if shading.texture_waves:
        turns = value * shading.texture_waves
        turns -= floor(turns + 0.5)
        value = turns * (abs(turns) * -16.0 + 8.0)  # nearly a sine
    return value * shading.texture_gain + shading.texture_bias


@inline
def textured(tone: Real) -> Complex:
    """A gain on the colour, and white to add, for a tone that darkens below 0 and pales above."""
    tone = tone / sqrt(tone * tone + 1.0)
    dark, pale = smaller(tone, 0.0) + 1.0, larger(tone, 0.0)
    shine = pale * pale * pale * 0.4
    return join(dark * dark * (pale * 0.6 + 1.0) * (broadcast(1.0) - shine), shine)


@inline
def lit(shading: Shading, tones: Complex, distance: Real, uphill: Complex) -> Complex:
    """Gain and white, under a light on a surface that rises towards the set."""
    slope = broadcast(_STEEPEST) / (_two_to((distance - shading.steep_distance) * 0.6) + 1.0)
    tilt = uphill * -slope
    upright = broadcast(1.0) / sqrt(norm(tilt) + 1.0)
    facing = transformed(
        tilt,
        complex(shading.light.real, shading.halfway.real),
        complex(shading.light.imag, shading.halfway.imag),
    )
    # Level ground keeps the palette's own colour, however low the light.
    diffuse = larger((facing.real + shading.light_up) * upright + 0.25, 0.0) / (
        shading.light_up + 0.25
    )
    diffuse = diffuse * smaller(diffuse, 1.0) * (1 - _AMBIENT) + _AMBIENT
    gloss = _raised_to_32(larger((facing.imag + shading.halfway_up) * upright, 0.1))
    # On gentle slopes a highlight would be a wide grey haze.
    gloss = gloss * smaller(slope * slope, 1.0) * shading.lighting
    gain = (diffuse - 1.0) * shading.lighting + gloss * _SHEEN + 1.0
    return join(tones.real * gain, tones.imag * gain + gloss * gloss * _GLOSS)


@inline
def outlined(shading: Shading, tones: Complex, distance: Real) -> Complex:
    squared = _two_to((distance - shading.outline_distance) * 2.0)
    return tones * (squared / (squared + 1.0))


@inline
def _two_to(x: Real) -> Real:
    """2^x to a part in a thousand, held within 2^-14 to 2^14."""
    y = smaller(larger(x, -14.0), 14.0) * (0.6931471805599453 / 32)
    return _raised_to_32((((y * (1 / 24) + 1 / 6) * y + 0.5) * y + 1.0) * y + 1.0)


@inline
def _raised_to_32(x: Real) -> Real:
    for _ in range(5):
        x = x * x
    return x
