"""Adding a scene's effects to its ramp."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from qtbrot.colour.gradient import pick, ring
from qtbrot.colour.spaces import from_hex
from qtbrot.kernels.picture.effects import Lamp, Shading
from qtbrot.kernels.picture.slots import NO_DETOUR, Ramp
from qtbrot.scene.measures import effect_measures
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_STEEP_DISTANCE = 0.02  # view heights
_INTERIOR_SLOTS = 2048
_INTERIOR_CYCLES_PER_DOUBLING = 0.25
_INTERIOR_BRIGHTNESS = 0.6  # Dimmer than the outside, so that the set still stands out.
_PARTS_IN_A_CYCLE = 96
_TEXTURE_CYCLES = 0.04


class _TextureTones(NamedTuple):
    """How a texture's value becomes a change of tone."""

    waves: float
    gain: float
    bias: float


_STRIPE_TONES = _TextureTones(waves=2.0, gain=1.1, bias=0.0)
_TRAP_TONES = _TextureTones(waves=0.0, gain=4.0, bias=-1.0)


def with_effects(ramp: Ramp, scene: Scene) -> Ramp:
    effects, view = scene.effects, scene.view
    # A ruled palette promises exact colours.
    shading = Shading(
        dither=bool(effects.dither) and not (ramp.even and scene.colouring.palette.ruler)
    )
    layout, measures = (
        scene.channel_layout,
        effect_measures(effects, scene.formula.julia is not None),
    )
    first = {name: layout.measures[measure].channel for name, measure in measures.items()}
    shading = shading._replace(has_regions=not scene.formula.escapes)
    if not (first or effects.lighting or effects.outline):
        return ramp._replace(shading=shading)
    second = effects.second_light_angle, effects.second_light_height, effects.second_light_colour
    waves, gain, bias = _STRIPE_TONES if effects.texture == "stripes" else _TRAP_TONES
    strength = effects.texture_strength if effects.has_texture else 0.0
    shading = shading._replace(
        on=True,
        texture_channel=first.get("texture", 0),
        interior_channel=first.get("interior_shading", 0),
        slope_channel=layout.slope or 0,
        lighting=float(effects.lighting),
        steep_distance=log2(view.height) + math.log2(_STEEP_DISTANCE * effects.relief),
        gloss=float(effects.gloss),
        lamp=_lamp(view, 1.0, effects.light_angle, effects.light_height, effects.light_colour),
        second_lamp=_lamp(view, effects.second_light * effects.lighting, *second),
        outlined=effects.outline > 0,
        outline_distance=log2(view.height) + math.log2(effects.outline or 1) - math.log2(1000),
        texture_waves=waves,
        texture_gain=gain * strength,
        texture_bias=bias * strength,
        texture_shift=_TEXTURE_CYCLES * ramp.length,
    )
    ramp = ramp._replace(shading=shading)
    if "colour_by" in first:
        ramp = _by_last_z(ramp, scene, first["colour_by"])
    return _with_interior(ramp, scene) if effects.interior_shading else ramp


def _lamp(view: View, strength: float, angle: float, height: float, colour: str) -> Lamp:
    """The angle is on the screen, and both it and the height are in degrees."""
    right, up = view.replace(stretch=1.0).axes()
    on_screen = cmath.rect(1, math.radians(angle))
    towards = on_screen.real * right + on_screen.imag * up
    light, halfway = (cmath.rect(1, math.radians(each)) for each in (height, 45 + height / 2))
    red, green, blue = from_hex(colour).tolist()
    directions = towards * light.real, light.imag, towards * halfway.real, halfway.imag
    return Lamp(float(strength), *directions, (red, green, blue))


def _by_last_z(ramp: Ramp, scene: Scene, channel: int) -> Ramp:
    colouring, source, slots = scene.colouring, scene.effects.colour_by, float(ramp.length)
    if source in ("real", "imaginary"):
        slots *= colouring.density / (colouring.cycle_length or _PARTS_IN_A_CYCLE)
    elif source != "decomposition":
        ramp, slots = ramp._replace(scale=0.0, detour=NO_DETOUR), slots * colouring.density
    return ramp._replace(shading=ramp.shading._replace(last_channel=channel, last_slots=slots))


def _with_interior(ramp: Ramp, scene: Scene) -> Ramp:
    """Put a ring of colours for the interior before the ramp's last row."""
    colouring, plain = scene.colouring, ramp.colours[-1]
    places = np.arange(_INTERIOR_SLOTS) / _INTERIOR_SLOTS + colouring.offset
    shades = np.tile(plain, (_INTERIOR_SLOTS, 1))
    full = pick(ring(colouring.palette), places) * _INTERIOR_BRIGHTNESS
    shades[:, :3] += (full - plain[:3]) * colouring.effects.interior_shading**2
    scale = -_INTERIOR_CYCLES_PER_DOUBLING * _INTERIOR_SLOTS
    return ramp._replace(
        colours=np.vstack([ramp.colours[:-1], shades, plain]),
        shading=ramp.shading._replace(interior_slots=_INTERIOR_SLOTS, interior_scale=scale),
    )
