"""Whether too low an iteration limit shows in a picture. Any thread may call this."""

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.survey import hides_detail
from qtbrot.scene.field import UNDECIDED

_NOTICEABLE_SHARE = 0.002  # Of the picture: a patch about a twentieth of its height across.


def limit_leaves_areas(counts: NDArray[np.int32], limit: int) -> bool:
    """Whether a higher limit would bring out detail in areas that are now drawn as the inside.

    Scattered samples that reach the limit do not count, since anti-aliasing blends them away.
    `counts` is by [sample, row, column].
    """
    undecided = counts[0] == UNDECIDED
    with_both_sides = undecided[:, :-2] & undecided[:, 1:-1] & undecided[:, 2:]
    surrounded = with_both_sides[:-2] & with_both_sides[1:-1] & with_both_sides[2:]
    has_areas = np.count_nonzero(surrounded) > _NOTICEABLE_SHARE * undecided.size
    return bool(has_areas) and hides_detail(counts, limit)
