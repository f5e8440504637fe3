"""The smooth curve through a colour map's knots.

A jump in the curve's slope would draw a crease in the picture, and an overshoot would run the
palette backwards. So the knots are joined by a monotone cubic. See "Colour maps" in docs/theory.md.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.picture.curve import Curve
from qtbrot.scene.colouring import ColourMap

Numbers = NDArray[np.float64]


@lru_cache(maxsize=4)
def curve_of(colour_map: ColourMap) -> Curve:
    """A monotone cubic, after Fritsch and Butland.

    Straight lines between the knots would draw creases along a picture's contours, and an
    ordinary spline would swing wildly where a narrow interval meets one a million times as wide.
    """
    knots, cycles = np.array(colour_map.counts, float), np.array(colour_map.cycles, float)
    widths = np.diff(knots)
    chords = np.diff(cycles) / widths
    before, after = chords[:-1], chords[1:]
    weight_before, weight_after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    inner = np.divide(
        (weight_before + weight_after) * before * after,
        weight_before * after + weight_after * before,
        out=np.zeros(len(before)),
        where=before * after > 0,
    )
    slopes = np.concatenate([chords[:1], inner, chords[-1:]])
    terms = np.zeros((4, len(knots)))
    terms[0] = cycles
    terms[1, :-1] = slopes[:-1]
    terms[2, :-1] = (3 * chords - 2 * slopes[:-1] - slopes[1:]) / widths
    terms[3, :-1] = (slopes[:-1] + slopes[1:] - 2 * chords) / widths**2
    return Curve(knots, terms)


def cycles_on(colour_map: ColourMap, counts: Numbers) -> Numbers:
    """Where a map puts some counts, as the kernel does but with the whole cycles left in."""
    knots, terms = curve_of(colour_map)
    counts = np.clip(counts, knots[0], knots[-1])
    pieces = np.searchsorted(knots, counts, side="right") - 1
    return np.asarray(
        np.polynomial.polynomial.polyval(counts - knots[pieces], terms[:, pieces], tensor=False)
    )
