"""Palettes from lists of red, green and blue levels, and back."""

from collections.abc import Iterable, Sequence

from qtbrot.colour.gradient import suitable_pace
from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.palette import MAX_STOPS, Palette

Levels = Sequence[float]
"""Red, green and blue from 0 to 255."""


def colour(levels: Levels) -> str:
    """Levels are clamped, because real files hold 256."""
    return "#" + bytes(round(min(max(level, 0), 255)) for level in levels).hex()


def even_palette(name: str, colours: Sequence[Levels]) -> Palette:
    check_count(len(colours))
    return paced_palette(name, [(k / len(colours), colour(c)) for k, c in enumerate(colours)])


def paced_palette(name: str, stops: Iterable[tuple[float, str]]) -> Palette:
    """Other programs spread a palette of many colours over many counts, so it gets a low pace."""
    palette = Palette(name, tuple(stops))
    return palette.replace(pace=suitable_pace(palette))


def with_opacities(palette: Palette, stops: Iterable[tuple[float, float]]) -> Palette:
    """Stops in any order. Those within a level stretch say nothing, so they are dropped."""
    rounded = sorted(((at, round(opacity, 4)) for at, opacity in stops), key=lambda stop: stop[0])
    if all(opacity == 1 for _, opacity in rounded):
        return palette
    levels = [None, *(opacity for _, opacity in rounded), None]
    kept = (stop for k, stop in enumerate(rounded) if len(set(levels[k : k + 3])) > 1)
    return palette.replace(opacities=tuple(kept))


def check_count(count: int) -> None:
    check_range(count, 1, MAX_STOPS, "the number of colours in a palette")


def triples(levels: Levels) -> list[Levels]:
    if len(levels) % 3:
        raise InputError("its last colour is cut short")
    return [levels[k : k + 3] for k in range(0, len(levels), 3)]


def hex_levels(text: str) -> bytes:
    try:
        return bytes.fromhex(text)
    except ValueError:
        raise InputError(f"colours must be hexadecimal, not {shorten(text)!r}") from None


def sampled(palette: Palette, count: int) -> list[list[int]]:
    """Evenly spaced colours. A palette that is just that many keeps them exactly."""
    if [position for position, _ in palette.stops] == [k / count for k in range(count)]:
        return [list(hex_levels(stop[1:])) for _, stop in palette.stops]
    # Imported late, because reading needs no numpy.
    from qtbrot.colour.gradient import swatch

    return [[int(level) for level in pixel] for pixel in swatch(palette, count)]
