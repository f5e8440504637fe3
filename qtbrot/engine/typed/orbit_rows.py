"""A typed formula's reference orbit as arrays, with a row for each of its states."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.linear import Array
from qtbrot.engine.typed.rounding import Wide
from qtbrot.kernels.derived.layout import Integers


class OrbitRows(NamedTuple):
    """Each state, and what is known of the step from it. A radius is a bound on offsets."""

    turns: Integers
    """Which of a hybrid's steps it is."""
    values: Wide
    """The variables."""
    slopes: Wide
    """The step's derivatives. Maps.of_slopes makes matrices of them."""
    log_curvatures: Array
    """log2 of a bound on its second derivatives."""
    log_smooth_radii: Array
    """Within it, the step meets no cut, pole or change of a comparison."""
    log_fold_radii: Array
    """Within it, the step crosses no fold."""
    log_leaving_radii: Array
    """Beyond it, samples leave the reference."""
    nearest_bases: Integers
    """-1 where the turn has none."""
    gaps: Wide
    """The variables less those of the nearest base."""
    is_wide: NDArray[np.bool_]
    """Whether the step needs wide numbers, since doubles could not hold what it reads."""

    @property
    def length(self) -> int:
        return len(self.turns)


class TracedOrbit(NamedTuple):
    """`stored` has all that each step reads from the reference, in pieces.

    That is most of an orbit's memory, so it is copied only once, into the kernels' table.
    """

    rows: OrbitRows
    stored: list[Wide]

    @classmethod
    def joined(cls, chunks: list["TracedOrbit"], length: int) -> Self:
        """The first so many rows. Each chunk begins with the last state of the one before."""
        columns = zip(*(chunk.rows for chunk in chunks), strict=True)
        rows = OrbitRows(*(np.concatenate(_without_repeats(pieces, length)) for pieces in columns))
        return cls(rows, _without_repeats([chunk.stored[0] for chunk in chunks], length))


def _without_repeats(pieces: Sequence[NDArray[Any]], length: int) -> list[NDArray[Any]]:
    """Each piece but the first loses its first row, and together they are cut to a length."""
    kept = []
    for piece in pieces[0], *(each[1:] for each in pieces[1:]):
        kept.append(piece[:length])
        length -= len(kept[-1])
    return kept


def one_after_another(orbits: list[TracedOrbit]) -> TracedOrbit:
    """Several orbits in the same arrays."""
    if len(orbits) == 1:  # A copy of a long orbit would take a good part of a second.
        return orbits[0]
    columns = zip(*(orbit.rows for orbit in orbits), strict=True)
    stored = [piece for orbit in orbits for piece in orbit.stored]
    return TracedOrbit(OrbitRows(*map(np.concatenate, columns)), stored)
