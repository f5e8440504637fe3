"""The samples that one call of a kernel computes, and what it says of each."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.iteration.watching import NO_WATCH, Watch
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.vector.arithmetic import (
    broadcast,
    floor,
    join,
    lane_numbers,
    larger,
    log2,
    smaller,
    transformed,
)
from qtbrot.kernels.vector.lanes import LANES, Complex, Real
from qtbrot.kernels.vector.memory import Counts, Doubles, Floats, read, write

NO_POINTS = np.zeros((2, 0))

DERIVATIVE_EXPONENT = 2
"""The row of a patch's `derivatives` that follows the two parts of their mantissas."""
DERIVATIVE_ROWS = 3


class Patch(NamedTuple):
    """A lattice of samples, numbered row by row, and flat arrays for the results.

    Sample (column, row) lies at origin + (left + column) * right + (top + row) * down, which
    rounds the same way however a picture is cut up. `norms` is scratch space for |z|^2 at escape.
    `extras` is indexed by [channel, sample]. If any samples are `chosen`, an escape-time kernel
    computes only those, and leaves what an earlier call found for the others.

    If there is room in `last`, escape-time kernels put z there as each orbit ends. If there are
    `points`, they take the lattice's place for Newton and Lyapunov. Both are [part, sample]. The
    `watch`, and `derivatives` of the last z by the pixel, are for the rules that ask for them.
    """

    left: float
    top: float
    width: int
    height: int
    origin: complex
    right: complex
    down: complex
    counts: Counts
    fractions: Floats
    extras: Floats
    norms: Doubles
    chosen: Counts = np.zeros(0, np.int32)
    last: Doubles = NO_POINTS
    points: Doubles = NO_POINTS
    derivatives: Doubles = NO_POINTS
    watch: Watch = NO_WATCH


@inline
def place(patch: Patch, column: Real, row: Real) -> Complex:
    """Where samples lie. The small terms are added first, so the sum is rounded once."""
    return (
        transformed(join(column + patch.left, row + patch.top), patch.right, patch.down)
        + patch.origin
    )


@inline
def row_of(index: Real, width: int) -> Real:
    return floor((index + 0.5) * (1 / width))


@inline
def columns_and_rows(patch: Patch, index: Real) -> Complex:
    row = row_of(index, patch.width)
    return join(index - row * patch.width, row)


@inline
def places_from(patch: Patch, first: int) -> Complex:
    """Where a run of samples lies, one to a lane. Lanes past the end lie anywhere."""
    if patch.points.size:
        return join(read(patch.points[0], first), read(patch.points[1], first))
    samples = columns_and_rows(patch, smaller(lane_numbers(first), patch.counts.size - 1))
    return place(patch, samples.real, samples.imag)


@helper
def find_fractions(rule: Rule, patch: Patch) -> None:
    """Turn how far each sample overshot the bailout into the fraction of its count."""
    threshold = math.log2(math.log2(max(rule.bailout_squared, 2.0)))
    per_step = 1 / math.log2(rule.power)
    for at in range(0, patch.counts.size, LANES):
        # High powers can overflow to infinity or NaN, and unescaped samples hold anything.
        norms = larger(smaller(read(patch.norms, at), 1e308), 1.001)
        write(patch.fractions, at, broadcast(1.0) - (log2(log2(norms)) - threshold) * per_step)
