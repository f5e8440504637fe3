"""Changing a palette's stops. Edits that move one also say which index it has afterwards."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from qtbrot.colour.gradient import opacities_at, pick, ring, stop_arrays
from qtbrot.colour.spaces import to_hex, to_oklab
from qtbrot.scene.palette import Palette

T = TypeVar("T")

SIMPLE_STOPS = 24

_JUST_NOTICEABLE = 0.02  # in Oklab
_DIGITS = 12  # Decimals of a computed position, so that flipping twice gives the same palette.


def added(palette: Palette, position: float) -> tuple[Palette, int]:
    """With a new stop, in the colour that the gradient has there."""
    colour = to_hex(pick(ring(palette), np.array(position)))
    return _inserted(palette, palette.stops, position, colour)


def moved(palette: Palette, index: int, position: float) -> tuple[Palette, int]:
    """A stop may pass its neighbours."""
    others = palette.stops[:index] + palette.stops[index + 1 :]
    return _inserted(palette, others, position, palette.stops[index][1])


def recoloured(palette: Palette, index: int, colour: str) -> Palette:
    stops = list(palette.stops)
    stops[index] = stops[index][0], colour
    return palette.replace(stops=tuple(stops))


def removed(palette: Palette, index: int) -> Palette:
    return palette.replace(stops=palette.stops[:index] + palette.stops[index + 1 :])


def flipped(palette: Palette) -> Palette:
    """The same colours and opacities, the other way round the ring."""
    return palette.replace(stops=_flipped(palette.stops), opacities=_flipped(palette.opacities))


def mirrored(palette: Palette) -> Palette:
    """From its first colour to its last and back again, so that its ends meet without an edge."""
    first, last = palette.stops[0][0], palette.stops[-1][0]
    if first == last:
        return palette
    opacities = [stop for stop in palette.opacities if first <= stop[0] <= last]
    if palette.opacities:
        at_first, at_last = opacities_at(palette, np.array([first, last])).tolist()
        if not opacities or opacities[0][0] > first:
            opacities.insert(0, (first, at_first))
        if opacities[-1][0] < last:
            opacities.append((last, at_last))
    return palette.replace(
        stops=_there_and_back(palette.stops, first, last),
        opacities=_there_and_back(opacities, first, last),
    )


def evened(palette: Palette) -> Palette:
    count = len(palette.stops)
    return palette.replace(stops=tuple((i / count, c) for i, (_, c) in enumerate(palette.stops)))


def simplified(palette: Palette) -> Palette:
    """With only the stops that matter most, SIMPLE_STOPS at the most."""
    positions, colours = stop_arrays(palette)
    lab, kept = to_oklab(colours), [0]
    while len(kept) < SIMPLE_STOPS:
        lines = [np.interp(positions, positions[kept], each[kept], period=1) for each in lab.T]
        errors = np.linalg.norm(np.transpose(lines) - lab, axis=1)
        errors[kept] = 0
        if errors.max() < _JUST_NOTICEABLE:
            break
        kept = sorted([*kept, int(errors.argmax())])
    return palette.replace(stops=tuple(palette.stops[index] for index in kept))


def _flipped(stops: Sequence[tuple[float, T]]) -> tuple[tuple[float, T], ...]:
    return tuple((round(1 - position, _DIGITS), value) for position, value in reversed(stops))


def _there_and_back(
    stops: Sequence[tuple[float, T]], first: float, last: float
) -> tuple[tuple[float, T], ...]:
    there = [(round((at - first) / (last - first) / 2, _DIGITS), value) for at, value in stops]
    return (*there, *_flipped(there[1:-1]))


def _inserted(
    palette: Palette, stops: tuple[tuple[float, str], ...], position: float, colour: str
) -> tuple[Palette, int]:
    index = bisect_right(stops, position, key=lambda stop: stop[0])
    return palette.replace(stops=(*stops[:index], (position, colour), *stops[index:])), index
