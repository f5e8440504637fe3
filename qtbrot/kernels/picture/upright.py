"""Painting a frame whose rows run along those of its samples, which is most frames of a dive.

The filter is then separable: it is applied down the columns of samples, and then along the rows.
That takes about a third of the products that frames.py needs for a turned frame, and every one of
them is part of a full vector. See "Frame reuse" in docs/theory.md.

A band of LANES rows of pixels is made from left to right, LANES columns of samples at a time, so
that all work in progress stays in the core's nearest cache:

1. `_colour_row` turns samples into linear light, with one lane for each column.
2. `_filter_down` blends those rows into the band's rows, and transposes the result.
3. `_filter_across`, now with one lane for each row, blends columns into pixels and encodes them.

The four subgrids are taken as one *fine* lattice of half the spacing. Fine column u holds sample
u // 2 of the subgrids whose shift across is u % 2, and likewise for rows.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.picture.frames import BLANK_SUBGRIDS, FieldSubgrids
from qtbrot.kernels.picture.layers import composite
from qtbrot.kernels.picture.packed import (
    Packed,
    channel_units,
    look_up,
    look_up_placed,
    pack,
    store_light,
    store_toned_light,
)
from qtbrot.kernels.picture.slots import (
    BLANK_RAMP,
    FRACTIONS,
    POSITIONS,
    Ramp,
    plain_slots,
    slots_and_tones,
)
from qtbrot.kernels.picture.srgb import encoded, rounding_table, store_pixels, to_yuv420
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Bytes, Floats
from qtbrot.kernels.vector.singles import (
    load_singles,
    multiply_add,
    narrowed,
    prefetch,
    spread,
    store_singles,
    transpose,
    unless_above,
)
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Tile

MOST_TAPS = 32
"""The most fine rows, or fine columns, that a pixel may blend."""

ROW_PADDING = 48
"""Samples after each row of a field: room for a whole vector, and an odd number of cache lines, so
that rows do not compete for the same cache sets."""

_LIGHT = 3 * LANES  # Values in a vector of light: its reds, then its greens, then its blues.
_SQUARE = LANES * LANES
_FINE_COLUMNS = 2 * LANES  # Those that one step along a band adds.
_STEPS_AHEAD = 1  # A processor does not foresee reads that go down a column, so it is told.
_CACHE_LINE = 16  # singles


class Axis(NamedTuple):
    """Along one axis, pixel i blends the fine samples from first[i] on, by weights[i]."""

    first: NDArray[np.int64]
    weights: Floats


class UprightFilter(NamedTuple):
    """Both axes must run the same way as the samples do. `rounding` is a rounding_table."""

    across: Axis
    down: Axis
    rounding: Floats
    units: Floats = channel_units()


class BandScratch(NamedTuple):
    """Space for one thread's work on a band."""

    rows: Floats
    """The light of the latest fine rows, by [fine row % their number, column's parity]."""
    squares: Floats
    """The band's rows for one step, by [column's parity, channel, row]."""
    columns: Floats
    """The light of this step's fine columns, after the last few of the step before."""
    totals: Floats
    """The weight that each row gave to even columns, and to odd ones."""
    pixels: Floats
    """The encoded pixels, by [column, row]."""
    composited: Floats
    """For `composite`."""


def new_band_scratch(width: int) -> BandScratch:
    sizes = (
        2 * MOST_TAPS * _LIGHT,
        6 * _SQUARE,
        (MOST_TAPS + _FINE_COLUMNS) * _LIGHT,
        2 * LANES,
        width * LANES,
        4 * LANES,
    )
    space = np.zeros(sum(sizes) + _CACHE_LINE, np.float32)
    # A vector that straddles two cache lines takes twice as long to load.
    aligned = space[-space.ctypes.data // space.itemsize % _CACHE_LINE :]
    return BandScratch(*np.split(aligned, np.cumsum(sizes))[:-1])


@kernel
def paint_upright(
    ramp: Ramp,
    table: Packed,
    subgrids: FieldSubgrids,
    by: UprightFilter,
    scratch: BandScratch,
    part: Tile,
    picture: Bytes,
) -> None:
    """Paint some whole rows of a picture that is at least LANES wide.

    `table` holds the ramp's colours, packed.
    """
    taps = by.across.weights.shape[1]
    for top in range(part.top, part.top + part.height, LANES):
        band = Tile(0, top, part.width, min(LANES, part.top + part.height - top))
        column, done = by.across.first[0] >> 1, 0
        while done < band.width:
            for at in range(0, taps * _LIGHT, LANES):
                kept = load_singles(scratch.columns, at + _FINE_COLUMNS * _LIGHT)
                store_singles(scratch.columns, at, kept)
            _filter_down(ramp, table, subgrids, by, scratch, band, column)
            done = _filter_across(by, scratch, done, 2 * column - taps)
            column += LANES
        _store_band(scratch, band, picture)


@inline
def _subgrid_at(odd_column: int, odd_row: int) -> int:
    """The inverse of SUBGRIDS in frames.py."""
    return odd_row if odd_column == odd_row else 2 + odd_row


@helper
def _filter_down(
    ramp: Ramp,
    table: Packed,
    subgrids: FieldSubgrids,
    by: UprightFilter,
    scratch: BandScratch,
    band: Tile,
    column: int,
) -> None:
    """Fill scratch.columns from the LANES columns of samples that begin at `column`."""
    taps, present = by.down.weights.shape[1], len(subgrids.weights)
    ring = 7 if taps <= 8 else MOST_TAPS - 1  # A short one takes less of the cache.
    coloured = by.down.first[band.top]
    for j in range(band.height):
        first = by.down.first[band.top + j]
        for fine_row in range(max(coloured, first), first + taps):
            for parity in range(2):
                subgrid = _subgrid_at(parity, fine_row & 1)
                if subgrid < present:
                    x = subgrids.origins[subgrid, 0] + column
                    y = subgrids.origins[subgrid, 1] + (fine_row >> 1)
                    at = (2 * (fine_row & ring) + parity) * _LIGHT
                    if ramp.stack.tints.size:
                        _composite_row(ramp, by, subgrids.fields[subgrid], x, y, scratch, at)
                    else:
                        _colour_row(ramp, table, subgrids.fields[subgrid], x, y, scratch.rows, at)
        coloured = first + taps
        for parity in range(2):
            red = green = blue = spread(0.0)
            total = np.float32(0)
            for tap in range(taps):
                subgrid = _subgrid_at(parity, (first + tap) & 1)
                if subgrid < present:
                    weight = by.down.weights[band.top + j, tap] * subgrids.weights[subgrid]
                    at = (2 * ((first + tap) & ring) + parity) * _LIGHT
                    red = multiply_add(load_singles(scratch.rows, at), weight, red)
                    green = multiply_add(load_singles(scratch.rows, at + LANES), weight, green)
                    blue = multiply_add(load_singles(scratch.rows, at + 2 * LANES), weight, blue)
                    total += weight
            at = 3 * parity * _SQUARE + j * LANES
            store_singles(scratch.squares, at, red)
            store_singles(scratch.squares, at + _SQUARE, green)
            store_singles(scratch.squares, at + 2 * _SQUARE, blue)
            scratch.totals[parity * LANES + j] = total
    start = by.across.weights.shape[1] * _LIGHT
    for square in range(6):
        at = start + square * LANES
        transpose(scratch.squares, square * _SQUARE, scratch.columns, at, 2 * _LIGHT)


@inline
def _colour_row(
    ramp: Ramp, table: Packed, field: Field, x: int, y: int, light: Floats, at: int
) -> None:
    """Store the light of LANES samples of a row. Those beyond the filter's reach get any colour.

    The field's rows must each have ROW_PADDING samples more than the filter reads.
    """
    _, height, width = field.counts.shape
    y = min(max(y, 0), height - 1)
    start = y * width + x
    ahead = start + _STEPS_AHEAD * LANES + _CACHE_LINE
    prefetch(field.fractions, ahead)
    if ramp.shading.on:
        prefetch(field.counts, ahead)
        for channel in range(field.extras.shape[1]):
            prefetch(field.extras, channel * height * width + ahead)
        slots, tones = slots_and_tones(ramp, field, 0, y, x)
        colours = look_up(table, narrowed(slots))
        store_toned_light(light, at, colours, narrowed(tones.real), narrowed(tones.imag))
    elif ramp.holds == FRACTIONS:
        prefetch(field.counts, ahead)
        store_light(light, at, look_up(table, narrowed(plain_slots(ramp, field, 0, y, x))))
    else:
        colours = load_singles(field.fractions, start)
        if ramp.holds == POSITIONS:
            colours = look_up_placed(table, ramp.length, colours, ramp.offset)
        if ramp.limit < math.inf:
            prefetch(field.counts, ahead)
            colours = unless_above(field.counts, start, int(ramp.limit), colours, table[-1])
        store_light(light, at, colours)


@inline
def _composite_row(
    ramp: Ramp, by: UprightFilter, field: Field, x: int, y: int, scratch: BandScratch, at: int
) -> None:
    """_colour_row, with layers."""
    composite(ramp, field, 0, min(max(y, 0), field.counts.shape[1] - 1), x, scratch.composited)
    for channel in range(3):
        light = load_singles(scratch.composited, channel * LANES) * (1 / by.units[channel])
        store_singles(scratch.rows, at + channel * LANES, light)


@helper
def _filter_across(by: UprightFilter, scratch: BandScratch, done: int, first_held: int) -> int:
    """Make the next columns of pixels, as far as scratch.columns allows. Returns how many are done.

    `first_held` is the fine column with which scratch.columns begins.
    """
    firsts, weights = by.across
    taps = weights.shape[1]
    while done < len(firsts) and firsts[done] - first_held <= _FINE_COLUMNS:
        red = green = blue = total = spread(0.0)
        for tap in range(taps):
            weight, fine_column = weights[done, tap], firsts[done] + tap
            at = (fine_column - first_held) * _LIGHT
            red = multiply_add(load_singles(scratch.columns, at), weight, red)
            green = multiply_add(load_singles(scratch.columns, at + LANES), weight, green)
            blue = multiply_add(load_singles(scratch.columns, at + 2 * LANES), weight, blue)
            column_total = load_singles(scratch.totals, (fine_column & 1) * LANES)
            total = multiply_add(column_total, weight, total)
        scale = spread(1.0) / total
        pixels = encoded(
            red * by.units[0] * scale,
            green * by.units[1] * scale,
            blue * by.units[2] * scale,
            load_singles(by.rounding, (done & 7) * LANES),
        )
        store_singles(scratch.pixels, done * LANES, pixels)
        done += 1
    return done


@helper
def _store_band(scratch: BandScratch, band: Tile, picture: Bytes) -> None:
    for column in range(0, band.width, LANES):
        left = min(column, band.width - LANES)  # The last square may overlap the one before.
        transpose(scratch.pixels, left * LANES, scratch.squares, 0, LANES)
        for j in range(band.height):
            at = 3 * ((band.top + j) * band.width + left)
            store_pixels(picture, at, load_singles(scratch.squares, j * LANES))


def compile_now() -> None:
    """Use the kernels of a video's 8-bit frames once, on no pixels."""
    axis = Axis(np.zeros(1, np.int64), np.ones((1, 1), np.float32))
    by, scratch = UprightFilter(axis, axis, rounding_table(False)), new_band_scratch(LANES)
    table, picture = pack(BLANK_RAMP.colours), np.zeros((0, 0, 3), np.uint8)
    paint_upright(BLANK_RAMP, table, BLANK_SUBGRIDS, by, scratch, Tile(0, 0, 0, 0), picture)
    to_yuv420(*np.zeros((4, 0, 0), np.uint8))
