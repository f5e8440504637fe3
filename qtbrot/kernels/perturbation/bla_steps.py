"""Moving a batch by BLA steps, whatever the sizes of Z, z and c.

At each place in the reference the batch takes the longest step of the table that is valid for all
its lanes, which at worst is one exact iteration. Each term has an exponent of its own, and these
are aligned at every step, so nothing underflows at any depth. See "BLA steps" in docs/theory.md.
"""

import math
from typing import Any

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.floatexp import NOTHING, rough_log2, scaled, two_to
from qtbrot.kernels.iteration.rule import Rule, as_quadratic, derivative_at, is_quadratic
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
    widest_spread,
)
from qtbrot.kernels.perturbation.bla import Table, c_allowance, q_allowance
from qtbrot.kernels.perturbation.difference import OffsetIterate, perturbed_step
from qtbrot.kernels.reference.orbit import exponent_at, in_units
from qtbrot.kernels.vector.arithmetic import (
    any_outside,
    join,
    largest,
    norm,
    only,
    scaled_plus,
    size,
    times_plus,
    transformed,
    where,
)
from qtbrot.kernels.vector.lanes import Complex
from qtbrot.kernels.vector.memory import bits, load, load_pair, mask_of, store

_WORK = 3  # One step takes about as long as this many plain iterations.
_NEGLIGIBLE = -60  # log2 |k q|
_MOST_STEPS = 64  # between two looks at which lanes are interior


@inline
def has_bla_step(context: ViewContext, reference: Reference, batch: Batch, w_exponent: int) -> bool:
    """Whether a step longer than one iteration is valid for every lane."""
    at, power = batch.at, context.rule.power
    log_q = _log_q(power, at.e - 1.0, w_exponent - 1.0)
    if log_q > q_allowance(at.tolerance):  # Spares a search.
        return False
    return _longest_valid(context, reference.table, at.m, log_q, at.tolerance)[0] > 0


@helper
def take_bla_steps(context: ViewContext, reference: Reference, batch: Batch, work: int) -> None:
    """Take one step, if only of one iteration, and more for as long as no lane needs attention.

    No lane escapes inside a step, so the last may pass the iteration limit.
    """
    rule, steps = context.rule, min(work // _WORK + 1, _MOST_STEPS)
    if is_quadratic(rule):
        holding_back = _take(as_quadratic(rule), context, reference, batch, steps)
    else:
        holding_back = _take(rule, context, reference, batch, steps)
    if holding_back:
        release_to_queue(reference.orbit, batch, holding_back)


@inline
def _take(rule: Rule, context: ViewContext, reference: Reference, batch: Batch, steps: int) -> int:
    """Returns the lanes, if any, that keep the others from taking a whole period as one step."""
    orbit, at, lanes, power = reference.orbit, batch.at, batch.lanes, rule.power
    live, holding_back = mask_of(at.live), 0
    z, e, gain = load_pair(lanes, OFFSET, 0), at.e, load(lanes, GAIN, 0)
    c = only(live, load_pair(lanes, C, 0))
    m, last, taken = at.m, min(reference.end, at.m + steps_to_limit(rule, batch)), 0
    while taken < steps and m < last:
        # The units of z are a guess, so that its arithmetic need not wait for its true size.
        w_e = max(exponent_at(orbit.Z, m), e)
        Z, z_share = in_units(orbit.Z, m, w_e), two_to(e - w_e)
        w = scaled_plus(z, z_share, Z)
        w_norm = norm(w)
        Z_size, z_size = max(abs(Z.real), abs(Z.imag)), largest(size(z))
        w_size = Z_size + z_size * z_share
        log_q = _log_q(power, e + rough_log2(z_size), w_e + rough_log2(w_size))
        index, period_bound = _longest_valid(context, reference.table, m, log_q, at.tolerance)
        if taken:
            least = max(Z_size * context.near_zero, w_size * two_to(-widest_spread(rule, w_e) - 1))
            most = rule.bailout_squared * two_to(min(-2 * w_e, 100))
            if not index or any_outside(where(live, w_norm, w_size**2), least**2, most):
                break
        if z_size * z_share * 4 > Z_size and period_bound > power * (w_e - 400.0):
            # The greatest whole value for which the period would be valid.
            fitting = two_to(math.floor((period_bound - _log_q(power, 0.0, 1.0)) / power) - w_e)
            large = at.live & bits(size(z) * z_share > fitting)
            if Z_size < fitting and large != at.live and large:
                holding_back = large
                break
        step: Any = reference.table.steps[index]
        if rule.is_watched:
            show_step(reference, batch, m, index, w, w_e)
        gain = bank(batch, gain * w_norm, step.gain + 2 * w_e)
        q_e = e + (power - 1) * w_e
        offset = OffsetIterate(Z, in_units(orbit.Z, m, e), in_units(orbit.F, m, q_e), z, w)
        q = perturbed_step(rule, offset, join(0.0, 0.0))
        if log_q + step.k_e > _NEGLIGIBLE:
            q = times_plus(q * scaled(step.k, two_to(q_e + step.k_e)), q, q)
        c_e = context.c_exponent + step.B_e
        e = max(int(log_q) + step.A_e, c_e, NOTHING)
        if rule.tracks_derivative:
            _carry_derivatives(context, batch, step, w, w_e, e)
        A, B = two_to(q_e + step.A_e - e), two_to(c_e - e)
        z = transformed(q, scaled(step.A_right, A), scaled(step.A_up, A)) + transformed(
            c, scaled(step.B_right, B), scaled(step.B_up, B)
        )
        m, taken = m + step.length, taken + 1
    set_offsets(batch, z, e)
    store(lanes, GAIN, 0, gain)
    at.steps += m - at.m
    at.work += _WORK * taken
    at.m = m
    return holding_back


@helper
def show_step(reference: Reference, batch: Batch, m: int, index: int, w: Complex, e: int) -> None:
    """Show the watch the BLA step that begins at m with the whole values w 2^e.

    Near 0, w can be far from the reference although the iterates after it are not. So a term that
    reads the previous iterate must be computed for each sample once more, at the second one.
    """
    step: Any = reference.table.steps[index]
    watch, live, shown = batch.watch, batch.at.live, 1
    watching.show_in_units(watch, w, e, live)
    if watch.cursors[0]["reads_previous"] and step.length > 1:
        second_e = exponent_at(reference.orbit.Z, m + 1)
        second = in_units(reference.orbit.Z, m + 1, second_e)
        watching.show_in_units(watch, join(second.real, second.imag), second_e, live)
        shown = 2
    skipped = reference.orbit.Z.values[m + shown : m + step.length]
    watching.pass_over(watch, skipped, reference.summaries, index)


@helper
def _carry_derivatives(
    context: ViewContext, batch: Batch, step: Any, w: Complex, w_e: int, e: int
) -> None:
    """Take them through a BLA step from w 2^w_e. Like the offsets, they end in units of 2^e."""
    at, power = batch.at, context.rule.power
    slopes = derivative_at(power, w) * derivatives_in_units(batch, at.derivative_e)
    A = scaled(step.A_right, two_to(at.derivative_e + (power - 1) * w_e + step.A_e - e))
    B = scaled(step.B_right, two_to(context.c_exponent + step.B_e - e))
    set_derivatives(batch, at.live, times_plus(slopes, A, B), e)


@inline
def _log_q(power: int, log_z: float, log_w: float) -> float:
    """A bound on log2 |f(w) - f(Z)|, from log2 of the greatest parts of z and of w or Z."""
    return log_z + (power - 1) * log_w + (power / 2 + rough_log2(float(power)))


@inline
def _longest_valid(
    context: ViewContext, table: Table, m: int, log_q: float, tolerance: int
) -> tuple[int, float]:
    """A step from m, and the bound on log2 |q| of the shortest period that is not valid."""
    index, period_bound = table.longest[m], -math.inf
    while index:
        step: Any = table.steps[index]
        if context.c_exponent < step.c_bound + c_allowance(tolerance):
            if log_q < step.q_bound + q_allowance(tolerance):
                break
            if step.is_period:
                period_bound = step.q_bound + q_allowance(tolerance)
        index = step.shorter
    return index, period_bound
