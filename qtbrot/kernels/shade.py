"""From counts to colours."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.arithmetic import floor, larger, log2, smaller, spread, sqrt, where
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.lanes import LANES, Real
from qtbrot.kernels.light import add_light
from qtbrot.kernels.memory import Bytes, Counts, Floats, read, write
from qtbrot.kernels.resample import darken, encode_row
from qtbrot.scene.field import Field


class Ramp(NamedTuple):
    """A count n takes the slot `offset + scale * asinh((n - low) / spread) / ln 2`.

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


BLANK_RAMP = Ramp(0.0, 1.0, 1.0, 0.0, 1, np.ones((2, 4), np.float32))


class Run(NamedTuple):
    """Some neighbouring samples in one row of a field."""

    sample: int
    row: int
    column: int
    length: int


@kernel
def shade(ramp: Ramp, field: Field, encode: Bytes, slots: Counts, sums: Floats, rgb: Bytes) -> None:
    """Colour a field, averaging its samples in linear light.

    `slots` and `sums` are scratch space for a row of numbers and a row of light.
    """
    samples, height, width = field.counts.shape
    for row in range(height):
        darken(sums)
        for sample in range(samples):
            add_run(ramp, field, Run(sample, row, 0, width), 1.0, slots, sums, 1)
        encode_row(sums, encode, rgb[row])


@helper
def add_run(
    ramp: Ramp, field: Field, run: Run, weight: float, slots: Counts, light: Floats, step: int
) -> None:
    """Add the colours of a run, times a weight, to every `step`th sample of a row of light."""
    sample, row, column, length = run
    counts, fractions = field.counts[sample, row], field.fractions[sample, row]
    has_regions = len(ramp.colours) - 1 > ramp.length and field.extras.shape[1] > 0
    for at in range(0, length, LANES):
        region = read(field.extras[sample, 0, row], column + at) if has_regions else spread(0.0)
        write(
            slots, at, _slot(ramp, read(counts, column + at), read(fractions, column + at), region)
        )
    for at in range(length):
        add_light(light, at * step, ramp.colours, slots[at], weight)


@inline
def _slot(ramp: Ramp, count: Real, fraction: Real, region: Real) -> Real:
    """The row of `ramp.colours` for each sample. Always in range, whatever the field holds."""
    above = (count + fraction if ramp.smooth else count) - ramp.low
    if ramp.even:
        along = above * ramp.scale / ramp.spread  # Dividing last keeps whole answers whole.
    else:
        x = above * (1 / ramp.spread)
        doublings = log2(abs(x) + sqrt(x * x + 1.0))
        along = where(x < 0.0, -doublings, doublings) * ramp.scale
    slot = floor(along + ramp.offset)
    if ramp.wraps:
        slot -= floor((slot + 0.5) * (1 / ramp.length)) * ramp.length
    slot = smaller(larger(slot, 0.0), ramp.length - 1) + larger(region, 0.0) * ramp.length
    interior = ramp.colours.shape[0] - 1
    return where((count < 0.0) | (count > ramp.limit), interior, smaller(slot, interior))


def compile_now() -> None:
    """Use the kernel once, on nothing."""
    slots, sums, rgb = (
        np.zeros(0, np.int32),
        np.zeros((0, 4), np.float32),
        np.zeros((0, 0, 3), np.uint8),
    )
    shade(BLANK_RAMP, Field.empty(1, 0, 0), np.zeros(2, np.uint8), slots, sums, rgb)
