"""Filling a patch with a typed formula's code. As in direct.py, a pool keeps the lanes full."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch, columns_and_rows, place
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.typed.rows import (
    COUNT,
    FRACTION,
    INDEX,
    LAST_Z,
    PIXEL,
    RUNNING,
    STATE,
)
from qtbrot.kernels.typed.smoothing import fraction_of
from qtbrot.kernels.vector.arithmetic import broadcast, lane_numbers, size, where
from qtbrot.kernels.vector.calling import call_code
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
    n, remembered, work, watch = 0, 0, 0, patch.watch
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
            live = bits(lane_numbers(at) < running)
            if rule.is_watched:
                watching.begin_round(watch, load(pool, INDEX, at), n, live)
            work += _round(rule, stepper, watch, pool, at, live, n, steps)
            if rule.is_watched:
                watching.end_batch(watch)
        running = _retire(patch, pool, running)
        n += steps
    for at in range(running):
        pool[COUNT, at] = UNDECIDED
        hand_in(patch, pool, at)
    return work


@helper
def _seed(stepper: Stepper, patch: Patch, pool: Doubles, first: int, samples: int) -> None:
    for at in range(0, samples, LANES):
        index = read(patch.chosen, first + at) if patch.chosen.size else lane_numbers(first + at)
        sample = columns_and_rows(patch, index)
        store_pair(pool, PIXEL, at, place(patch, sample.real, sample.imag))
        store(pool, INDEX, at, index)
        store(pool, COUNT, at, broadcast(RUNNING))
        call_code(stepper.start, pool, at, stepper.inputs.ctypes.data, 0, 0)


@inline
def in_turns(stepper: Stepper, steps: int) -> int:
    return (steps + stepper.turns - 1) // stepper.turns * stepper.turns


@helper
def _round(
    rule: Rule,
    stepper: Stepper,
    watch: Watch,
    pool: Doubles,
    at: int,
    live: int,
    n: int,
    steps: int,
) -> int:
    """Advance one batch, finish the lanes that end or come back, and say how far it went."""
    done, burst, present = 0, in_turns(stepper, _BURST), live
    while live and done < steps:
        length = min(burst, steps - done)
        if rule.is_watched:
            for k in range(n + done, n + done + length):
                if live:
                    watching.show(watch, load_pair(pool, STATE, at), live)
                    live = call_code(stepper.advance, pool, at, live, k, 1)
        else:
            live = call_code(stepper.advance, pool, at, live, n + done, length)
        done += length
        back = live & bits(is_back(stepper, pool, at))
        if back and rule.is_watched:
            back &= watching.lanes_free_to_stop(watch)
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
def _retire(patch: Patch, pool: Doubles, running: int) -> int:
    """Move finished samples from the pool to the patch, and say how many remain."""
    had = running
    for first in range(0, had, LANES):
        ended = bits((load(pool, COUNT, first) > RUNNING) & (lane_numbers(first) < had))
        while ended:
            hand_in(patch, pool, first + first_lane(ended))
            ended &= ended - 1
            running -= 1
    last = had
    for at in range(running):
        if pool[COUNT, at] != RUNNING:
            last -= 1
            while pool[COUNT, last] != RUNNING:
                last -= 1
            pool[INDEX, at], pool[COUNT, at] = pool[INDEX, last], RUNNING
            for row in range(STATE, len(pool)):
                pool[row, at] = pool[row, last]
    return running


@inline
def hand_in(patch: Patch, pool: Doubles, at: int) -> None:
    index, escaped = np.uint64(pool[INDEX, at]), pool[COUNT, at] >= 0
    patch.counts[index] = pool[COUNT, at]
    patch.fractions[index] = pool[FRACTION, at] if escaped else 0.0
    if patch.last.size and escaped:
        patch.last[0, index], patch.last[1, index] = pool[LAST_Z, at], pool[LAST_Z + 1, at]
