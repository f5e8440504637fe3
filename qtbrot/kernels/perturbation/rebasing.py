"""Deciding, between moves, whether a batch is rebased, and which lanes leave it for the queue.

Rebasing a lane multiplies its rounding error by |w| / |z|, and not rebasing it by |z| / |w|.
Doubles have bits to spare, so there is a wide band in which either is sound. A batch is rebased
whole when some lane wants it and every lane can bear it. Otherwise lanes part ways, but only
those that must, since a thin batch costs as much as a full one.

See "Keeping a batch together" in docs/theory.md.
"""

from qtbrot.kernels.iteration.floatexp import two_to
from qtbrot.kernels.jit import inline
from qtbrot.kernels.perturbation.batch import (
    OFFSET,
    Batch,
    Reference,
    ViewContext,
    release_to_queue,
    set_offsets,
    widest_spread,
)
from qtbrot.kernels.reference.orbit import in_units
from qtbrot.kernels.vector.arithmetic import largest, size, where
from qtbrot.kernels.vector.lanes import Complex
from qtbrot.kernels.vector.memory import bits, lane_count, load_pair, mask_of

_WANTS_REBASE = 2.0  # With |w| / |z| below this, a rebase costs a lane at most one bit.
_BEARS_REBASE = 4096.0  # Below this it costs at most 12 bits, which doubles have to spare.
_LEAST_WORK = 32  # A thin batch does this much before it is given up, so that each gets on.


@inline
def rebase(context: ViewContext, reference: Reference, batch: Batch, w: Complex, e: int) -> None:
    """`w` and `e` are the batch's whole values. Lanes that are left can all go on from at.m."""
    at, forced = batch.at, batch.at.m == reference.end
    w_size = size(w)
    z_size = size(load_pair(batch.lanes, OFFSET, 0)) * two_to(at.e - e)
    able = at.live if forced else at.live & bits(w_size <= z_size * _BEARS_REBASE)
    greatest = largest(where(mask_of(at.live), w_size, 0.0))
    small = at.live & bits(w_size < greatest * two_to(-widest_spread(context.rule, e)))
    if able == at.live:
        if lane_count(at.live) <= at.thin and at.work - at.work_before >= _LEAST_WORK:
            release_to_queue(reference.orbit, batch, at.live)
            return
        if small:
            fewer = small if 2 * lane_count(small) <= lane_count(at.live) else at.live & ~small
            release_to_queue(reference.orbit, batch, fewer)
        if forced or at.live & bits(w_size < z_size * _WANTS_REBASE):
            at.m, at.at_home = 0, True
            set_offsets(batch, w, e)
        return
    Z = in_units(reference.orbit.Z, at.m, e)
    # A little more than what stops a move, so that whichever lane stopped it is among them.
    near_zero = at.live & bits(w_size < max(abs(Z.real), abs(Z.imag)) * context.near_zero * 1.01)
    leaving = able & (near_zero if near_zero or not small else at.live & ~small)
    if leaving:
        release_to_queue(reference.orbit, batch, leaving)
