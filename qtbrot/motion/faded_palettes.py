"""Keeping a palette that was caught in a fade.

A fade's palette has many stops for each of those of its ends. If a key kept them all, each key
made in the fades beside it would have many times more again.
"""

from functools import lru_cache

import numpy as np

from qtbrot.colour.gradient import swatch
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_FIRST_STOPS = 4  # Evenly spaced. Others are added only where they are needed.
_TOLERANCE = 2  # Levels of 255 in any channel, which cannot be seen in a gradient.


def without_spare_stops(scene: Scene, frame: Scene, timeline: Timeline) -> Scene:
    """A scene in which any palette that came from a fade in a timeline's frame is simplified."""
    faded = _palettes_of(frame) & _palettes_of(scene)
    for key in timeline.keys:
        faded -= _palettes_of(key.scene)
        if not faded:
            return scene

    def kept(palette: Palette) -> Palette:
        return _simplified(palette) if palette in faded else palette

    colouring = scene.colouring
    layers = tuple(layer.replace(palette=kept(layer.palette)) for layer in colouring.layers)
    colouring = colouring.replace(palette=kept(colouring.palette), layers=layers)
    return scene.replace(colouring=colouring)


def _palettes_of(scene: Scene) -> set[Palette]:
    return {scene.colouring.palette, *(layer.palette for layer in scene.colouring.layers)}


@lru_cache(maxsize=16)
def _simplified(palette: Palette) -> Palette:
    """With only as many of its evenly spaced stops as it needs to look the same."""
    count = len(palette.stops)
    wanted = swatch(palette, count).astype(int)
    kept = {*range(0, count, max(count // _FIRST_STOPS, 1))}
    while True:
        places = sorted(kept)
        simpler = palette.replace(stops=tuple(palette.stops[place] for place in places))
        errors = np.abs(swatch(simpler, count) - wanted).max(axis=1)
        gaps = zip(places, [*places[1:], count], strict=True)
        worst = (first + int(errors[first:stop].argmax()) for first, stop in gaps)
        if not (needed := {place for place in worst if errors[place] > _TOLERANCE} - kept):
            return simpler
        kept |= needed
