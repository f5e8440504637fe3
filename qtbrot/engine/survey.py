"""Choosing an iteration limit from a coarse look at the picture.

Too low a limit leaves detail black, too high a one wastes time, and no rule in terms of zoom suits
every place. So the view is tried at rising limits. Cost is counted in work and not in seconds, so
that every computer chooses alike. See "The automatic limit" in docs/theory.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import Counts
from qtbrot.scene.field import UNDECIDED, Field
from qtbrot.scene.grid import Grid

GRID = Grid(80, 48)
"""The same for every size of picture, so that all sizes get the same limit and colours."""

LEAST_LIMIT = 1000

_NEGLIGIBLE = 0.001  # of the samples
_GROWTH = 4  # The factor by which each rise multiplies the limit.
_LEAST_TYPICAL = 2000  # Iterations that any picture can afford.

# These are in work for each sample.
_WORK_OF_ALL_DETAIL = 1 << 22  # A rise may cost this, times the share of escapes that it brings.
_MOST_WORK = 1 << 20  # No rise follows one that cost more, whatever that brought.
_MOST_FRUITLESS_WORK = 1 << 18  # The same, while nothing has escaped.
_AFFORDABLE_WORK = 1 << 17  # A picture in which nothing escapes gets a limit that costs no more.

_SPARE = 2  # times the count that nearly all escaping samples stay under
_FEW_TO_TELL = 100  # escapes, to say how high the counts go
_VISIBLE_SHARE = 0.01  # Missing detail shows if it is this share of the samples that escape,
_VISIBLE_AREA = 0.0001  # and also this share of all samples.


class LimitTrial(NamedTuple):
    """GRID at a limit, the work that took, and how far to go on while nothing at all escapes."""

    limit: int
    field: Field
    work: int
    patience: int

    @property
    def cost(self) -> float:
        """The work for each sample."""
        return self.work * LANES / self.field.counts.size


def survey(look_at: Callable[[int], LimitTrial], ceiling: int, chaotic: bool) -> tuple[int, Field]:
    """Raise the limit until hardly any more samples escape, or too few for what they cost.

    Returns a limit and the last field. `chaotic` says that the interior may have no cycles to be
    recognised by.
    """
    look, earlier_cost = look_at(min(_GROWTH * LEAST_LIMIT, ceiling)), 0.0
    affordable, too_costly = look.limit, False
    while look.limit < ceiling and _more_would_escape(look):
        too_costly = _is_too_costly(look, look.cost - earlier_cost)
        if too_costly or (chaotic and _is_a_costly_trickle(look)):
            break
        look, earlier_cost = look_at(min(_GROWTH * look.limit, ceiling)), look.cost
        affordable = look.limit if look.cost <= _AFFORDABLE_WORK else affordable
    counts = look.field.counts
    escaped, undecided = counts[counts >= 0], np.mean(counts == UNDECIDED)
    if not escaped.size:  # The picture will be black, or nearly.
        return (min(LEAST_LIMIT, affordable) if chaotic and undecided else affordable), look.field
    if too_costly:
        return look.limit, look.field
    needed = _SPARE * int(np.quantile(escaped, 1 - _NEGLIGIBLE, method="lower"))
    least = look.limit if escaped.size < _FEW_TO_TELL and not chaotic else LEAST_LIMIT
    return min(max(needed, least), ceiling), look.field


def hides_detail(counts: Counts, limit: int) -> bool:
    """Whether a picture would visibly gain from a higher limit, as far as its counts tell.

    Escapes thin out about as 1 / n, so as many are to come as came in the limit's second half.
    """
    undecided, escaped = np.count_nonzero(counts == UNDECIDED), np.count_nonzero(counts >= 0)
    if not escaped:
        return bool(undecided > _NEGLIGIBLE * counts.size)
    hidden = min(undecided, np.count_nonzero(counts > limit // 2))
    return bool(hidden > max(_VISIBLE_SHARE * escaped, _VISIBLE_AREA * counts.size))


def _more_would_escape(look: LimitTrial) -> bool:
    counts = look.field.counts
    few = _NEGLIGIBLE * counts.size
    if np.count_nonzero(counts == UNDECIDED) <= few:
        return False
    if not (counts >= 0).any():
        return look.limit < look.patience
    few = min(few, _VISIBLE_SHARE * np.count_nonzero(counts >= 0))
    return bool(np.count_nonzero(counts > look.limit // _GROWTH) > few)


def _is_too_costly(look: LimitTrial, cost: float) -> bool:
    """`cost` is the work for each sample that the last rise added."""
    counts = look.field.counts
    if not (escaped := np.count_nonzero(counts >= 0)):
        return cost > _MOST_FRUITLESS_WORK
    gained = np.count_nonzero(counts > look.limit // _GROWTH) / escaped
    return bool(cost > min(gained * _WORK_OF_ALL_DETAIL, _MOST_WORK))


def _is_a_costly_trickle(look: LimitTrial) -> bool:
    """Whether escapes are dwindling, and too few to be worth what the other samples waste.

    Samples leak out of a chaotic interior at every limit, and all the rest of it runs to the end.
    """
    counts, limit = look.field.counts, look.limit
    escaped = counts[counts >= 0]
    late, earlier = np.histogram(escaped, [limit / _GROWTH**2, limit / _GROWTH, limit])[0][::-1]
    if late >= earlier:
        return False
    typical = max(float(np.median(escaped)), _LEAST_TYPICAL)
    waste = np.mean(counts == UNDECIDED) * limit / typical
    return bool(late / counts.size < _NEGLIGIBLE * (2 * waste) ** 2)
