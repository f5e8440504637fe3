"""The kept samples of one subgrid of one lattice."""

import math
import threading

import numpy as np
from numpy.typing import NDArray

from qtbrot.export.reuse.cover import Cover
from qtbrot.kernels.picture.upright import ROW_PADDING
from qtbrot.scene.field import Field

_OVERSIZED = 2


class SubgridSamples:
    """A window on an endless subgrid, filled in a tile at a time. Filled tiles never change.

    Any thread may put tiles and read regions. Tiles are counted as in a Cover. No sample has a
    count above `highest_count`, and `holds` is that of the samples' Precolouring.
    """

    def __init__(
        self, cover: Cover, side: int, highest_count: int, holds: int, margin: int = 0
    ) -> None:
        self._left, self._top, self._side = cover.left - margin, cover.top - margin, side
        self._filled: NDArray[np.bool_] = np.zeros(np.add(cover.chosen.shape, 2 * margin), np.bool_)
        self.highest_count, self.holds = highest_count, holds
        self._field: Field | None = None
        self._lock = threading.Lock()

    def spanning(self, cover: Cover) -> "SubgridSamples":
        """These samples, or if the cover has moved off them new ones with the tiles they share."""
        (height, width), (rows, columns) = cover.chosen.shape, self._filled.shape
        if (
            0 <= cover.left - self._left <= columns - width
            and 0 <= cover.top - self._top <= rows - height
        ):
            return self
        return self._moved_to(cover)

    def cropped(self, cover: Cover) -> "SubgridSamples":
        """These samples, or if they reach far beyond a cover new ones with only those round it."""
        oversized = self._filled.size > _OVERSIZED * math.prod(n + 2 for n in cover.chosen.shape)
        return self._moved_to(cover) if oversized else self

    def _moved_to(self, cover: Cover) -> "SubgridSamples":
        margin = 1 + min(cover.chosen.shape) // 8
        moved = SubgridSamples(cover, self._side, self.highest_count, self.holds, margin)
        shared = Cover(moved._left, moved._top, np.zeros_like(moved._filled))
        for column, row in Cover(self._left, self._top, self._filled).tiles():
            j, i = row - moved._top, column - moved._left
            if 0 <= j < shared.chosen.shape[0] and 0 <= i < shared.chosen.shape[1]:
                shared.chosen[j, i] = True
        side = self._side
        for column, row, length in shared.runs():
            moved.put(column, row, self.region(column * side, row * side, length * side, side))
        return moved

    def missing(self, cover: Cover) -> Cover:
        """Those tiles of a cover that it has not been given."""
        return cover.without(Cover(self._left, self._top, self._filled))

    def put(
        self, column: int, row: int, tiles: Field, shift: tuple[int, int] | None = None
    ) -> None:
        """Store a block of tiles; or with a shift, every other sample of them across and down."""
        with self._lock:
            if self._field is None:
                # Zeroed pages cost no memory until they are written.
                height, width = np.multiply(self._filled.shape, self._side)
                shape = height, width + ROW_PADDING
                self._field = Field._make(
                    np.zeros(part.shape[:-2] + shape, part.dtype) for part in tiles
                )
        side, (x, y), step = self._side, shift or (0, 0), 2 if shift else 1
        height, width = (length * step for length in tiles.counts.shape[-2:])
        for whole, piece in zip(
            self.region(column * side, row * side, width, height), tiles, strict=True
        ):
            whole[..., y::step, x::step] = piece
        i, j = column - self._left, row - self._top
        self._filled[j : j + height // side, i : i + width // side] = True

    def located(self, column: int, row: int) -> tuple[Field, tuple[int, int]]:
        """All the samples, and the column and row in them of one."""
        assert self._field is not None
        return self._field, (column - self._left * self._side, row - self._top * self._side)

    def region(self, column: int, row: int, width: int, height: int) -> Field:
        """Samples from a corner on, not copied."""
        field, (x, y) = self.located(column, row)
        return Field._make(part[..., y : y + height, x : x + width] for part in field)
