"""Series approximation: skipping the iterations that a block of samples has in common.

One batch of probes runs ahead for the whole block, for as long as a polynomial through them gives
every sample between. Smaller blocks, and at last the samples, start from where it stopped.

See "Series approximation" in docs/theory.md.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch, place
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.perturbation.advance import advance
from qtbrot.kernels.perturbation.batch import (
    GAIN,
    INDEX,
    LOG_GAIN,
    OFFSET,
    START,
    Batch,
    C,
    ViewContext,
    set_derivatives,
    set_offsets,
)
from qtbrot.kernels.perturbation.polynomial import evaluate, fit, fit_variables, probe_places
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
_VARIABLES = _rows.used  # A watch's carried ones.

_NUDGE = 1e-5  # Of a block's half width. A polynomial's slope is taken over this.


class Block(NamedTuple):
    """A rectangle of a patch's samples."""

    left: int
    top: int
    width: int
    height: int


class SeriesStack(NamedTuple):
    """For each level of blocks, the furthest state known for all of the current one.

    Level 0 is the state before any iteration, and the last holds a fit that is on trial.
    """

    basis: Doubles
    series: NDArray[np.void]
    polynomials: Doubles


def new_series_stack(basis: Doubles, levels: int, variables: int) -> SeriesStack:
    polynomials = np.zeros((levels + 2, _VARIABLES + variables, LANES))
    return SeriesStack(basis, np.zeros(levels + 2, _SERIES), polynomials)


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
        at.m, at.at_home, at.latest_start = series.m, series.at_home, series.count
    else:
        # Outside Julia mode the first step is known: it takes 0 to c.
        at.m = at.at_home = at.latest_start = int(not context.rule.julia)
    if context.rule.is_watched:
        _start_watch(batch, series.fitted)
    if series.fitted:
        _start_from_polynomial(context, patch, series, stack.polynomials[level], samples, batch)
    else:
        set_offsets(batch, points, context.unit)
        if context.rule.tracks_derivative:
            set_derivatives(batch, ALL, join(1.0, 0.0), context.unit)
    at.steps = at.attracted = 0
    store(lanes, START, 0, broadcast(at.latest_start))
    store(lanes, GAIN, 0, broadcast(1.0))
    store(lanes, LOG_GAIN, 0, broadcast(series.log_gain))


@helper
def _start_watch(batch: Batch, has_skipped: bool) -> None:
    at, watch = batch.at, batch.watch
    counts = broadcast(at.latest_start if has_skipped else 0)
    if at.probing:
        watching.start_probes(watch, counts)
    else:
        watching.start_samples(watch, load(batch.lanes, INDEX, 0), counts, at.live)
    if at.latest_start and not has_skipped:
        watching.show(watch, join(0.0, 0.0), at.live)


@inline
def _start_from_polynomial(
    context: ViewContext,
    patch: Patch,
    series: Any,
    polynomial: Doubles,
    samples: Complex,
    batch: Batch,
) -> None:
    from_middle = samples - series.middle
    place = join(
        from_middle.real * (1 / series.half.real), from_middle.imag * (1 / series.half.imag)
    )
    offsets = evaluate(polynomial, _OFFSETS, place)
    set_offsets(batch, offsets, series.e)
    if context.rule.tracks_derivative:
        rise = evaluate(polynomial, _OFFSETS, place + complex(_NUDGE)) - offsets
        run = patch.right * (_NUDGE * series.half.real)
        per_run = run.conjugate() * (1 / (run.real**2 + run.imag**2))
        set_derivatives(batch, ALL, rise * per_run, series.e)
    for row in range(_VARIABLES, len(polynomial), 2):
        variables = evaluate(polynomial, row, place)
        store_pair(batch.watch.table, watching.READY + row - _VARIABLES, 0, variables)


@inline
def inherit(stack: SeriesStack, level: int) -> None:
    """Start a new block where the one that contains it stopped."""
    _copy(stack, level - 1, level)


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
    """Move a level's series as far on as the block allows.

    A watch needs each sample's last iterates. So a fit is on trial until the probes have gone that
    much further without ending.
    """
    series: Any = stack.series[level]
    on_trial = len(stack.series) - 1
    trial: Any = stack.series[on_trial]
    trial.middle = complex(block.left + (block.width - 1) / 2, block.top + (block.height - 1) / 2)
    trial.half = complex(block.width, block.height) * (_MARGIN / 2)
    unit = probe_places(stack.basis)
    probes = join(unit.real * trial.half.real, unit.imag * trial.half.imag) + trial.middle
    at, watch, polynomial = batch.at, batch.watch, stack.polynomials[on_trial]
    stride = _FIRST_STRIDE
    while stride >= _LAST_STRIDE and not series.interior:
        at.live, at.thin, at.probing, at.work_before = ALL, 0, True, at.work
        start_at(context, patch, stack, level, probes, batch)
        trial.fitted = False
        while not series.interior and not cancelled(stop):
            advance(context, batch, stride, stop)
            if at.live != ALL:
                break
            count, interior = at.latest_start + at.steps, at.attracted == ALL
            if not trial.fitted:
                if not fit(stack.basis, batch.lanes, OFFSET, abs(trial.half), polynomial):
                    break
                trial.fitted = True
                if context.rule.is_watched and not interior:
                    watching.catch_up(watch)
                    if not watch.cursors[0]["spread"] <= watch.cursors[0]["widest_spread"]:
                        break
                    # The variables may have a crease, which may fade.
                    trial.fitted = fit_variables(stack.basis, watch, polynomial, _VARIABLES)
                trial.m, trial.e, trial.at_home, trial.count = at.m, at.e, at.at_home, count
                trial.log_gain = largest(load(batch.lanes, LOG_GAIN, 0)) + 1
            if trial.fitted and (
                interior or count >= trial.count + watch.cursors[0]["trail_length"]
            ):
                trial.interior = interior
                _copy(stack, on_trial, level)
                trial.fitted = False
        stride //= 4


@inline
def _copy(stack: SeriesStack, source: int, target: int) -> None:
    stack.series[target] = stack.series[source]
    for row in range(stack.polynomials.shape[1]):
        store(stack.polynomials[target], row, 0, load(stack.polynomials[source], row, 0))
