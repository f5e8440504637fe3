"""The tables that the engine, the kernels and a formula's derived code share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.typed.pool import Stepper
from qtbrot.kernels.typed.rows import STATE
from qtbrot.kernels.vector.memory import Doubles
from qtbrot.language.ending import MOST_END_TESTS
from qtbrot.language.perturbation.slots import OFFSETS, PIXEL_SLOT

Integers = NDArray[np.int64]

LOST = -4
"""The count of a sample that a discontinuity has parted from the reference."""

# The rows of a batch. Those before HISTORY are as in a typed formula's pool.
HISTORY = STATE
STEPS = HISTORY + 2 * MOST_END_TESTS
UNPLACED = STEPS + 1
"""1 if a sample that enters a base has only its values, and not yet its offsets."""
FLOOR, FLAT_PIXEL, SLOTS = STEPS + 2, STEPS + 3, STEPS + 5
"""The least offset that doubles can step, the pixel's offset in them, and then wide numbers."""
PIXEL_ROW, OFFSET_ROWS = SLOTS + 3 * PIXEL_SLOT, SLOTS + 3 * OFFSETS

# The columns of the references, which have a row for each step.
QUIET, CALM, LEAVE = 0, 1, 2
"""Bounds on offsets: for the quiet step; log2 of that for no edge; log2 of that for staying."""
LOG_GAIN = 3
"""log2 of how much the step stretches an offset."""
LOG_PIXEL_SHIFT = 4
"""log2 of the most that the step adds to an offset for the pixel's."""
LOG_WIDE_QUIET = 5
"""log2 of the bound on offsets for the quiet step in wide numbers."""
TURN, KIND, BASE, GAPS = 6, 7, 8, 9
"""GAPS has each variable less that of the nearest BASE, if any. The stored values follow."""
FLAT, WIDE, FAR, END = 0, 1, 2, 3
"""Values of KIND: a step in doubles, in wide numbers, from a base at infinity, or none."""

FIRST_ROW, LOG_ENTRY = 0, 1
"""The columns of the bases. A sample within 2^LOG_ENTRY of one moves to it."""

END_TEST_COUNT, AT_INFINITY, FALLS = 0, 1, 2
"""The columns of the turns. AT_INFINITY is a base or -1, and each end test then says if it falls."""

LOG_RADIUS, A_EXPONENT, B_EXPONENT, MATRICES = 0, 1, 2, 3
"""The columns of BLA steps. Each row of A comes with the same row of B."""

FULL_ROUTINE, FAR_ROUTINE, QUIET_ROUTINE = 0, 1, 2
ROUTINES_IN_A_TURN = 3
"""The order of a turn's routines on the tape."""

LEG = np.dtype(
    [
        ("next_base", "i8"),
        ("length", "i8"),  # in iterations
        ("order", "i8"),
        ("unit", "c16"),  # The offset from the base is v unit 2^unit_exponent.
        ("unit_exponent", "f8"),
        ("constant", "c16"),  # K is this plus a sample's place times `per_place`.
        ("per_place", "c16"),
        ("log_entry", "f8"),  # log2 of the offset below which a sample takes the leg
        ("most_norm", "f8"),  # |v|^2 beyond which the leg is no longer exact
    ],
    align=True,
)
"""The way from a base to a base inside a minibrot, as v -> v^order + K. See renormalised.py."""


class Code(NamedTuple):
    """A formula's derived steps: compiled for doubles, and on a tape for wide numbers.

    `spans` has where the tape has each turn's routines, and last the start.
    """

    quiet: int
    full: int
    tape: Integers
    spans: Integers
    constants: Doubles
    registers: int
    variables: int


class Plain(NamedTuple):
    """For samples that need no reference for now. See typed/emitting.py."""

    stepper: Stepper
    history_rows: int
    pause_row: int
    has_far_bases: bool


class Skips(NamedTuple):
    """BLA steps, with where those of each power of two begin. See series.py for the rest.

    `order` is the highest of any base.
    """

    steps: Doubles
    levels: Integers
    summaries: Doubles
    probes: Doubles
    solver: Doubles
    analytic: bool
    order: float


class Context(NamedTuple):
    """A patch's samples are offset from the references' point by 2^`unit` times their places.

    `rows` has the references one after another, that of the point first, and last the start.
    `legs` has a LEG for each base, or is empty. Offsets are `extra_bits` larger than usual if the
    references end at a minibrot outside the view.
    """

    rule: Rule
    code: Code
    plain: Plain
    skips: Skips
    rows: Doubles
    bases: Doubles
    legs: NDArray[np.void]
    turns: Integers
    unit: float
    log_floor: float
    extra_bits: int
