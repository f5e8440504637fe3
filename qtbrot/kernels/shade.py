"""From counts to colours."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.arithmetic import floor, join, larger, log2, smaller, spread, sqrt, where
from qtbrot.kernels.effects import Finish, lit, outlined, textured, tone_of
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.lanes import LANES, Real
from qtbrot.kernels.light import add_light, add_toned
from qtbrot.kernels.memory import Bytes, Counts, Floats, gather, read, write
from qtbrot.kernels.resample import darken, dither_row, encode_row
from qtbrot.scene.field import Field


class Detour(NamedTuple):
    """Slots to add, at evenly spaced doublings from `first`, so many to each. It ends at 0."""

    first: float
    per_doubling: float
    slots: Floats


NO_DETOUR = Detour(0.0, 0.0, np.zeros(0, np.float32))


class Ramp(NamedTuple):
    """A count n takes the slot `offset + scale * asinh((n - low) / spread) / ln 2`, plus `detour`.

    If `even`, it takes `offset + scale * (n - low) / spread`. Slots past either end wrap round, or
    else stay at the end. `colours` holds `length` slots of linear light for each region, followed
    by the interior colour. Counts above `limit` take that too.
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
    finish: Finish = Finish()
    detour: Detour = NO_DETOUR


BLANK_RAMP = Ramp(0.0, 1.0, 1.0, 0.0, 1, np.ones((2, 4), np.float32))


class Run(NamedTuple):
    """Some neighbouring samples in one row of a field."""

    sample: int
    row: int
    column: int
    length: int


class Brush(NamedTuple):
    """Scratch space for the slots of a run, and for the gains and whites of LANES samples."""

    slots: Counts
    gains: Floats
    whites: Floats


def new_brush(length: int) -> Brush:
    return Brush(np.empty(length, np.int32), *np.empty((2, LANES), np.float32))


@kernel
def shade(ramp: Ramp, field: Field, encode: Bytes, brush: Brush, sums: Floats, rgb: Bytes) -> None:
    """Colour a field, averaging its samples in linear light. `sums` is a row of scratch space."""
    samples, height, width = field.counts.shape
    for row in range(height):
        darken(sums)
        for sample in range(samples):
            add_run(ramp, field, Run(sample, row, 0, width), 1.0, brush, sums, 1)
        if ramp.finish.dither:
            dither_row(sums, 0, row)
        encode_row(sums, encode, rgb[row])


@inline
def add_run(
    ramp: Ramp, field: Field, run: Run, weight: float, brush: Brush, light: Floats, step: int
) -> None:
    """Add the colours of a run, times a weight, to every `step`th sample of a row of light."""
    if ramp.finish.on:
        _add_finished(ramp, field, run, weight, brush, light, step)
        return
    sample, row, column, length = run
    counts, fractions = field.counts[sample, row], field.fractions[sample, row]
    has_regions = len(ramp.colours) - 1 > ramp.length and field.extras.shape[1] > 0
    for at in range(0, length, LANES):
        region = read(field.extras[sample, 0, row], column + at) if has_regions else spread(0.0)
        count, fraction = read(counts, column + at), read(fractions, column + at)
        write(brush.slots, at, _slot(ramp, count, fraction, region, spread(ramp.offset)))
    for at in range(length):
        add_light(light, at * step, ramp.colours, brush.slots[at], weight)


@helper
def _add_finished(
    ramp: Ramp, field: Field, run: Run, weight: float, brush: Brush, light: Floats, step: int
) -> None:
    """add_run, with effects."""
    sample, row, column, length = run
    finish, extras, slope = ramp.finish, field.extras[sample], ramp.finish.slope_channel
    for first in range(0, length, LANES):
        at, tones, offset = column + first, join(1.0, 0.0), spread(ramp.offset)
        if finish.texture_gain:
            tone = tone_of(finish, read(extras[0, row], at))
            tones, offset = textured(tone), offset + tone * finish.texture_shift
        if finish.lighting:
            uphill = join(read(extras[slope + 1, row], at), read(extras[slope + 2, row], at))
            tones = lit(finish, tones, read(extras[slope, row], at), uphill)
        if finish.outlined:
            tones = outlined(finish, tones, read(extras[slope, row], at))
        count = read(field.counts[sample, row], at)
        slot = _slot(ramp, count, read(field.fractions[sample, row], at), spread(0.0), offset)
        inside = slot >= len(ramp.colours) - 1
        if finish.interior_slots:
            along = floor(read(extras[finish.interior_channel, row], at) * finish.interior_scale)
            along -= floor((along + 0.5) * (1 / finish.interior_slots)) * finish.interior_slots
            along = smaller(larger(along, 0.0), finish.interior_slots - 1)
            slot = where(inside, along + ramp.length, slot)
        write(brush.slots, 0, slot)
        write(brush.gains, 0, where(inside, 1.0, tones.real))
        write(brush.whites, 0, where(inside, 0.0, tones.imag))
        for k in range(min(LANES, length - first)):
            gain, white = brush.gains[k], brush.whites[k]
            add_toned(light, (first + k) * step, ramp.colours, brush.slots[k], gain, white, weight)


@inline
def _slot(ramp: Ramp, count: Real, fraction: Real, region: Real, offset: Real) -> Real:
    """The row of `ramp.colours` for each sample. Always in range, whatever the field holds."""
    above = (count + fraction if ramp.smooth else count) - ramp.low
    if ramp.even:
        along = above * ramp.scale / ramp.spread  # Dividing last keeps whole answers whole.
    else:
        x = above * (1 / ramp.spread)
        doublings = log2(abs(x) + sqrt(x * x + 1.0))
        doublings = where(x < 0.0, -doublings, doublings)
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
    place = smaller(place, detour.slots.size - 1.001)
    before = floor(place)
    slots = gather(detour.slots, before)
    return slots + (gather(detour.slots, before + 1.0) - slots) * (place - before)


def compile_now() -> None:
    """Use the kernel once, on nothing."""
    sums, rgb = np.zeros((0, 4), np.float32), np.zeros((0, 0, 3), np.uint8)
    shade(BLANK_RAMP, Field.empty(1, 0, 0), np.zeros(2, np.uint8), new_brush(0), sums, rgb)
