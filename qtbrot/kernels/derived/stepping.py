"""Moving a batch along a reference, by the cheapest means that is exact.

From cheapest to dearest, those are:

- BLA steps, which skip many iterations while the offsets are tiny (skipping.py);
- offset steps, which compute only the offsets, while no sample can end or meet a discontinuity;
- a full step, which also computes the values and the end tests.

Both kinds of step run as machine code in doubles. If those would underflow or overflow, they are
interpreted in wide numbers. See "Three kinds of step" in docs/theory.md.
"""

import math
from typing import Any

import numpy as np

from qtbrot.kernels.derived import layout, offsets, wide
from qtbrot.kernels.derived.context import Context, kind_at, offset_row, turn_at
from qtbrot.kernels.derived.interpreter import run_routine
from qtbrot.kernels.derived.layout import RoutineKind, StepKind
from qtbrot.kernels.derived.skipping import skip
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed import rows
from qtbrot.kernels.vector.arithmetic import broadcast, where
from qtbrot.kernels.vector.calling import call_code
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import Doubles, bits, load, mask_of, store
from qtbrot.language.perturbation import slots

_LONGEST_BURST = 32
"""Offset steps stop at each multiple of this row, since a long BLA step may begin there."""

_LOG_LARGEST_IN_DOUBLES = 200.0
"""log2 of the largest offset whose powers will not overflow."""

# Work is counted in offset steps in doubles.
_WORK_OF_A_SKIP = 8
_WORK_OF_A_FULL_STEP = 6
_WORK_OF_A_WIDE_OFFSET_STEP = 8
_WORK_OF_A_WIDE_FULL_STEP = 66


@helper
def advance(
    context: Context,
    batch: Doubles,
    registers: Doubles,
    watch: Watch,
    row: int,
    live: int,
    log_sizes: Real,
) -> tuple[int, int, int, int]:
    """Take at least one step from a row, and no lane past the limit.

    `log_sizes` are those of the offsets. Returns the number of steps, their work, the lanes that
    ended, and the lanes that crossed a discontinuity.
    """
    rule, counts = context.rule, load(batch, layout.STEPS, 0)
    most = rule.limit - int(offsets.highest(live, counts))
    log_largest = offsets.highest(live, log_sizes)
    steps, skips = skip(context, batch, registers, watch, row, live, log_largest, most)
    if steps:
        offsets.find_values(context, batch, registers, row + steps)
        store(batch, layout.STEPS, 0, counts + steps)
        return steps, skips * _WORK_OF_A_SKIP, 0, 0

    if rule.is_watched:  # Each iterate must be shown, so only one step is taken.
        offsets.show_z(context, batch, watch, live)
        most = 1
    in_doubles = (
        kind_at(context, row) == StepKind.IN_DOUBLES
        and log_largest < _LOG_LARGEST_IN_DOUBLES
        and not live & bits(log_sizes < context.log_least_offset)
    )
    if in_doubles:
        most = min(most, _LONGEST_BURST - row % _LONGEST_BURST)
        steps = work = _offset_steps_in_doubles(context, batch, row, live, most)
    elif log_largest < context.rows[row, layout.LOG_WIDE_OFFSET_STEP_RADIUS]:
        _interpret(context, batch, registers, row, RoutineKind.OFFSET_STEP.value)
        offsets.find_values(context, batch, registers, row + 1)
        steps, work = 1, _WORK_OF_A_WIDE_OFFSET_STEP
    if steps:
        store(batch, layout.STEPS, 0, counts + steps)
        return steps, work, 0, 0

    work = _full_step(context, batch, registers, row, live, in_doubles)
    ended = live & offsets.lanes_flagged(batch, slots.ENDED)
    _note_end_tests(context, batch, turn_at(context, row), ended)
    store(batch, layout.STEPS, 0, counts + 1)
    return 1, work, ended, live & offsets.lanes_flagged(batch, slots.JUMPED)


@inline
def _address_of(context: Context, row: int) -> int:
    """That of a row of the references, for the machine code."""
    return int(np.int64(context.rows.ctypes.data) + row * context.rows.strides[0])


@helper
def _offset_steps_in_doubles(
    context: Context, batch: Doubles, row: int, live: int, most: int
) -> int:
    """Take as many as the offsets allow, which may be none, and say how many.

    Either way the offsets and the values are left with exponents of 0, as the machine code needs.
    """
    for number in range(2 * context.code.variables):
        wide.put(
            batch, offset_row(number), wide.as_doubles(batch, offset_row(number)), broadcast(0.0)
        )
    if not context.rows[row, layout.OFFSET_STEP_RADIUS] > 0:
        return 0
    address = context.code.offset_steps_address
    steps = call_code(address, batch, 0, live, _address_of(context, row), most)
    if steps:
        offsets.forget_history(batch)
    return steps


@inline
def _full_step(
    context: Context, batch: Doubles, registers: Doubles, row: int, live: int, in_doubles: bool
) -> int:
    """Returns its work."""
    if in_doubles:
        call_code(context.code.full_step_address, batch, 0, live, _address_of(context, row), 0)
        return _WORK_OF_A_FULL_STEP
    routine = RoutineKind.FULL_STEP.value
    if kind_at(context, row) == StepKind.FROM_INFINITY:
        routine = RoutineKind.STEP_FROM_INFINITY.value
    _interpret(context, batch, registers, row, routine)
    return _WORK_OF_A_WIDE_FULL_STEP


@inline
def _interpret(context: Context, batch: Doubles, registers: Doubles, row: int, kind: int) -> None:
    routine = layout.ROUTINES_IN_A_TURN * turn_at(context, row) + kind
    run_routine(context.code, routine, context.rows, row, batch, registers)


@helper
def _note_end_tests(context: Context, batch: Doubles, turn: int, ended: int) -> None:
    """After a full step, add each end test's value to its history.

    If some lanes ended, also fill in the END_ROWS from which their counts are smoothed. Those come
    from the first test that has passed its level, so the tests are taken from last to first.
    """
    record: Any = context.turns[turn]
    if ended:
        for row in rows.END_ROWS:
            store(batch, row, 0, broadcast(math.nan))
    for test in range(record.end_tests - 1, -1, -1):
        history = layout.HISTORY + rows.HISTORY_OF_AN_END_TEST * test
        two_before, one_before = load(batch, history, 0), load(batch, history + 1, 0)
        value_slot = slots.END_TESTS + 2 * test  # Its level has the next slot.
        value = wide.as_doubles(batch, wide.nth(layout.SLOTS, value_slot)).real
        store(batch, history, 0, one_before)
        store(batch, history + 1, 0, value)
        if not ended:
            continue
        level = wide.as_doubles(batch, wide.nth(layout.SLOTS, value_slot + 1)).real
        falls = record.falling >> test & 1
        if record.end_tests == 1:
            passed = mask_of(ended)
        else:
            passed = value <= level if falls else value >= level
        readings = two_before, one_before, value, level, broadcast(falls)
        for k, row in enumerate(rows.END_ROWS):
            store(batch, row, 0, where(passed, readings[k], load(batch, row, 0)))
