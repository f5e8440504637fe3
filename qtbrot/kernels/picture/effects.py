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
_SECOND_GAIN = 2.5  # What a second light at full strength adds to the gain of a slope facing it.
_SECOND_GLOW = 0.12  # And the light that it adds by itself, so that its colour shows on any other.


class Lamp(NamedTuple):
    """The light, and the direction halfway from it to the eye, are unit vectors.

    Each is a part in the plane and a height. The colour is linear light.
    """

    strength: float = 0.0
    light: complex = 0j
    light_up: float = 1.0
    halfway: complex = 0j
    halfway_up: float = 1.0
    colour: tuple[float, float, float] = (1.0, 1.0, 1.0)


class Shading(NamedTuple):
    """A scene's effects as the kernels take them. Strengths are 0 for those that are off.

    Distances are log2, in the plane's units. At `steep_distance` the slope is half its steepest,
    and at `outline_distance` the outline is half dark.
    """

    on: bool = False
    has_regions: bool = False
    texture_channel: int = 0
    interior_channel: int = 0
    slope_channel: int = 0
    lighting: float = 0.0
    steep_distance: float = 0.0
    gloss: float = 1.0
    lamp: Lamp = Lamp()
    second_lamp: Lamp = Lamp()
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
    """Gain and white, under one white light."""
    first = main_light(shading, tilt_of(shading, distance, uphill))
    gain = (first.real - 1.0) * shading.lighting + first.imag * _SHEEN + 1.0
    return join(tones.real * gain, tones.imag * gain + first.imag * first.imag * _GLOSS)


@inline
def under_lamps(
    shading: Shading, tones: Complex, first: Complex, second: Complex, colours: tuple[float, float]
) -> Complex:
    """Gain and white for one channel, of which each light has so much."""
    gain = (first.real * colours[0] - 1.0) * shading.lighting + first.imag * (_SHEEN * colours[0])
    gain += (second.real * _SECOND_GAIN + second.imag * _SHEEN) * colours[1] + 1.0
    white = first.imag * first.imag * (_GLOSS * colours[0])
    white += (second.real * _SECOND_GLOW + second.imag * second.imag * _GLOSS) * colours[1]
    return join(tones.real * gain, tones.imag * gain + white)


@inline
def tilt_of(shading: Shading, distance: Real, uphill: Complex) -> Complex:
    """The part in the plane of a normal of height 1, to a surface that rises towards the set."""
    slope = broadcast(_STEEPEST) / (_two_to((distance - shading.steep_distance) * 0.6) + 1.0)
    return uphill * -slope


@inline
def main_light(shading: Shading, tilt: Complex) -> Complex:
    """Its diffuse part and its highlight. Level ground gets 1 and 0, however low the light is."""
    lamp = shading.lamp
    cosine, highlight = _facing(lamp, tilt)
    diffuse = larger(cosine + 0.25, 0.0) * (1 / (lamp.light_up + 0.25))
    diffuse = diffuse * smaller(diffuse, 1.0) * (1 - _AMBIENT) + _AMBIENT
    return join(diffuse, highlight * (shading.lighting * shading.gloss))


@inline
def second_light(shading: Shading, tilt: Complex) -> Complex:
    """The same for a light that only adds, where a slope faces it more than level ground does."""
    lamp = shading.second_lamp
    cosine, highlight = _facing(lamp, tilt)
    return join(larger(cosine - lamp.light_up, 0.0), highlight * shading.gloss) * broadcast(
        lamp.strength
    )


@inline
def _facing(lamp: Lamp, tilt: Complex) -> tuple[Real, Real]:
    """The cosine between the surface's normal and a light, and the share of a full highlight."""
    steepness = norm(tilt)
    upright = broadcast(1.0) / sqrt(steepness + 1.0)
    facing = transformed(
        tilt,
        complex(lamp.light.real, lamp.halfway.real),
        complex(lamp.light.imag, lamp.halfway.imag),
    )
    highlight = _raised_to_32(larger((facing.imag + lamp.halfway_up) * upright, 0.1))
    # On gentle slopes a highlight would be a wide grey haze.
    return (facing.real + lamp.light_up) * upright, highlight * smaller(steepness, 1.0)


@inline
def outline_gain(shading: Shading, distance: Real) -> Real:
    squared = _two_to((distance - shading.outline_distance) * 2.0)
    return squared / (squared + 1.0)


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
