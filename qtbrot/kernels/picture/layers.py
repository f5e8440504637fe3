"""Colouring samples that have layers over their own colours, coloured lights, or transparency.

Each sample is composited by itself, before any are averaged. Texture, light and outline then act
on the result, as they do on a plain colour. See "Layers" in docs/theory.md.
"""

import math
from typing import Any

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.picture import effects, stacks
from qtbrot.kernels.picture.blending import begin_stack, lay, light_of
from qtbrot.kernels.picture.slots import Ramp, cycles_of, slots_and_texture
from qtbrot.kernels.picture.stacks import LAYER_SLOTS, Transfer
from qtbrot.kernels.vector.arithmetic import (
    asinh2,
    broadcast,
    floor,
    join,
    larger,
    smaller,
    sqrt,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Mask, Real
from qtbrot.kernels.vector.memory import Floats, read
from qtbrot.kernels.vector.singles import load_singles, narrowed, store_singles
from qtbrot.scene.field import Field

_OPACITY = 3 * LANES  # Where a stack of lanes has it.
_STEEPNESS = 20.0  # The logarithm's slope at the low end of a range, beside that at the high end.
_PER_LOGARITHM = math.log(2) / math.asinh(_STEEPNESS)


@helper
def composite(ramp: Ramp, field: Field, sample: int, row: int, at: int, light: Floats) -> None:
    """Fill `light` with LANES reds, greens and blues, from a column on. It needs 4 LANES."""
    stack, extras = ramp.stack, field.extras[sample]
    slots, tones, inside = slots_and_texture(ramp, field, sample, row, at)
    begin_stack(light, stack.tints, narrowed(slots))
    for layer in stack.layers:
        values = _values_of(layer, ramp, field, sample, row, at)
        opacity = where(inside, layer["inside_opacity"], layer["outside_opacity"])
        if layer["mask_channel"] != stacks.NO_CHANNEL:
            opacity *= smaller(larger(read(extras[layer["mask_channel"], row], at), 0.0), 1.0)
        opacity = where(abs(values) < math.inf, opacity, 0.0)
        slots = _slots_of(layer, values, inside)
        lay(light, stack.tints, narrowed(slots), narrowed(opacity), layer["blend"])
    if stack.is_matte:
        for channel in range(3):
            store_singles(light, channel * LANES, load_singles(light, _OPACITY))
    else:
        _illuminate(ramp.shading, extras, row, at, tones, inside, light)


@inline
def _values_of(layer: Any, ramp: Ramp, field: Field, sample: int, row: int, at: int) -> Real:
    if layer["channel"] >= 0:
        values = read(field.extras[sample, layer["channel"], row], at)
        if layer["has_remainder"]:
            values += read(field.extras[sample, layer["channel"] + 1, row], at)
        return values
    count, fraction = read(field.counts[sample, row], at), read(field.fractions[sample, row], at)
    if layer["channel"] == stacks.SMOOTH_COUNT:
        return count + fraction
    return cycles_of(ramp, count, fraction)


@inline
def _slots_of(layer: Any, values: Real, inside: Mask) -> Real:
    """Always among the layer's own rows of the table, whatever the values are."""
    low = where(inside, layer["inside_low"], layer["outside_low"])
    shares = (values - low) * where(inside, layer["inside_scale"], layer["outside_scale"])
    places = _transferred(layer["transfer"], shares) * layer["density"] + layer["offset"]
    if layer["repeats"]:
        places -= floor(places)
    slots = floor(smaller(larger(places * LAYER_SLOTS, 0.0), LAYER_SLOTS - 1))
    return slots + float(layer["first_slot"])


@inline
def _transferred(transfer: int, x: Real) -> Real:
    """Each takes 0 to 0 and 1 to 1, and goes on rising beyond those."""
    if transfer == Transfer.LINEAR:
        return x
    if transfer == Transfer.SQUARE:
        return x * abs(x)
    if transfer == Transfer.CUBE:
        return x * x * x
    if transfer == Transfer.ROOT:
        return where(x < 0.0, -1.0, 1.0) * sqrt(abs(x))
    if transfer == Transfer.LOGARITHM:
        return asinh2(x * _STEEPNESS) * _PER_LOGARITHM
    part = x - floor(x)
    return floor(x) + part * part * (part * -2.0 + 3.0)


@inline
def _illuminate(
    shading: effects.Shading,
    extras: Floats,
    row: int,
    at: int,
    tones: Complex,
    inside: Mask,
    light: Floats,
) -> None:
    """Turn a stack of lanes into linear light, under the scene's effects."""
    first = second = join(0.0, 0.0)
    edge, slope = broadcast(1.0), shading.slope_channel
    if shading.lighting:
        uphill = join(read(extras[slope + 1, row], at), read(extras[slope + 2, row], at))
        tilt = effects.tilt_of(shading, read(extras[slope, row], at), uphill)
        first = effects.main_light(shading, tilt)
        if shading.second_lamp.strength:
            second = effects.second_light(shading, tilt)
    if shading.outlined:
        edge = effects.outline_gain(shading, read(extras[slope, row], at))
    for channel in range(3):
        toned = tones
        if shading.lighting:
            colours = shading.lamp.colour[channel], shading.second_lamp.colour[channel]
            toned = effects.under_lamps(shading, tones, first, second, colours)
        gain, white = where(inside, 1.0, toned.real * edge), where(inside, 0.0, toned.imag * edge)
        toned_light = light_of(light, channel, narrowed(gain), narrowed(white))
        store_singles(light, channel * LANES, toned_light)
