"""Samples that cross a cut or a branch of the formula where their reference does not.

The jump is added to a sample's offset. If that was tiny, rounding then *drowns* the digits that
tell the sample from its neighbours. Such a sample must take the step again, from a reference on its
own side. If there is none yet it is LOST, and the engine makes one. See "Cuts and branches" in
docs/theory.md.
"""

from qtbrot.kernels.derived import layout, offsets, wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.queue import save_lane
from qtbrot.kernels.derived.workspace import (
    REPORTED_LOG_SIZE,
    REPORTED_OFFSETS,
    REPORTED_ROW,
    DerivedWorkspace,
    finish,
)
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import broadcast, larger
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import bits, first_lane

_LOG_TINY = -24.0
"""log2 of the offset below which adding 1 would move a sample by a visible part of a pixel."""

_DROWNING_BITS = 16.0
"""A jump does no harm unless it makes an offset larger by so many bits."""

_MOST_BITS_BELOW_NUDGE = 8.0
"""An offset that is much smaller than a crossing's nudge would be drowned by the nudge itself."""


@inline
def save_lanes_at_risk(
    context: Context, space: DerivedWorkspace, row: int, live: int, log_sizes: Real
) -> int:
    """Before a step, save the lanes that it could drown, so that they can take it again.

    Returns those lanes. There are none while the batch is still on its way from the start. A
    discontinuity there runs through the view itself, and the engine deals with that by moving the
    references' point to its other side.
    """
    at_risk = live & bits(log_sizes > context.rows[row, layout.LOG_SMOOTH_RADIUS])
    if not at_risk or space.batch[layout.STEPS, first_lane(live)] == row:
        return 0
    at_risk &= bits(log_sizes < _LOG_TINY + context.extra_bits)
    left = at_risk
    while left:
        save_lane(space.queue, space.batch, first_lane(left))
        left &= left - 1
    return at_risk


@helper
def drowned_lanes(context: Context, row: int, log_before: Real, log_after: Real) -> int:
    """Those whose offsets the step at a row made far larger than its derivatives would.

    Beside a critical point the step shrinks offsets, so there even a tiny jump drowns them.
    """
    stretched = log_before + context.rows[row, layout.LOG_GAIN]
    expected = larger(stretched, context.rows[row, layout.LOG_PIXEL_SHIFT])
    tiny = _LOG_TINY + context.extra_bits
    return bits((log_before < tiny) & (expected < tiny) & (log_after > expected + _DROWNING_BITS))


@helper
def send_across(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    row: int,
    drowned: int,
    saved: int,
    log_before: Real,
) -> None:
    """Queue each drowned lane for a reference on its side of a row's step, or else lose it."""
    lost, left = drowned, drowned & saved
    while left:
        lane = first_lane(left)
        sample, log_size = space.queue.in_lanes[lane], offsets.highest(1 << lane, log_before)
        crossing = _crossing_for(context, row, log_size)
        if crossing >= 0:
            space.queue.destinations[sample] = first_crossing_base(context) + crossing
            lost &= ~(1 << lane)
        else:
            _report(context, space, row, sample, log_size)
        left &= left - 1
    finish(context, patch, space.batch, lost, broadcast(layout.LOST))


@inline
def first_crossing_base(context: Context) -> int:
    return len(context.bases) - len(context.crossings.rows)


@inline
def _crossing_for(context: Context, row: int, log_size: float) -> int:
    """The number of one that begins at a row and suits an offset's size, or -1."""
    crossings = context.crossings
    for k in range(len(crossings.rows)):
        if crossings.rows[k] == row and crossings.log_nudges[k] < log_size + _MOST_BITS_BELOW_NUDGE:
            return k
    return -1


@inline
def _report(
    context: Context, space: DerivedWorkspace, row: int, sample: int, log_size: float
) -> None:
    """Only the first such row is reported, with the least offset, since that suits all others."""
    report = space.report
    is_first = report[REPORTED_ROW] < 0
    if is_first or (report[REPORTED_ROW] == row and log_size < report[REPORTED_LOG_SIZE]):
        report[REPORTED_ROW], report[REPORTED_LOG_SIZE] = row, log_size
        for k in range(wide.nth(0, context.code.variables)):
            report[REPORTED_OFFSETS + k] = space.queue.records[sample, offset_row(0) + k]
