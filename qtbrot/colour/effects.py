"""Adding a scene's effects to its ramp."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from qtbrot.colour.gradient import pick, ring
from qtbrot.kernels.picture.effects import Shading
from qtbrot.kernels.picture.shade import NO_DETOUR, Ramp
from qtbrot.scene.measures import channels_of
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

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
    first = {name: channels.start for name, channels in channels_of(effects).items()}
    if not first:
        return ramp._replace(shading=shading)
    right, up = view.replace(stretch=1.0).axes()
    on_screen = cmath.rect(1, math.radians(effects.light_angle))
    towards, height = on_screen.real * right + on_screen.imag * up, effects.light_height
    light, halfway = (cmath.rect(1, math.radians(angle)) for angle in (height, 45 + height / 2))
    waves, gain, bias = _STRIPE_TONES if effects.texture == "stripes" else _TRAP_TONES
    strength = effects.texture_strength if effects.has_texture else 0.0
    shading = shading._replace(
        on=True,
        texture_channel=first.get("texture", 0),
        interior_channel=first.get("interior", 0),
        slope_channel=first.get("slope", 0),
        lighting=float(effects.lighting),
        steep_distance=log2(view.height) + math.log2(_STEEP_DISTANCE * effects.relief),
        light=towards * light.real,
        light_up=light.imag,
        halfway=towards * halfway.real,
        halfway_up=halfway.imag,
        outlined=effects.outline > 0,
        outline_distance=log2(view.height) + math.log2(effects.outline or 1) - math.log2(1000),
        texture_waves=waves,
        texture_gain=gain * strength,
        texture_bias=bias * strength,
        texture_shift=_TEXTURE_CYCLES * ramp.length,
    )
    ramp = ramp._replace(shading=shading)
    if "last" in first:
        ramp = _by_last_z(ramp, scene, first["last"])
    return _with_interior(ramp, scene) if effects.interior_shading else ramp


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
