"""A batch: LANES samples that share one reference index and one exponent."""

from typing import NamedTuple, Protocol

import numpy as np

from qtbrot.kernels.arithmetic import largest, only, size, where
from qtbrot.kernels.bla import Table
from qtbrot.kernels.jit import inline
from qtbrot.kernels.lanes import Complex, Real
from qtbrot.kernels.memory import Doubles, load, mask_of, store, store_pair
from qtbrot.kernels.reference import Orbit
from qtbrot.kernels.rule import Rule
from qtbrot.kernels.trail import TRAIL_ROWS
from qtbrot.kernels.wide import NOTHING, exponent, two_to

# Rows of Batch.lanes. Complex numbers take two.
OFFSET = 0  # z / 2^e
C = 2  # c / 2^c_exponent
GAIN, LOG_GAIN = 4, 5  # |dz_n/dz_1|^2 is (GAIN 2^LOG_GAIN)^(p - 1).
START = 6  # A lane's count is START + steps.
INDEX = 7  # of the sample in its patch
# What became of a lane that has left.
OUTCOME = 8  # Its count, or INTERIOR, UNDECIDED or PARKED.
LAST_NORM = 9
PARKED_W, PARKED_E, PARKED_GAIN, PARKED_COUNT = 10, 12, 13, 14
TRAIL = 15  # It stays as it is once a lane has left.
ROWS = TRAIL + TRAIL_ROWS

PARKED = -3
"""The outcome of a lane that was rebased out of its batch, to go on in another."""


class Reference(NamedTuple):
    """An orbit, its table of leaps, and the index at which every lane must be rebased."""

    orbit: Orbit
    table: Table
    end: int


class Course(NamedTuple):
    """What all the samples of a view share.

    Samples start on `first` and are rebased onto `home`; the two differ only in Julia mode.
    A patch's points are offsets from the start of `first`, in units of 2^unit, with parts below 1.
    `slack` is added to a gain before it is taken as a sign of attraction.
    """

    rule: Rule
    first: Reference
    home: Reference
    unit: int
    c_exponent: int
    slack: float
    near_zero: float
    gain_per_step: float


class Cursor(Protocol):
    """What the lanes of a batch share. In a kernel, a record of CURSOR."""

    m: int  # the reference index
    e: int  # Live offsets have parts below 2^e.
    steps: int
    latest_start: int
    live: int  # one bit for each lane
    attracted: int  # lanes known to be interior
    thin: int  # With this few lanes left, they are better off in a fuller batch.
    at_home: int
    probing: int  # Probes are of use only together, so they are not released as interior.


CURSOR = np.dtype([(name, np.int64) for name in Cursor.__annotations__], align=True)


class Batch(NamedTuple):
    lanes: Doubles
    at: Cursor


@inline
def set_offsets(batch: Batch, z: Complex, e: int) -> None:
    """Store z 2^e, choosing the exponent that brings the largest live lane just below 1."""
    z = only(mask_of(batch.at.live), z)
    shift = exponent(largest(size(z)))
    store_pair(batch.lanes, OFFSET, 0, z * two_to(-shift))
    batch.at.e = max(e + shift, NOTHING)


@inline
def put(batch: Batch, row: int, chosen: int, x: Real) -> None:
    """Set some lanes of a row."""
    store(batch.lanes, row, 0, where(mask_of(chosen), x, load(batch.lanes, row, 0)))


@inline
def release(batch: Batch, chosen: int, outcome: Real) -> None:
    put(batch, OUTCOME, chosen, outcome)
    batch.at.live &= ~chosen


@inline
def counts(batch: Batch) -> Real:
    return load(batch.lanes, START, 0) + batch.at.steps
