"""Series approximation: skipping the steps for which a block's offsets are a polynomial.

One batch of *probes* on circles round the block is iterated ahead. After each move a polynomial in
w is fitted to their offsets, where w is a place in units of the block's radius. There are more
probes than the polynomial has terms, so what it leaves over tells its error. The block's samples
then start from the last good *fit* (fits.py). See "Skipping" in docs/theory.md.
"""

from typing import Any

from qtbrot.kernels.derived import layout, offsets, queue, stepping, wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.fit_slopes import least_slope_of
from qtbrot.kernels.derived.fits import (
    CENTRE,
    COUNT,
    ROW,
    W_OF_I,
    W_OF_ONE,
    copy_fit,
    count_of_fit,
    degrees_of,
    row_of_fit,
    set_complex_field,
    start_from_fit,
    term_of,
    terms_row,
)
from qtbrot.kernels.derived.workspace import DerivedWorkspace
from qtbrot.kernels.iteration import watching
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.iteration.watching import READY, Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    lane_numbers,
    largest,
    size,
    times_plus,
    transformed,
    where,
)
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import (
    ALL,
    Bytes,
    Doubles,
    bits,
    cancelled,
    load,
    load_pair,
    store,
    store_pair,
)

_MOST_ERROR = 2.0**-18
"""How far a fit may move a sample, in samples."""

_STEPS_FOR_SMOOTHING = 2
"""A smooth count needs so many real steps before its last. So a fit is trusted only after the
probes have gone that much further without ending, or as far as a watch's trail is long."""


@helper
def extend_fit(
    context: Context,
    patch: Patch,
    space: DerivedWorkspace,
    fit: Doubles,
    middle: complex,
    radius: float,
    stop: Bytes,
) -> int:
    """Take a fit as far on as it holds for the samples within a radius of `middle`.

    That is a column plus i times a row of the patch. Returns the work.
    """
    batch, trial = space.batch, space.trial_fit
    probes, most_error = _place_probes(context, patch, trial, middle, radius)
    watch = space.watch
    if context.rule.is_watched:
        watching.start_probes(watch, broadcast(count_of_fit(fit)))
    steps_on_trial = max(_STEPS_FOR_SMOOTHING, watch.cursors[0]["trail_length"])
    if start_from_fit(context, space, fit, probes):
        return 0
    row, work = row_of_fit(fit), 0
    trial[0, COUNT] = 0
    while batch[layout.STEPS, 0] < context.rule.limit and not cancelled(stop):
        log_sizes = offsets.log_offsets(context, batch)
        if bits(log_sizes > context.rows[row, layout.LOG_LEAVING_RADIUS]):
            row = _rebase_probes(context, space, row)
            if row < 0:
                break
            continue
        if bits(log_sizes > context.rows[row, layout.LOG_SMOOTH_RADIUS]):
            break
        steps, cost, ended, jumped = stepping.advance(
            context, batch, space.registers, watch, row, ALL, log_sizes
        )
        row, work, count = row + steps, work + cost, batch[layout.STEPS, 0]
        if ended or jumped:
            break
        if trial[0, COUNT] and count >= trial[0, COUNT] + steps_on_trial:
            copy_fit(fit, trial)
            trial[0, COUNT] = 0
        if not trial[0, COUNT]:
            if not _fit_offsets(context, space, trial, most_error, radius):
                break
            if context.rule.is_watched and not _fit_carried(context, watch, trial):
                break
            trial[0, ROW], trial[0, COUNT] = row, count
    return work


@inline
def _place_probes(
    context: Context, patch: Patch, trial: Doubles, middle: complex, radius: float
) -> tuple[Complex, float]:
    """Note in a trial fit how places become w. Returns the probes' places, and the error in w.

    In a stretched view the block's circle is an ellipse in the plane. An analytic polynomial needs
    a true circle there, so it gets one that holds the ellipse.
    """
    centre = patch.origin + (middle.real + patch.left) * patch.right
    centre += (middle.imag + patch.top) * patch.down
    right, down = patch.right * radius, patch.down * radius
    area = right.real * down.imag - right.imag * down.real
    most_error = _MOST_ERROR / radius
    if context.shortcuts.is_analytic:
        long_axis = (abs(right + 1j * down) + abs(right - 1j * down)) / 2
        most_error = most_error * abs(area) / long_axis**2
        right, down, area = complex(long_axis), 1j * long_axis, long_axis**2
    set_complex_field(trial, CENTRE, centre)
    set_complex_field(trial, W_OF_ONE, complex(down.imag / area, -right.imag / area))
    set_complex_field(trial, W_OF_I, complex(-down.real / area, right.real / area))
    return transformed(load_pair(context.shortcuts.probes, 0, 0), right, down) + centre, most_error


@helper
def _rebase_probes(context: Context, space: DerivedWorkspace, row: int) -> int:
    """Move the probes to the nearest base, and return its first row; or -1 unless all are near it.

    Inside a minibrot it is -1 too, since samples take its return map faster than probes take a
    period.
    """
    base = int(context.rows[row, layout.NEAREST_BASE])
    if base < 0:
        return -1
    gaps = context.rows, row, layout.GAPS
    offsets.add_to_offsets(context, space.batch, space.registers, gaps, offset_row(0))
    log_distances = offsets.log_offsets(context, space.batch)
    record: Any = context.bases[base]
    if bits(log_distances < record.log_entry) != ALL:
        return -1
    if queue.lanes_inside_minibrot(context, base, log_distances):
        return -1
    return int(record.first_row)


@helper
def _fit_offsets(
    context: Context,
    space: DerivedWorkspace,
    fit: Doubles,
    most_error: float,
    radius: float,
) -> bool:
    """Fit each variable's polynomial to the probes, and say whether all are within an error in w.

    What is left over, divided by the polynomial's slope, is an error in w. So it shows most where
    the slope is least. `radius` is the block's, in samples.
    """
    degree, conjugate_degree, terms = degrees_of(context)
    for variable in range(context.code.variables):
        lanes = _solve(context, space, fit, variable)
        by_w = abs(term_of(fit, variable, 1))
        by_conjugate = abs(term_of(fit, variable, degree + 1)) if conjugate_degree else 0.0
        # z must keep samples apart in its narrowest direction. Other variables need not.
        slope = by_w + by_conjugate if variable else abs(by_w - by_conjugate)
        least_slope = least_slope_of(context, fit, variable, slope, radius)
        left_over = where(lane_numbers(0) < terms, 0.0, size(lanes))
        if bits(~(left_over <= most_error * least_slope)):
            return False
    return True


@inline
def _solve(context: Context, space: DerivedWorkspace, fit: Doubles, variable: int) -> Complex:
    """Store a variable's terms and what is left over in a fit, and return those lanes."""
    probes = space.registers  # Its first wide number gets their offsets, with one exponent.
    wide.copy_normal(probes, 0, space.batch, offset_row(variable))
    exponent = broadcast(largest(wide.exponent_at(probes, 0)))
    scale = wide.two_to(wide.exponent_at(probes, 0) - exponent)
    store_pair(probes, 0, 0, load_pair(probes, 0, 0) * scale)
    # Taking out one probe's offset keeps the sums from drowning the differences.
    first, lanes = complex(probes[0, 0], probes[wide.IMAGINARY, 0]), join(0.0, 0.0)
    for probe in range(1, LANES):
        offset = complex(probes[0, probe], probes[wide.IMAGINARY, probe]) - first
        lanes = times_plus(load_pair(context.shortcuts.solver, 2 * probe, 0), offset, lanes)
    row = terms_row(variable)
    wide.put(fit, row, lanes, exponent)
    fit[row, 0] += first.real
    fit[row + wide.IMAGINARY, 0] += first.imag
    return lanes


@inline
def _fit_carried(context: Context, watch: Watch, fit: Doubles) -> bool:
    """Give a fit the first probe's carried variables, and say whether all the probes' are alike."""
    watching.catch_up(watch)
    first_row = terms_row(context.code.variables)
    for row in range(READY, watch.cursors[0]["end_of_carried"]):
        first = watch.table[row, 0]
        store(fit, first_row + row - READY, 0, broadcast(first))
        if bits(abs(load(watch.table, row, 0) - first) <= watching.tolerance_of(watch, row)) != ALL:
            return False
    return bool(watch.cursors[0]["spread"] <= watch.cursors[0]["widest_spread"])
