"""Choosing an iteration limit and colour levels from a coarse look at the picture."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qtbrot.scene.colouring import QUANTILES, Levels
from qtbrot.scene.field import UNDECIDED, Field
from qtbrot.scene.grid import Grid

GRID = Grid(80, 48)
"""The same for every size of picture, so that all sizes get the same limit and colours."""

LEAST_LIMIT = 1000

_NEGLIGIBLE = 0.001  # of the samples
_GROWTH = 4
_LEAST_TYPICAL = 2000  # Iterations that any picture can afford.


class Survey(NamedTuple):
    """A limit that loses no visible detail, and levels that suit the counts."""

    limit: int
    levels: Levels


def survey(look: Callable[[int], tuple[Field, int]], ceiling: int, chaotic: bool) -> Survey:
    """Raise the limit until hardly any more samples escape.

    `look` computes GRID at a limit, and says how far to go on while nothing at all has escaped.
    `chaotic` says that the interior may have no cycles to be recognised by.
    """
    limit = min(_GROWTH * LEAST_LIMIT, ceiling)
    field, patience = look(limit)
    while limit < ceiling and _more_would_escape(field, limit, patience):
        if chaotic and _is_a_costly_trickle(field, limit):
            break
        limit = min(_GROWTH * limit, ceiling)
        field, patience = look(limit)
    escaped = field.counts[field.counts >= 0]
    if not escaped.size:
        hopeful = not chaotic and (field.counts == UNDECIDED).any()
        return Survey(limit if hopeful else min(LEAST_LIMIT, limit), fit(field))
    needed = 2 * int(np.quantile(escaped, 1 - _NEGLIGIBLE, method="lower"))
    return Survey(min(max(needed, LEAST_LIMIT), ceiling), fit(field))


def fit(field: Field) -> Levels:
    """Levels that give most of the picture a few colours. They move smoothly as the view does."""
    escaped = field.counts >= 0
    if not escaped.any():
        return Levels(0.0, 10.0)
    times = np.sort(field.counts[escaped] + field.fractions[escaped].astype(np.float64))
    low = float(times[: max(1, times.size // 50)].mean())
    # The geometric mean is steadier than a quantile where counts fall into separate groups.
    typical = float(np.exp(np.log(np.maximum(times - low, 0) + 0.5).mean()))
    # The very ends are single samples, which would flicker.
    quantiles = np.quantile(times, np.linspace(0.002, 0.995, QUANTILES)).round(3).tolist()
    return Levels(round(low - typical / 16, 3), round(typical / 2, 3), tuple(quantiles))


def _more_would_escape(field: Field, limit: int, patience: int) -> bool:
    few = _NEGLIGIBLE * field.counts.size
    if np.count_nonzero(field.counts == UNDECIDED) <= few:
        return False
    if not (field.counts >= 0).any():
        return limit < patience
    return bool(np.count_nonzero(field.counts > limit // _GROWTH) > few)


def _is_a_costly_trickle(field: Field, limit: int) -> bool:
    """Whether escapes are dwindling, and too few to be worth what the other samples waste.

    Samples leak out of a chaotic interior at every limit, and all the rest of it runs to the end.
    """
    escaped = field.counts[field.counts >= 0]
    late, earlier = np.histogram(escaped, [limit / _GROWTH**2, limit / _GROWTH, limit])[0][::-1]
    if late >= earlier:
        return False
    typical = max(float(np.median(escaped)), _LEAST_TYPICAL)
    waste = np.mean(field.counts == UNDECIDED) * limit / typical
    return bool(late / field.counts.size < _NEGLIGIBLE * (2 * waste) ** 2)
