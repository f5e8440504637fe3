"""A burst: a run of single iterations of a batch, in plain doubles.

Once offsets are too large for BLA steps, most of the work is single iterations, and aligning
exponents at each would cost more than the iteration. While nothing can underflow, a burst leaves
exponents out, and so runs nearly as fast as a shallow view. See "Perturbation" in docs/theory.md.
"""

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.iteration.rule import Rule, as_quadratic, derivative_at, is_quadratic
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.batch import (
    GAIN,
    OFFSET,
    Batch,
    C,
    ViewContext,
    bank,
    counts,
    derivatives_in_units,
    note_escape,
    release,
    set_derivatives,
    set_offsets,
)
from qtbrot.kernels.perturbation.bla import dip_exponent
from qtbrot.kernels.perturbation.difference import OffsetIterate, perturbed_step
from qtbrot.kernels.reference.orbit import Orbit
from qtbrot.kernels.vector.arithmetic import any_outside, norm, only, times_plus
from qtbrot.kernels.vector.memory import bits, lane_count, load, load_pair, mask_of, store

LONGEST_BURST = 64


def near_zero(power: int) -> float:
    """A lane must be rebased where |w| is below this share of |Z|.

    Stepping past without a rebase costs |Z / w|^(p - 1) in precision, so this bounds the loss.
    """
    return float(2.0 ** -min(7, 14 / (power - 1)))


@inline
def fits_doubles(context: ViewContext, e: int, w_exponent: int) -> bool:
    """Whether a burst can lose nothing to underflow, from offsets and whole values of these sizes.

    Either z is far from it, or c outweighs z.
    """
    shrinking = (context.rule.power - 1) * min(w_exponent, 0)
    return shrinking > -100 and (e + shrinking > -400 or context.c_exponent > -900)


@helper
def burst(context: ViewContext, orbit: Orbit, batch: Batch, steps: int) -> None:
    """Take up to `steps` iterations, releasing the lanes that escape.

    It stops early at a dip, and where a lane must be rebased.
    """
    rule = context.rule
    if not (rule.is_watched or rule.tracks_derivative):
        if is_quadratic(rule):
            _burst(as_quadratic(rule), context, orbit, batch, steps, False, False)
        else:
            _burst(rule, context, orbit, batch, steps, False, False)
    elif is_quadratic(rule) and not rule.is_watched:
        _burst(as_quadratic(rule), context, orbit, batch, steps, False, True)
    else:
        _burst(rule, context, orbit, batch, steps, rule.is_watched, rule.tracks_derivative)


@inline
def _burst(
    rule: Rule,
    context: ViewContext,
    orbit: Orbit,
    batch: Batch,
    steps: int,
    is_watched: bool,
    tracks_derivative: bool,
) -> None:
    """The last two are the rule's. Where they are constants, what is not wanted costs nothing."""
    at = batch.at
    z = load_pair(batch.lanes, OFFSET, 0) * two_to(at.e)
    c = only(mask_of(at.live), load_pair(batch.lanes, C, 0)) * two_to(context.c_exponent)
    gain = load(batch.lanes, GAIN, 0)
    derivative, added = derivatives_in_units(batch, 0), complex(two_to(context.c_exponent))
    Z, F = orbit.Z.values[at.m :], orbit.F.values[at.m :]
    w = z + Z[0]
    w_norm = norm(w)
    live, done = at.live, 0
    near_zero_norm, dip = context.near_zero**2, two_to(dip_exponent(rule.power))
    while done < steps:
        if is_watched:
            watching.show(batch.watch, w, live)
        if tracks_derivative:
            derivative = times_plus(derivative_at(rule.power, w), derivative, added)
        gain *= w_norm
        z = perturbed_step(rule, OffsetIterate(Z[done], Z[done], F[done], z, w), c)
        done += 1
        w = z + Z[done]
        w_norm = norm(w)
        Z_size = max(abs(Z[done].real), abs(Z[done].imag))
        if Z_size < dip:
            break
        least_norm = near_zero_norm * Z_size * Z_size
        if not any_outside(w_norm, least_norm, rule.bailout_squared):
            continue
        escaped = live & ~bits(w_norm <= rule.bailout_squared)
        if escaped:
            note_escape(batch, escaped, w, w_norm)
            release(batch, escaped, counts(batch) + done)
            if tracks_derivative:
                set_derivatives(batch, live, derivative, 0)
            live = at.live
            # Lanes that have left follow the reference, so as not to raise more alarms.
            z, c = only(mask_of(live), z), only(mask_of(live), c)
        if live & bits(w_norm < least_norm) or (escaped and lane_count(live) <= at.thin):
            break
    if tracks_derivative:
        set_derivatives(batch, live, derivative, 0)
    set_offsets(batch, z, 0)
    store(batch.lanes, GAIN, 0, bank(batch, gain, done * context.gain_per_step))
    at.m += done
    at.steps += done
    at.work += done
