"""The numbers that a perturbed sample holds, which derived steps read and write."""

from qtbrot.language.ending import MOST_END_TESTS

PIXEL_SLOT, ENDED, JUMPED, END_TESTS = 0, 1, 2, 3
OFFSETS = END_TESTS + 2 * MOST_END_TESTS
"""An end test has its value and its level. Each variable's offset comes last, and
after those each one's value."""
