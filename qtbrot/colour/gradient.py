"""The colours between a palette's stops."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import Colours, from_oklab, from_srgb, to_oklab, to_srgb
from qtbrot.scene.palette import MIN_PACE, Palette

RING_LENGTH = 4096

_USUAL_TRAVEL = 4.5
"""The length in Oklab of the way round a palette. The built-in ones are all shorter than this."""

_SLOWING = 1.25
"""Unrelated colours clash more than neighbouring ones, so a long way is slowed by this power."""


def stop_arrays(palette: Palette) -> tuple[NDArray[np.float64], Colours]:
    """The stops' positions, and their colours in linear light."""
    encoded = bytes.fromhex("".join(colour[1:] for _, colour in palette.stops))
    colours = from_srgb(np.frombuffer(encoded, np.uint8).reshape(-1, 3))
    return np.array([position for position, _ in palette.stops]), colours


def sample(palette: Palette, count: int) -> Colours:
    """`count` evenly spaced colours round the ring, in linear light."""
    return colours_at(palette, np.arange(count) / count)


def opacities_at(palette: Palette, wanted: NDArray[np.float64]) -> NDArray[np.float64]:
    """At some positions from 0 up to 1."""
    if not palette.opacities:
        return np.ones(len(wanted))
    positions, opacities = np.array(palette.opacities).T
    around = np.concatenate([positions - 1, positions, positions + 1])
    return np.asarray(np.interp(wanted, around, np.tile(opacities, 3)))


def colours_at(palette: Palette, wanted: NDArray[np.float64]) -> Colours:
    """At some positions from 0 up to 1, in linear light.

    Stops are joined by a monotone cubic in Oklab: no overshoot, and none of the creases that
    straight lines would draw along a picture's contours.
    """
    positions, colours = stop_arrays(palette)
    if palette.ruler:
        around = np.concatenate([positions - 1, positions, positions + 1])
        levels = [np.interp(wanted, around, np.tile(each, 3)) for each in to_srgb(colours).T]
        return from_srgb(np.rint(levels).astype(np.uint8).T)
    stops = to_oklab(colours)
    gaps = np.maximum(np.diff(positions, append=positions[0] + 1), 1e-9)[:, None]
    rises = np.roll(stops, -1, axis=0) - stops
    after, before = rises / gaps, np.roll(rises / gaps, 1, axis=0)
    monotone = after * before > 0
    slopes = np.where(monotone, 2 * after * before / np.where(monotone, after + before, 1), 0)

    k = np.searchsorted(positions, wanted, side="right") - 1
    t = ((wanted - positions[k]) % 1)[:, None] / gaps[k]
    leaving, arriving = slopes[k] * gaps[k], np.roll(slopes, -1, axis=0)[k] * gaps[k]
    bend = t * (1 - t) * ((1 - t) * (leaving - rises[k]) - t * (arriving - rises[k]))
    return from_oklab(stops[k] + t * rises[k] + bend)


@lru_cache(maxsize=4)
def ring(palette: Palette) -> Colours:
    """One cycle, finely enough to `pick` from. It is shared, so do not write to it."""
    return sample(palette, RING_LENGTH)


@lru_cache(maxsize=64)
def suitable_pace(palette: Palette) -> float:
    """The pace at which a palette's colours change about as fast as a usual one's do.

    A palette of a hundred unrelated colours is only noise at the rate that suits one of eight.
    """
    lab = to_oklab(stop_arrays(palette)[1])
    travel = float(np.linalg.norm(lab - np.roll(lab, 1, axis=0), axis=1).sum())
    pace = (_USUAL_TRAVEL / max(travel, _USUAL_TRAVEL)) ** _SLOWING
    return max(float(f"{pace:.2g}"), MIN_PACE)


def pick(colours: Colours, cycles: NDArray[np.float64]) -> Colours:
    """The colours that lie some number of cycles round a ring."""
    return colours[np.floor(cycles * len(colours)).astype(np.int64) % len(colours)]


def swatch(palette: Palette, width: int) -> NDArray[np.uint8]:
    """One cycle as a row of sRGB pixels."""
    return to_srgb(sample(palette, width))
