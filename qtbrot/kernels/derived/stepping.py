"""Moving a batch along the references: by BLA, by quiet steps, or by one full step."""

import math

import numpy as np

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.layout import OFFSET_ROWS, PIXEL_ROW, SLOTS, STEPS, Context
from qtbrot.kernels.derived.skipping import skip
from qtbrot.kernels.derived.tape import run_tape
from qtbrot.kernels.iteration.orbit_statistics import observe
from qtbrot.kernels.iteration.rule import keeps_statistics
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.pool import call_code
from qtbrot.kernels.typed.rows import CONVERGED, GAUGE, STATISTICS
from qtbrot.kernels.vector.arithmetic import broadcast, largest, where
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import Doubles, bits, load, mask_of, store, store_pair
from qtbrot.language.ending import MOST_END_TESTS
from qtbrot.language.perturbation.slots import END_TESTS, ENDED, JUMPED

_BURST = 32
_LARGEST_FLAT, _LEAST_FLAT = 200.0, -900.0  # log2
_WORK_OF_A_SKIP, _WORK_OF_A_FULL_STEP, _WORK_OF_A_WIDE_STEP = 8, 6, 60


@inline
def value_rows(context: Context) -> int:
    return OFFSET_ROWS + 3 * context.code.variables


@inline
def offset_sizes(context: Context, batch: Doubles) -> Real:
    return wide.log_sizes(batch, OFFSET_ROWS, context.code.variables)


@helper
def highest(live: int, x: Real) -> float:
    return largest(where(mask_of(live), x, -math.inf))


@helper
def set_pixels(context: Context, batch: Doubles, places: Complex) -> None:
    wide.put(batch, PIXEL_ROW, places, broadcast(context.unit))
    unit = broadcast(context.unit if context.unit > _LEAST_FLAT else wide.NOTHING)
    store_pair(batch, layout.FLAT_PIXEL, 0, places * wide.two_to(unit))


@helper
def add_to_offsets(
    context: Context, batch: Doubles, registers: Doubles, row: int, column: int, target: int
) -> None:
    """Put each offset plus one of the reference's numbers, from a column on, in some rows."""
    for k in range(0, 3 * context.code.variables, 3):
        wide.spread(registers, 0, context.rows, row, column + k)
        wide.copy_normal(registers, 3, batch, OFFSET_ROWS + k)
        wide.add(registers, 0, 0, 3, 1.0)
        wide.copy_normal(batch, target + k, registers, 0)


@helper
def find_values(context: Context, batch: Doubles, registers: Doubles, row: int) -> None:
    """After the offsets alone have moved. The end tests' history is then unknown."""
    stored = layout.GAPS + 3 * context.code.variables
    add_to_offsets(context, batch, registers, row, stored, value_rows(context))
    forget_history(batch)


@inline
def forget_history(batch: Doubles) -> None:
    for k in range(2 * MOST_END_TESTS):
        store(batch, layout.HISTORY + k, 0, broadcast(math.nan))


@inline
def flagged(batch: Doubles, slot: int) -> int:
    return bits(~(load(batch, SLOTS + 3 * slot, 0) < 0.25))


@helper
def advance(
    context: Context, batch: Doubles, registers: Doubles, row: int, live: int, sizes: Real
) -> tuple[int, int, int, int]:
    """Take at least one step, and no lane past the limit. `sizes` are those of the offsets.

    Returns the steps, their work, the lanes that ended, and those that crossed a discontinuity.
    """
    rule, counts = context.rule, load(batch, STEPS, 0)
    most, top = rule.limit - int(highest(live, counts)), highest(live, sizes)
    steps, work = skip(context, batch, registers, row, live, top, most)
    work, ended, jumped = work * _WORK_OF_A_SKIP, 0, 0
    if steps:
        find_values(context, batch, registers, row + steps)
    else:
        if keeps_statistics(rule):
            seen = mask_of(live) & (counts >= (0.0 if rule.julia else 1.0))
            observe(rule, batch, STATISTICS, 0, seen, wide.flat(batch, value_rows(context)), 0)
            most = 1
        kind, turn = context.rows[row, layout.KIND], int(context.rows[row, layout.TURN])
        fits = top < _LARGEST_FLAT and not live & bits(sizes < context.log_floor)
        if kind == layout.FLAT and fits:
            steps = work = _step_flat(context, batch, row, live, min(most, _BURST - row % _BURST))
        elif top < context.rows[row, layout.LOG_WIDE_QUIET]:
            span = layout.ROUTINES_IN_A_TURN * turn + layout.QUIET_ROUTINE
            run_tape(context.code, span, context.rows, row, batch, registers)
            find_values(context, batch, registers, row + 1)
            steps, work = 1, _WORK_OF_A_SKIP
        else:
            routine = layout.FAR_ROUTINE if kind == layout.FAR else layout.FULL_ROUTINE
            span = layout.ROUTINES_IN_A_TURN * turn + routine
            run_tape(context.code, span, context.rows, row, batch, registers)
            work = _WORK_OF_A_WIDE_STEP
        if not steps:
            steps, work = 1, work + _WORK_OF_A_FULL_STEP
            ended, jumped = live & flagged(batch, ENDED), live & flagged(batch, JUMPED)
            _read_end_tests(context, batch, turn, ended)
    store(batch, STEPS, 0, counts + steps)
    return steps, work, ended, jumped


@helper
def _step_flat(context: Context, batch: Doubles, row: int, live: int, most: int) -> int:
    """Some quiet steps if there can be any. Otherwise a full step, which it counts as none."""
    for k in range(OFFSET_ROWS, OFFSET_ROWS + 6 * context.code.variables, 3):
        wide.put(batch, k, wide.flat(batch, k), broadcast(0.0))
    address, steps = np.int64(context.rows.ctypes.data) + 8 * row * context.rows.shape[1], 0
    if context.rows[row, layout.QUIET] > 0:
        steps = call_code(context.code.quiet, batch, 0, live, int(address), most)
    if steps:
        forget_history(batch)
    else:
        call_code(context.code.full, batch, 0, live, int(address), 0)
    return steps


@helper
def _read_end_tests(context: Context, batch: Doubles, turn: int, ended: int) -> None:
    """As in typed/emitting.py, the first end test that has passed its level gives the readings."""
    count = context.turns[turn, layout.END_TEST_COUNT]
    for row in range(GAUGE, CONVERGED + 1 if ended else GAUGE):
        store(batch, row, 0, broadcast(math.nan))
    for k in range(count - 1, -1, -1):
        history, slot = layout.HISTORY + 2 * k, SLOTS + 3 * (END_TESTS + 2 * k)
        first, before = load(batch, history, 0), load(batch, history + 1, 0)
        value = wide.flat(batch, slot).real
        store(batch, history, 0, before)
        store(batch, history + 1, 0, value)
        if ended:
            level, falls = wide.flat(batch, slot + 3).real, context.turns[turn, layout.FALLS + k]
            passed = mask_of(ended) if count == 1 else value <= level if falls else value >= level
            readings = first, before, value, level, broadcast(falls)
            for row in range(GAUGE, CONVERGED + 1):
                store(batch, row, 0, where(passed, readings[row - GAUGE], load(batch, row, 0)))
