"""The parameters of Mandelbrot Maker, a Go program, and the scene that they mean. No numba."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Self

from qtbrot.errors import InputError
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import MAX_SIDE, Grid
from qtbrot.scene.numbers import (
    MAX_DEPTH,
    check_range,
    digits,
    parse_coordinate,
    parse_decimal,
    parse_float,
    parse_small,
    parse_whole,
    shorten,
)
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.value import Value
from qtbrot.scene.view import MAX_COORDINATE, Point, View, for_oblong_pixels

MODES = "seq", "pixel", "row", "workers"
MAX_WORKERS = 1024
JPEG_QUALITY = 100

# Narrower than a View's range, to leave room for the most lopsided picture.
_MIN_ZOOM = Decimal("1e-3")
_MAX_ZOOM = Decimal(f"1e{MAX_DEPTH - 3}")

PARAMETERS: dict[str, tuple[str, Callable[[str, str], object]]] = {
    "width": ("width", parse_whole),
    "height": ("height", parse_whole),
    "scale": ("scale", parse_whole),
    "iterations": ("iterations", parse_whole),
    "threshold": ("threshold", parse_float),
    "zoom": ("zoom", parse_decimal),
    "offsetX": ("offset_x", parse_coordinate),
    "offsetY": ("offset_y", parse_coordinate),
    "hue": ("hue", parse_small),
    "mode": ("mode", lambda text, _: text),
    "workers": ("workers", parse_whole),
}
"""Maker's name for each parameter, with its field and its reader."""


class MakerSettings(Value, frozen=True):
    """Pixel (x, y) of W x H is the point (2x/W - 1 + i(2y/H - 1)) / zoom - offset.

    `threshold` is the square of the escape radius.
    """

    width: int = 700
    height: int = 700
    scale: int = 1
    iterations: int = 1000
    threshold: float = 4.0
    zoom: Decimal = Decimal(1)
    offset_x: Decimal = Decimal(0)
    offset_y: Decimal = Decimal(0)
    hue: float = 0.0
    mode: str = "seq"
    workers: int = 4

    def __post_init__(self) -> None:
        check_range(self.scale, 1, MAX_SIDE - 1, "scale")
        for side, what in (self.width, "width"), (self.height, "height"):
            check_range(side * self.scale, 1, MAX_SIDE - 1, f"{what} times scale")
        check_range(self.iterations, 1, MAX_ITERATIONS, "iterations")
        check_range(self.threshold, 0.01, 1e200, "threshold")
        if not _MIN_ZOOM <= self.zoom.copy_abs() <= _MAX_ZOOM:
            got = shorten(str(self.zoom))
            raise InputError(f"zoom must be from {_MIN_ZOOM} to {_MAX_ZOOM:e}, not {got}")
        check_range(self.offset_x, -MAX_COORDINATE, MAX_COORDINATE, "offsetX")
        check_range(self.offset_y, -MAX_COORDINATE, MAX_COORDINATE, "offsetY")
        if self.mode not in MODES:
            raise InputError(f"unknown mode {shorten(self.mode)!r}; choose from {', '.join(MODES)}")
        check_range(self.workers, 1, MAX_WORKERS, "workers")

    @classmethod
    def parse(cls, texts: Mapping[str, str]) -> Self:
        """Read those of the texts that are PARAMETERS. As in Maker, zero means the default."""
        values = {
            field: read(texts[name], name)
            for name, (field, read) in PARAMETERS.items()
            if name in texts
        }
        return cls().replace(**{field: value for field, value in values.items() if value != 0})

    @property
    def grid(self) -> Grid:
        return Grid(self.width * self.scale, self.height * self.scale)

    @property
    def corners(self) -> Grid:
        """Maker samples the corners of its pixels, which are the centres of this grid's.

        Moving the view by half a pixel instead would round the middle row off the real axis.
        """
        return Grid(self.grid.width + 1, self.grid.height + 1)

    @property
    def scene(self) -> Scene:
        """What to compute on `corners`."""
        with digits(20):
            zoom = 2 * abs(self.zoom) * self.grid.height / self.corners.height
        centre = Point(self.offset_x.copy_negate(), self.offset_y.copy_negate())
        view = View(centre, zoom, rotate=180.0 if self.zoom < 0 else 0.0, mirror=True)
        return Scene(
            Formula(bailout=math.sqrt(self.threshold)),
            for_oblong_pixels(view, self.height / self.width),
            self.iterations,
        )
