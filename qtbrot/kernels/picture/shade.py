"""The first stage of painting: from samples to linear light.

Each sample's smooth count gives a place in a table of colours that colour/ramps.py has made, and
effects then change that colour. Stills and videos share this stage, so they agree.
See "Colour levels" in docs/theory.md.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.picture.curve import NO_CURVE, Curve, place_on_palette, positions_on
from qtbrot.kernels.picture.effects import Shading, lit, outlined, textured, tone_of
from qtbrot.kernels.picture.light import add_light, add_packed, add_toned
from qtbrot.kernels.picture.packed import Packed, look_up, pack
from qtbrot.kernels.picture.resample import darken, dither_row, encode_row
from qtbrot.kernels.vector.arithmetic import (
    asinh2,
    broadcast,
    floor,
    join,
    larger,
    smaller,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Real
from qtbrot.kernels.vector.memory import Counts, Encoded, Floats, interpolate, read, write
from qtbrot.kernels.vector.singles import narrowed, write_singles
from qtbrot.scene.field import Field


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


BLANK_RAMP = Ramp(0.0, 1.0, 1.0, 0.0, 1, np.ones((2, 4), np.float32))


class Run(NamedTuple):
    """Some neighbouring samples in one row of a field."""

    sample: int
    row: int
    column: int
    length: int


class RunScratch(NamedTuple):
    """Scratch space for the slots of a run, and for the gains and whites of LANES samples."""

    slots: Counts
    gains: Floats
    whites: Floats


def new_run_scratch(length: int) -> RunScratch:
    return RunScratch(np.empty(length, np.int32), *np.empty((2, LANES), np.float32))


@kernel
def shade(
    ramp: Ramp, field: Field, encode: Encoded, scratch: RunScratch, sums: Floats, rgb: Encoded
) -> None:
    """Colour a field, averaging its samples in linear light. `sums` is a row of scratch space."""
    samples, height, width = field.counts.shape
    for row in range(height):
        darken(sums)
        for sample in range(samples):
            add_run(ramp, field, Run(sample, row, 0, width), 1.0, scratch, sums, 1)
        if ramp.shading.dither:
            dither_row(sums, 0, row)
        encode_row(sums, encode, rgb[row])


@kernel
def colour_samples(ramp: Ramp, table: Packed, counts: Counts, fractions: Floats) -> None:
    """Replace each sample's fraction by its colour, for a ramp with no effects and no regions."""
    for at in range(0, counts.size, LANES):
        count, fraction = read(counts, at), read(fractions, at)
        slots = _slot(ramp, count, fraction, broadcast(0.0), broadcast(ramp.offset))
        write_singles(fractions, at, look_up(table, narrowed(slots)))


@inline
def add_run(
    ramp: Ramp, field: Field, run: Run, weight: float, scratch: RunScratch, light: Floats, step: int
) -> None:
    """Add the colours of a run, times a weight, to every `step`th sample of a row of light."""
    if ramp.shading.on:
        _add_with_effects(ramp, field, run, weight, scratch, light, step)
        return
    sample, row, column, length = run
    if ramp.holds == COLOURS:
        counts, colours = field.counts[sample, row], field.fractions[sample, row]
        for at in range(np.uint64(length)):
            if counts[np.uint64(column) + at] > ramp.limit:
                add_light(light, int(at) * step, ramp.colours, len(ramp.colours) - 1, weight)
            else:
                add_packed(light, int(at) * step, colours, column + int(at), weight)
        return
    for at in range(0, length, LANES):
        write(scratch.slots, at, plain_slots(ramp, field, sample, row, column + at))
    for at in range(np.uint64(length)):
        add_light(light, int(at) * step, ramp.colours, scratch.slots[at], weight)


@helper
def _add_with_effects(
    ramp: Ramp, field: Field, run: Run, weight: float, scratch: RunScratch, light: Floats, step: int
) -> None:
    """add_run, with effects."""
    sample, row, column, length = run
    for first in range(0, length, LANES):
        slots, tones = slots_and_tones(ramp, field, sample, row, column + first)
        write(scratch.slots, 0, slots)
        write(scratch.gains, 0, tones.real)
        write(scratch.whites, 0, tones.imag)
        for k in range(min(LANES, length - first)):
            gain, white = scratch.gains[k], scratch.whites[k]
            add_toned(
                light, (first + k) * step, ramp.colours, scratch.slots[k], gain, white, weight
            )


@inline
def plain_slots(ramp: Ramp, field: Field, sample: int, row: int, at: int) -> Real:
    """The rows of `ramp.colours` for LANES samples from a column on, if there are no effects."""
    has_regions = len(ramp.colours) - 1 > ramp.length and field.extras.shape[1] > 0
    region = read(field.extras[sample, 0, row], at) if has_regions else broadcast(0.0)
    count, fraction = read(field.counts[sample, row], at), read(field.fractions[sample, row], at)
    return _slot(ramp, count, fraction, region, broadcast(ramp.offset))


@inline
def slots_and_tones(
    ramp: Ramp, field: Field, sample: int, row: int, at: int
) -> tuple[Real, Complex]:
    """plain_slots with effects, and for each sample a gain on its colour and white to add."""
    shading, extras, slope = ramp.shading, field.extras[sample], ramp.shading.slope_channel
    tones, offset = join(1.0, 0.0), broadcast(ramp.offset)
    if shading.texture_gain:
        tone = tone_of(shading, read(extras[shading.texture_channel, row], at))
        tones, offset = textured(tone), offset + tone * shading.texture_shift
    if shading.last_slots:
        offset += read(extras[shading.last_channel, row], at) * shading.last_slots
    if shading.lighting:
        uphill = join(read(extras[slope + 1, row], at), read(extras[slope + 2, row], at))
        tones = lit(shading, tones, read(extras[slope, row], at), uphill)
    if shading.outlined:
        tones = outlined(shading, tones, read(extras[slope, row], at))
    count = read(field.counts[sample, row], at)
    slot = _slot(ramp, count, read(field.fractions[sample, row], at), broadcast(0.0), offset)
    inside = slot >= len(ramp.colours) - 1
    if shading.interior_slots:
        along = floor(read(extras[shading.interior_channel, row], at) * shading.interior_scale)
        along -= floor((along + 0.5) * (1 / shading.interior_slots)) * shading.interior_slots
        along = smaller(larger(along, 0.0), shading.interior_slots - 1)
        slot = where(inside, along + ramp.length, slot)
    return slot, join(where(inside, 1.0, tones.real), where(inside, 0.0, tones.imag))


@inline
def _slot(ramp: Ramp, count: Real, fraction: Real, region: Real, offset: Real) -> Real:
    """The row of `ramp.colours` for each sample. Always in range, whatever the field holds."""
    above = (count + fraction if ramp.smooth else count) - ramp.low
    if ramp.holds == POSITIONS:
        along = fraction * ramp.scale
    elif ramp.curve.knots.size:
        along = positions_on(ramp.curve, above, count) * ramp.scale
    elif ramp.even:
        along = above * ramp.scale / ramp.spread  # Dividing last keeps whole answers whole.
    else:
        doublings = asinh2(above * (1 / ramp.spread))
        along = doublings * ramp.scale
        if ramp.detour.slots.size:
            along += _detour_at(ramp.detour, doublings)
    slot = floor(along + offset)
    if ramp.wraps:
        slot -= floor((slot + 0.5) * (1 / ramp.length)) * ramp.length
    slot = smaller(larger(slot, 0.0), ramp.length - 1) + larger(region, 0.0) * ramp.length
    interior = ramp.colours.shape[0] - 1
    return where((count < 0.0) | (count > ramp.limit), interior, smaller(slot, interior))


@inline
def _detour_at(detour: Detour, doublings: Real) -> Real:
    place = larger((doublings - detour.first) * detour.per_doubling, 0.0)
    return interpolate(detour.slots, smaller(place, detour.slots.size - 1.001))


def compile_now(level: type[np.unsignedinteger[Any]] = np.uint8) -> None:
    """Use the kernel once, on nothing. `level` is the type of an sRGB value."""
    sums, rgb = np.zeros((0, 4), np.float32), np.zeros((0, 0, 3), level)
    shade(BLANK_RAMP, Field.empty(1, 0, 0), np.zeros(2, level), new_run_scratch(0), sums, rgb)


def compile_for_films() -> None:
    """Use the kernels that prepare a film's kept samples once, on nothing."""
    counts, fractions = np.zeros(0, np.int32), np.zeros(0, np.float32)
    place_on_palette(NO_CURVE, True, counts, fractions)
    colour_samples(BLANK_RAMP, pack(BLANK_RAMP.colours), counts, fractions)
