"""The rows and columns of the tables that the engine, the kernels and a formula's code share."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.derived.wide import nth_in_python
from qtbrot.kernels.typed import rows
from qtbrot.kernels.vector.row_counter import RowCounter
from qtbrot.language.ending import MOST_END_TESTS
from qtbrot.language.perturbation import slots

Integers = NDArray[np.int64]

LOST = -4
"""The count of a sample that a discontinuity has parted from its reference. The engine computes it
again on another."""

# ---- A batch has a column for each lane. Its first rows are those of typed/rows.py, where PIXEL
# is the pixel's offset from the references' point, in doubles.

_batch = RowCounter(rows.STATE)

HISTORY = _batch.reals(rows.HISTORY_OF_AN_END_TEST * MOST_END_TESTS)
"""Each end test's earlier values, or NaN where they are not known."""

STEPS = _batch.real()
"""The iterations so far."""

LACKS_OFFSETS = _batch.real()
"""1 if the sample has come to a base with only its values, so that its offsets must be found."""

LEAST_OFFSET = _batch.real()
"""The least offset that a step in doubles can take without underflow. All lanes have the same."""

BASE_VISITS = _batch.real()
"""How often the sample has come to a base. Like the next row, it is used only in the queue."""

REMEMBERED_BASE = _batch.real()
"""The base of the visit that later ones are compared with, to notice a cycle."""

SLOTS = _batch.used
"""The wide numbers that language/perturbation/slots.py lists."""

WIDE_PIXEL = nth_in_python(SLOTS, slots.PIXEL_SLOT)
"""The pixel's offset. Its mantissa is the sample's place in the patch's units."""

OFFSETS = nth_in_python(SLOTS, slots.OFFSETS)
"""Each variable's offset. Each one's value follows, and then scratch space: see context.py."""

# ---- The references have a row for each step. A radius is a bound on a sample's offsets there.

_step = RowCounter()

OFFSET_STEP_RADIUS = _step.real()
"""Within it, a step in doubles need compute nothing but the offsets."""

LOG_WIDE_OFFSET_STEP_RADIUS = _step.real()
"""log2 of the same for a step in wide numbers."""

LOG_SMOOTH_RADIUS = _step.real()
"""log2 of the radius within which the step meets no cut, pole or change of a comparison."""

LOG_LEAVING_RADIUS = _step.real()
"""log2 of the radius beyond which a sample leaves the reference."""

LOG_GAIN = _step.real()
"""log2 of how much the step stretches an offset."""

LOG_PIXEL_SHIFT = _step.real()
"""log2 of the most that the pixel's offset adds to an offset in the step."""

TURN = _step.real()
"""Which of a hybrid's steps it is."""

KIND = _step.real()
"""A StepKind."""

NEAREST_BASE = _step.real()
"""Its number, or -1 if this turn has none."""

GAPS = _step.used
"""A wide number for each variable: the reference's value less the nearest base's. After those come
the wide numbers that the turn stores, which begin with the variables."""


class StepKind(IntEnum):
    IN_DOUBLES = 0
    WIDE = 1
    """Something that it stores is beyond the range of doubles."""
    FROM_INFINITY = 2
    """The first step from a base that stands for infinity."""
    END = 3
    """The reference ends here."""


class RoutineKind(IntEnum):
    """The routines that the bytecode has for each turn. See Turn in language/perturbation."""

    FULL_STEP = 0
    STEP_FROM_INFINITY = 1
    OFFSET_STEP = 2


ROUTINES_IN_A_TURN = len(RoutineKind)

# ---- The table of BLA steps has a row for each. A step takes offsets x to A x + B p, where p is
# the pixel's offset.

_skip = RowCounter()

LOG_SKIP_RADIUS = _skip.real()
A_EXPONENT = _skip.real()
B_EXPONENT = _skip.real()
MATRICES = _skip.used
"""The mantissas of A and B as real matrices side by side, a row at a time."""

# ---- Small tables are arrays of records.

BASE_RECORD = np.dtype(
    [
        ("first_row", "i8"),  # of its reference
        ("log_entry", "f8"),  # log2 of the distance within which a sample moves to the base
    ]
)

TURN_RECORD = np.dtype(
    [
        ("end_tests", "i8"),  # how many it has
        ("falling", "i8"),  # a bit for each end test, set if it passes its level by falling
        ("base_at_infinity", "i8"),  # the number of one, or -1
    ]
)

RETURN_MAP_RECORD = np.dtype(
    [
        ("next_base", "i8"),
        ("length", "i8"),  # in iterations
        ("order", "i8"),
        ("unit", "c16"),  # The offset from the base is v unit 2^unit_exponent.
        ("unit_exponent", "f8"),
        ("constant", "c16"),  # K is this plus a sample's place times `per_place`.
        ("per_place", "c16"),
        ("log_entry", "f8"),  # log2 of the offset below which a sample takes the map
        ("most_norm", "f8"),  # |v|^2 beyond which the map is no longer exact
    ],
    align=True,
)
"""The way from one base to the next inside a minibrot, as v -> v^order + K."""
