"""The samples of a block that wait to go on: from a base, or in plain doubles at some turn.

Each has a row of `Queue.samples`, with a batch's rows as its columns and then those below.
"""

from typing import NamedTuple

from qtbrot.kernels.derived.layout import OFFSET_ROWS, Context, Integers
from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.memory import Doubles

ENTRIES, EARLIER_BASE, EARLIER = 0, 1, 2
"""How often a sample has entered a base; and one that it entered, with its offsets and values."""

DONE = -1

_RETURN_DISTANCE = 2.0**-32


class Queue(NamedTuple):
    """`places` has where each sample waits: a base, or after those a turn; or else DONE.

    `lanes` has the sample in each lane of the batch. `carried` lists the rows that are kept.
    """

    samples: Doubles
    places: Integers
    lanes: Integers
    carried: Integers


@inline
def batch_rows(context: Context) -> int:
    """Those that a sample can carry. As many as its offsets take are spare after them."""
    return OFFSET_ROWS + 6 * context.code.variables


@helper
def set_aside(queue: Queue, batch: Doubles, lane: int) -> None:
    sample = queue.lanes[lane]
    for row in queue.carried:
        queue.samples[sample, row] = batch[row, lane]


@helper
def take_up(queue: Queue, batch: Doubles, count: int) -> None:
    """Spare lanes repeat the first sample, so that they hold nothing slow."""
    for lane in range(len(queue.lanes)):
        sample = queue.lanes[lane if lane < count else 0]
        for row in queue.carried:
            batch[row, lane] = queue.samples[sample, row]


@helper
def enters_again(context: Context, queue: Queue, sample: int, base: int) -> bool:
    """Queue a sample for a base, unless it is just where it once was. Brent's method finds that."""
    record, own = queue.samples[sample], batch_rows(context)
    entries, count = int(record[own + ENTRIES]), 6 * context.code.variables
    back = entries > 0 and record[own + EARLIER_BASE] == base
    for k in range(0, count, 3):
        now, then = OFFSET_ROWS + k, own + EARLIER + k
        scale = two_to(int(max(min(record[then + 2] - record[now + 2], 1000.0), -1000.0)))
        gap = abs(record[now] - scale * record[then]) + abs(
            record[now + 1] - scale * record[then + 1]
        )
        back = back and gap <= (abs(record[now]) + abs(record[now + 1])) * _RETURN_DISTANCE
    if not entries & (entries + 1):
        record[own + EARLIER_BASE] = base
        for k in range(count):
            record[own + EARLIER + k] = record[OFFSET_ROWS + k]
    record[own + ENTRIES] += 1
    queue.places[sample] = DONE if back else base
    return back
