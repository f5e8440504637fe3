"""Finding each sample's row in a table of colours, and how effects change that colour.

colour/ramps.py makes the table. See "Colour levels" in docs/theory.md.
"""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.picture.curve import NO_CURVE, Curve, cycles_on_curve
from qtbrot.kernels.picture.effects import Shading, lit, outline_gain, textured, tone_of
from qtbrot.kernels.picture.stacks import NO_STACK, LayerStack
from qtbrot.kernels.vector.arithmetic import (
    asinh2,
    broadcast,
    floor,
    join,
    larger,
    smaller,
    where,
)
from qtbrot.kernels.vector.lanes import Complex, Mask, Real
from qtbrot.kernels.vector.memory import Floats, interpolate, read
from qtbrot.scene.field import Field

CYCLES_PER_DOUBLING = 0.2
"""How fast a palette runs at a density of 1."""


class Detour(NamedTuple):
    """Slots to add, at evenly spaced doublings from `first`, so many to each. It ends at 0."""

    first: float
    per_doubling: float
    slots: Floats


NO_DETOUR = Detour(0.0, 0.0, np.zeros(0, np.float32))


# What a field holds in the place of its fractions. A film does to each kept sample, once, as much
# of its colouring as all frames share.
FRACTIONS = 0
POSITIONS = 1  # On the palette, from 0 to 1, or NOT_ESCAPED.
COLOURS = 2  # The bits of packed colours, as in packed.py.


class Ramp(NamedTuple):
    """A count n takes the slot `offset + scale * asinh((n - low) / spread) / ln 2`, plus `detour`.

    If `even`, it takes `offset + scale * (n - low) / spread`. With a `curve`, it takes `offset`
    plus `scale` times its position on that. `holds` says how much of that has been done to the
    samples already.

    Slots past either end wrap round, or else stay at the end. `colours` holds `length` slots of
    linear light for each region, followed by the interior colour. Counts above `limit` take that
    too.
    """

    low: float
    spread: float
    scale: float
    offset: float
    length: int
    colours: Floats
    smooth: bool = True
    even: bool = False
    wraps: bool = True
    limit: float = math.inf
    shading: Shading = Shading()
    detour: Detour = NO_DETOUR
    curve: Curve = NO_CURVE
    holds: int = FRACTIONS
    stack: LayerStack = NO_STACK


BLANK_RAMP = Ramp(0.0, 1.0, 1.0, 0.0, 1, np.ones((2, 4), np.float32))


@inline
def plain_slots(ramp: Ramp, field: Field, sample: int, row: int, at: int) -> Real:
    """The rows of `ramp.colours` for LANES samples from a column on, if there are no effects."""
    has_regions = len(ramp.colours) - 1 > ramp.length and field.extras.shape[1] > 0
    region = read(field.extras[sample, 0, row], at) if has_regions else broadcast(0.0)
    count, fraction = read(field.counts[sample, row], at), read(field.fractions[sample, row], at)
    return slots_of(ramp, count, fraction, region, broadcast(ramp.offset))


@inline
def slots_and_tones(
    ramp: Ramp, field: Field, sample: int, row: int, at: int
) -> tuple[Real, Complex]:
    """plain_slots with effects, and for each sample a gain on its colour and white to add."""
    shading, extras, slope = ramp.shading, field.extras[sample], ramp.shading.slope_channel
    slots, tones, inside = slots_and_texture(ramp, field, sample, row, at)
    if shading.lighting:
        uphill = join(read(extras[slope + 1, row], at), read(extras[slope + 2, row], at))
        tones = lit(shading, tones, read(extras[slope, row], at), uphill)
    if shading.outlined:
        tones *= outline_gain(shading, read(extras[slope, row], at))
    return slots, join(where(inside, 1.0, tones.real), where(inside, 0.0, tones.imag))


@inline
def slots_and_texture(
    ramp: Ramp, field: Field, sample: int, row: int, at: int
) -> tuple[Real, Complex, Mask]:
    """slots_and_tones without light and outline, and which of the samples are interior."""
    shading, extras = ramp.shading, field.extras[sample]
    tones, offset = join(1.0, 0.0), broadcast(ramp.offset)
    if shading.texture_gain:
        tone = tone_of(shading, read(extras[shading.texture_channel, row], at))
        tones, offset = textured(tone), offset + tone * shading.texture_shift
    if shading.last_slots:
        offset += read(extras[shading.last_channel, row], at) * shading.last_slots
    count = read(field.counts[sample, row], at)
    region = read(extras[0, row], at) if shading.has_regions else broadcast(0.0)
    slot = slots_of(ramp, count, read(field.fractions[sample, row], at), region, offset)
    inside = slot >= len(ramp.colours) - 1
    if shading.interior_slots:
        along = floor(read(extras[shading.interior_channel, row], at) * shading.interior_scale)
        along -= floor((along + 0.5) * (1 / shading.interior_slots)) * shading.interior_slots
        along = smaller(larger(along, 0.0), shading.interior_slots - 1)
        slot = where(inside, along + ramp.length, slot)
    return slot, tones, inside


@inline
def slots_of(ramp: Ramp, count: Real, fraction: Real, region: Real, offset: Real) -> Real:
    """The row of `ramp.colours` for each sample. Always in range, whatever the field holds."""
    if ramp.holds == POSITIONS:
        along = fraction * ramp.scale
    else:
        along = _along(ramp, count + fraction if ramp.smooth else count, count)
    slot = floor(along + offset)
    if ramp.wraps:
        slot -= floor((slot + 0.5) * (1 / ramp.length)) * ramp.length
    slot = smaller(larger(slot, 0.0), ramp.length - 1) + larger(region, 0.0) * ramp.length
    interior = ramp.colours.shape[0] - 1
    return where((count < 0.0) | (count > ramp.limit), interior, smaller(slot, interior))


@inline
def _along(ramp: Ramp, smooth_counts: Real, counts: Real) -> Real:
    """In slots from the start of the palette, without the ramp's offset."""
    above = smooth_counts - ramp.low
    if ramp.curve.knots.size:
        return cycles_on_curve(ramp.curve, above, counts) * ramp.scale
    if ramp.even:
        return above * ramp.scale / ramp.spread  # Dividing last keeps whole answers whole.
    doublings = asinh2(above * (1 / ramp.spread))
    along = doublings * ramp.scale
    if ramp.detour.slots.size:
        along += _detour_at(ramp.detour, doublings)
    return along


@helper
def cycles_of(ramp: Ramp, count: Real, fraction: Real) -> Real:
    """How far round its palette the ramp takes each sample, or would if it went round at all."""
    if ramp.wraps and ramp.scale:
        return _along(ramp, count + fraction, count) * (1 / ramp.length)
    return asinh2((count + fraction - ramp.low) * (1 / ramp.spread)) * CYCLES_PER_DOUBLING


@inline
def _detour_at(detour: Detour, doublings: Real) -> Real:
    place = larger((doublings - detour.first) * detour.per_doubling, 0.0)
    return interpolate(detour.slots, smaller(place, detour.slots.size - 1.001))
