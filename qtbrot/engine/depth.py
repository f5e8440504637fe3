"""How deep a view is, and so how much precision it needs.

Depths are in bits: minus log2 of a length in the plane. See "Shallow views" in docs/theory.md.
"""

import math

from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import View

DIRECT_BITS = 35
"""Up to this depth of a pixel, rounding to doubles moves a sample by less than 1e-5 pixels."""

EXACT_BITS = 17
"""BLA steps may move a sample by two to minus this many pixels, which is about what doubles do."""

FILTERED_BITS = 7
"""The same for samples that a filter blends, which hides a hundredth of a pixel."""


def depth_of(view: View) -> float:
    """-log2 of the view's height along its narrowest direction."""
    return abs(math.log2(view.stretch)) - log2(view.height)


def pixel_depth(view: View, grid: Grid) -> float:
    """-log2 of a pixel's narrowest width. Small pictures are treated alike."""
    return depth_of(view) + math.log2(max(grid.height, 1024))


def bits_needed(formula: Formula, view: View, grid: Grid) -> int:
    """The precision that tells a pixel from the next, for a built-in formula."""
    # A Julia set's offsets are raised to the power when they pass 0, with nothing added.
    return math.ceil(max(pixel_depth(view, grid), 0) * (formula.power if formula.julia else 1))
