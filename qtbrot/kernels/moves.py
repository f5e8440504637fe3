"""The three ways in which a batch moves along its reference: leaps, bursts and single steps."""

from qtbrot.kernels.arithmetic import (
    exponents,
    join,
    mantissas,
    norm,
    scaled_plus,
    transformed,
)
from qtbrot.kernels.attraction import attraction_threshold, gain_per_step
from qtbrot.kernels.batch import (
    GAIN,
    LAST_NORM,
    LOG_GAIN,
    OFFSET,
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
from qtbrot.kernels.jit import inline
from qtbrot.kernels.lanes import Complex, Real
from qtbrot.kernels.memory import bits, load, load_pair, store
from qtbrot.kernels.reference import Orbit, exponent_at, in_units
from qtbrot.kernels.rule import Rule
from qtbrot.kernels.wide import two_to

LONGEST_BURST = 64
LEAST_BURST_EXPONENT = -400


def near_zero(power: int) -> float:
    """A burst stops where a lane comes this close to 0.

    Stepping past without a rebase costs about |w|^(1 - p) in precision, so this bounds the loss.
    It also keeps offsets and gains from underflowing within a burst.
    """
    return float(2.0 ** -min(7, 14 / (power - 1)))


@inline
def steps_allowed(rule: Rule, reference: Reference, batch: Batch) -> int:
    """Until the reference ends or a lane reaches the limit."""
    at = batch.at
    return min(reference.end - at.m, rule.limit - at.latest_start - at.steps)


@inline
def leap(course: Course, reference: Reference, batch: Batch) -> bool:
    """Take the longest leap that is valid for every lane, if there is one."""
    at = batch.at
    if (at.m - 1) & (SHORTEST_LEAP - 1):
        return False
    block = (at.m - 1) // SHORTEST_LEAP
    most = steps_allowed(course.rule, reference, batch) // SHORTEST_LEAP
    span = longest_span(reference.table, block, most, at.e, course.c_exponent)
    if not span:
        return False
    A, B, _, _, gain = leap_at(reference.table, block, span)
    z = transformed(load_pair(batch.lanes, OFFSET, 0), A.right, A.up)
    c = transformed(load_pair(batch.lanes, C, 0), B.right, B.up)
    _set_sum(batch, z, at.e + A.e, c, course.c_exponent + B.e)
    store(batch.lanes, LOG_GAIN, 0, load(batch.lanes, LOG_GAIN, 0) + gain)
    at.m += span * SHORTEST_LEAP
    at.steps += span * SHORTEST_LEAP
    return True


@inline
def burst(rule: Rule, course: Course, orbit: Orbit, batch: Batch, steps: int) -> None:
    """Take up to `steps` steps in plain doubles, releasing the lanes that escape."""
    at = batch.at
    z = load_pair(batch.lanes, OFFSET, 0) * two_to(at.e)
    c = load_pair(batch.lanes, C, 0) * two_to(course.c_exponent)
    gain = load(batch.lanes, GAIN, 0)
    Z, F = orbit.Z.values[at.m :], orbit.F.values[at.m :]
    w = z + Z[0]
    w_norm = norm(w)
    live, done, least_norm = at.live, 0, course.near_zero**2
    while done < steps:
        gain *= w_norm
        z = perturbed_step(rule, Z[done], F[done], z, w, c)
        done += 1
        w = z + Z[done]
        w_norm = norm(w)
        inside = w_norm <= rule.bailout_squared
        if live & ~bits(inside & (w_norm >= least_norm)):
            escaped = live & ~bits(inside)
            put(batch, LAST_NORM, escaped, w_norm)
            release(batch, escaped, counts(batch) + done)
            live = at.live
            if not live or not escaped or live & bits(w_norm < least_norm):
                break
    at.m += done
    at.steps += done
    set_offsets(batch, z, 0)
    _set_gain(batch, gain, 0)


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
    w, w_exponent = whole_values(orbit, batch)
    e = at.e + (rule.power - 1) * w_exponent
    Z = in_units(orbit.Z, at.m, w_exponent)
    F = in_units(orbit.F, at.m, at.e if rule.abs_before else e)
    z = perturbed_step(rule, Z, F, load_pair(batch.lanes, OFFSET, 0), w, join(0.0, 0.0))
    _set_sum(batch, z, e, load_pair(batch.lanes, C, 0), course.c_exponent)
    _set_gain(batch, load(batch.lanes, GAIN, 0) * norm(w), 2 * w_exponent)
    at.m += 1
    at.steps += 1


@inline
def note_attraction(course: Course, batch: Batch) -> None:
    rule, at = course.rule, batch.at
    gain = (load(batch.lanes, LOG_GAIN, 0) + 1.0) * (rule.power - 1)
    gain += counts(batch) * gain_per_step(rule)
    threshold = attraction_threshold(rule, at.latest_start + at.steps) - course.slack
    at.attracted |= at.live & bits(gain < threshold)


@inline
def _set_sum(batch: Batch, u: Complex, u_exponent: int, v: Complex, v_exponent: int) -> None:
    e = max(u_exponent, v_exponent)
    set_offsets(batch, scaled_plus(u, two_to(u_exponent - e), v * two_to(v_exponent - e)), e)


@inline
def _set_gain(batch: Batch, gain: Real, e: int) -> None:
    store(batch.lanes, GAIN, 0, mantissas(gain))
    store(batch.lanes, LOG_GAIN, 0, load(batch.lanes, LOG_GAIN, 0) + exponents(gain) + e)
