"""The table of BLA steps along a typed formula's references."""

from typing import NamedTuple

import numpy as np

from qtbrot.engine.typed.linear import Array, Maps, Matrices
from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.layout import Integers


class Skip(NamedTuple):
    """One BLA step, and log2 of how large an offset it allows."""

    maps: Maps
    log_radius: float


def new_table(maps: Maps, log_radii: Array, log_pixel: float) -> tuple[Array, Integers]:
    """Steps of each power of two, and where each power's begin.

    It takes single steps, with how large an offset each allows, and how large the pixel's can be.
    """
    levels = []
    while count := len(log_radii):
        matrices = np.concatenate([maps.A.mantissas, maps.B.mantissas], axis=2).reshape(count, -1)
        levels.append(np.column_stack([log_radii, maps.A.e, maps.B.e, matrices]))
        if count == 1:
            break
        earlier, later = slice(0, count - 1, 2), slice(1, None, 2)
        first = maps.cut(earlier)
        log_radii = _merged_radii(first, log_radii[earlier], log_radii[later], log_pixel)
        maps = first.then(maps.cut(later))
    return np.concatenate(levels), np.cumsum([0, *map(len, levels)], dtype=np.int64)


def skip_between(
    table: tuple[Array, Integers], variables: int, first: int, end: int, log_pixel: float
) -> Skip:
    """From one row to a later one, made of the longest steps of the table that fit."""
    steps, levels = table
    entries = []
    while first < end:
        longest = (end - first).bit_length() - 1
        level = min((first & -first).bit_length() - 1, longest) if first else longest
        entries.append(levels[level] + (first >> level))
        first += 1 << level
    chosen = steps[entries]
    matrices = chosen[:, layout.MATRICES :].reshape(len(chosen), 2 * variables, -1)
    parts = Maps(
        Matrices(matrices[:, :, :-2], chosen[:, layout.A_EXPONENT]),
        Matrices(matrices[:, :, -2:], chosen[:, layout.B_EXPONENT]),
    )
    log_radii = chosen[:, layout.LOG_RADIUS]
    maps, log_radius = parts.cut([0]), log_radii[[0]]
    for k in range(1, len(chosen)):
        log_radius = _merged_radii(maps, log_radius, log_radii[[k]], log_pixel)
        maps = maps.then(parts.cut([k]))
    return Skip(maps, float(log_radius[0]))


def _merged_radii(first: Maps, log_first: Array, log_second: Array, log_pixel: float) -> Array:
    """Those of two steps in a row. The first must leave an offset within the second's radius."""
    with np.errstate(all="ignore"):
        log_room = log_second + np.log2(1 - np.exp2(first.B.log_most() + log_pixel - log_second))
        log_before = np.nan_to_num(log_room - first.A.log_most(), nan=-np.inf)
    return np.asarray(np.minimum(log_first, log_before))
