"""Fitting colour levels to the counts of a picture.

A deep view's counts may all lie in a narrow range far above 0, so no fixed palette suits every
view. The levels say where a survey's counts begin, how they spread, and which narrow ranges of them
cover much of the picture. See "Colour levels" in docs/theory.md.
"""

from itertools import pairwise

import numpy as np

from qtbrot.scene.colouring import QUANTILES, Levels, Plateau
from qtbrot.scene.field import Field

_NARROW = 0.06  # Doublings. A share of the picture with counts closer than this is of one colour.
_FEATURELESS = 1.0  # Counts. Within less than this, there is only a smooth slope to show.


def fit_levels(field: Field) -> Levels:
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
    levels = Levels(round(low - typical / 16, 3), round(typical / 2, 3), tuple(quantiles))
    plateaus = []
    for first, last in pairwise(quantiles):
        narrowness = 1 - (levels.doublings(last) - levels.doublings(first)) / _NARROW
        if (weight := round(narrowness * min((last - first) / _FEATURELESS, 1), 3)) > 0:
            plateaus.append(Plateau(first, last, weight))
    return levels.replace(plateaus=tuple(plateaus))
