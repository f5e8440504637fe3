"""Pixels, the samples inside them, and tiles of them."""

from typing import NamedTuple

from qtbrot.scene.numbers import check_range
from qtbrot.scene.value import Value

MAX_SIDE = 65_500  # Pixels. It is the most that libjpeg writes.
MAX_SAMPLES = 256  # In one pixel. More would make no difference to 8-bit colour.
TILE_SIDE = 128  # Pixels. A tile is worth a task, yet a picture has enough for every core.

# Steps of the R2 sequence, from the plastic number: any run of it covers a square evenly.
_R2_STEP = 0.7548776662466927, 0.5698402909980532


class Tile(NamedTuple):
    """A rectangle of pixels, from the top left."""

    left: int
    top: int
    width: int
    height: int

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its rows and columns, for indexing a picture."""
        return slice(self.top, self.top + self.height), slice(self.left, self.left + self.width)


class Grid(Value, frozen=True):
    """A picture's size in pixels, and the number of samples in each."""

    width: int
    height: int
    samples: int = 1

    def __post_init__(self) -> None:
        check_range(self.width, 1, MAX_SIDE, "width")
        check_range(self.height, 1, MAX_SIDE, "height")
        check_range(self.samples, 1, MAX_SAMPLES, "samples")

    def position(self, column: float, row: float) -> tuple[float, float]:
        """The screen position, as View takes it, of a place in pixels from the top left corner."""
        return (column - self.width / 2) / self.height, (self.height / 2 - row) / self.height

    def tiles(self, side: int | None = None) -> list[Tile]:
        """Tiles that cover the picture, row by row. Small pictures get small tiles by default."""
        fitting = (s for s in (256, 128, 64) if self.width * self.height >= 12 * s * s)
        side = side or next(fitting, 32)
        return [
            Tile(left, top, min(side, self.width - left), min(side, self.height - top))
            for top in range(0, self.height, side)
            for left in range(0, self.width, side)
        ]

    def bands(self, rows: int) -> list[Tile]:
        """Tiles as wide as the picture, from the top."""
        tops = range(0, self.height, rows)
        return [Tile(0, top, self.width, min(rows, self.height - top)) for top in tops]

    def sample_places(self) -> list[tuple[float, float]]:
        """Where each sample lies in its pixel, from 0 to 1.

        The first is the centre and the rest come in opposite pairs. More samples only add to
        the list, so a picture can be refined without starting again.
        """
        steps = ((k + 1) // 2 * (-1) ** k for k in range(self.samples))
        return [((0.5 + k * _R2_STEP[0]) % 1, (0.5 + k * _R2_STEP[1]) % 1) for k in steps]
