"""What iteration found at each sample, before any colouring."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.grid import Tile

UNDECIDED = -1
"""The count of a sample that had not escaped at the iteration limit."""

INTERIOR = -2
"""The count of a sample that was shown never to escape."""

# Kernels write regions as plain numbers. A Newton sample's is the place of its root in `roots`.
STABLE = 0
"""The region of a Lyapunov sample whose exponent is not positive."""

CHAOTIC = 1
"""The region of a Lyapunov sample whose exponent is positive."""

COUNTS_PER_EXPONENT = 1000
"""A Lyapunov sample's count is the size of its exponent, in thousandths."""


class Field(NamedTuple):
    """Arrays indexed by [sample, row, column].

    `counts + fractions` is the smooth escape time. They are kept apart because a float32 sum
    would band at high counts. `extras`, indexed by [sample, channel, row, column], holds whatever
    else the scene needs, and usually has no channels. For Newton and Lyapunov, channel 0 is the
    sample's region. For the other channels, see measures.py.
    """

    counts: NDArray[np.int32]
    fractions: NDArray[np.float32]
    extras: NDArray[np.float32]

    @classmethod
    def empty(cls, samples: int, height: int, width: int, channels: int = 0) -> Self:
        """A field with nothing in it yet."""
        shape = samples, height, width
        extras = np.empty((samples, channels, height, width), np.float32)
        return cls(np.empty(shape, np.int32), np.empty(shape, np.float32), extras)

    def paste(self, tile: Tile, part: "Field") -> None:
        """Copy a tile's field into its place."""
        for whole, piece in zip(self, part, strict=True):
            whole[..., *tile.slices] = piece

    def escape_counts(self) -> NDArray[np.int32]:
        """The count at each pixel's centre, or -1 where it did not escape."""
        return np.asarray(np.maximum(self.counts[0], UNDECIDED))
