"""The rows of the pool that a typed formula's code shares with the kernel that calls it.

The pool has a column for each sample.
"""

from qtbrot.kernels.vector.row_counter import RowCounter

_rows = RowCounter()

INDEX = _rows.real()
"""The sample's number in its patch."""

COUNT = _rows.real()
"""Its count, or RUNNING until that is known."""

FRACTION = _rows.real()
"""The fraction of its smooth count."""

LAST_Z = _rows.complex()
"""z after the step that ended its orbit."""

# The end test that ended the orbit. Its changing side, such as |z|^2, passed a level.
END_VALUE_TWO_STEPS_BEFORE = _rows.real()
END_VALUE_ONE_STEP_BEFORE = _rows.real()
END_VALUE = _rows.real()
END_LEVEL = _rows.real()
END_BY_FALLING = _rows.real()
"""1 if the value fell below the level, or 0 if it rose above it."""

END_ROWS = (
    END_VALUE_TWO_STEPS_BEFORE,
    END_VALUE_ONE_STEP_BEFORE,
    END_VALUE,
    END_LEVEL,
    END_BY_FALLING,
)

PIXEL = _rows.complex()

STATE = _rows.used
"""The formula's variables, from z on, and whatever else its code keeps between steps."""

HISTORY_OF_AN_END_TEST = 2
"""The state keeps each end test's value from so many earlier steps, the oldest first."""

RUNNING = -3.0
"""The COUNT of a sample that is still being iterated."""
