"""Series approximation: skipping the iterations that a block of samples has in common.

One batch of probes runs ahead for the whole block, for as long as a polynomial through them gives
every sample between. Smaller blocks, and at last the samples, start from where it stopped.

See "Series approximation" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.orbit_statistics import LATEST, start_statistics
from qtbrot.kernels.iteration.patch import Patch, place
from qtbrot.kernels.iteration.rule import keeps_statistics
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.advance import advance
from qtbrot.kernels.perturbation.batch import (
    GAIN,
    LOG_GAIN,
    OFFSET,
    START,
    STATISTICS,
    Batch,
    C,
    ViewContext,
    set_offsets,
)
from qtbrot.kernels.perturbation.polynomial import evaluate, fit, fit_statistics, probe_places
from qtbrot.kernels.vector.arithmetic import broadcast, join, largest
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import ALL, Bytes, Doubles, cancelled, load, store, store_pair
from qtbrot.kernels.vector.row_counter import RowCounter

_SERIES = np.dtype(
    [("middle", "c16"), ("half", "c16"), ("log_gain", "f8")]
    + [(name, "i8") for name in ("m", "e", "count", "at_home", "fitted", "interior")],
    align=True,
)

# Probes reach this far beyond the samples, so that a fold or the bailout circle cannot cut off
# a sample without cutting off a probe, even when the block's edges have curved.
_MARGIN = 1.1
_FIRST_STRIDE = 32  # The work that probes do between two fits, at first.
_LAST_STRIDE = 8  # The least such work. A shorter stride would gain less than its fit costs.

# The rows of a polynomial's coefficients.
_rows = RowCounter()
_OFFSETS = _rows.complex()
_STATISTICS = _rows.complex()  # The latest texture and the least modulus, as one complex number.
_ROWS = _rows.used


class Block(NamedTuple):
    """A rectangle of a patch's samples."""

    left: int
    top: int
    width: int
    height: int


class SeriesStack(NamedTuple):
    """For each level of blocks, the furthest state known for all of the current one.

    Level 0 is the state before any iteration, and the last polynomial is scratch space.
    """

    basis: Doubles
    series: NDArray[np.void]
    polynomials: Doubles


def new_series_stack(basis: Doubles, levels: int) -> SeriesStack:
    return SeriesStack(basis, np.zeros(levels + 1, _SERIES), np.zeros((levels + 2, _ROWS, LANES)))


@helper
def start_at(
    context: ViewContext,
    patch: Patch,
    stack: SeriesStack,
    level: int,
    samples: Complex,
    batch: Batch,
) -> None:
    """Give the batch's live lanes the state of `samples` (column + i row) by a level's series."""
    lanes, at = batch.lanes, batch.at
    series: Any = stack.series[level]
    points = place(patch, samples.real, samples.imag)
    store_pair(lanes, C, 0, join(0.0, 0.0) if context.rule.julia else points)
    if series.fitted:
        from_middle = samples - series.middle
        u, v = (
            from_middle.real * (1 / series.half.real),
            from_middle.imag * (1 / series.half.imag),
        )
        at.m, at.at_home, at.latest_start = series.m, series.at_home, series.count
        set_offsets(batch, evaluate(stack.polynomials[level], _OFFSETS, join(u, v)), series.e)
        if keeps_statistics(context.rule):
            statistics = evaluate(stack.polynomials[level], _STATISTICS, join(u, v))
            store_pair(lanes, STATISTICS + LATEST, 0, statistics)
    else:
        # Outside Julia mode the first step is known: it takes 0 to c.
        at.m = at.at_home = at.latest_start = int(not context.rule.julia)
        set_offsets(batch, points, context.unit)
        start_statistics(lanes, STATISTICS, 0)
    at.steps = at.attracted = 0
    store(lanes, START, 0, broadcast(at.latest_start))
    store(lanes, GAIN, 0, broadcast(1.0))
    store(lanes, LOG_GAIN, 0, broadcast(series.log_gain))


@inline
def inherit(stack: SeriesStack, level: int) -> None:
    """Start a new block where the one that contains it stopped."""
    stack.series[level] = stack.series[level - 1]
    _copy(stack.polynomials[level - 1], stack.polynomials[level])


@helper
def advance_series(
    context: ViewContext,
    patch: Patch,
    stack: SeriesStack,
    level: int,
    block: Block,
    batch: Batch,
    stop: Bytes,
) -> None:
    """Move a level's series as far on as the block allows."""
    series: Any = stack.series[level]
    middle = complex(block.left + (block.width - 1) / 2, block.top + (block.height - 1) / 2)
    half = complex(block.width, block.height) * (_MARGIN / 2)
    unit = probe_places(stack.basis)
    probes = join(unit.real * half.real, unit.imag * half.imag) + middle
    at, trial = batch.at, stack.polynomials[-1]
    stride = _FIRST_STRIDE
    while stride >= _LAST_STRIDE and not series.interior:
        at.live, at.thin, at.probing, at.work_before = ALL, 0, True, at.work
        start_at(context, patch, stack, level, probes, batch)
        while not series.interior and not cancelled(stop):
            advance(context, batch, stride, stop)
            if at.live != ALL or not fit(stack.basis, batch.lanes, OFFSET, abs(half), trial):
                break
            # Statistics have creases, but they fade.
            if keeps_statistics(context.rule) and not fit_statistics(
                stack.basis, batch.lanes, STATISTICS + LATEST, trial, _STATISTICS
            ):
                if at.attracted == ALL:
                    return
                continue
            _copy(trial, stack.polynomials[level])
            series.middle, series.half, series.fitted = middle, half, True
            series.m, series.e, series.at_home = at.m, at.e, at.at_home
            series.count, series.interior = at.latest_start + at.steps, at.attracted == ALL
            series.log_gain = largest(load(batch.lanes, LOG_GAIN, 0)) + 1
        stride //= 4


@inline
def _copy(source: Doubles, target: Doubles) -> None:
    for row in range(_ROWS):
        store(target, row, 0, load(source, row, 0))
