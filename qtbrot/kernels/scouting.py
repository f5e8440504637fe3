"""Skipping the iterations that a block of samples has in common.

One batch of probes runs ahead for the whole block, for as long as a polynomial through them gives
every sample between. Smaller blocks, and at last the samples, start from where it stopped.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.advance import advance
from qtbrot.kernels.arithmetic import join, largest, spread
from qtbrot.kernels.batch import (
    GAIN,
    LOG_GAIN,
    OFFSET,
    START,
    TRAIL,
    Batch,
    C,
    Course,
    set_offsets,
)
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import LANES, Complex
from qtbrot.kernels.memory import ALL, Bytes, Doubles, cancelled, load, store, store_pair
from qtbrot.kernels.patch import Patch, place
from qtbrot.kernels.rule import leaves_trail
from qtbrot.kernels.surface import evaluate, fit, fit_trail, probe_places
from qtbrot.kernels.trail import LATEST, start_trail

Outposts = NDArray[np.void]
_OUTPOST = np.dtype(
    [("middle", "c16"), ("half", "c16"), ("log_gain", "f8")]
    + [(name, "i8") for name in ("m", "e", "count", "at_home", "fitted", "interior")],
    align=True,
)

# Probes reach this far beyond the samples, so that a fold or the bailout circle cannot cut off
# a sample without cutting off a probe, even when the block's edges have curved.
_MARGIN = 1.1
_FIRST_STRIDE, _LAST_STRIDE = 32, 8  # of work
# Complex rows of a surface. The latest texture and the least modulus count as one number.
_OFFSETS, _TRAILS, _ROWS = 0, 2, 4


class Block(NamedTuple):
    """A rectangle of a patch's samples."""

    left: int
    top: int
    width: int
    height: int


class Scouts(NamedTuple):
    """For each level of blocks, the furthest state known for all of the current one.

    Level 0 is the state before any iteration, and the last surface is scratch space.
    """

    basis: Doubles
    outposts: Outposts
    surfaces: Doubles


def new_scouts(basis: Doubles, levels: int) -> Scouts:
    return Scouts(basis, np.zeros(levels + 1, _OUTPOST), np.zeros((levels + 2, _ROWS, LANES)))


@helper
def start_at(
    course: Course, patch: Patch, scouts: Scouts, level: int, samples: Complex, batch: Batch
) -> None:
    """Give the batch's live lanes the state of `samples` (column + i row) at an outpost."""
    lanes, at = batch.lanes, batch.at
    outpost: Any = scouts.outposts[level]
    points = place(patch, samples.real, samples.imag)
    store_pair(lanes, C, 0, join(0.0, 0.0) if course.rule.julia else points)
    if outpost.fitted:
        from_middle = samples - outpost.middle
        u, v = (
            from_middle.real * (1 / outpost.half.real),
            from_middle.imag * (1 / outpost.half.imag),
        )
        at.m, at.at_home, at.latest_start = outpost.m, outpost.at_home, outpost.count
        set_offsets(batch, evaluate(scouts.surfaces[level], _OFFSETS, join(u, v)), outpost.e)
        if leaves_trail(course.rule):
            trails = evaluate(scouts.surfaces[level], _TRAILS, join(u, v))
            store_pair(lanes, TRAIL + LATEST, 0, trails)
    else:
        # Outside Julia mode the first step is known: it takes 0 to c.
        at.m = at.at_home = at.latest_start = int(not course.rule.julia)
        set_offsets(batch, points, course.unit)
        start_trail(lanes, TRAIL, 0)
    at.steps = at.attracted = 0
    store(lanes, START, 0, spread(at.latest_start))
    store(lanes, GAIN, 0, spread(1.0))
    store(lanes, LOG_GAIN, 0, spread(outpost.log_gain))


@inline
def inherit(scouts: Scouts, level: int) -> None:
    """Start a new block where the one that contains it stopped."""
    scouts.outposts[level] = scouts.outposts[level - 1]
    _copy(scouts.surfaces[level - 1], scouts.surfaces[level])


@helper
def scout(
    course: Course,
    patch: Patch,
    scouts: Scouts,
    level: int,
    block: Block,
    batch: Batch,
    stop: Bytes,
) -> None:
    """Move a level's outpost as far on as the block allows."""
    outpost: Any = scouts.outposts[level]
    middle = complex(block.left + (block.width - 1) / 2, block.top + (block.height - 1) / 2)
    half = complex(block.width, block.height) * (_MARGIN / 2)
    unit = probe_places(scouts.basis)
    probes = join(unit.real * half.real, unit.imag * half.imag) + middle
    at, trial = batch.at, scouts.surfaces[-1]
    stride = _FIRST_STRIDE
    while stride >= _LAST_STRIDE and not outpost.interior:
        at.live, at.thin, at.probing, at.work_before = ALL, 0, True, at.work
        start_at(course, patch, scouts, level, probes, batch)
        while not outpost.interior and not cancelled(stop):
            advance(course, batch, stride, stop)
            if at.live != ALL or not fit(scouts.basis, batch.lanes, OFFSET, abs(half), trial):
                break
            # A trail has creases, but they fade.
            if leaves_trail(course.rule) and not fit_trail(
                scouts.basis, batch.lanes, TRAIL + LATEST, trial, _TRAILS
            ):
                if at.attracted == ALL:
                    return
                continue
            _copy(trial, scouts.surfaces[level])
            outpost.middle, outpost.half, outpost.fitted = middle, half, True
            outpost.m, outpost.e, outpost.at_home = at.m, at.e, at.at_home
            outpost.count, outpost.interior = at.latest_start + at.steps, at.attracted == ALL
            outpost.log_gain = largest(load(batch.lanes, LOG_GAIN, 0)) + 1
        stride //= 4


@inline
def _copy(source: Doubles, target: Doubles) -> None:
    for row in range(_ROWS):
        store(target, row, 0, load(source, row, 0))
