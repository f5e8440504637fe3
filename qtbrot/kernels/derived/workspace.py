"""The scratch space in which one thread fills one patch."""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.context import Context
from qtbrot.kernels.derived.grouping import Grouping, new_grouping
from qtbrot.kernels.derived.queue import SampleQueue, new_queue
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.watching import READY, Watch
from qtbrot.kernels.jit import helper
from qtbrot.kernels.typed.pool import hand_in
from qtbrot.kernels.typed.rows import COUNT
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import Doubles, aligned_table, first_lane, store
from qtbrot.kernels.vector.row_counter import RowCounter

_SCRATCH_REGISTERS = 2
"""What offsets.py needs, beyond the one for each variable that a BLA step does."""

# What the workspace tells the engine of a discontinuity that has no reference on its far side.
_report = RowCounter()
REPORTED_ROW = _report.real()
"""The row of the references at which samples crossed it, or -1 if there is nothing to tell."""
REPORTED_LOG_SIZE = _report.real()
"""log2 of the least offset that crossed it."""
REPORTED_OFFSETS = _report.used
"""That sample's offsets, as wide numbers."""


class DerivedWorkspace(NamedTuple):
    batch: Doubles
    """The samples that are being iterated, one in each lane. See layout.py."""
    registers: Doubles
    """Wide numbers, for the interpreter and as scratch space."""
    pool: Doubles
    """The batch while it is iterated in plain doubles. See typed/rows.py."""
    patch_fit: Doubles
    fit: Doubles
    trial_fit: Doubles
    """Series for the whole patch, for the present block, and on trial. See series.py."""
    queue: SampleQueue
    grouping: Grouping
    report: Doubles
    watch: Watch
    """That of the patch."""


def new_workspace(context: Context, queue_length: int, watch: Watch) -> DerivedWorkspace:
    variables, plain = context.code.variables, context.plain
    batch = aligned_table(wide.nth_in_python(layout.OFFSETS, 3 * variables))
    batch[layout.LEAST_OFFSET] = 2.0**context.log_least_offset
    registers = max(context.code.registers, variables + _SCRATCH_REGISTERS)
    pool_rows = plain.pause_row + 1 + plain.stepper.variable_rows + plain.history_rows
    carried = max(int(watch.cursors[0]["end_of_carried"]) - READY, 0)
    fit_rows = wide.nth_in_python(1, variables) + carried
    return DerivedWorkspace(
        batch=batch,
        registers=aligned_table(wide.nth_in_python(0, registers)),
        pool=aligned_table(pool_rows),
        patch_fit=aligned_table(fit_rows),
        fit=aligned_table(fit_rows),
        trial_fit=aligned_table(fit_rows),
        queue=new_queue(context, queue_length),
        grouping=new_grouping(queue_length),
        report=np.full(wide.nth_in_python(REPORTED_OFFSETS, variables), -1.0),
        watch=watch,
    )


@helper
def finish(context: Context, patch: Patch, batch: Doubles, lanes: int, counts: Real) -> int:
    """Give some lanes their counts, and write them to the patch. Returns the same lanes."""
    store(batch, COUNT, 0, counts)
    left = lanes
    while left:
        hand_in(patch, batch, first_lane(left))
        left &= left - 1
    return lanes
