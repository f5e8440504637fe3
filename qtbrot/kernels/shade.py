"""From counts to colours."""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.arithmetic import floor, larger, log2, smaller, spread, sqrt, where
from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.lanes import LANES, Real
from qtbrot.kernels.memory import Bytes, Counts, Floats, read, write


class Ramp(NamedTuple):
    """A count n takes the slot `offset + scale * asinh((n - low) / spread) / ln 2`.

    If `even`, it takes `offset + scale * (n - low) / spread`. Slots past either end wrap round, or
    else stay at the end. `colours` holds `length` slots of linear light for each region, followed
    by the interior colour.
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


class Samples(NamedTuple):
    """A Field, with its rows and columns run together."""

    counts: Counts
    fractions: Floats
    extras: Floats


@kernel
def shade(ramp: Ramp, field: Samples, encode: Bytes, slots: Counts, rgb: Bytes) -> None:
    """Colour [sample, pixel] arrays into rgb[pixel], averaging the samples in linear light.

    `encode` maps evenly spaced linear values to sRGB. `slots` is scratch space of
    [sample, some multiple of LANES].
    """
    samples, pixels = field.counts.shape
    has_regions = ramp.colours.shape[0] - 1 > ramp.length and field.extras.shape[1] > 0
    scale = np.float32((encode.size - 1) / samples)
    half = np.float32(0.5)
    for start in range(0, pixels, slots.shape[1]):
        length = min(slots.shape[1], pixels - start)
        for sample in range(samples):
            for at in range(0, length, LANES):
                count = read(field.counts[sample], start + at)
                fraction = read(field.fractions[sample], start + at)
                region = read(field.extras[sample, 0], start + at) if has_regions else spread(0.0)
                write(slots[sample], at, _slot(ramp, count, fraction, region))
        for at in range(length):
            red = green = blue = np.float32(0)
            for sample in range(samples):
                slot = np.uint32(slots[sample, at])
                red += ramp.colours[slot, 0]
                green += ramp.colours[slot, 1]
                blue += ramp.colours[slot, 2]
            pixel = np.uint64(start + at)
            rgb[pixel, 0] = encode[np.uint32(red * scale + half)]
            rgb[pixel, 1] = encode[np.uint32(green * scale + half)]
            rgb[pixel, 2] = encode[np.uint32(blue * scale + half)]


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
    return where(count < 0.0, interior, smaller(slot, interior))


def compile_now() -> None:
    """Use the kernel once, on nothing."""
    counts, fractions = np.zeros((1, 0), np.int32), np.zeros((1, 0), np.float32)
    field = Samples(counts, fractions, np.zeros((1, 0, 0), np.float32))
    ramp = Ramp(0.0, 1.0, 1.0, 0.0, 1, np.zeros((2, 3), np.float32))
    slots, rgb = np.zeros((1, LANES), np.int32), np.zeros((0, 3), np.uint8)
    shade(ramp, field, np.zeros(2, np.uint8), slots, rgb)
