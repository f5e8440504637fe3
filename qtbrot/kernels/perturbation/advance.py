"""Moving a batch along its reference, and releasing its lanes as they finish.

A batch alternates between checks and moves. The checks release lanes that have escaped, reached the
limit or been attracted to a cycle, and rebase the others if they need it. A move is the quickest of
three means that is sound: a minibrot's whole period, BLA steps, or a burst of single iterations.
See "Perturbation" in docs/theory.md.
"""

import math

from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.iteration.rule import Rule, attraction_threshold
from qtbrot.kernels.iteration.watching import lanes_free_to_stop
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.batch import (
    LOG_GAIN,
    OFFSET,
    START,
    Batch,
    Reference,
    ViewContext,
    counts,
    note_escape,
    release,
    set_offsets,
    steps_to_limit,
    whole_values,
)
from qtbrot.kernels.perturbation.bla import SPACING, q_allowance
from qtbrot.kernels.perturbation.bla_steps import has_bla_step, take_bla_steps
from qtbrot.kernels.perturbation.burst import LONGEST_BURST, burst, fits_doubles
from qtbrot.kernels.perturbation.rebasing import rebase
from qtbrot.kernels.perturbation.renormalised import repeat_period
from qtbrot.kernels.reference.orbit import exponent_at
from qtbrot.kernels.vector.arithmetic import broadcast, largest, norm, where
from qtbrot.kernels.vector.lanes import Complex
from qtbrot.kernels.vector.memory import Bytes, bits, cancelled, load, load_pair, mask_of
from qtbrot.scene.field import INTERIOR, UNDECIDED

_WORK_BETWEEN_MOVES = 4  # The checks between two moves cost about as much as so many iterations.


@inline
def advance(context: ViewContext, batch: Batch, work: int, stop: Bytes) -> None:
    """Do about so much work, or go on until no lane is left that might escape."""
    at = batch.at
    goal = at.work + work
    if not at.at_home:
        _follow(context, context.first, batch, goal, stop)
    if at.at_home:
        _follow(context, context.home, batch, goal, stop)


@helper
def _follow(
    context: ViewContext, reference: Reference, batch: Batch, goal: int, stop: Bytes
) -> None:
    """Advance along one reference, returning early if the batch is rebased onto another."""
    rule, at = context.rule, batch.at
    was_at_home = at.at_home
    while at.live & ~at.attracted and not cancelled(stop):
        if not _stays_near_reference(rule, reference, batch):
            w, e = whole_values(reference.orbit, batch)
            if _release_finished(rule, batch, w, e):
                continue
            rebase(context, reference, batch, w, e)
            if at.at_home != was_at_home:
                return
        if at.work >= goal or not at.live:
            return
        _choose_tolerance(context, batch)
        _move(context, reference, batch, goal - at.work)
        at.work += _WORK_BETWEEN_MOVES
        _note_attraction(context, reference, batch)


@inline
def _move(context: ViewContext, reference: Reference, batch: Batch, work: int) -> None:
    """By the quickest means that is sound."""
    at = batch.at
    if at.m == 0 and at.at_home and repeat_period(context, reference, batch, work):
        return
    w_exponent = max(exponent_at(reference.orbit.Z, at.m), at.e)
    if has_bla_step(context, reference, batch, w_exponent) or not fits_doubles(
        context, at.e, w_exponent
    ):
        take_bla_steps(context, reference, batch, work)
        return
    # Stop where a BLA step could start: at the next such place, if one looks likely.
    next_e = at.e + (context.rule.power - 1) * min(w_exponent + 1, 0)
    likely = next_e < q_allowance(at.tolerance)
    length = (SPACING if likely else LONGEST_BURST) - at.m % SPACING
    allowed = min(reference.end - at.m, steps_to_limit(context.rule, batch))
    burst(context, reference.orbit, batch, min(length, work, allowed))


@inline
def _stays_near_reference(rule: Rule, reference: Reference, batch: Batch) -> bool:
    """Whether every lane is so near the reference that none can finish or want a rebase here."""
    at, Z = batch.at, reference.orbit.Z.values[batch.at.m]
    follows = at.e < exponent_at(reference.orbit.Z, at.m) - 4
    inside = 1.5 * (Z.real * Z.real + Z.imag * Z.imag) < rule.bailout_squared
    return follows and inside and at.m < reference.end and steps_to_limit(rule, batch) > 0


@inline
def _choose_tolerance(context: ViewContext, batch: Batch) -> None:
    """A lane's gain tells how far the next sample has drawn from it. The least decides."""
    at = batch.at
    least = -largest(where(mask_of(at.live), -load(batch.lanes, LOG_GAIN, 0), -1e100))
    strictest, loosest, log_error = context.tolerance
    allowed = log_error + least * (context.rule.power - 1) / 2 - at.e
    at.tolerance = math.floor(min(max(allowed, strictest), loosest))


@inline
def _note_attraction(context: ViewContext, reference: Reference, batch: Batch) -> None:
    """Moves end at dips, where a gain is about to fall to its least. So that fall is counted."""
    rule, at = context.rule, batch.at
    fall = min(2.0 * max(exponent_at(reference.orbit.Z, at.m), at.e) + 3 + context.gain_per_step, 0)
    threshold = attraction_threshold(rule, at.latest_start + at.steps) - context.slack
    gain = (load(batch.lanes, LOG_GAIN, 0) + (1.0 + fall)) * (rule.power - 1)
    attracted = at.live & bits(gain < threshold)
    if attracted and rule.is_watched:
        attracted &= lanes_free_to_stop(batch.watch)
    at.attracted |= attracted
    if not at.probing and at.live & at.attracted:
        release(batch, at.live & at.attracted, broadcast(INTERIOR))
        set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), at.e)


@inline
def _release_finished(rule: Rule, batch: Batch, w: Complex, e: int) -> bool:
    """Release the lanes that have escaped or reached the limit, and say if there were any."""
    at, before = batch.at, batch.at.live
    w_norm = norm(w) * two_to(2 * e)
    escaped = at.live & bits((w_norm > rule.bailout_squared) & (counts(batch) <= rule.limit))
    if escaped:
        note_escape(batch, escaped, w * two_to(e), w_norm)
        release(batch, escaped, counts(batch))
    if steps_to_limit(rule, batch) <= 0:
        release(batch, at.live & bits(counts(batch) >= rule.limit), broadcast(UNDECIDED))
        at.latest_start = int(largest(where(mask_of(at.live), load(batch.lanes, START, 0), 0.0)))
    if at.live != before:
        # An escaped lane can be so large that, at its scale, the others would underflow.
        set_offsets(batch, load_pair(batch.lanes, OFFSET, 0), at.e)
    return at.live != before
