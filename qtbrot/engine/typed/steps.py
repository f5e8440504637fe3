"""A typed formula's reference orbit as arrays, and the range of views that it serves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.linear import Array
from qtbrot.engine.typed.rounding import Wide
from qtbrot.kernels.derived.layout import Integers

LOG_LARGEST_FLAT = 250
"""log2 of the largest value that a step in doubles may read. A product of four still fits."""


class Extent(NamedTuple):
    """log2 of the least height of the views served, and of their furthest sample's offset."""

    log_least: float
    log_furthest: float


class Steps(NamedTuple):
    """A row for each state of an orbit. See kernels/derived/layout.py."""

    turns: Integers
    stored: Wide
    slopes: Wide
    log_bounds: Array
    bases: Integers
    gaps: Wide
    log_leave: Array
    is_wide: NDArray[np.bool_]
    """Whether some stored value is too large or too small for a step in doubles."""


def joined(chunks: list[Steps]) -> Steps:
    """Each chunk begins with the last state of the one before."""
    pieces = zip(*chunks, strict=True)
    return Steps(
        *(np.concatenate([first, *(each[1:] for each in rest)]) for first, *rest in pieces)
    )


def one_after_another(orbits: list[Steps]) -> Steps:
    if len(orbits) == 1:  # A copy of a long orbit would take a good part of a second.
        return orbits[0]
    return Steps(*map(np.concatenate, zip(*orbits, strict=True)))
