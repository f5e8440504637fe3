"""Small operations on the offsets and the values of a batch's samples."""

import math

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.context import Context, offset_row, stored_column, value_row
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import PIXEL
from qtbrot.kernels.vector.arithmetic import broadcast, largest, where
from qtbrot.kernels.vector.lanes import Complex, Real
from qtbrot.kernels.vector.memory import Doubles, bits, load, load_pair, mask_of, store, store_pair

_LOG_LEAST_PIXEL = -900.0
"""log2 of the least unit that is kept in doubles. Arithmetic nearer to underflow would be slow."""

_LOG_LEAST_PLAIN = -400.0
"""log2 of the least z whose square is well within the range of doubles."""

# Two scratch registers of the interpreter.
_FIRST = wide.nth_in_python(0, 0)
_SECOND = wide.nth_in_python(0, 1)


@inline
def log_offsets(context: Context, batch: Doubles) -> Real:
    """About log2 of each lane's largest offset."""
    return wide.log_largest(batch, offset_row(0), context.code.variables)


@helper
def highest(live: int, x: Real) -> float:
    """Among the live lanes."""
    return largest(where(mask_of(live), x, -math.inf))


@helper
def set_pixels(context: Context, batch: Doubles, places: Complex) -> None:
    """Store the pixels' offsets, both as wide numbers and in doubles."""
    wide.put(batch, layout.WIDE_PIXEL, places, broadcast(context.log_unit))
    log_unit = context.log_unit if context.log_unit > _LOG_LEAST_PIXEL else wide.NOTHING
    store_pair(batch, PIXEL, 0, places * wide.two_to(broadcast(log_unit)))


@helper
def add_to_offsets(
    context: Context,
    batch: Doubles,
    registers: Doubles,
    terms: tuple[Doubles, int, int],
    target: int,
) -> None:
    """Store each variable's offset plus a term, in the batch's rows from `target` on.

    The terms are wide numbers, the same for all lanes: a table, their row, and their first column.
    """
    table, row, column = terms
    for variable in range(context.code.variables):
        wide.put_in_every_lane(registers, _FIRST, table, row, wide.nth(column, variable))
        wide.copy_normal(registers, _SECOND, batch, offset_row(variable))
        wide.add(registers, _FIRST, _FIRST, _SECOND, 1.0)
        wide.copy_normal(batch, wide.nth(target, variable), registers, _FIRST)


@helper
def find_values(context: Context, batch: Doubles, registers: Doubles, row: int) -> None:
    """Add the offsets to the reference at a row, after they alone have been moved there.

    The end tests were not computed on the way, so their history is unknown.
    """
    variables = context.rows, row, stored_column(context.code, 0)
    add_to_offsets(context, batch, registers, variables, value_row(context, 0))
    forget_history(batch)


@helper
def find_offsets(context: Context, batch: Doubles, registers: Doubles, row: int) -> None:
    """Subtract the reference at a row from the values, in the lanes that have no offsets yet."""
    lacking = load(batch, layout.LACKS_OFFSETS, 0) > 0.5
    if not bits(lacking):
        return
    for variable in range(context.code.variables):
        column = stored_column(context.code, variable)
        wide.put_in_every_lane(registers, _FIRST, context.rows, row, column)
        wide.copy_normal(registers, _SECOND, batch, value_row(context, variable))
        wide.add(registers, _FIRST, _SECOND, _FIRST, -1.0)
        for part in range(wide.PARTS):
            target = offset_row(variable) + part
            found = load(registers, _FIRST + part, 0)
            store(batch, target, 0, where(lacking, found, load(batch, target, 0)))


@helper
def show_z(context: Context, batch: Doubles, watch: Watch, live: int) -> None:
    """Show the watch the lanes' value of z."""
    row = value_row(context, 0)
    z, exponents = load_pair(batch, row, 0), wide.exponent_at(batch, row)
    if live & bits(exponents < _LOG_LEAST_PLAIN):
        watching.show_scaled(watch, z, exponents, wide.two_to(exponents), live)
    else:
        watching.show(watch, z * wide.two_to(exponents), live)


@inline
def forget_history(batch: Doubles) -> None:
    for row in range(layout.HISTORY, layout.STEPS):
        store(batch, row, 0, broadcast(math.nan))


@inline
def lanes_flagged(batch: Doubles, slot: int) -> int:
    """Those where a slot's truth value holds, or is in doubt after a comparison with NaN."""
    return bits(~(load(batch, wide.nth(layout.SLOTS, slot), 0) < 0.25))
