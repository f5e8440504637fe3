"""Finding where on the palette a colour map puts each count.

A film's colour map is a smooth curve from count to position on the palette, made of one cubic
between each two knots. Here it is evaluated for each sample. colour/curves.py makes the cubics.
See "Colour maps" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.jit import helper, inline, kernel
from qtbrot.kernels.vector.arithmetic import broadcast, floor, larger, largest, smaller, where
from qtbrot.kernels.vector.lanes import LANES, Real
from qtbrot.kernels.vector.memory import Counts, Doubles, Floats, pick, read, write

NOT_ESCAPED = -1.0
"""The palette position of a sample that takes the interior's colour."""


class Curve(NamedTuple):
    """A cubic from each of the rising `knots` to the next.

    A count that lies d above knots[k] is at the sum of terms[power, k] * d^power, in cycles.
    """

    knots: Doubles
    terms: Doubles


NO_CURVE = Curve(np.zeros(0), np.zeros((4, 0)))


@inline
def cycles_on_curve(curve: Curve, counts: Real, escaped_or_not: Real) -> Real:
    """The palette position of each smooth count, in cycles.

    Lanes where `escaped_or_not` is negative get any position, and cost nothing.
    """
    knots, terms = curve
    counts = smaller(larger(counts, knots[0]), knots[-1])
    highest = largest(where(escaped_or_not < 0.0, knots[0], counts))
    counts = where(escaped_or_not < 0.0, highest, counts)
    first, last = _piece_of(knots, -largest(-counts)), _piece_of(knots, highest)
    if first == last:  # It is so in all smooth parts of a picture.
        d = counts - knots[first]
        cycles: Real = (d * terms[3, first] + terms[2, first]) * d + terms[1, first]
        return cycles * d + broadcast(terms[0, first])
    pieces, candidates = broadcast(first), last - first + 1
    while candidates > 1:
        middle = pieces + candidates // 2
        pieces = where(pick(knots, middle) <= counts, middle, pieces)
        candidates -= candidates // 2
    d = counts - pick(knots, pieces)
    cycles = (d * pick(terms[3], pieces) + pick(terms[2], pieces)) * d + pick(terms[1], pieces)
    return cycles * d + pick(terms[0], pieces)


@helper
def _piece_of(knots: Doubles, count: float) -> int:
    """The last knot that is not above a count, by bisection."""
    piece, candidates = 0, len(knots)
    while candidates > 1:
        middle = piece + candidates // 2
        piece = middle if knots[np.uint64(middle)] <= count else piece
        candidates -= candidates // 2
    return piece


@kernel
def place_on_palette(curve: Curve, smooth: bool, counts: Counts, fractions: Floats) -> None:
    """Replace each sample's fraction by its palette position, or by NOT_ESCAPED."""
    for at in range(0, counts.size, LANES):
        count = read(counts, at)
        cycles = cycles_on_curve(curve, count + read(fractions, at) if smooth else count, count)
        write(fractions, at, where(count < 0.0, NOT_ESCAPED, cycles - floor(cycles)))
