"""Series approximation: skipping the steps for which a block's offsets are a polynomial.

One batch of *probes* on circles round the block is iterated ahead. After each move a polynomial in
w is fitted to their offsets, where w is a place in units of the block's radius. There are more
probes than the polynomial has terms, so what it leaves over tells its error. The block's samples
then start from the last good *fit*. If the formula is not analytic, the polynomial is in w and its
conjugate. See "Skipping" in docs/theory.md.

A fit is a table of lanes. Its first row has the fields below. After that each variable has a wide
number, whose first lanes are the polynomial's terms and whose other lanes are what is left over.
Last come the variables that a watch carries, which must be alike for all the probes.
"""

import math
from typing import Any

import numpy as np

from qtbrot.kernels.derived import layout, offsets, queue, stepping, wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.interpreter import run_routine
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
    norm,
    size,
    times_plus,
    total,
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
from qtbrot.kernels.vector.row_counter import RowCounter
from qtbrot.language.perturbation.slots import JUMPED

_fields = RowCounter()
_ROW = _fields.real()
"""The row of the references at which the fit leaves samples."""
_COUNT = _fields.real()
"""The iterations that it skips. 0 means that there is no fit."""
_CENTRE = _fields.complex()
"""The place at which w is 0."""
_W_OF_ONE = _fields.complex()
_W_OF_I = _fields.complex()
"""w at the places 1 and i from the centre."""

_ANALYTIC_DEGREE = 19
"""That takes 20 of the 32 lanes, and leaves 12 to tell the error."""

_MIXED_DEGREE = 5
"""In w and its conjugate together, which takes 21 lanes."""

_MOST_ERROR = 2.0**-18
"""How far a fit may move a sample, in samples."""

_SLIGHT_TERM = 1 / 32
"""Of a polynomial's largest. About any point of a block, the last term of w^5 is larger."""

_STEPS_FOR_SMOOTHING = 2
"""A smooth count needs so many real steps before its last. So a fit is trusted only after the
probes have gone that much further without ending, or as far as a watch's trail is long."""


def probes_and_solver(is_analytic: bool) -> tuple[Doubles, Doubles]:
    """The probes' w, and the matrix that takes their offsets to a fit's lanes.

    Both have a row of real parts and then one of imaginary parts. The solver has such a pair for
    each probe. One circle determines an analytic function, but others need probes inside it too.
    """
    circles = [(LANES, 1.0)] if is_analytic else [(16, 1.0), (11, 0.7), (5, 0.3)]
    w = np.concatenate(
        [radius * np.exp(2j * np.pi * (np.arange(n) + radius) / n) for n, radius in circles]
    )
    degree = _ANALYTIC_DEGREE if is_analytic else _MIXED_DEGREE
    conjugate_degree = 0 if is_analytic else _MIXED_DEGREE
    terms = [
        w**j * w.conj() ** k for k in range(conjugate_degree + 1) for j in range(degree + 1 - k)
    ]
    basis = np.transpose(terms)
    left_over = np.linalg.qr(basis, mode="complete")[0][:, len(terms) :].conj().T
    solver = np.vstack([np.linalg.pinv(basis), left_over]).T
    return np.array([w.real, w.imag]), np.array([p for row in solver for p in (row.real, row.imag)])


@inline
def _degrees(context: Context) -> tuple[int, int, int]:
    """The highest degree in all, the highest of the conjugate, and how many terms that makes."""
    if context.shortcuts.is_analytic:
        return _ANALYTIC_DEGREE, 0, _ANALYTIC_DEGREE + 1
    return _MIXED_DEGREE, _MIXED_DEGREE, (_MIXED_DEGREE + 1) * (_MIXED_DEGREE + 2) // 2


@inline
def row_of_fit(fit: Doubles) -> int:
    return int(fit[0, _ROW])


@inline
def count_of_fit(fit: Doubles) -> float:
    return float(fit[0, _COUNT])


@inline
def _terms_row(variable: int) -> int:
    return wide.nth(1, variable)


@inline
def _term(fit: Doubles, variable: int, term: int) -> complex:
    """Its mantissa."""
    row = _terms_row(variable)
    return complex(fit[row, term], fit[row + wide.IMAGINARY, term])


@inline
def _complex_field(fit: Doubles, field: int) -> complex:
    return complex(fit[0, field], fit[0, field + 1])


@inline
def _set_complex_field(fit: Doubles, field: int, value: complex) -> None:
    fit[0, field], fit[0, field + 1] = value.real, value.imag


@helper
def copy_fit(fit: Doubles, source: Doubles) -> None:
    for row in range(len(fit)):
        store(fit, row, 0, load(source, row, 0))


@helper
def start_from_fit(context: Context, space: DerivedWorkspace, fit: Doubles, places: Complex) -> int:
    """Fill the batch with the samples at some places, as they are after the fit's iterations.

    With no fit they run the formula's start. Returns the lanes that cross a discontinuity in that.
    The watch must have begun the batch.
    """
    batch, code = space.batch, context.code
    offsets.set_pixels(context, batch, places)
    store(batch, layout.STEPS, 0, broadcast(fit[0, _COUNT]))
    if not fit[0, _COUNT]:
        offsets.forget_history(batch)
        routine, row = len(code.routines) - 1, len(context.rows) - 1
        run_routine(code, routine, context.rows, row, batch, space.registers)
        return offsets.lanes_flagged(batch, JUMPED)
    carried = _terms_row(code.variables)
    for row in range(carried, len(fit)):
        store(space.watch.table, READY + row - carried, 0, load(fit, row, 0))
    from_centre = places - _complex_field(fit, _CENTRE)
    w = transformed(from_centre, _complex_field(fit, _W_OF_ONE), _complex_field(fit, _W_OF_I))
    for variable in range(code.variables):
        exponent = wide.exponent_at(fit, _terms_row(variable))
        wide.put_normal(batch, offset_row(variable), _evaluate(context, fit, variable, w), exponent)
    offsets.find_values(context, batch, space.registers, row_of_fit(fit))
    return 0


@inline
def _evaluate(context: Context, fit: Doubles, variable: int, w: Complex) -> Complex:
    """By Horner's rule in w, within Horner's rule in its conjugate."""
    degree, conjugate_degree, term = _degrees(context)
    value = join(0.0, 0.0)
    for power in range(conjugate_degree, -1, -1):
        inner = join(0.0, 0.0)
        for _ in range(degree + 1 - power):
            term -= 1
            inner = times_plus(inner, w, _term(fit, variable, term))
        value = times_plus(value, join(w.real, -w.imag), inner)
    return value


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
    trial[0, _COUNT] = 0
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
        if trial[0, _COUNT] and count >= trial[0, _COUNT] + steps_on_trial:
            copy_fit(fit, trial)
            trial[0, _COUNT] = 0
        if not trial[0, _COUNT]:
            if not _fit_offsets(context, space, trial, most_error, radius):
                break
            if context.rule.is_watched and not _fit_carried(context, watch, trial):
                break
            trial[0, _ROW], trial[0, _COUNT] = row, count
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
    _set_complex_field(trial, _CENTRE, centre)
    _set_complex_field(trial, _W_OF_ONE, complex(down.imag / area, -right.imag / area))
    _set_complex_field(trial, _W_OF_I, complex(-down.real / area, right.real / area))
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
    degree, conjugate_degree, terms = _degrees(context)
    for variable in range(context.code.variables):
        lanes = _solve(context, space, fit, variable)
        by_w = abs(_term(fit, variable, 1))
        by_conjugate = abs(_term(fit, variable, degree + 1)) if conjugate_degree else 0.0
        # z must keep samples apart in its narrowest direction. Other variables need not.
        slope = by_w + by_conjugate if variable else abs(by_w - by_conjugate)
        least_slope = _least_slope(context, fit, variable, slope, radius)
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
    row = _terms_row(variable)
    wide.put(fit, row, lanes, exponent)
    fit[row, 0] += first.real
    fit[row + wide.IMAGINARY, 0] += first.imag
    return lanes


@helper
def _bending(context: Context, fit: Doubles, variable: int) -> float:
    """A bound on how much a polynomial's higher terms change its slope within the block."""
    degree, _, terms = _degrees(context)
    bound = 0.0
    for term in range(2, terms):
        if term != degree + 1:  # That one is linear in the conjugate.
            coefficient = _term(fit, variable, term)
            bound += min(term, degree) * (abs(coefficient.real) + abs(coefficient.imag))
    return bound


@helper
def _least_slope(
    context: Context, fit: Doubles, variable: int, slope: float, radius: float
) -> float:
    """The slope to judge a fit's error by, given the `slope` in the middle of the block.

    Beside a critical point, a sample has only a share of that. _MOST_ERROR has room for the share
    that a square leaves, which is 1 / `radius`. Each higher order leaves that much less again. An
    orbit that passes several bases closely multiplies their orders, as in the middle of a fourfold
    pattern, so the order is read from the polynomial too.
    """
    bound = slope - _bending(context, fit, variable)
    order = context.highest_order
    if bound * radius < slope:  # The block may hold a critical point.
        if context.shortcuts.is_analytic:
            critical_points, least_on_circle = _survey_slopes(context, fit, variable)
            order = max(order, critical_points + 1)
            slope = min(slope, least_on_circle * radius)
        else:
            order = max(order, _effective_degree(context, fit, variable))
    return max(bound, slope * float(radius ** min(2 - order, 0.0)))


@helper
def _survey_slopes(context: Context, fit: Doubles, variable: int) -> tuple[float, float]:
    """How many critical points an analytic f has within the probes, and its least |f'| at a probe.

    By the argument principle, that number is the mean of w f''/f' round the circle.
    """
    w = load_pair(context.shortcuts.probes, 0, 0)
    derivative, w_times_second = join(0.0, 0.0), join(0.0, 0.0)
    for term in range(_ANALYTIC_DEGREE, 0, -1):
        coefficient = term * _term(fit, variable, term)
        derivative = times_plus(derivative, w, coefficient)
        w_times_second = times_plus(w_times_second, w, (term - 1) * coefficient)
    least_norm = -largest(-norm(derivative))
    if not least_norm > 0:
        return 0.0, 0.0
    dot = w_times_second.real * derivative.real + w_times_second.imag * derivative.imag
    return float(np.rint(total(dot / norm(derivative)) / LANES)), math.sqrt(least_norm)


@helper
def _effective_degree(context: Context, fit: Doubles, variable: int) -> float:
    """The highest power of w whose term is not slight. No critical point has a higher order."""
    degree, largest_term = 0.0, 0.0
    for term in range(1, _degrees(context)[0] + 1):
        modulus = abs(_term(fit, variable, term))
        largest_term = max(largest_term, modulus)
        if modulus > largest_term * _SLIGHT_TERM:
            degree = float(term)
    return degree


@inline
def _fit_carried(context: Context, watch: Watch, fit: Doubles) -> bool:
    """Give a fit the first probe's carried variables, and say whether all the probes' are alike."""
    watching.catch_up(watch)
    first_row = _terms_row(context.code.variables)
    for row in range(READY, watch.cursors[0]["end_of_carried"]):
        first = watch.table[row, 0]
        store(fit, first_row + row - READY, 0, broadcast(first))
        if bits(abs(load(watch.table, row, 0) - first) <= watching.tolerance_of(watch, row)) != ALL:
            return False
    return bool(watch.cursors[0]["spread"] <= watch.cursors[0]["widest_spread"])
