"""A *fit*: the polynomials that give the offsets of a block after some iterations.

Each polynomial is in w, which is a place in units of the block's radius. If the formula is not
analytic, it is in w and its conjugate. series.py makes fits. See "Skipping" in docs/theory.md.

A fit is a table of lanes. Its first row has the fields below. After that each variable has a wide
number, whose first lanes are the polynomial's terms and whose other lanes are what is left over.
Last come the variables that a watch carries, which must be alike for all the probes.
"""

import numpy as np

from qtbrot.kernels.derived import layout, offsets, wide
from qtbrot.kernels.derived.context import Context, offset_row
from qtbrot.kernels.derived.interpreter import run_routine
from qtbrot.kernels.derived.workspace import DerivedWorkspace
from qtbrot.kernels.iteration.watching import READY
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    join,
    times_plus,
    transformed,
)
from qtbrot.kernels.vector.lanes import LANES, Complex
from qtbrot.kernels.vector.memory import (
    Doubles,
    load,
    store,
)
from qtbrot.kernels.vector.row_counter import RowCounter
from qtbrot.language.perturbation.slots import JUMPED

_fields = RowCounter()
ROW = _fields.real()
"""The row of the references at which the fit leaves samples."""
COUNT = _fields.real()
"""The iterations that it skips. 0 means that there is no fit."""
CENTRE = _fields.complex()
"""The place at which w is 0."""
W_OF_ONE = _fields.complex()
W_OF_I = _fields.complex()
"""w at the places 1 and i from the centre."""

ANALYTIC_DEGREE = 19
"""That takes 20 of the 32 lanes, and leaves 12 to tell the error."""

_MIXED_DEGREE = 5
"""In w and its conjugate together, which takes 21 lanes."""


def probes_and_solver(is_analytic: bool) -> tuple[Doubles, Doubles]:
    """The probes' w, and the matrix that takes their offsets to a fit's lanes.

    Both have a row of real parts and then one of imaginary parts. The solver has such a pair for
    each probe. One circle determines an analytic function, but others need probes inside it too.
    """
    circles = [(LANES, 1.0)] if is_analytic else [(16, 1.0), (11, 0.7), (5, 0.3)]
    w = np.concatenate(
        [radius * np.exp(2j * np.pi * (np.arange(n) + radius) / n) for n, radius in circles]
    )
    degree = ANALYTIC_DEGREE if is_analytic else _MIXED_DEGREE
    conjugate_degree = 0 if is_analytic else _MIXED_DEGREE
    terms = [
        w**j * w.conj() ** k for k in range(conjugate_degree + 1) for j in range(degree + 1 - k)
    ]
    basis = np.transpose(terms)
    left_over = np.linalg.qr(basis, mode="complete")[0][:, len(terms) :].conj().T
    solver = np.vstack([np.linalg.pinv(basis), left_over]).T
    return np.array([w.real, w.imag]), np.array([p for row in solver for p in (row.real, row.imag)])


@inline
def degrees_of(context: Context) -> tuple[int, int, int]:
    """The highest degree in all, the highest of the conjugate, and how many terms that makes."""
    if context.shortcuts.is_analytic:
        return ANALYTIC_DEGREE, 0, ANALYTIC_DEGREE + 1
    return _MIXED_DEGREE, _MIXED_DEGREE, (_MIXED_DEGREE + 1) * (_MIXED_DEGREE + 2) // 2


@inline
def row_of_fit(fit: Doubles) -> int:
    return int(fit[0, ROW])


@inline
def count_of_fit(fit: Doubles) -> float:
    return float(fit[0, COUNT])


@inline
def terms_row(variable: int) -> int:
    return wide.nth(1, variable)


@inline
def term_of(fit: Doubles, variable: int, term: int) -> complex:
    """Its mantissa."""
    row = terms_row(variable)
    return complex(fit[row, term], fit[row + wide.IMAGINARY, term])


@inline
def _complex_field(fit: Doubles, field: int) -> complex:
    return complex(fit[0, field], fit[0, field + 1])


@inline
def set_complex_field(fit: Doubles, field: int, value: complex) -> None:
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
    store(batch, layout.STEPS, 0, broadcast(fit[0, COUNT]))
    if not fit[0, COUNT]:
        offsets.forget_history(batch)
        routine, row = len(code.routines) - 1, len(context.rows) - 1
        run_routine(code, routine, context.rows, row, batch, space.registers)
        return offsets.lanes_flagged(batch, JUMPED)
    carried = terms_row(code.variables)
    for row in range(carried, len(fit)):
        store(space.watch.table, READY + row - carried, 0, load(fit, row, 0))
    from_centre = places - _complex_field(fit, CENTRE)
    w = transformed(from_centre, _complex_field(fit, W_OF_ONE), _complex_field(fit, W_OF_I))
    for variable in range(code.variables):
        exponent = wide.exponent_at(fit, terms_row(variable))
        wide.put_normal(batch, offset_row(variable), _evaluate(context, fit, variable, w), exponent)
    offsets.find_values(context, batch, space.registers, row_of_fit(fit))
    return 0


@inline
def _evaluate(context: Context, fit: Doubles, variable: int, w: Complex) -> Complex:
    """By Horner's rule in w, within Horner's rule in its conjugate."""
    degree, conjugate_degree, term = degrees_of(context)
    value = join(0.0, 0.0)
    for power in range(conjugate_degree, -1, -1):
        inner = join(0.0, 0.0)
        for _ in range(degree + 1 - power):
            term -= 1
            inner = times_plus(inner, w, term_of(fit, variable, term))
        value = times_plus(value, join(w.real, -w.imag), inner)
    return value
