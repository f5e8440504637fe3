"""Which tiles of a lattice a frame touches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.export.reuse.lattice import LatticePlacement
from qtbrot.kernels.picture.frames import APRON, bounds
from qtbrot.scene.grid import Grid, Tile


class Cover(NamedTuple):
    """A set of square tiles: chosen[j, i] says whether it has the one at (left + i, top + j).

    `left` and `top` count tiles from the plane's origin, so they can have thousands of digits.
    """

    left: int
    top: int
    chosen: NDArray[np.bool_]

    def tiles(self) -> list[tuple[int, int]]:
        return [(self.left + i, self.top + j) for j, i in np.argwhere(self.chosen).tolist()]

    def runs(self) -> list[tuple[int, int, int]]:
        """The column, row and length of each unbroken line of tiles."""
        ends = np.argwhere(np.diff(self.chosen, axis=1, prepend=False, append=False)).tolist()
        return [
            (self.left + start, self.top + j, stop - start)
            for (j, start), (_, stop) in zip(ends[::2], ends[1::2], strict=True)
        ]

    def without(self, other: "Cover") -> "Cover":
        (height, width), (rows, columns) = self.chosen.shape, other.chosen.shape
        j, i, chosen = self.top - other.top, self.left - other.left, self.chosen.copy()
        if -height < j < rows and -width < i < columns:
            shared = other.chosen[max(j, 0) : j + height, max(i, 0) : i + width]
            chosen[max(-j, 0) : rows - j, max(-i, 0) : columns - i] &= ~shared
        return self._replace(chosen=chosen)

    def nearest(self, count: int, focus: complex) -> "Cover":
        """So many of these tiles, round a place given as shares of the width and the height."""
        (rows, columns), (height, width) = np.nonzero(self.chosen), self.chosen.shape
        across, down = (columns + 0.5) / width - focus.real, (rows + 0.5) / height - focus.imag
        first, chosen = (
            np.argsort(np.maximum(abs(across), abs(down)))[:count],
            np.zeros_like(self.chosen),
        )
        chosen[rows[first], columns[first]] = True
        return self._replace(chosen=chosen)

    def coarser(self) -> "Cover":
        """The tiles of the level above that contain these."""
        rows, columns = np.nonzero(self.chosen)
        height, width = self.chosen.shape
        chosen = np.zeros((height // 2 + 1, width // 2 + 1), np.bool_)
        chosen[(rows + self.top % 2) // 2, (columns + self.left % 2) // 2] = True
        return Cover(self.left // 2, self.top // 2, chosen)


def cover_of(placement: LatticePlacement, grid: Grid, side: int) -> Cover:
    """The tiles, `side` samples wide, that a frame may read."""
    # The extra pixel keeps rounding from taking a part's bounds outside those of the whole.
    pixels = Tile(-1, -1, grid.width + 2, grid.height + 2)
    box = bounds(placement.corner, placement.right, placement.down, pixels)
    (left, x), (top, y) = (
        divmod(placement.column + box.left, side),
        divmod(placement.row + box.top, side),
    )
    xs = np.arange(box.left - x, box.left + box.width, side) + side / 2
    ys = np.arange(box.top - y, box.top + box.height, side) + side / 2
    from_corner = xs + 1j * ys[:, None] - placement.corner
    # A turned frame misses the corners of its bounding box.
    chosen = np.ones(from_corner.shape, np.bool_)
    right, down = placement.right, placement.down
    for axis, other, length in (right, down, grid.width), (down, right, grid.height):
        # Its real part counts pixels along one axis, and is the same all along the other.
        to_pixels = other.conjugate() * 1j / (axis * other.conjugate() * 1j).real
        along = (from_corner * to_pixels).real - (length - 1) / 2
        reach = (side / 2 + APRON) * (abs(to_pixels.real) + abs(to_pixels.imag))
        chosen &= abs(along) <= length / 2 + reach
    return Cover(left, top, chosen)
