"""Where rebased samples wait, all at m = 0, to fill a batch with others of their size."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.arithmetic import spread
from qtbrot.kernels.batch import (
    GAIN,
    INDEX,
    LOG_GAIN,
    OFFSET,
    PARKED_COUNT,
    PARKED_E,
    PARKED_GAIN,
    PARKED_W,
    START,
    TRAIL,
    Batch,
    C,
    set_offsets,
)
from qtbrot.kernels.jit import helper, inline
from qtbrot.kernels.lanes import LANES
from qtbrot.kernels.memory import load_pair, store
from qtbrot.kernels.trail import LATEST, LEAST, PREVIOUS
from qtbrot.kernels.wide import NOTHING, exponent, scaled, two_to

CROWDED = 8 * LANES
"""With this many waiting, it is time to move some on."""

Lot = NDArray[np.void]
_PLACE = np.dtype(
    [("w", "c16"), ("c", "c16"), ("e", "i8"), ("log_gain", "f8"), ("count", "i8"), ("index", "f8")]
    + [(name, "f8") for name in ("latest", "previous", "least")],
    align=True,
)

_LEAST_ORDINARY, _MOST_ORDINARY = -10, 3
_LIKE_SIZE = 4


def new_lot() -> Lot:
    return np.empty(CROWDED + LANES, _PLACE)


@inline
def park(batch: Batch, lane: int, place: Any) -> None:
    lanes = batch.lanes
    w = complex(lanes[PARKED_W, lane], lanes[PARKED_W + 1, lane])
    shift = exponent(max(abs(w.real), abs(w.imag)))
    place.w, place.e = scaled(w, two_to(-shift)), max(int(lanes[PARKED_E, lane]) + shift, NOTHING)
    place.c = complex(lanes[C, lane], lanes[C + 1, lane])
    place.log_gain, place.count = lanes[PARKED_GAIN, lane], int(lanes[PARKED_COUNT, lane])
    place.index, place.least = lanes[INDEX, lane], lanes[TRAIL + LEAST, lane]
    place.latest, place.previous = lanes[TRAIL + LATEST, lane], lanes[TRAIL + PREVIOUS, lane]


@helper
def unpark(lot: Lot, waiting: int, batch: Batch) -> int:
    """Fill a batch with the newest sample and others like it, and say how many still wait."""
    lanes, at = batch.lanes, batch.at
    newest: Any = lot[waiting - 1]
    e, taken, latest_start = newest.e, 0, 0
    for k in range(waiting - 1, -1, -1):
        place: Any = lot[k]
        if abs(_rank(place.e) - _rank(e)) > _LIKE_SIZE:
            continue
        w = scaled(place.w, two_to(place.e - e))
        lanes[OFFSET, taken], lanes[OFFSET + 1, taken] = w.real, w.imag
        lanes[C, taken], lanes[C + 1, taken] = place.c.real, place.c.imag
        lanes[LOG_GAIN, taken], lanes[START, taken] = place.log_gain, place.count
        lanes[INDEX, taken], lanes[TRAIL + LEAST, taken] = place.index, place.least
        lanes[TRAIL + LATEST, taken], lanes[TRAIL + PREVIOUS, taken] = place.latest, place.previous
        latest_start = max(latest_start, place.count)
        taken += 1
        lot[k] = lot[waiting - taken]
        if taken == LANES:
            break
    store(lanes, GAIN, 0, spread(1.0))
    at.m, at.at_home, at.steps, at.latest_start = 0, True, 0, latest_start
    at.live, at.attracted = (1 << taken) - 1, 0
    set_offsets(batch, load_pair(lanes, OFFSET, 0), e)
    return waiting - taken


@inline
def _rank(e: int) -> int:
    """Values of ordinary size can neither leap nor overflow, so they all count as alike."""
    return e - min(max(e, _LEAST_ORDINARY), _MOST_ORDINARY)
