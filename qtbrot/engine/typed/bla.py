"""The table of BLA steps along a typed formula's references.

For tiny offsets a step is its derivatives, and two such steps in a row are again one linear map.
So the table has every single step, every pair, every four, and so on, each with the radius within
which it holds. See "Skipping" in docs/theory.md, and kernels/derived/skipping.py for its use.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.engine.typed.linear import Array, Maps, Matrices
from qtbrot.kernels.derived import layout
from qtbrot.kernels.derived.layout import Integers


class SkipTable(NamedTuple):
    """`steps` has the columns that layout.py gives. Those of length 2^k begin at levels[k]."""

    steps: Array
    levels: Integers


class Skip(NamedTuple):
    """One BLA step, and log2 of how large an offset it allows."""

    maps: Maps
    log_radius: float


def new_table(maps: Maps, log_radii: Array, log_pixel: float) -> SkipTable:
    """From single steps and their radii. The pixel's offset is at most 2^log_pixel."""
    levels = [_as_rows(maps, log_radii)]
    while (count := len(log_radii)) > 1:
        earlier, later = slice(0, count - 1, 2), slice(1, None, 2)
        first = maps.cut(earlier)
        log_radii = _merged_radii(first, log_radii[earlier], log_radii[later], log_pixel)
        maps = first.then(maps.cut(later))
        levels.append(_as_rows(maps, log_radii))
    return SkipTable(np.concatenate(levels), np.cumsum([0, *map(len, levels)], dtype=np.int64))


def skip_between(table: SkipTable, first: int, end: int, log_pixel: float) -> Skip:
    """From one row to a later one, made of the longest steps that fit. There is one variable."""
    entries = []
    while first < end:
        level = (end - first).bit_length() - 1
        while first % (1 << level):
            level -= 1
        entries.append(table.levels[level] + (first >> level))
        first += 1 << level
    parts, log_radii = _from_rows(table.steps[entries])
    maps, log_radius = parts.cut([0]), log_radii[[0]]
    for k in range(1, len(entries)):
        log_radius = _merged_radii(maps, log_radius, log_radii[[k]], log_pixel)
        maps = maps.then(parts.cut([k]))
    return Skip(maps, float(log_radius[0]))


def _as_rows(maps: Maps, log_radii: Array) -> Array:
    matrices = np.concatenate([maps.A.mantissas, maps.B.mantissas], axis=2)
    rows = np.empty((len(log_radii), layout.MATRICES + matrices[0].size))
    rows[:, layout.LOG_SKIP_RADIUS] = log_radii
    rows[:, layout.A_EXPONENT], rows[:, layout.B_EXPONENT] = maps.A.e, maps.B.e
    rows[:, layout.MATRICES :] = matrices.reshape(len(rows), -1)
    return rows


def _from_rows(rows: Array) -> tuple[Maps, Array]:
    """The inverse of `_as_rows`, for one variable."""
    a, b = np.split(rows[:, layout.MATRICES :].reshape(len(rows), 2, 4), 2, axis=2)
    maps = Maps(Matrices(a, rows[:, layout.A_EXPONENT]), Matrices(b, rows[:, layout.B_EXPONENT]))
    return maps, rows[:, layout.LOG_SKIP_RADIUS]


def _merged_radii(first: Maps, log_first: Array, log_second: Array, log_pixel: float) -> Array:
    """Those of two steps in a row: min(r1, (r2 - |B1| pixel) / |A1|), as logarithms.

    That is, the first must hold, and must leave the offset within the second's radius.
    """
    with np.errstate(all="ignore"):
        log_room = log_second + np.log2(1 - np.exp2(first.B.log_most() + log_pixel - log_second))
        log_before = np.nan_to_num(log_room - first.A.log_most(), nan=-np.inf)
    return np.asarray(np.minimum(log_first, log_before))
