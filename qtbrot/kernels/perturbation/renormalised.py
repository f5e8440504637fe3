"""Iterating a minibrot as if it were the whole set.

Where a reference ends at a minibrot's period, one BLA step leads from 0 round to 0 again. In units
of the minibrot's own size that is u -> A f(u) + K, with a constant K for each sample. This needs
no reference, and costs as much as one plain iteration.

See "Renormalisation" in docs/theory.md.
"""

import math
from typing import Any

from qtbrot.kernels.iteration.floatexp import rough_log2, scaled, two_to
from qtbrot.kernels.iteration.rule import derivative_at, is_quadratic, step
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.batch import (
    GAIN,
    OFFSET,
    Batch,
    C,
    Reference,
    ViewContext,
    bank,
    derivatives_in_units,
    release_to_queue,
    set_derivatives,
    set_offsets,
    steps_to_limit,
)
from qtbrot.kernels.perturbation.bla_steps import show_step
from qtbrot.kernels.reference.orbit import exponent_at, in_units
from qtbrot.kernels.vector.arithmetic import (
    any_outside,
    join,
    norm,
    only,
    square_plus,
    times_plus,
    transformed,
)
from qtbrot.kernels.vector.lanes import Complex
from qtbrot.kernels.vector.memory import bits, load, load_pair, mask_of, store

_MOST_PERIODS = 256  # between two looks at which lanes are interior
_FEWEST_PERIODS = 16
_BANKED_EVERY = 16
_LEFT = 4  # log2 |u| of a sample that has certainly left the minibrot
_LARGEST_CONSTANT = 100  # log2 |K|


@inline
def repeat_period(context: ViewContext, reference: Reference, batch: Batch, work: int) -> bool:
    """At m = 0, iterate the lanes that are inside the minibrot, and say if there were any.

    The other lanes are then queued.
    """
    rule, at = context.rule, batch.at
    period: Any = reference.table.steps[reference.table.longest[0]]
    unit = int(-period.A_e / (rule.power - 1))
    if at.e > unit + 400 or context.c_exponent >= period.c_bound + at.tolerance:
        return False
    K_e = max(exponent_at(reference.orbit.Z, reference.end), context.c_exponent + period.B_e)
    # The term in k is left out. Its error is the same in every period, so it does not add up.
    valid = min((period.q_bound + at.tolerance) / rule.power, rough_log2(rule.bailout_squared) / 2)
    log_radius = min(valid - 0.1 - unit, _LEFT)
    if log_radius < 0 or K_e > unit + _LARGEST_CONSTANT:
        return False
    radius = two_to(math.floor(log_radius))
    u = load_pair(batch.lanes, OFFSET, 0) * two_to(at.e - unit)
    inside = at.live & bits(norm(u) < radius * radius)
    if not inside:
        return False
    if inside != at.live:
        release_to_queue(reference.orbit, batch, at.live & ~inside)
    # Interior samples are often known after a few periods, so at first the looks come sooner.
    periods = min(max(_FEWEST_PERIODS, (at.work - at.work_before) // 4), _MOST_PERIODS, work)
    periods = min(periods, (steps_to_limit(rule, batch) - 1) // reference.end + 1)
    _repeat(context, reference, batch, unit, radius, periods)
    return True


@helper
def _repeat(
    context: ViewContext, reference: Reference, batch: Batch, unit: int, radius: float, periods: int
) -> None:
    """Take up to `periods` periods, stopping when a lane is beyond the radius."""
    rule, at, lanes = context.rule, batch.at, batch.lanes
    period: Any = reference.table.steps[reference.table.longest[0]]
    A, B = (
        two_to(period.A_e + (rule.power - 1) * unit),
        two_to(context.c_exponent + period.B_e - unit),
    )
    A_right, A_up = scaled(period.A_right, A), scaled(period.A_up, A)
    K = transformed(load_pair(lanes, C, 0), scaled(period.B_right, B), scaled(period.B_up, B))
    live = mask_of(at.live)
    K = only(live, K + in_units(reference.orbit.Z, reference.end, unit))
    u, gain = load_pair(lanes, OFFSET, 0) * two_to(at.e - unit), load(lanes, GAIN, 0)
    log_gain, done = period.gain + 2 * unit, 0
    if is_quadratic(rule) and not (rule.is_watched or rule.tracks_derivative):
        # In terms of A u, the factor A is gone.
        A_norm = A_right.real**2 + A_right.imag**2
        u, done = _square(batch, u * A_right, K * A_right, radius * radius * A_norm, periods)
        u, gain = u * scaled(A_right.conjugate(), 1 / A_norm), load(lanes, GAIN, 0)
        log_gain = 2.0
    else:
        u_norm, derivative = norm(u), derivatives_in_units(batch, unit)
        while done < periods and not (done and any_outside(u_norm, 0.0, radius * radius)):
            if rule.is_watched:
                show_step(reference, batch, 0, reference.table.longest[0], u, unit)
            if rule.tracks_derivative:
                slopes = derivative_at(rule.power, u) * derivative
                derivative = times_plus(slopes, A_right, scaled(period.B_right, B))
            gain = bank(batch, gain * u_norm, 0.0)
            u = transformed(step(rule, u, join(0.0, 0.0)), A_right, A_up) + K
            u_norm, done = norm(u), done + 1
        if rule.tracks_derivative:
            set_derivatives(batch, at.live, derivative, unit)
    set_offsets(batch, u, unit)
    store(lanes, GAIN, 0, bank(batch, gain, done * log_gain))
    at.steps += done * reference.end
    at.work += done


@inline
def _square(
    batch: Batch, v: Complex, K: Complex, most_norm: float, periods: int
) -> tuple[Complex, int]:
    """Iterate v^2 + K at least once. Returns v, and how many times."""
    gain, v_norm, done = load(batch.lanes, GAIN, 0), norm(v), 0
    while done < periods:
        gain *= v_norm
        v = square_plus(v, K)
        v_norm, done = norm(v), done + 1
        if any_outside(v_norm, 0.0, most_norm):
            break
        if done % _BANKED_EVERY == 0:
            gain = bank(batch, gain, 0.0)
    store(batch.lanes, GAIN, 0, gain)
    return v, done
