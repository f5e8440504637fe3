"""Filling a patch with a typed formula's code. As in direct.py, a pool keeps the lanes full."""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from qtbrot.kernels.iteration.orbit_statistics import STATISTICS_ROWS, observe, start_statistics
from qtbrot.kernels.iteration.patch import Patch, columns_and_rows, place
from qtbrot.kernels.iteration.rule import Rule, keeps_statistics
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.typed.rows import (
    COUNT,
    FRACTION,
    INDEX,
    LAST_Z,
    PIXEL,
    RUNNING,
    STATE,
    STATISTICS,
)
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, lane_numbers, size, where
from qtbrot.kernels.vector.lanes import LANES, Mask
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    first_lane,
    load,
    load_pair,
    mask_of,
    read,
    store,
    store_pair,
)
from qtbrot.kernels.vector.tracing import traced
from qtbrot.scene.field import INTERIOR, UNDECIDED

_BURST = 48
"""The steps between two looks for a cycle."""

_SHORTEST_ROUND = 16
"""The pool is packed after each round. Early rounds are short, since most samples end early."""

_LONGEST_ROUND = 1056
"""In steps, and a whole number of bursts."""

_MOST_IN_A_POOL = 2048
"""Samples, whose many rows then stay in the cache."""

_RETURN_DISTANCE = 2.0**-50
"""An orbit is on a cycle once it is back to within this share of an earlier value."""


class Stepper(NamedTuple):
    """The addresses of a formula's code, and the rest of what emitting.py says of it.

    An orbit has come back when each variable is near its earlier value, in proportion to its size
    plus `least_size`. That is 0 if a small value can end the orbit.
    """

    start: int
    advance: int
    inputs: NDArray[np.complex128]
    variable_rows: int
    state_rows: int
    turns: int
    least_size: float


def new_pool(stepper: Stepper, samples: int) -> Doubles:
    """After the state come the variables' earlier values."""
    rows = STATE + stepper.state_rows + stepper.variable_rows
    return np.empty((rows, min(samples, _MOST_IN_A_POOL) + LANES + 8))


@kernel
def iterate_typed(rule: Rule, stepper: Stepper, patch: Patch, pool: Doubles, stop: Bytes) -> int:
    """Fill a patch, and return the steps that its batches took. The rule's own step is unused."""
    samples, work = patch.chosen.size or patch.counts.size, 0
    for first in range(0, samples, _MOST_IN_A_POOL):
        running = min(samples - first, _MOST_IN_A_POOL)
        _seed(stepper, patch, pool, first, running)
        work += _run(rule, stepper, patch, pool, running, stop)
    return work


@helper
def _run(
    rule: Rule, stepper: Stepper, patch: Patch, pool: Doubles, running: int, stop: Bytes
) -> int:
    n, remembered, work = 0, 0, 0
    while running and n < rule.limit and not cancelled(stop):
        # Whole turns of a hybrid, so that a value that comes back does so at the same step.
        steps = in_turns(stepper, min(max(_SHORTEST_ROUND, n // 2), _LONGEST_ROUND))
        steps, due = min(steps, rule.limit - n), n >= 2 * remembered
        remembered = n if due else remembered
        for at in range(0, running, LANES):
            if cancelled(stop):
                return work
            if due:
                remember(stepper, pool, at)
            work += _round(rule, stepper, pool, at, bits(lane_numbers(at) < running), n, steps)
        running = _retire(rule, patch, pool, running)
        n += steps
    for at in range(running):
        pool[COUNT, at] = UNDECIDED
        hand_in(rule, patch, pool, at)
    return work


@helper
def _seed(stepper: Stepper, patch: Patch, pool: Doubles, first: int, samples: int) -> None:
    for at in range(0, samples, LANES):
        index = read(patch.chosen, first + at) if patch.chosen.size else lane_numbers(first + at)
        sample = columns_and_rows(patch, index)
        store_pair(pool, PIXEL, at, place(patch, sample.real, sample.imag))
        store(pool, INDEX, at, index)
        store(pool, COUNT, at, broadcast(RUNNING))
        start_statistics(pool, STATISTICS, at)
        call_code(stepper.start, pool, at, stepper.inputs.ctypes.data, 0, 0)


@inline
def in_turns(stepper: Stepper, steps: int) -> int:
    return (steps + stepper.turns - 1) // stepper.turns * stepper.turns


@helper
def _round(
    rule: Rule, stepper: Stepper, pool: Doubles, at: int, live: int, n: int, steps: int
) -> int:
    """Advance one batch, finish the lanes that end or come back, and say how far it went."""
    done, burst, present = 0, in_turns(stepper, _BURST), live
    while live and done < steps:
        length = min(burst, steps - done)
        if keeps_statistics(rule):
            for k in range(n + done, n + done + length):
                if live and (k or rule.julia):
                    observe(
                        rule, pool, STATISTICS, at, mask_of(live), load_pair(pool, STATE, at), 0
                    )
                if live:
                    live = call_code(stepper.advance, pool, at, live, k, 1)
        else:
            live = call_code(stepper.advance, pool, at, live, n + done, length)
        done += length
        back = live & bits(is_back(stepper, pool, at))
        if back and (n + done) % stepper.turns == 0:
            store(pool, COUNT, at, where(mask_of(back), INTERIOR, load(pool, COUNT, at)))
            live &= ~back
    if live != present:
        store(pool, FRACTION, at, fraction_of(pool, at))
    return done


@inline
def remember(stepper: Stepper, pool: Doubles, at: int) -> None:
    for row in range(STATE, STATE + stepper.variable_rows):
        store(pool, row + stepper.state_rows, at, load(pool, row, at))


@inline
def is_back(stepper: Stepper, pool: Doubles, at: int) -> Mask:
    back = lane_numbers(0) >= 0.0
    for row in range(STATE, STATE + stepper.variable_rows, 2):
        now, earlier = load_pair(pool, row, at), load_pair(pool, row + stepper.state_rows, at)
        back &= size(now - earlier) <= (size(now) + stepper.least_size) * _RETURN_DISTANCE
    return back


@helper
def _retire(rule: Rule, patch: Patch, pool: Doubles, running: int) -> int:
    """Move finished samples from the pool to the patch, and say how many remain."""
    had = running
    for first in range(0, had, LANES):
        ended = bits((load(pool, COUNT, first) > RUNNING) & (lane_numbers(first) < had))
        while ended:
            hand_in(rule, patch, pool, first + first_lane(ended))
            ended &= ended - 1
            running -= 1
    last = had
    for at in range(running):
        if pool[COUNT, at] != RUNNING:
            last -= 1
            while pool[COUNT, last] != RUNNING:
                last -= 1
            pool[INDEX, at], pool[COUNT, at] = pool[INDEX, last], RUNNING
            for row in range(STATISTICS if keeps_statistics(rule) else STATE, len(pool)):
                pool[row, at] = pool[row, last]
    return running


@inline
def hand_in(rule: Rule, patch: Patch, pool: Doubles, at: int) -> None:
    index, escaped = np.uint64(pool[INDEX, at]), pool[COUNT, at] >= 0
    patch.counts[index] = pool[COUNT, at]
    patch.fractions[index] = pool[FRACTION, at] if escaped else 0.0
    if patch.last.size and escaped:
        patch.last[0, index], patch.last[1, index] = pool[LAST_Z, at], pool[LAST_Z + 1, at]
    if keeps_statistics(rule):
        for row in range(STATISTICS_ROWS):
            patch.extras[row, index] = pool[STATISTICS + row, at]


@traced
def call_code(address: int, pool: Doubles, at: int, first: int, second: int, third: int) -> int:
    """Call a formula's code on a batch."""
    parts: Any = address, pool, at, first, second, third
    builder, word = parts[0].builder, ir.IntType(64)
    function, array, lane, *others = (part.value for part in parts)
    batch = builder.ptrtoint(builder.gep(array.data, [lane]), word)
    kind = ir.FunctionType(word, [word] * 5).as_pointer()
    length = builder.extract_value(array.shape, 1)
    result: int = builder.call(builder.inttoptr(function, kind), [batch, length, *others])
    return result
