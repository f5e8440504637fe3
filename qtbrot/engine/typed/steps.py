"""A typed formula's reference orbit as arrays, and the range of views that it serves."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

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
    values: Wide
    slopes: Wide
    log_bounds: Array
    bases: Integers
    gaps: Wide
    log_leave: Array
    is_wide: NDArray[np.bool_]
    """Whether some stored value is too large or too small for a step in doubles."""


class TracedOrbit(NamedTuple):
    """`stored` has all that each step reads from the reference, in pieces.

    That is most of an orbit's memory, so it is copied only once, into the kernels' table.
    """

    steps: Steps
    stored: list[Wide]

    @classmethod
    def joined(cls, chunks: list["TracedOrbit"], length: int) -> Self:
        """The first so many rows. Each chunk begins with the last state of the one before."""
        columns = zip(*(chunk.steps for chunk in chunks), strict=True)
        steps = Steps(*(np.concatenate(_without_repeats(pieces, length)) for pieces in columns))
        return cls(steps, _without_repeats([chunk.stored[0] for chunk in chunks], length))


def _without_repeats(pieces: Sequence[NDArray[Any]], length: int) -> list[NDArray[Any]]:
    kept = []
    for piece in pieces[0], *(each[1:] for each in pieces[1:]):
        kept.append(piece[:length])
        length -= len(kept[-1])
    return kept


def one_after_another(orbits: list[TracedOrbit]) -> TracedOrbit:
    if len(orbits) == 1:  # A copy of a long orbit would take a good part of a second.
        return orbits[0]
    columns = zip(*(orbit.steps for orbit in orbits), strict=True)
    stored = [piece for orbit in orbits for piece in orbit.stored]
    return TracedOrbit(Steps(*map(np.concatenate, columns)), stored)
