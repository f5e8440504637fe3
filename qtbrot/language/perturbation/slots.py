"""The numbers that a perturbed sample holds, which derived steps read and write."""

from qtbrot.language.ending import MOST_GAUGES

PIXEL_SLOT, ENDED, JUMPED, GAUGES = 0, 1, 2, 3
OFFSETS = GAUGES + 2 * MOST_GAUGES
"""A gauge has its value and its level. Each variable's offset comes last, and
after those each one's value."""
