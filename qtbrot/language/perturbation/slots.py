"""The numbers that a perturbed sample holds, which derived steps read and write.

A derived step is a program, and needs names for its inputs and outputs. So a sample has a row of
complex numbers, its slots. A step reads one with a node of Op.SLOT, and says which node goes into
each one that it writes. See docs/theory.md, "Perturbing a typed formula".
"""

from qtbrot.language.ending import MOST_END_TESTS

PIXEL_SLOT = 0
"""The offset of the sample's pixel from the reference's. No step changes it."""

ENDED = 1
"""Whether the formula's condition has ended the sample's orbit."""

JUMPED = 2
"""1 if the step took the sample over a cut or into another branch than the reference's, else 0."""

END_TESTS = 3
"""The first slot of the end tests. Each has two: its changing side, and the level that it tests."""

OFFSETS = END_TESTS + 2 * MOST_END_TESTS
"""The first variable's offset. The others' offsets follow, and then each variable's own value."""
