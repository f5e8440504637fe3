"""Plain iteration in double precision, for views shallow enough to allow it.

The samples still running are kept side by side in a pool and advance together, a round at a time.
Each that finishes is replaced by the last, so the lanes stay full however uneven the counts are.

See "Shallow views" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.cycles import has_attracting_cycle
from qtbrot.kernels.iteration.patch import (
    DERIVATIVE_EXPONENT,
    Patch,
    columns_and_rows,
    find_fractions,
    place,
)
from qtbrot.kernels.iteration.rule import Rule, as_quadratic, derivative_at, is_quadratic, step
from qtbrot.kernels.iteration.watching import Watch
from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    lane_numbers,
    norm,
    size,
    times_plus,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Mask
from qtbrot.kernels.vector.memory import (
    Bytes,
    Doubles,
    bits,
    cancelled,
    lane_count,
    load,
    load_pair,
    mask_of,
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
# If the patch has room for the last z, this is kept, and _Z stays as it was at the escape.
_DERIVATIVE = _rows.complex()  # By the pixel. It means nothing unless the rule tracks it.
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
        if rule.is_watched:
            _watched_round(rule, patch.watch, pool, running, plan, stop)
        elif patch.last.size and is_quadratic(rule):
            _round_with_derivatives(as_quadratic(rule), pool, running, plan, stop)
        elif patch.last.size:
            _round_with_derivatives(rule, pool, running, plan, stop)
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
    find_fractions(rule, patch)
    return iterations // _ITERATIONS_IN_WORK


@helper
def _seed(rule: Rule, constant: complex, patch: Patch, pool: Doubles) -> int:
    """Put the patch's samples in the pool, and say how many there are."""
    samples, watch = patch.chosen.size or patch.counts.size, patch.watch
    has_main_bulbs = is_quadratic(rule) and not rule.julia and rule.bailout_squared >= 4
    for at in range(0, samples, LANES):
        index = read(patch.chosen, at) if patch.chosen.size else lane_numbers(at)
        sample = columns_and_rows(patch, index)
        point = place(patch, sample.real, sample.imag)
        z = point if rule.julia else join(0.0, 0.0)
        count = where(norm(z) > rule.bailout_squared, 0.0, _RUNNING)
        if patch.last.size:
            store_pair(pool, _DERIVATIVE, at, join(1.0 if rule.julia else 0.0, 0.0))
        if rule.is_watched:  # A sample that starts outside the bailout circle is in no round.
            watching.begin_round(
                watch, index, 0, bits((lane_numbers(at) < samples) & (count > -1.0))
            )
            watching.end_batch(watch)
        if has_main_bulbs and not watch.cursors[0]["is_inside"]:
            count = where(_in_main_bulbs(point), INTERIOR, count)
        store_pair(pool, _Z, at, z)
        store_pair(pool, _C, at, join(constant.real, constant.imag) if rule.julia else point)
        store(pool, _INDEX, at, index)
        store(pool, _COUNT, at, count)
        store(pool, _NORM, at, norm(z))
    return samples


def can_search(rule: Rule) -> bool:
    """Whether it is the plain Mandelbrot set, and nothing is wanted of the orbits."""
    plain = rule.power == 2 and not any((*rule.before, *rule.after, rule.julia))
    return plain and rule.bailout_squared >= 4 and not rule.is_watched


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


@inline
def _round_with_derivatives(
    rule: Rule, pool: Doubles, running: int, plan: _Plan, stop: Bytes
) -> None:
    """A round that also keeps the last z and its derivative.

    It repeats much of `_round` because sharing that changes the plain loop's machine code.
    """
    added = 0j if rule.julia else 1 + 0j
    for at in range(0, running, LANES):
        if cancelled(stop):
            return
        z, c = load_pair(pool, _Z, at), load_pair(pool, _C, at)
        if plan.remember:
            store_pair(pool, _EARLIER_Z, at, z)
        present = lane_numbers(at) < running
        alive, periodic, count = present, present & ~present, broadcast(plan.n)
        derivative = load_pair(pool, _DERIVATIVE, at)
        for _ in range(plan.bursts):
            for _ in range(_BURST):
                derivative = times_plus(derivative_at(rule.power, z), derivative, added)
                z = step(rule, z, c)
            alive &= norm(z) <= rule.bailout_squared
            _keep(pool, _Z, at, alive, z)
            _keep(pool, _DERIVATIVE, at, alive, derivative)
            count = where(alive, count + _BURST, count)
            periodic |= size(z - load_pair(pool, _EARLIER_Z, at)) < _RETURN_DISTANCE
            if not bits(alive & ~periodic):
                break
        z, derivative, alive = load_pair(pool, _Z, at), load_pair(pool, _DERIVATIVE, at), present
        for _ in range(plan.careful_steps):
            slope = derivative_at(rule.power, z)
            derivative = _chosen(alive, times_plus(slope, derivative, added), derivative)
            z = _chosen(alive, step(rule, z, c), z)
            count = where(alive, count + 1.0, count)
            alive &= norm(z) <= rule.bailout_squared
            if not bits(alive):
                break
        store_pair(pool, _Z, at, z)
        store_pair(pool, _DERIVATIVE, at, derivative)
        store(pool, _COUNT, at, where(alive, where(periodic, INTERIOR, _RUNNING), count))
        store(pool, _NORM, at, norm(z))


@helper
def _watched_round(
    rule: Rule, watch: Watch, pool: Doubles, running: int, plan: _Plan, stop: Bytes
) -> None:
    """A round in which every step is careful, and is shown to the watch."""
    added = 0j if rule.julia else 1 + 0j
    for at in range(0, running, LANES):
        if cancelled(stop):
            return
        z, c = load_pair(pool, _Z, at), load_pair(pool, _C, at)
        if plan.remember:
            store_pair(pool, _EARLIER_Z, at, z)
        live, periodic = bits(lane_numbers(at) < running), 0
        watching.begin_round(watch, load(pool, _INDEX, at), plan.n, live)
        store(pool, _COUNT, at, broadcast(_RUNNING))
        for done in range(1, plan.bursts * _BURST + plan.careful_steps + 1):
            watching.show(watch, z, live)
            if rule.tracks_derivative:
                slope, derivative = derivative_at(rule.power, z), load_pair(pool, _DERIVATIVE, at)
                _keep(pool, _DERIVATIVE, at, mask_of(live), times_plus(slope, derivative, added))
            z = step(rule, z, c)
            escaped = live & ~bits(norm(z) <= rule.bailout_squared)
            if escaped:
                _keep(pool, _Z, at, mask_of(escaped), z)
                counts = where(mask_of(escaped), plan.n + done, load(pool, _COUNT, at))
                store(pool, _COUNT, at, counts)
                live &= ~escaped
            if not done % _BURST:
                is_back = size(z - load_pair(pool, _EARLIER_Z, at)) < _RETURN_DISTANCE
                periodic |= bits(is_back) & watching.lanes_free_to_stop(watch)
            if not live & ~periodic:
                break
        watching.end_batch(watch)
        _keep(pool, _Z, at, mask_of(live), z)
        store(pool, _COUNT, at, where(mask_of(live & periodic), INTERIOR, load(pool, _COUNT, at)))
        store(pool, _NORM, at, norm(load_pair(pool, _Z, at)))


@inline
def _keep(pool: Doubles, row: int, at: int, chosen: Mask, z: Complex) -> None:
    """Store some lanes of a complex row."""
    store_pair(pool, row, at, _chosen(chosen, z, load_pair(pool, row, at)))


@inline
def _chosen(mask: Mask, z: Complex, otherwise: Complex) -> Complex:
    return join(where(mask, z.real, otherwise.real), where(mask, z.imag, otherwise.imag))


@helper
def _retire(rule: Rule, patch: Patch, pool: Doubles, running: int) -> int:
    """Move finished samples from the pool to the patch, and say how many remain."""
    keeps_last = patch.last.size > 0
    for at in range(running - 1, -1, -1):
        if pool[_COUNT, at] != _RUNNING:
            index = np.uint64(pool[_INDEX, at])
            patch.counts[index] = pool[_COUNT, at]
            patch.norms[index] = pool[_NORM, at]
            running -= 1
            if keeps_last:
                _hand_in_last(rule, patch, pool, at)
                for row in range(_DERIVATIVE, _ROWS):
                    pool[row, at] = pool[row, running]
            for row in range(_INDEX + 1):
                pool[row, at] = pool[row, running]
    return running


@inline
def _hand_in_last(rule: Rule, patch: Patch, pool: Doubles, at: int) -> None:
    index = np.uint64(pool[_INDEX, at])
    for part in range(2):
        patch.last[part, index] = pool[_Z + part, at]
    if rule.tracks_derivative:
        for part in range(2):
            patch.derivatives[part, index] = pool[_DERIVATIVE + part, at]
        patch.derivatives[DERIVATIVE_EXPONENT, index] = 0.0
