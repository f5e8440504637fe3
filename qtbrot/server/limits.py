"""What one request may ask for, and how many may ask at once."""

from http import HTTPStatus
from typing import NamedTuple

from qtbrot.errors import InputError, QtbrotError
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene


class RefusedError(QtbrotError):
    """A request that cannot be served for a reason other than its parameters."""

    def __init__(self, status: HTTPStatus, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Limits(NamedTuple):
    """`seconds` includes the wait in the queue. `digits` bounds each parameter and the zoom."""

    pixels: int = 4096 * 4096
    samples: int = 4 * 4096 * 4096
    iterations: int = 1_000_000
    digits: int = 1000
    seconds: float = 30.0
    rendering: int = 2
    waiting: int = 16
    saved_bytes: int = 1 << 30

    def check(self, scene: Scene, grid: Grid) -> None:
        """Raise InputError if a picture is more than a request may ask for."""
        pixels = grid.width * grid.height
        check_range(pixels, 1, self.pixels, "the number of pixels")
        check_range(pixels * grid.samples, 1, self.samples, "pixels times samples")
        check_range(scene.iterations or 1, 1, self.iterations, "the iteration limit")
        if scene.view.zoom.adjusted() >= self.digits:
            raise InputError(f"zoom must be below 1e{self.digits}")
