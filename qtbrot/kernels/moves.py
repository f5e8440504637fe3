"""The three ways in which a batch moves along its reference: leaps, bursts and single steps."""

import math

from qtbrot.kernels.arithmetic import (
    any_outside,
    exponents,
    join,
    mantissas,
    norm,
    only,
    scaled_plus,
    spread,
    transformed,
)
from qtbrot.kernels.batch import (
    GAIN,
    LAST_NORM,
    LOG_GAIN,
    OFFSET,
    TRAIL,
    Batch,
    C,
    Course,
    Reference,
    counts,
    put,
    release,
    set_offsets,
)
from qtbrot.kernels.bla import SHORTEST_LEAP, leap_at, longest_span
from qtbrot.kernels.difference import perturbed_step
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import Complex, Real
from qtbrot.kernels.memory import bits, lane_count, load, load_pair, mask_of, store
from qtbrot.kernels.reference import Orbit, exponent_at, in_units
from qtbrot.kernels.rule import Rule, leaves_trail
from qtbrot.kernels.trail import MEMORY, note_least, observe
from qtbrot.kernels.wide import two_to

LONGEST_BURST = 64


def near_zero(power: int) -> float:
    """A burst looks twice where a lane comes this close to 0.

    Stepping past without a rebase can cost |w|^(1 - p) in precision, so this bounds the loss.
    It also keeps offsets and gains from underflowing within a burst.
    """
    return float(2.0 ** -min(7, 14 / (power - 1)))


@inline
def fits_doubles(course: Course, batch: Batch) -> bool:
    """Whether a burst can lose nothing to underflow: z is far from it, or c outweighs it."""
    return batch.at.e > -400 or course.c_exponent > -900


@inline
def to_next_leap(m: int) -> int:
    """The steps from m to the first index at which a leap could start."""
    return (1 - m) & (SHORTEST_LEAP - 1)


@inline
def steps_allowed(rule: Rule, reference: Reference, batch: Batch) -> int:
    """Until the reference ends or a lane reaches the limit."""
    at = batch.at
    return min(reference.end - at.m, rule.limit - at.latest_start - at.steps)


@inline
def leap(course: Course, reference: Reference, batch: Batch) -> bool:
    """Take the longest leaps that are valid for every lane, and say if there were any."""
    at = batch.at
    if to_next_leap(at.m):
        return False
    first = block = (at.m - 1) // SHORTEST_LEAP
    last = first + steps_allowed(course.rule, reference, batch) // SHORTEST_LEAP
    z, e, gain, least = load_pair(batch.lanes, OFFSET, 0), at.e, 0.0, math.inf
    while True:
        span = longest_span(reference.table, block, last - block, e, course.c_exponent)
        if not span:
            break
        taken = leap_at(reference.table, block, span)
        A, B = taken.A, taken.B
        # Bounding the new exponent is much quicker than finding it. Each term's
        # parts are below twice its power of two.
        A_e, B_e = e + A.e, course.c_exponent + B.e
        e = max(A_e, B_e) + 1 + int(abs(A_e - B_e) < 8)
        c = transformed(load_pair(batch.lanes, C, 0), B.right, B.up) * two_to(B_e - e)
        z = scaled_plus(transformed(z, A.right, A.up), two_to(A_e - e), c)
        gain, least = gain + taken.gain, min(least, taken.least)
        block += span
    if block == first:
        return False
    set_offsets(batch, z, e)
    if leaves_trail(course.rule):
        _replay(course.rule, reference.orbit, batch, (block - first) * SHORTEST_LEAP, least)
    _record(course, batch, (block - first) * SHORTEST_LEAP, gain)
    return True


@helper
def _replay(rule: Rule, orbit: Orbit, batch: Batch, steps: int, least: float) -> None:
    """Add leaps to the trails. Throughout a leap, every lane is as good as on the reference."""
    live, end = mask_of(batch.at.live), batch.at.m + steps
    note_least(batch.lanes, TRAIL, 0, live, spread(least))
    for m in range(end - min(steps, MEMORY if rule.texture else 0), end):
        e = exponent_at(orbit.Z, m)
        Z = in_units(orbit.Z, m, e)
        observe(rule, batch.lanes, TRAIL, 0, live, join(Z.real, Z.imag), e)


@inline
def burst(
    rule: Rule, course: Course, orbit: Orbit, batch: Batch, steps: int, observed: bool
) -> None:
    """Take up to `steps` steps in plain doubles, releasing the lanes that escape.

    `observed` says whether they leave a trail. Pass a constant, so that it costs nothing if not.
    """
    at = batch.at
    z = load_pair(batch.lanes, OFFSET, 0) * two_to(at.e)
    c = only(mask_of(at.live), load_pair(batch.lanes, C, 0)) * two_to(course.c_exponent)
    gain = load(batch.lanes, GAIN, 0)
    Z, F = orbit.Z.values[at.m :], orbit.F.values[at.m :]
    w = z + Z[0]
    w_norm = norm(w)
    live, done, least_norm = at.live, 0, course.near_zero**2
    passed_zero = False
    while done < steps:
        if observed:
            observe(rule, batch.lanes, TRAIL, 0, mask_of(live), w, 0)
        gain *= w_norm
        z = perturbed_step(rule, Z[done], F[done], z, w, c)
        done += 1
        w = z + Z[done]
        w_norm = norm(w)
        if not any_outside(w_norm, least_norm, rule.bailout_squared):
            continue
        escaped = live & ~bits(w_norm <= rule.bailout_squared)
        if escaped:
            put(batch, LAST_NORM, escaped, w_norm)
            release(batch, escaped, counts(batch) + done)
            live = at.live
            # Lanes that have left follow the reference, so as not to raise more alarms.
            z, c = only(mask_of(live), z), only(mask_of(live), c)
        if live & bits(w_norm < least_norm):
            # Lanes that follow the reference past 0 lose nothing, and may be able to leap after.
            following = (norm(z) * 4.0 < w_norm) & (w_norm > two_to(-500 // (rule.power - 1)))
            if passed_zero or live & ~bits(following):
                break
            passed_zero, steps = True, min(steps, done + 1 + to_next_leap(at.m + done + 1))
            gain = _bank(batch, gain)
        if escaped and lane_count(live) <= at.thin:
            break
    set_offsets(batch, z, 0)
    store(batch.lanes, GAIN, 0, _bank(batch, gain))
    _record(course, batch, done, 0.0)


@helper
def observed_burst(course: Course, orbit: Orbit, batch: Batch, steps: int) -> None:
    burst(course.rule, course, orbit, batch, steps, True)


@inline
def whole_values(orbit: Orbit, batch: Batch) -> tuple[Complex, int]:
    """Z + z as lanes and an exponent."""
    at = batch.at
    e = max(exponent_at(orbit.Z, at.m), at.e)
    z = load_pair(batch.lanes, OFFSET, 0)
    return scaled_plus(z, two_to(at.e - e), in_units(orbit.Z, at.m, e)), e


@inline
def single_step(course: Course, orbit: Orbit, batch: Batch) -> None:
    """One step, whatever the sizes of Z, z and c."""
    rule, at = course.rule, batch.at
    w, w_e = whole_values(orbit, batch)
    if leaves_trail(rule):
        observe(rule, batch.lanes, TRAIL, 0, mask_of(at.live), w, w_e)
    z_e = at.e + (rule.power - 1) * w_e
    Z, F = in_units(orbit.Z, at.m, w_e), in_units(orbit.F, at.m, at.e if rule.abs_before else z_e)
    z = perturbed_step(rule, Z, F, load_pair(batch.lanes, OFFSET, 0), w, join(0.0, 0.0))
    e = max(z_e, course.c_exponent)
    c = load_pair(batch.lanes, C, 0) * two_to(course.c_exponent - e)
    set_offsets(batch, scaled_plus(z, two_to(z_e - e), c), e)
    store(batch.lanes, GAIN, 0, _bank(batch, load(batch.lanes, GAIN, 0) * norm(w)))
    _record(course, batch, 1, 2 * w_e)


@inline
def _bank(batch: Batch, gain: Real) -> Real:
    """Move a gain's exponent into its row, and return the rest."""
    store(batch.lanes, LOG_GAIN, 0, load(batch.lanes, LOG_GAIN, 0) + exponents(gain))
    return mantissas(gain)


@inline
def _record(course: Course, batch: Batch, steps: int, log_gain: float) -> None:
    batch.at.m += steps
    batch.at.steps += steps
    log_gain += steps * course.gain_per_step
    store(batch.lanes, LOG_GAIN, 0, load(batch.lanes, LOG_GAIN, 0) + log_gain)
