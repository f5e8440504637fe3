"""Changing a palette's opacities. Edits that place a point also say which index it has."""

from bisect import bisect_right

from qtbrot.scene.palette import Palette

Stop = tuple[float, float]
"""A position and an opacity."""


def added(palette: Palette, stop: Stop) -> tuple[Palette, int]:
    stops = palette.opacities
    index = bisect_right(stops, stop[0], key=lambda each: each[0])
    return palette.replace(opacities=(*stops[:index], stop, *stops[index:])), index


def moved(palette: Palette, index: int, stop: Stop) -> tuple[Palette, int]:
    """A point may pass its neighbours. It keeps its side of one at the same position."""
    stops = list(palette.opacities)
    stops[index : index + 1] = [stop]
    order = sorted(range(len(stops)), key=lambda k: stops[k][0])
    return palette.replace(opacities=tuple(stops[k] for k in order)), order.index(index)


def removed(palette: Palette, index: int) -> Palette:
    return palette.replace(opacities=palette.opacities[:index] + palette.opacities[index + 1 :])


def cleared(palette: Palette) -> Palette:
    return palette.replace(opacities=())
