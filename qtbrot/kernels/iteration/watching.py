"""Showing the iterates of a batch to a picture's colourings.

The kernels know nothing of colourings. They tell a Watch when a batch begins and ends, each iterate
that it takes, and each run of them that it skips. Iterates collect in a *ring*, and a routine that
was compiled from the colourings adds them to each lane's variables, a chunk at a time.

A sample may pass through many batches. Between them its variables wait in its *record*, and so does
its *trail*, which is its last few iterates. See "Colourings" in docs/theory.md.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import broadcast, largest, size, where
from qtbrot.kernels.vector.calling import call_code
from qtbrot.kernels.vector.lanes import LANES, Complex, Real
from qtbrot.kernels.vector.memory import (
    ALL,
    Doubles,
    bits,
    first_lane,
    load,
    load_pair,
    mask_of,
    store,
    store_pair,
)
from qtbrot.kernels.vector.row_counter import RowCounter

# The first rows of a Watch's table. language/colourings/leaves.py says what most of them mean.
_rows = RowCounter()
NUMBER = _rows.real()  # That of the first iterate that the routine has yet to be given.
EXPONENT = _rows.real()
SCALE = _rows.real()
INDEX = _rows.real()  # The sample's index in its patch.
COUNT = _rows.real()
FRACTION = _rows.real()
LAST_Z = _rows.complex()
LOG2_DISTANCE = _rows.real()
UPHILL = _rows.complex()
RECORDED = _rows.used  # The rows from here on are also the columns of a record.
UNTIL = _rows.real()
NEXT = _rows.real()
FIRST_SHOWN = _rows.real()  # The number of the first iterate that was not skipped by a series.
READY = _rows.real()  # It is the first of the carried variables.
FIXED_ROWS = _rows.used

CHUNK = 16
"""The most iterates that wait in the ring for the routine."""

TOLERANCE = 2.0**-11
"""How far a series may get a carried variable wrong, or that share of one that is below 1."""


class WatchCursor(Protocol):
    """In a kernel, a record of WATCH_CURSOR. The first fields are the same for a whole picture."""

    observe: int  # These two are the addresses of routines.
    join: int
    constants: int  # The address of the numbers that the routines take.
    end_of_carried: int  # The row after the carried variables.
    end_of_given: int  # The row after those that follow, which the engine puts in each record.
    starts: int  # The first of the rows that hold the carried variables' first values.
    ring: int  # Its first row. An iterate takes two.
    ring_length: int  # A power of two, which holds a trail and a chunk.
    marks: int  # The first of the rows that note `taken` for each iterate of a reference in it.
    trail_length: int
    is_inside: int  # Whether the samples are interior, and so have an UNTIL and a READY.
    reads_previous: int  # Whether an iterate's terms depend on the one before it.
    started: int  # One bit for each lane that began this batch.
    live: int  # Those that are still being shown.
    probing: int  # Probes have no records.
    taken: int  # The iterates that have been put in the ring.
    taken_before: int  # Those of earlier batches.
    marked: int  # Those up to the last that was a reference's.
    waiting: int  # The last ones, which the routine has not had.
    widest_spread: float  # A series may skip only iterates at which its probes are this close.
    spread: float  # How far apart the probes have been.


WATCH_CURSOR = np.dtype(list(WatchCursor.__annotations__.items()), align=True)


class Watch(NamedTuple):
    """What a patch needs to be watched. `records` has a row for each sample, with its trail."""

    cursors: NDArray[Any]
    table: Doubles
    records: Doubles


NO_WATCH = Watch(np.zeros(1, WATCH_CURSOR), np.zeros((0, LANES)), np.zeros((0, 0)))


@helper
def start_samples(watch: Watch, index: Real, counts: Real, live: int) -> None:
    """Begin a batch of samples that have shown nothing yet, at their iterates numbered `counts`."""
    at, table = watch.cursors[0], watch.table
    _begin(watch, index, counts, live)
    store(table, NEXT, 0, counts)
    store(table, FIRST_SHOWN, 0, counts)
    for row in range(READY, at.end_of_carried):
        store(table, row, 0, load(table, at.starts + row - READY, 0))
    read_records(watch, live, at.end_of_carried, at.end_of_given)


@inline
def start_probes(watch: Watch, counts: Real) -> None:
    """They are given whatever the patch's first sample is."""
    start_samples(watch, broadcast(0.0), counts, ALL)
    watch.cursors[0]["probing"], watch.cursors[0]["spread"] = True, 0.0


@helper
def resume_samples(watch: Watch, index: Real, counts: Real, live: int) -> None:
    """Begin a batch of samples that have been in another."""
    _begin(watch, index, counts, live)
    read_records(watch, live, NEXT, watch.cursors[0]["end_of_given"])


@inline
def begin_round(watch: Watch, index: Real, count: int, live: int) -> None:
    """For kernels whose samples all have the same count."""
    if count:
        resume_samples(watch, index, broadcast(count), live)
    else:
        start_samples(watch, index, broadcast(0.0), live)


@inline
def _begin(watch: Watch, index: Real, counts: Real, live: int) -> None:
    at, table = watch.cursors[0], watch.table
    at.started, at.live, at.probing, at.waiting = live, live, False, 0
    at.taken_before = at.taken
    store(table, INDEX, 0, index)
    store(table, NUMBER, 0, counts)
    store(table, UNTIL, 0, where(mask_of(live), np.inf, 0.0))
    if at.is_inside:
        read_records(watch, live, UNTIL, UNTIL + 1)


@helper
def read_records(watch: Watch, lanes: int, first_row: int, end_row: int) -> None:
    """Fill some rows of the table, in some lanes."""
    while lanes and first_row < end_row:
        lane = first_lane(lanes)
        index = np.uint64(watch.table[INDEX, lane])
        for row in range(np.uint64(first_row), np.uint64(end_row)):
            watch.table[row, lane] = watch.records[index, row - np.uint64(RECORDED)]
        lanes &= lanes - 1


@inline
def show(watch: Watch, z: Complex, live: int) -> None:
    """Show the next iterate of the lanes that are still live. It has not escaped."""
    at = watch.cursors[0]
    if live != at.live or at.is_inside:
        _let_go(watch, live)
    slot = at.taken & (at.ring_length - 1)
    store_pair(watch.table, at.ring + 2 * slot, 0, z)
    at.taken += 1
    at.waiting += 1
    if not at.taken % CHUNK:
        catch_up(watch)


@helper
def show_scaled(watch: Watch, z: Complex, exponents: Real, scales: Real, live: int) -> None:
    """`show` for z times `scales`, which are two to the `exponents` unless that underflows."""
    at, table = watch.cursors[0], watch.table
    catch_up(watch)
    store(table, EXPONENT, 0, exponents)
    store(table, SCALE, 0, scales)
    show(watch, z, live)
    catch_up(watch)
    store(table, EXPONENT, 0, broadcast(0.0))
    store(table, SCALE, 0, broadcast(1.0))
    store_pair(table, at.ring + 2 * ((at.taken - 1) & (at.ring_length - 1)), 0, z * scales)


@inline
def show_in_units(watch: Watch, z: Complex, e: int, live: int) -> None:
    """`show` for z 2^e."""
    show_scaled(watch, z, broadcast(e), broadcast(two_to(e)), live)


@helper
def pass_over(watch: Watch, iterates: NDArray[np.complex128], summaries: Doubles, row: int) -> None:
    """The live lanes skip some iterates of a reference, whose summary is in a row of a table."""
    at, table = watch.cursors[0], watch.table
    if not len(iterates):
        return
    catch_up(watch)
    if summaries.size:
        summary = int(np.int64(summaries.ctypes.data) + row * summaries.strides[0])
        call_code(at.join, table, 0, at.constants, summary, 1)
    store(table, NUMBER, 0, load(table, NUMBER, 0) + len(iterates))
    for k in range(max(len(iterates) - at.trail_length, 0), len(iterates)):
        slot = at.taken & (at.ring_length - 1)  # It is marked, so one lane stands for all.
        table[at.ring + 2 * slot, 0] = iterates[k].real
        table[at.ring + 2 * slot + 1, 0] = iterates[k].imag
        at.taken += 1
        table[at.marks + slot // LANES, slot % LANES] = at.marked = at.taken


@helper
def catch_up(watch: Watch) -> None:
    """Give the routine the iterates that wait in the ring."""
    at, table = watch.cursors[0], watch.table
    if not at.waiting:
        return
    first = at.ring + 2 * ((at.taken - at.waiting) & (at.ring_length - 1))
    call_code(at.observe, table, 0, at.constants, first, at.waiting)
    if at.probing:
        for row in range(first, first + 2 * at.waiting, 2):
            gaps = load_pair(table, row, 0) - complex(table[row, 0], table[row + 1, 0])
            at.spread = max(at.spread, largest(size(gaps) * load(table, SCALE, 0)))
    at.waiting = 0


@inline
def lanes_free_to_stop(watch: Watch) -> int:
    """Those that need show no more if they are known to be interior."""
    if not watch.cursors[0]["is_inside"]:
        return ALL
    catch_up(watch)
    return bits(load(watch.table, NUMBER, 0) >= load(watch.table, READY, 0))


@helper
def end_batch(watch: Watch) -> None:
    """Put each sample's variables and trail in its record."""
    at, table = watch.cursors[0], watch.table
    _let_go(watch, 0)
    catch_up(watch)
    lanes = at.started
    while lanes:
        lane = first_lane(lanes)
        index = np.uint64(table[INDEX, lane])
        table[NEXT, lane] = max(table[NEXT, lane], table[UNTIL, lane])
        for row in range(np.uint64(NEXT), np.uint64(at.end_of_carried)):
            watch.records[index, row - np.uint64(RECORDED)] = table[row, lane]
        lanes &= lanes - 1


@helper
def _let_go(watch: Watch, live: int) -> None:
    """Stop watching the lanes that are no longer live, or have shown all that is wanted."""
    at, table = watch.cursors[0], watch.table
    numbers, until = load(table, NUMBER, 0) + at.waiting, load(table, UNTIL, 0)
    leaving = at.live & ~(live & bits(numbers < until))
    if not leaving or at.probing:
        return
    at.live &= ~leaving
    if at.is_inside:  # Its routine needs the true UNTIL, to tell where it is on the cycle.
        catch_up(watch)
    # A sample that had shown all before this batch began keeps its record as it is.
    ends = numbers if at.taken > at.taken_before else load(table, NEXT, 0)
    store(table, UNTIL, 0, where(mask_of(leaving), ends, until))
    if at.trail_length:
        _save_trails(watch, leaving)


@helper
def _save_trails(watch: Watch, lanes: int) -> None:
    """A trail has its oldest iterate first, and drops as many as this batch has added."""
    at, table = watch.cursors[0], watch.table
    added = min(at.taken - at.taken_before, at.trail_length)
    first_taken, last_slot, ring = at.taken - added, at.ring_length - 1, at.ring
    first = trail_column(watch)
    first_added, has_marks = first + 2 * (at.trail_length - added), at.marked > first_taken
    while lanes:
        lane = first_lane(lanes)
        record = watch.records[np.uint64(table[INDEX, lane])]
        for column in range(first, first_added):
            record[np.uint64(column)] = record[np.uint64(column + 2 * added)]
        for k in range(added):
            slot, source = first_taken + k & last_slot, lane
            if has_marks and table[at.marks + slot // LANES, slot % LANES] == first_taken + k + 1:
                source = 0
            _copy_lane(table, ring + 2 * slot, source, record, first_added + 2 * k)
        lanes &= lanes - 1


@inline
def _copy_lane(table: Doubles, row: int, lane: int, record: Doubles, column: int) -> None:
    """Copy one lane of a complex row to a record."""
    re = table[np.uint64(row), np.uint64(lane)]
    im = table[np.uint64(row + 1), np.uint64(lane)]
    record[np.uint64(column)], record[np.uint64(column + 1)] = re, im


@inline
def trail_column(watch: Watch) -> int:
    """Where a record has the real and the imaginary part of each iterate of its trail."""
    return int(watch.cursors[0]["end_of_given"] - RECORDED)


@inline
def tolerance_of(watch: Watch, row: int) -> float:
    """How far a series may get a carried variable wrong. It is judged by the first probe's."""
    return float(TOLERANCE * min(abs(watch.table[row, 0]), 1.0) + 1e-300)
