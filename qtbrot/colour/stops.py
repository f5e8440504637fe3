"""Changing a palette's stops. Edits that move one also say which index it has afterwards."""

from bisect import bisect_right

import numpy as np

from qtbrot.colour.gradient import pick, ring, stop_arrays
from qtbrot.colour.spaces import to_hex, to_oklab
from qtbrot.scene.palette import Palette

SIMPLE_STOPS = 24

_JUST_NOTICEABLE = 0.02  # in Oklab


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
    """The same colours, the other way round the ring."""
    stops = tuple((round(1 - position, 12), colour) for position, colour in palette.stops[::-1])
    return palette.replace(stops=stops)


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


def _inserted(
    palette: Palette, stops: tuple[tuple[float, str], ...], position: float, colour: str
) -> tuple[Palette, int]:
    index = bisect_right(stops, position, key=lambda stop: stop[0])
    return palette.replace(stops=(*stops[:index], (position, colour), *stops[index:])), index
