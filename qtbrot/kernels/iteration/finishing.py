"""Computing the colourings' values for samples whose orbits have ended.

Each batch is given what its samples carried along their orbits. Their trails are then shown to the
reductions over the last K iterates, and one more routine gives the values. See "Colourings" in
docs/theory.md.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.watching import INDEX, NEXT, Watch, read_records, trail_column
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.vector.arithmetic import broadcast, lane_numbers, where
from qtbrot.kernels.vector.calling import call_code
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import (
    Counts,
    Doubles,
    Floats,
    bits,
    first_lane,
    load,
    mask_of,
    read,
    store,
    write,
)

NO_CHANNEL = -1

WINDOW_RECORD = np.dtype([("address", "i8"), ("iterates", "i8")])

OUTPUT_RECORD = np.dtype(
    [
        ("row", "i8"),  # of the table
        ("channel", "i8"),
        ("remainder_channel", "i8"),  # for what a single loses of the value, or NO_CHANNEL
    ]
)

_LARGEST_SINGLE = 3e38


class Finishing(NamedTuple):
    """The routines that are run once orbits have ended, and where their values go."""

    windows: NDArray[np.void]
    address: int
    outputs: NDArray[np.void]
    slope_channel: int
    """The first of three that the routines read, or NO_CHANNEL."""
    was_watched: bool
    """If not, no sample has more in its record than the engine gave it."""


BLANK = Finishing(np.zeros(0, WINDOW_RECORD), 0, np.zeros(0, OUTPUT_RECORD), NO_CHANNEL, False)
"""It has the types that the kernels are compiled for."""


@kernel
def finish_outside(
    finishing: Finishing, patch: Patch, channels: Floats, first: int, cut_short: Counts
) -> int:
    """Fill in the values of a whole patch, whose samples begin at a column of `channels`.

    Those that did not escape get NaN. A sample's values are wrong if a series skipped part of its
    trail. Any such are listed in `cut_short`, and their number is returned.
    """
    watch = patch.watch
    table, samples, listed = watch.table, patch.counts.size, 0
    trail_length = watch.cursors[0]["trail_length"]
    for at in range(0, samples, LANES):
        counts = read(patch.counts, at)
        escaped = bits((counts >= 0.0) & (lane_numbers(at) < samples))
        if escaped:
            store(table, INDEX, 0, lane_numbers(at))
            store(table, watching.COUNT, 0, counts)
            store(table, watching.FRACTION, 0, read(patch.fractions, at))
            for part in range(2 if patch.last.size else 0):
                store(table, watching.LAST_Z + part, 0, read(patch.last[part], at))
            for part in range(0 if finishing.slope_channel == NO_CHANNEL else 3):
                slope = read(channels[finishing.slope_channel + part], first + at)
                store(table, watching.LOG2_DISTANCE + part, 0, slope)
            _read(finishing, watch, escaped)
            store(table, NEXT, 0, counts)
            _run_routines(finishing, watch, escaped)
            shown = load(table, watching.FIRST_SHOWN, 0)
            lanes = escaped & bits((shown > 0.0) & (counts - shown < trail_length))
            while lanes:
                cut_short[listed] = at + first_lane(lanes)
                listed, lanes = listed + 1, lanes & lanes - 1
        for output in finishing.outputs:
            value = where(mask_of(escaped), _value_in(table, output["row"]), math.nan)
            singles = channels[output["channel"], first : first + samples]
            write(singles, at, value)
            if output["remainder_channel"] != NO_CHANNEL:
                remainders = channels[output["remainder_channel"], first : first + samples]
                write(remainders, at, value - read(singles, at))
    return listed


@kernel
def finish_inside(finishing: Finishing, patch: Patch, channels: Floats, first: int) -> None:
    """The same for a patch's chosen samples, which are interior. It leaves the others alone."""
    watch = patch.watch
    for at in range(0, patch.chosen.size, LANES):
        store(watch.table, INDEX, 0, read(patch.chosen, at))
        lanes = bits(lane_numbers(at) < patch.chosen.size)
        _read(finishing, watch, lanes)
        _run_routines(finishing, watch, lanes)
        for output in finishing.outputs:
            store(watch.table, output["row"], 0, _value_in(watch.table, output["row"]))
            for lane in range(min(LANES, patch.chosen.size - at)):
                column, value = first + patch.chosen[at + lane], watch.table[output["row"], lane]
                channels[output["channel"], column] = value
                if output["remainder_channel"] != NO_CHANNEL:
                    channels[output["remainder_channel"], column] = value - np.float32(value)


@inline
def _value_in(table: Doubles, row: int) -> Real:
    value = load(table, row, 0)
    return where(abs(value) < _LARGEST_SINGLE, value, math.nan)


@inline
def _read(finishing: Finishing, watch: Watch, lanes: int) -> None:
    first_row = NEXT if finishing.was_watched else watch.cursors[0]["end_of_carried"]
    read_records(watch, lanes, first_row, watch.cursors[0]["end_of_given"])


@helper
def _run_routines(finishing: Finishing, watch: Watch, lanes: int) -> None:
    at, table = watch.cursors[0], watch.table
    if at.trail_length:
        _lay_out_trails(watch, lanes)
    for window in finishing.windows:
        iterates = window["iterates"]
        store(table, watching.NUMBER, 0, load(table, NEXT, 0) - broadcast(iterates))
        first_row = at.ring + 2 * (at.trail_length - iterates)
        call_code(window["address"], table, 0, at.constants, first_row, iterates)
    call_code(finishing.address, table, 0, at.constants, 0, 1)


@helper
def _lay_out_trails(watch: Watch, lanes: int) -> None:
    """Copy them to the start of the ring. Any iterate before z_0 is 0."""
    at, table = watch.cursors[0], watch.table
    first, ring, length = trail_column(watch), at.ring, at.trail_length
    while lanes:
        lane = np.uint64(first_lane(lanes))
        record = watch.records[np.uint64(table[INDEX, lane])]
        for k in range(2 * length):
            table[np.uint64(ring + k), lane] = record[np.uint64(first + k)]
        for k in range(2 * (length - max(int(table[NEXT, lane]), 0))):
            table[np.uint64(ring + k), lane] = 0.0
        lanes &= lanes - 1
