"""A coarse look at a typed formula. Its work is bounded, so any thread may wait for it."""

import numpy as np
from numpy.typing import NDArray

from qtbrot.language.arrays import NEVER, OrbitEnds, Points, orbits_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.formula import Formula

SIDE = 40
"""Samples along each side of a square."""

STRAY_SHARE = 0.01
"""So few orbits that end, by passing close to a pole, make no picture."""

_MOST_STEPS = 64  # Iterations in one look: enough for a set's outline.
_LEAST_STEPS = 4  # Iterations that even the longest formula gets.
_MOST_OPERATIONS = 4000  # In all the steps of one look, so that a long formula gets fewer steps.
# Off the axes, where a formula may have poles or cuts that say nothing of the rest of the plane.
_NUDGE = 0.0137 + 0.0071j


def square(centre: complex, radius: float) -> Points:
    """Samples by [row, column], with the imaginary part rising from row to row."""
    along = np.linspace(-1, 1, SIDE)
    points: Points = centre + radius * (along + 1j * along[:, np.newaxis] + _NUDGE)
    return points


def glance(formula: Formula, pixels: Points) -> OrbitEnds:
    program = formula.program
    steps = min(max(_MOST_OPERATIONS // len(program.nodes), _LEAST_STEPS), _MOST_STEPS)
    return orbits_of(program, formula.inputs, pixels, steps)


def ends_at_once_or_never(counts: NDArray[np.int32]) -> bool:
    """Whether a look shows only the outline of until's own test, such as the bailout circle."""
    at_once, never = counts == 1, counts == NEVER
    return bool(at_once.any() and never.any() and np.mean(~at_once & ~never) <= STRAY_SHARE)


def reads_pixel(formula: Formula) -> bool:
    program = formula.program
    roots = [*program.start, *(k for step in program.steps for k in (*step.values, step.until))]
    return any(program.nodes[k].label == PIXEL for k in program.needed(roots))
