"""Skipping the steps for which a block's offsets are a polynomial of its places.

One batch of probes runs round the block. There are more of them than the polynomial has terms, so
what it leaves over tells its error. It is in w if the formula is analytic, and else in w and its
conjugate. `Skips.solver` takes the probes' offsets to the terms and then to what is left over.

A fit is a table. Its first row has the fields below, and each variable's terms are a wide number.
"""

import numpy as np

from qtbrot.kernels.derived import layout, stepping, waiting, wide
from qtbrot.kernels.derived.layout import OFFSET_ROWS, STEPS, Context
from qtbrot.kernels.derived.tape import run_tape
from qtbrot.kernels.iteration.orbit_statistics import LEAST, STATISTICS_ROWS, start_statistics
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.typed.rows import STATISTICS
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
from qtbrot.language.perturbation.slots import JUMPED

ROW, COUNT, CENTRE, TO_W, FIT_STATISTICS = 0, 1, 2, 4, 8
"""A COUNT of 0 means no fit. TO_W has the images of 1 and i, from the centre."""

_ANALYTIC_DEGREE, _MIXED_DEGREE = 19, 5
_ERROR = 2.0**-18  # samples
_TEXTURE_ERROR, _LEAST_ERROR = 0.002, 0.01
_SETTLING_STEPS = 2  # A sample's count is smoothed by so many before its last.


def probes_and_solver(analytic: bool) -> tuple[Doubles, Doubles]:
    """As rows of real and imaginary parts. The solver has a pair of rows for each probe."""
    rings = [(LANES, 1.0)] if analytic else [(16, 1.0), (11, 0.7), (5, 0.3)]
    w = np.concatenate([r * np.exp(2j * np.pi * (np.arange(n) + r) / n) for n, r in rings])
    degree, mixed = (_ANALYTIC_DEGREE, 0) if analytic else (_MIXED_DEGREE, _MIXED_DEGREE)
    basis = np.transpose(
        [w**j * w.conj() ** k for k in range(mixed + 1) for j in range(degree + 1 - k)]
    )
    left_over = np.linalg.qr(basis, mode="complete")[0][:, basis.shape[1] :].conj().T
    solver = np.vstack([np.linalg.pinv(basis), left_over]).T
    return np.array([w.real, w.imag]), np.array([p for row in solver for p in (row.real, row.imag)])


@inline
def _degrees(context: Context) -> tuple[int, int, int]:
    """The highest in all, the highest of the conjugate, and how many terms that makes."""
    if context.skips.analytic:
        return _ANALYTIC_DEGREE, 0, _ANALYTIC_DEGREE + 1
    return _MIXED_DEGREE, _MIXED_DEGREE, (_MIXED_DEGREE + 1) * (_MIXED_DEGREE + 2) // 2


@inline
def _complex_at(fit: Doubles, column: int) -> complex:
    return complex(fit[0, column], fit[0, column + 1])


@helper
def seed(
    context: Context, batch: Doubles, registers: Doubles, fit: Doubles, places: Complex
) -> int:
    """Put samples where a fit leaves them. Returns those that are lost at the start."""
    code, row = context.code, int(fit[0, ROW])
    stepping.set_pixels(context, batch, places)
    store(batch, STEPS, 0, broadcast(fit[0, COUNT]))
    if not fit[0, COUNT]:
        start_statistics(batch, STATISTICS, 0)
        stepping.forget_history(batch)
        run_tape(code, len(code.spans) - 1, context.rows, len(context.rows) - 1, batch, registers)
        return stepping.flagged(batch, JUMPED)
    for k in range(STATISTICS_ROWS):
        store(batch, STATISTICS + k, 0, broadcast(fit[0, FIT_STATISTICS + k]))
    w = transformed(
        places - _complex_at(fit, CENTRE), _complex_at(fit, TO_W), _complex_at(fit, TO_W + 2)
    )
    degree, mixed, terms = _degrees(context)
    for k in range(0, 3 * code.variables, 3):
        total, term = join(0.0, 0.0), terms
        for power in range(mixed, -1, -1):
            inner = join(0.0, 0.0)
            for _ in range(degree + 1 - power):
                term -= 1
                inner = times_plus(inner, w, complex(fit[1 + k, term], fit[2 + k, term]))
            total = times_plus(total, join(w.real, -w.imag), inner)
        wide.put_normal(batch, OFFSET_ROWS + k, total, wide.exponent_at(fit, 1 + k))
    stepping.find_values(context, batch, registers, row)
    return 0


@helper
def copy_fit(fit: Doubles, source: Doubles) -> None:
    for row in range(len(fit)):
        store(fit, row, 0, load(source, row, 0))


@helper
def refine(
    context: Context,
    patch: Patch,
    middle: complex,
    radius: float,
    tables: tuple[Doubles, Doubles, Doubles, Doubles],
    stop: Bytes,
) -> int:
    """Take a fit further, for the samples within a radius of a column and row. Returns the work."""
    batch, registers, fit, trial = tables
    centre = patch.origin + (middle.real + patch.left) * patch.right
    centre += (middle.imag + patch.top) * patch.down
    right, down = patch.right * radius, patch.down * radius
    area = right.real * down.imag - right.imag * down.real
    error = _ERROR / radius
    if context.skips.analytic:
        widest = (abs(right + 1j * down) + abs(right - 1j * down)) / 2
        right, down, area, error = (
            complex(widest),
            1j * widest,
            widest**2,
            error * abs(area) / widest**2,
        )
    # A sample beside a critical point has so small a share of the block's slope. _ERROR has room
    # for a square's.
    flattest = radius ** min(2 - context.skips.order, 0.0)
    probes = transformed(load_pair(context.skips.probes, 0, 0), right, down) + centre
    if seed(context, batch, registers, fit, probes):
        return 0
    row, work = int(fit[0, ROW]), 0
    trial[0, COUNT], trial[0, CENTRE], trial[0, CENTRE + 1] = 0, centre.real, centre.imag
    trial[0, TO_W], trial[0, TO_W + 1] = down.imag / area, -right.imag / area
    trial[0, TO_W + 2], trial[0, TO_W + 3] = -down.real / area, right.real / area
    while batch[STEPS, 0] < context.rule.limit and not cancelled(stop):
        sizes = stepping.offset_sizes(context, batch)
        if bits(sizes > context.rows[row, layout.LEAVE]):
            row = _rebased(context, batch, registers, row)
            if row < 0:
                break
            continue
        if bits(sizes > context.rows[row, layout.CALM]):
            break
        steps, spent, ended, jumped = stepping.advance(context, batch, registers, row, ALL, sizes)
        row, work = row + steps, work + spent
        if ended or jumped:
            break
        if trial[0, COUNT] and batch[STEPS, 0] >= trial[0, COUNT] + _SETTLING_STEPS:
            copy_fit(fit, trial)
            trial[0, COUNT] = 0
        if not trial[0, COUNT]:
            if not _fits(context, batch, registers, trial, error, flattest):
                break
            trial[0, ROW], trial[0, COUNT] = row, batch[STEPS, 0]
    return work


@helper
def _rebased(context: Context, batch: Doubles, registers: Doubles, row: int) -> int:
    """The row that the probes are then at, or -1 unless all are near a base.

    Inside a minibrot it is -1 too, since samples take its legs faster than probes take a period.
    """
    base = int(context.rows[row, layout.BASE])
    if base < 0:
        return -1
    stepping.add_to_offsets(context, batch, registers, row, layout.GAPS, OFFSET_ROWS)
    log_gaps = stepping.offset_sizes(context, batch)
    if bits(log_gaps < context.bases[base, layout.LOG_ENTRY]) != ALL:
        return -1
    if waiting.taking_leg(context, base, log_gaps):
        return -1
    return int(context.bases[base, layout.FIRST_ROW])


@helper
def _bending(context: Context, fit: Doubles, row: int) -> float:
    """The most that a fit's higher terms can change its slope within the block."""
    degree, _, terms = _degrees(context)
    total = 0.0
    for term in range(2, terms):
        if term != degree + 1:  # That one is linear in the conjugate.
            total += min(term, degree) * (abs(fit[row, term]) + abs(fit[row + 1, term]))
    return total


@helper
def _fits(
    context: Context,
    batch: Doubles,
    registers: Doubles,
    fit: Doubles,
    error: float,
    flattest: float,
) -> bool:
    """Fill in a fit's terms, and say whether it is within an error in w.

    An error shows most where the slope is least, which is at least the share `flattest` of it.
    """
    degree, mixed, terms = _degrees(context)
    for k in range(0, 3 * context.code.variables, 3):
        wide.copy_normal(registers, 0, batch, OFFSET_ROWS + k)
        e = broadcast(largest(wide.exponent_at(registers, 0)))
        scale = wide.two_to(wide.exponent_at(registers, 0) - e)
        store_pair(registers, 0, 0, load_pair(registers, 0, 0) * scale)
        first, found = complex(registers[0, 0], registers[1, 0]), join(0.0, 0.0)
        for probe in range(1, LANES):
            offset = complex(registers[0, probe], registers[1, probe]) - first
            found = times_plus(load_pair(context.skips.solver, 2 * probe, 0), offset, found)
        wide.put(fit, 1 + k, found, e)
        fit[1 + k, 0] += first.real
        fit[2 + k, 0] += first.imag
        slope = abs(complex(fit[1 + k, 1], fit[2 + k, 1]))
        other = abs(complex(fit[1 + k, degree + 1], fit[2 + k, degree + 1])) if mixed else 0.0
        slope = slope + other if k else abs(slope - other)
        allowed = error * max(slope - _bending(context, fit, 1 + k), slope * flattest)
        if bits(~(where(lane_numbers(0) < terms, 0.0, size(found)) <= allowed)):
            return False
    for k in range(STATISTICS_ROWS):
        fit[0, FIT_STATISTICS + k] = batch[STATISTICS + k, 0]
        spread = abs(load(batch, STATISTICS + k, 0) - batch[STATISTICS + k, 0])
        if bits(spread > (_LEAST_ERROR if k == LEAST else _TEXTURE_ERROR)):
            return False
    return True
