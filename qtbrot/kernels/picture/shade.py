"""The first stage of painting: from samples to linear light.

Each sample's smooth count gives a place in a table of colours that colour/ramps.py has made, and
effects then change that colour. Stills and videos share this stage, so they agree.
See "Colour levels" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np

from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.picture.curve import NO_CURVE, place_on_palette
from qtbrot.kernels.picture.layers import composite
from qtbrot.kernels.picture.light import add_light, add_packed, add_toned
from qtbrot.kernels.picture.packed import Packed, look_up, pack
from qtbrot.kernels.picture.resample import darken, dither_row, encode_row
from qtbrot.kernels.picture.slots import (
    BLANK_RAMP,
    COLOURS,
    Ramp,
    plain_slots,
    slots_and_tones,
    slots_of,
)
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Counts, Encoded, Floats, read, write
from qtbrot.kernels.vector.singles import narrowed, write_singles
from qtbrot.scene.field import Field


class Run(NamedTuple):
    """Some neighbouring samples in one row of a field."""

    sample: int
    row: int
    column: int
    length: int


class RunScratch(NamedTuple):
    """Scratch space for a run's slots, and for the gains, whites and light of LANES samples."""

    slots: Counts
    gains: Floats
    whites: Floats
    composited: Floats


def new_run_scratch(length: int) -> RunScratch:
    gains, whites = np.empty((2, LANES), np.float32)
    return RunScratch(np.empty(length, np.int32), gains, whites, np.empty(4 * LANES, np.float32))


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
        slots = slots_of(ramp, count, fraction, broadcast(0.0), broadcast(ramp.offset))
        write_singles(fractions, at, look_up(table, narrowed(slots)))


@inline
def add_run(
    ramp: Ramp, field: Field, run: Run, weight: float, scratch: RunScratch, light: Floats, step: int
) -> None:
    """Add the colours of a run, times a weight, to every `step`th sample of a row of light."""
    if ramp.stack.tints.size:
        _add_composited(ramp, field, run, weight, scratch, light, step)
        return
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
def _add_composited(
    ramp: Ramp, field: Field, run: Run, weight: float, scratch: RunScratch, light: Floats, step: int
) -> None:
    """add_run, with layers."""
    sample, row, column, length = run
    share, composited = np.float32(weight), scratch.composited
    for first in range(0, length, LANES):
        composite(ramp, field, sample, row, column + first, composited)
        for k in range(min(LANES, length - first)):
            at = np.uint64((first + k) * step)
            for channel in range(3):
                light[at, channel] += composited[np.uint64(channel * LANES + k)] * share
            light[at, 3] += share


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


def compile_now(level: type[np.unsignedinteger[Any]] = np.uint8) -> None:
    """Use the kernel once, on nothing. `level` is the type of an sRGB value."""
    sums, rgb = np.zeros((0, 4), np.float32), np.zeros((0, 0, 3), level)
    shade(BLANK_RAMP, Field.empty(1, 0, 0), np.zeros(2, level), new_run_scratch(0), sums, rgb)


def compile_for_films() -> None:
    """Use the kernels that prepare a film's kept samples once, on nothing."""
    counts, fractions = np.zeros(0, np.int32), np.zeros(0, np.float32)
    place_on_palette(NO_CURVE, True, counts, fractions)
    colour_samples(BLANK_RAMP, pack(BLANK_RAMP.colours), counts, fractions)
