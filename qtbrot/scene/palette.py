"""Cyclic colour gradients, and the built-in ones."""

import re
import tomllib
from functools import cache
from itertools import pairwise

from qtbrot.errors import InputError
from qtbrot.paths import resource
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.value import Value

MAX_STOPS = 4096

_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")


def check_colour(colour: str) -> None:
    """Refuse anything but sRGB written as #rrggbb."""
    if not _COLOUR.fullmatch(colour):
        raise InputError(f"a colour must look like #1a2b3c, not {shorten(colour)!r}")


class Palette(Value, frozen=True):
    """Colours at rising positions from 0 to 1 round a ring: the last blends into the first."""

    name: str
    stops: tuple[tuple[float, str], ...]

    def __post_init__(self) -> None:
        check_range(len(self.stops), 1, MAX_STOPS, "the number of colours in a palette")
        for position, colour in self.stops:
            check_range(position, 0, 1, "a colour's position")
            check_colour(colour)
        if any(first[0] > second[0] for first, second in pairwise(self.stops)):
            raise InputError("a palette's colours must be in order of position")


@cache
def builtin_palettes() -> dict[str, Palette]:
    """The palettes that come with qtbrot, by name. The first is the default."""
    table = tomllib.loads(resource("palettes.toml").read_text(encoding="utf-8"))
    return {
        name: Palette(name, tuple((i / len(ring), colour) for i, colour in enumerate(ring)))
        for name, ring in table.items()
    }


def builtin_palette(name: str) -> Palette:
    """A built-in palette, or an error that lists them."""
    palettes = builtin_palettes()
    if name not in palettes:
        raise InputError(f"unknown palette {shorten(name)!r}; choose from {', '.join(palettes)}")
    return palettes[name]


def default_palette() -> Palette:
    return next(iter(builtin_palettes().values()))
