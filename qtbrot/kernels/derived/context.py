"""What all the samples of a view share, and where a batch keeps each variable."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.derived import layout, wide
from qtbrot.kernels.derived.layout import Integers
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.jit import inline
from qtbrot.kernels.typed.pool import Stepper
from qtbrot.kernels.vector.memory import Doubles


class DerivedCode(NamedTuple):
    """A formula's derived steps: as machine code for doubles, and as bytecode for wide numbers."""

    offset_steps_address: int
    full_step_address: int
    bytecode: Integers
    routines: Integers
    """The first and the end of each routine's instructions. The formula's start is the last."""
    constants: Doubles
    """One row of wide numbers."""
    registers: int
    variables: int


class PlainCode(NamedTuple):
    """The formula's code for samples that need no reference for now. See typed/emitting.py."""

    stepper: Stepper
    history_rows: int
    pause_row: int
    has_far_bases: bool


class Shortcuts(NamedTuple):
    """What lets samples skip iterations. Any of its tables may be empty."""

    skips: Doubles
    """The BLA steps: first those of length 1, then of length 2, then 4, and so on."""
    levels: Integers
    """Where each length begins in `skips`."""
    summaries: Doubles
    """For a watch: what the iterates after each BLA step's first add to a sample's variables."""
    iterates: NDArray[np.complex128]
    """For a watch: z at each row of the references."""
    probes: Doubles
    solver: Doubles
    """These two are for fitting series. See series.py."""
    is_analytic: bool
    return_maps: NDArray[np.void]
    """A RETURN_MAP_RECORD for each critical point."""


class Crossings(NamedTuple):
    """References for the far side of discontinuities. They are the last of the bases.

    Each begins beside one row of another reference, from which it has been nudged across.
    """

    rows: Integers
    log_nudges: Doubles
    """log2 of the size of each nudge."""
    gaps: Doubles
    """For each, a wide number for each variable: the row's value less the nudged one."""


class Context(NamedTuple):
    rule: Rule
    code: DerivedCode
    plain: PlainCode
    shortcuts: Shortcuts
    rows: Doubles
    """The references one after another. The first is that of the start, and the very last row
    holds what the formula's start stores."""
    bases: NDArray[np.void]
    crossings: Crossings
    turns: NDArray[np.void]
    highest_order: float
    """Of any base: 2 for a simple critical point."""
    log_unit: float
    """A sample is offset from the references' point by its place times two to this."""
    log_least_offset: float
    """log2 of layout.LEAST_OFFSET."""
    extra_bits: int
    """How much larger offsets are than usual, if the references end at a minibrot out of view."""


@inline
def offset_row(variable: int) -> int:
    return wide.nth(layout.OFFSETS, variable)


@inline
def value_row(context: Context, variable: int) -> int:
    return offset_row(context.code.variables + variable)


@inline
def scratch_row(context: Context, variable: int) -> int:
    """A batch has a spare wide number for each variable, after the values."""
    return offset_row(2 * context.code.variables + variable)


@inline
def stored_column(code: DerivedCode, number: int) -> int:
    """In a row of the references. The first numbers are the variables."""
    return wide.nth(layout.GAPS, code.variables + number)


@inline
def kind_at(context: Context, row: int) -> int:
    return int(context.rows[row, layout.KIND])


@inline
def turn_at(context: Context, row: int) -> int:
    return int(context.rows[row, layout.TURN])
