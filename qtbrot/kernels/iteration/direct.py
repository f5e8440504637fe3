"""Plain iteration in double precision, for views shallow enough to allow it.

The samples still running are kept side by side in a pool and advance together, a round at a time.
Each that finishes is replaced by the last, so the lanes stay full however uneven the counts are.

See "Shallow views" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.iteration.cycles import has_attracting_cycle
from qtbrot.kernels.iteration.orbit_statistics import STATISTICS_ROWS, observe, start_statistics
from qtbrot.kernels.iteration.patch import Patch, columns_and_rows, find_fractions, place
from qtbrot.kernels.iteration.rule import Rule, as_quadratic, is_quadratic, keeps_statistics, step
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.vector.arithmetic import broadcast, join, lane_numbers, norm, size, where
from qtbrot.kernels.vector.lanes import LANES, Complex, Mask
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    lane_count,
    load_pair,
    read,
    store,
    store_pair,
)
from qtbrot.kernels.vector.row_counter import RowCounter
from qtbrot.scene.field import INTERIOR, UNDECIDED

# The rows of the pool.
_rows = RowCounter()
_Z = _rows.complex()
_C = _rows.complex()
_EARLIER_Z = _rows.complex()  # An orbit that returns to this value is periodic.
_INDEX = _rows.real()  # The sample's index in its patch.
_COUNT = _rows.real()  # Its count once it has finished, and until then _RUNNING.
_NORM = _rows.real()  # |z|^2 at its escape.
_STATISTICS = _rows.reals(STATISTICS_ROWS)
_ROWS = _rows.used

_RUNNING = -3.0  # No count, nor INTERIOR or UNDECIDED, has this value.

_ITERATIONS_IN_WORK = 3  # So many take as long as a perturbed one.
_BURST = 16  # Iterations between tests for escape, which cost more than an iteration does.
_LONGEST_ROUND = 1024
# An orbit that returns this close to itself is periodic as far as doubles can tell. Near a
# parabolic point an outside orbit moves by at least its distance from the set.
_RETURN_DISTANCE = 2.0**-50
# Cycles are sought at this iteration and at each double of it.
_FIRST_SEARCH = 256
_LAST_SEARCH = 1 << 16  # By now the survivors are mostly late escapers, and a search is wasted.
_ITERATIONS_PER_PERIOD = 4  # A search tries periods up to this share of the iterations so far.
_TRIAL_BATCHES = 16  # One batch in so many is searched first, as a trial.
_LEAST_FOUND = 4  # Interior samples in each batch, for a search to go on.
_SEARCH_WORK = 10  # About what it costs, in iterations for each step of its longest period.


class _Plan(NamedTuple):
    """One round: from iteration n, some bursts and then some careful steps."""

    n: int
    bursts: int
    careful_steps: int
    remember: bool


def new_pool(samples: int) -> Doubles:
    # The odd length keeps the rows from competing for the same cache sets.
    return np.empty((_ROWS, samples + LANES + 8))


@kernel
def iterate_directly(
    rule: Rule, c: complex, searches: bool, patch: Patch, pool: Doubles, stop: Bytes
) -> int:
    """Fill a patch, and return the work done. `c` is the Julia constant, if the rule has one.

    `searches` asks for cycles to be sought by Newton's method. See `can_search`.
    """
    running = _retire(rule, patch, pool, _seed(rule, c, patch, pool))
    no_way_back = rule.bailout_squared >= max(4.0, abs(c) ** 2)  # for an orbit that has escaped
    n, remembered, iterations = 0, 0, 0
    next_search = _FIRST_SEARCH
    while running and n < rule.limit and not cancelled(stop):
        steps = min(max(_BURST, min(n // 2, _LONGEST_ROUND)) // _BURST * _BURST, rule.limit - n)
        bursts = max(steps // _BURST - 1, 0) if no_way_back else 0
        # Brent's schedule: a cycle of any length is seen once the gap has outgrown it.
        plan = _Plan(n, bursts, steps - bursts * _BURST, n >= 2 * remembered)
        if plan.remember:
            remembered = n
        if keeps_statistics(rule):
            _observed_round(rule, pool, running, plan, stop)
        elif is_quadratic(rule):
            _round(as_quadratic(rule), pool, running, plan, stop)
        else:
            _round(rule, pool, running, plan, stop)
        iterations += steps * ((running + LANES - 1) // LANES)
        running = _retire(rule, patch, pool, running)
        n += steps
        if searches and n >= next_search and next_search <= _LAST_SEARCH:
            longest, next_search = next_search // _ITERATIONS_PER_PERIOD, 2 * next_search
            iterations += _SEARCH_WORK * longest * _search_for_cycles(pool, running, longest, stop)
            running = _retire(rule, patch, pool, running)
    for at in range(running):
        patch.counts[int(pool[_INDEX, at])] = UNDECIDED
        if keeps_statistics(rule):
            _hand_in_statistics(patch, pool, at)
    find_fractions(rule, patch)
    return iterations // _ITERATIONS_IN_WORK


@helper
def _seed(rule: Rule, constant: complex, patch: Patch, pool: Doubles) -> int:
    """Put the patch's samples in the pool, and say how many there are."""
    samples = patch.chosen.size or patch.counts.size
    has_main_bulbs = is_quadratic(rule) and not rule.julia and rule.bailout_squared >= 4
    for at in range(0, samples, LANES):
        index = read(patch.chosen, at) if patch.chosen.size else lane_numbers(at)
        sample = columns_and_rows(patch, index)
        point = place(patch, sample.real, sample.imag)
        z = point if rule.julia else join(0.0, 0.0)
        count = where(norm(z) > rule.bailout_squared, 0.0, _RUNNING)
        if keeps_statistics(rule):
            start_statistics(pool, _STATISTICS, at)
        if has_main_bulbs and not rule.seeks_least:
            count = where(_in_main_bulbs(point), INTERIOR, count)
        store_pair(pool, _Z, at, z)
        store_pair(pool, _C, at, join(constant.real, constant.imag) if rule.julia else point)
        store(pool, _INDEX, at, index)
        store(pool, _COUNT, at, count)
        store(pool, _NORM, at, norm(z))
    return samples


def can_search(rule: Rule) -> bool:
    """Whether it is the plain Mandelbrot set, and an interior sample needs nothing of its orbit."""
    plain = rule.power == 2 and not any((*rule.before, *rule.after, rule.julia))
    return plain and rule.bailout_squared >= 4 and not (rule.texture or rule.seeks_least)


@helper
def _search_for_cycles(pool: Doubles, running: int, longest: int, stop: Bytes) -> int:
    """Mark the samples that have an attracting cycle, and say how many batches were searched.

    A search costs more than the iterations before it, so most are left out unless a trial pays.
    """
    pool[_COUNT, :running] = _RUNNING  # _retire leaves old counts behind.
    searched = found = 0
    for first in range(_TRIAL_BATCHES):
        for at in range(first * LANES, running, _TRIAL_BATCHES * LANES):
            if cancelled(stop):
                return searched
            z, c = load_pair(pool, _Z, at), load_pair(pool, _C, at)
            inside = has_attracting_cycle(z, c, lane_numbers(at) < running, longest)
            store(pool, _COUNT, at, where(inside, INTERIOR, _RUNNING))
            searched, found = searched + 1, found + lane_count(bits(inside))
        if found < searched * _LEAST_FOUND:
            break
    return searched


@inline
def _in_main_bulbs(c: Complex) -> Mask:
    """Inside the Mandelbrot set's cardioid or its disc of period 2."""
    from_cusp = c - (0.25 + 0j)
    q = norm(from_cusp)
    return (q * (q + from_cusp.real) < c.imag * c.imag * 0.25) | (norm(c + (1 + 0j)) < 1 / 16)


@inline
def _round(rule: Rule, pool: Doubles, running: int, plan: _Plan, stop: Bytes) -> None:
    """Advance every running sample, and note the count of each that finishes."""
    for at in range(0, running, LANES):
        if cancelled(stop):
            return
        z, c = load_pair(pool, _Z, at), load_pair(pool, _C, at)
        if plan.remember:
            store_pair(pool, _EARLIER_Z, at, z)
        present = lane_numbers(at) < running
        alive, periodic = present, present & ~present
        count, ahead = broadcast(plan.n), z
        # Looking only after each burst is three times as fast. A lane found outside is left
        # where its burst began, and the careful steps below find just when it escaped.
        for _ in range(plan.bursts):
            for _ in range(_BURST):
                ahead = step(rule, ahead, c)
            alive &= norm(ahead) <= rule.bailout_squared
            z = join(where(alive, ahead.real, z.real), where(alive, ahead.imag, z.imag))
            count = where(alive, count + _BURST, count)
            periodic |= size(ahead - load_pair(pool, _EARLIER_Z, at)) < _RETURN_DISTANCE
            if not bits(alive & ~periodic):
                break
        alive, last_norm = present, norm(z)
        for _ in range(plan.careful_steps):
            z = step(rule, z, c)
            last_norm = where(alive, norm(z), last_norm)
            count = where(alive, count + 1.0, count)
            alive &= last_norm <= rule.bailout_squared
        store_pair(pool, _Z, at, z)
        store(pool, _COUNT, at, where(alive, where(periodic, INTERIOR, _RUNNING), count))
        store(pool, _NORM, at, last_norm)


@helper
def _observed_round(rule: Rule, pool: Doubles, running: int, plan: _Plan, stop: Bytes) -> None:
    """A round in which every step is careful, and adds to the statistics.

    It repeats the opening of `_round` because sharing that changes the plain loop's machine code.
    """
    for at in range(0, running, LANES):
        if cancelled(stop):
            return
        z, c = load_pair(pool, _Z, at), load_pair(pool, _C, at)
        if plan.remember:
            store_pair(pool, _EARLIER_Z, at, z)
        alive = lane_numbers(at) < running
        periodic, count, last_norm = alive & ~alive, broadcast(plan.n), norm(z)
        for done in range(plan.bursts * _BURST + plan.careful_steps):
            if rule.julia or plan.n + done:  # The 0 that all orbits start from says nothing.
                observe(rule, pool, _STATISTICS, at, alive, z, 0)
            z = step(rule, z, c)
            last_norm = where(alive, norm(z), last_norm)
            count = where(alive, count + 1.0, count)
            alive &= last_norm <= rule.bailout_squared
            if done % _BURST == _BURST - 1:
                periodic |= size(z - load_pair(pool, _EARLIER_Z, at)) < _RETURN_DISTANCE
                if not bits(alive & ~periodic):
                    break
        store_pair(pool, _Z, at, z)
        store(pool, _COUNT, at, where(alive, where(periodic, INTERIOR, _RUNNING), count))
        store(pool, _NORM, at, last_norm)


@inline
def _hand_in_statistics(patch: Patch, pool: Doubles, at: int) -> None:
    for row in range(STATISTICS_ROWS):
        patch.extras[row, np.uint64(pool[_INDEX, at])] = pool[_STATISTICS + row, at]


@helper
def _retire(rule: Rule, patch: Patch, pool: Doubles, running: int) -> int:
    """Move finished samples from the pool to the patch, and say how many remain."""
    has_statistics = keeps_statistics(rule)
    for at in range(running - 1, -1, -1):
        if pool[_COUNT, at] != _RUNNING:
            index = np.uint64(pool[_INDEX, at])
            patch.counts[index] = pool[_COUNT, at]
            patch.norms[index] = pool[_NORM, at]
            running -= 1
            if has_statistics:
                _hand_in_statistics(patch, pool, at)
                for row in range(_STATISTICS, _ROWS):
                    pool[row, at] = pool[row, running]
            for row in range(_INDEX + 1):
                pool[row, at] = pool[row, running]
    return running
