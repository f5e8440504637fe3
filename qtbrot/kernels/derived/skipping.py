"""Taking BLA steps, each of which replaces many iterations of tiny offsets by one linear map.

engine/typed/bla.py makes them. A step of length 2^level begins at each multiple of its length, so
the longest that can begin at a row is given by the row's trailing zeros. See "Skipping" in
docs/theory.md.
"""

from qtbrot.kernels.derived import layout, offsets, wide
from qtbrot.kernels.derived.context import Context, kind_at, offset_row
from qtbrot.kernels.derived.layout import StepKind
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import join, larger, transformed
from qtbrot.kernels.vector.memory import Doubles, load_pair, store_pair

_SHORTEST_IN_DOUBLES = 8
"""Fewer iterations than this are quicker to take one by one, if doubles will do."""


@helper
def skip(
    context: Context,
    batch: Doubles,
    registers: Doubles,
    watch: Watch,
    row: int,
    live: int,
    log_largest: float,
    most: int,
) -> tuple[int, int]:
    """Take BLA steps from a row while the largest offset allows, for at most so many iterations.

    Only the offsets are moved. Returns the iterations, and how many BLA steps they took.
    """
    done = taken = 0
    while True:
        entry, length = _longest_skip(context, row + done, log_largest, most - done)
        if not length or not _is_worth_taking(context, row + done, length, log_largest):
            return done, taken
        if context.rule.is_watched:
            first, shortcuts = row + done, context.shortcuts
            if done:
                offsets.find_values(context, batch, registers, first)
            offsets.show_z(context, batch, watch, live)
            skipped = shortcuts.iterates[first + 1 : first + length]
            watching.pass_over(watch, skipped, shortcuts.summaries, entry)
        _apply(context, batch, registers, entry)
        log_largest = offsets.highest(live, offsets.log_offsets(context, batch))
        done, taken = done + length, taken + 1


@inline
def _longest_skip(context: Context, row: int, log_largest: float, most: int) -> tuple[int, int]:
    """Its row in the table of skips, and its length. That is 0 if none is valid."""
    skips, levels = context.shortcuts.skips, context.shortcuts.levels
    found = length = 0
    for level in range(len(levels) - 1):
        entry = levels[level] + (row >> level)
        if 1 << level > most or entry >= levels[level + 1]:
            break
        if not log_largest < skips[entry, layout.LOG_SKIP_RADIUS]:
            break
        found, length = entry, 1 << level
        if row >> level & 1:  # No longer one begins here.
            break
    return found, length


@inline
def _is_worth_taking(context: Context, row: int, length: int, log_largest: float) -> bool:
    """A short skip is, if it leads on towards a longer one or saves a step in wide numbers."""
    if length >= _SHORTEST_IN_DOUBLES or row % _SHORTEST_IN_DOUBLES:
        return True
    return log_largest < context.log_least_offset or kind_at(context, row) != StepKind.IN_DOUBLES


@helper
def _apply(context: Context, batch: Doubles, registers: Doubles, entry: int) -> None:
    """Replace the offsets x by A x + B p, where p is the pixel's offset."""
    skips, variables = context.shortcuts.skips, context.code.variables
    # A matrix mixes the variables, so their offsets are first given one exponent, in the registers.
    for variable in range(variables):
        wide.copy_normal(registers, wide.nth(0, variable), batch, offset_row(variable))
    exponent = wide.exponent_at(registers, 0)
    if variables > 1:
        for variable in range(1, variables):
            exponent = larger(wide.exponent_at(registers, wide.nth(0, variable)), exponent)
        for variable in range(variables):
            register = wide.nth(0, variable)
            scale = wide.two_to(wide.exponent_at(registers, register) - exponent)
            store_pair(registers, register, 0, load_pair(registers, register, 0) * scale)

    for target in range(variables):
        total = join(0.0, 0.0)
        for source in range(variables):
            right, up = _block(skips, entry, variables, target, source)
            total += transformed(load_pair(registers, wide.nth(0, source), 0), right, up)
        right, up = _block(skips, entry, variables, target, variables)
        shift = transformed(load_pair(batch, layout.WIDE_PIXEL, 0), right, up)
        total_exponent = exponent + skips[entry, layout.A_EXPONENT]
        shift_exponent = wide.exponent_at(batch, layout.WIDE_PIXEL)
        shift_exponent += skips[entry, layout.B_EXPONENT]
        wide.put_sum(batch, offset_row(target), total, total_exponent, shift, shift_exponent)


@inline
def _block(
    skips: Doubles, entry: int, variables: int, target: int, source: int
) -> tuple[complex, complex]:
    """What 1 and i in one variable's offset add to another's. The pixel comes after the variables.

    That is a block of 2 by 2 real numbers in the matrices.
    """
    width = 2 * (variables + 1)
    re = layout.MATRICES + 2 * target * width + 2 * source
    im = re + width
    right = complex(skips[entry, re], skips[entry, im])
    return right, complex(skips[entry, re + 1], skips[entry, im + 1])
