"""The samples of a block that wait to go on: from a base, or in plain doubles at some turn.

Each has a row of `Queue.samples`, with a batch's rows as its columns and then those below.
"""

from typing import Any, NamedTuple

from qtbrot.kernels.derived.layout import OFFSET_ROWS, Context, Integers
from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.lanes import Real
from qtbrot.kernels.vector.memory import Doubles, bits

ENTRIES, EARLIER_BASE, EARLIER = 0, 1, 2
"""How often a sample has entered a base; and one that it entered, with its offsets and values."""

DONE = -1

_RETURN_BITS = 32
"""A sample is on a cycle once so many bits of its offset are as they were. Pixels differ sooner."""


class Queue(NamedTuple):
    """`places` has where each sample waits: a base, after those a turn, and after those a base
    inside a minibrot; or else DONE.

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


@inline
def inside_minibrot(context: Context, base: int) -> int:
    """The place of the samples that wait to take a base's leg."""
    return len(context.bases) + len(context.turns) + base


@inline
def taking_leg(context: Context, base: int, log_offsets: Real) -> int:
    """The lanes that are so near a base that they are inside its minibrot."""
    if not len(context.legs):
        return 0
    leg: Any = context.legs[base]
    return bits(log_offsets < leg.log_entry)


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
    tolerance = two_to(-_RETURN_BITS - context.extra_bits)
    back = entries > 0 and record[own + EARLIER_BASE] == base
    for k in range(0, count, 3):
        now, then = OFFSET_ROWS + k, own + EARLIER + k
        scale = two_to(int(max(min(record[then + 2] - record[now + 2], 1000.0), -1000.0)))
        gap = abs(record[now] - scale * record[then]) + abs(
            record[now + 1] - scale * record[then + 1]
        )
        back = back and gap <= (abs(record[now]) + abs(record[now + 1])) * tolerance
    if not entries & (entries + 1):
        record[own + EARLIER_BASE] = base
        for k in range(count):
            record[own + EARLIER + k] = record[OFFSET_ROWS + k]
    record[own + ENTRIES] += 1
    queue.places[sample] = DONE if back else base
    return back
