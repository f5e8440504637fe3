"""From counts to colours."""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.arithmetic import floor, log2, sqrt, where
from qtbrot.kernels.jit import inline, kernel
from qtbrot.kernels.lanes import LANES, Real
from qtbrot.kernels.memory import Bytes, Counts, Floats, read, write


class Ramp(NamedTuple):
    """A count n lies at `offset + cycles * asinh((n - low) / spread) / ln 2` on the palette.

    `colours` holds the palette in linear light, followed by the interior colour.
    """

    low: float
    spread: float
    cycles: float
    offset: float
    smooth: bool
    colours: Floats


@kernel
def shade(
    ramp: Ramp, counts: Counts, fractions: Floats, encode: Bytes, slots: Counts, rgb: Bytes
) -> None:
    """Colour [sample, pixel] arrays into rgb[pixel], averaging the samples in linear light.

    `encode` maps evenly spaced linear values to sRGB. `slots` is scratch space of
    [sample, some multiple of LANES].
    """
    samples, pixels = counts.shape
    scale = np.float32((encode.size - 1) / samples)
    half = np.float32(0.5)
    for start in range(0, pixels, slots.shape[1]):
        length = min(slots.shape[1], pixels - start)
        for sample in range(samples):
            for at in range(0, length, LANES):
                count = read(counts[sample], start + at)
                fraction = read(fractions[sample], start + at)
                write(slots[sample], at, _slot(ramp, count, fraction))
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
def _slot(ramp: Ramp, count: Real, fraction: Real) -> Real:
    """The row of `ramp.colours` for each sample. Always in range, whatever the field holds."""
    ring = ramp.colours.shape[0] - 1
    x = ((count + fraction if ramp.smooth else count) - ramp.low) * (1 / ramp.spread)
    doublings = log2(abs(x) + sqrt(x * x + 1.0))
    position = where(x < 0.0, -doublings, doublings) * ramp.cycles + ramp.offset
    slot = (position - floor(position)) * ring
    return where(count < 0.0, ring, where(slot < ring, slot, 0.0))


def compile_now() -> None:
    """Use the kernel once, on nothing."""
    counts, fractions = np.zeros((1, 0), np.int32), np.zeros((1, 0), np.float32)
    ramp = Ramp(0.0, 1.0, 1.0, 0.0, True, np.zeros((2, 3), np.float32))
    slots, rgb = np.zeros((1, LANES), np.int32), np.zeros((0, 3), np.uint8)
    shade(ramp, counts, fractions, np.zeros(2, np.uint8), slots, rgb)
