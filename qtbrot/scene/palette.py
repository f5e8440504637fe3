"""Cyclic colour gradients, and the built-in ones."""

import tomllib
from functools import cache
from itertools import pairwise
from typing import Any

from qtbrot.errors import InputError
from qtbrot.paths import resource
from qtbrot.scene.numbers import check_colour as check_colour
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.value import Value

MAX_STOPS = 4096  # Colours in one palette. It bounds the size of a stored scene.
MIN_PACE = 1e-4  # A factor on the density. It stays above 0 so that paces blend geometrically.

_MAX_STEPS = 1 << 16  # Of a palette's ruler. It bounds what a file may ask for.


class PaletteRuler(Value, frozen=True):
    """Ties a palette to the iteration limit instead of fitting it to the picture.

    The ring is cut into `steps`, and a whole count n takes step floor(start + reach * n / limit).
    """

    steps: int
    reach: float
    start: float = 0.0

    def __post_init__(self) -> None:
        check_range(self.steps, 1, _MAX_STEPS, "a ruler's steps")
        check_range(self.reach, 0, _MAX_STEPS, "a ruler's reach")
        check_range(self.start, 0, self.steps, "a ruler's start")


class Palette(Value, frozen=True):
    """Colours at rising positions from 0 to 1 round a ring: the last blends into the first.

    With a `ruler`, colours are joined by straight lines in sRGB, which gives exact values.

    Wherever the palette is fitted to a picture, it runs at `pace` times the usual rate. One of
    very many colours needs a low pace, or a picture would be only noise.

    `opacities` are stops of their own, from 0 (clear) to 1, joined by straight lines.
    With none it is opaque.
    """

    name: str
    stops: tuple[tuple[float, str], ...]
    ruler: PaletteRuler | None = None
    pace: float = 1.0
    opacities: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        check_range(self.pace, MIN_PACE, 1, "a palette's pace")
        check_range(len(self.stops), 1, MAX_STOPS, "the number of colours in a palette")
        for position, colour in self.stops:
            check_range(position, 0, 1, "a colour's position")
            check_colour(colour)
        if any(first[0] > second[0] for first, second in pairwise(self.stops)):
            raise InputError("a palette's colours must be in order of position")
        check_range(len(self.opacities), 0, MAX_STOPS, "the number of opacities in a palette")
        for position, opacity in self.opacities:
            check_range(position, 0, 1, "an opacity's position")
            check_range(opacity, 0, 1, "an opacity")
        if any(first[0] > second[0] for first, second in pairwise(self.opacities)):
            raise InputError("a palette's opacities must be in order of position")


@cache
def builtin_palettes() -> dict[str, Palette]:
    """The palettes that come with qtbrot, by name. The first is the default."""
    table = tomllib.loads(resource("palettes.toml").read_text(encoding="utf-8"))
    return {name: _from_entry(name, entry) for name, entry in table.items()}


def _from_entry(name: str, entry: list[str] | dict[str, Any]) -> Palette:
    if isinstance(entry, dict):
        return _from_entry(name, entry["colours"]).replace(ruler=PaletteRuler(**entry["ruler"]))
    return Palette(name, tuple((i / len(entry), colour) for i, colour in enumerate(entry)))


def builtin_palette(name: str) -> Palette:
    """A built-in palette, or an error that lists them."""
    palettes = builtin_palettes()
    if name not in palettes:
        raise InputError(f"unknown palette {shorten(name)!r}; choose from {', '.join(palettes)}")
    return palettes[name]


def default_palette() -> Palette:
    return next(iter(builtin_palettes().values()))
