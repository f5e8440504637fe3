"""Palettes by name: qtbrot's own, and the scientific colour maps of the cmap library."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from qtbrot.colour.stops import mirrored
from qtbrot.errors import InputError
from qtbrot.files.palettes.building import FULL_LEVEL, SharedColour, ring_of
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette, builtin_palettes

if TYPE_CHECKING:
    from cmap import Catalog

WELL_KNOWN = (
    *("viridis", "magma", "inferno", "plasma", "cividis", "turbo", "twilight", "cubehelix"),
    *("mako", "rocket", "coolwarm", "spectral", "batlow", "thermal"),
)
"""The maps that the window lists."""

_NAME = re.compile(r"[a-z][\w :.-]{0,100}")
_REVERSED = "_r"  # Matplotlib's ending for a map that runs the other way.
_MISSING_VALUE = "nan"  # A map has this name, but it is far more often a script's mistake.
_SAMPLES = 65  # Along a smooth map. Twice as many would change no colour visibly.


def palette_named(name: str) -> Palette:
    """It opens no file, so the name may come from a stranger."""
    if palette := find_named(name):
        return palette
    known = [*builtin_palettes(), *sorted({each.lower() for each in _catalogue().short_keys()})]
    near = get_close_matches(shorten(name).lower(), known, n=1, cutoff=0.75)
    guess = f"did you mean {near[0]}? Otherwise " if near else ""
    raise InputError(
        f"unknown palette {shorten(name)!r}; {guess}choose from {', '.join(builtin_palettes())}, "
        f"or a scientific map such as {', '.join(WELL_KNOWN[:3])}"
    )


def find_named(name: str) -> Palette | None:
    """In any case. qtbrot's own palettes come before maps of the same name."""
    name = name.strip().lower()
    if name in builtin_palettes():
        return builtin_palettes()[name]
    return _scientific_map(name) if _NAME.fullmatch(name) and name != _MISSING_VALUE else None


@cache
def _catalogue() -> "Catalog":
    from cmap import Catalog  # Few launches need it.

    return Catalog()


@lru_cache(maxsize=64)
def _scientific_map(name: str) -> Palette | None:
    from cmap import Colormap

    try:
        # With its collection named, the library does not warn of other maps of that name.
        full_name = _catalogue().resolve(name.removesuffix(_REVERSED))
    except KeyError:
        return None
    colour_map = Colormap(full_name)
    is_list = colour_map.category == "qualitative" or colour_map.interpolation == "nearest"
    if is_list:
        rows = colour_map.color_stops.color_array.tolist()
    else:
        rows = colour_map([k / (_SAMPLES - 1) for k in range(_SAMPLES)]).tolist()
    if name.endswith(_REVERSED):
        rows.reverse()
    colours = [SharedColour([FULL_LEVEL * level for level in row[:3]]) for row in rows]
    if colour_map.category == "qualitative":
        return ring_of(name, colours)
    if colour_map.category == "cyclic":
        return ring_of(name, colours if is_list else colours[:-1])
    # The two ends of any other map differ, and would meet at a hard edge in every cycle.
    return mirrored(ring_of(name, colours))
