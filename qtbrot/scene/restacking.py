"""Editing the stack of a scene whose levels are locked or held.

A range is kept under its layer's text and its place among the layers with that text. Moving, adding
or removing a layer can change those places, so the ranges have to be numbered again.
"""

from collections.abc import Sequence

from qtbrot.scene.layer import Layer
from qtbrot.scene.scene import Scene


def restacked(scene: Scene, layers: Sequence[Layer]) -> Scene:
    """With its stack edited. Each layer keeps its range, and a copy gets its original's."""
    edited, levels = scene.with_layers(layers), scene.colouring.levels
    if levels is None:
        return edited
    ranges = []
    for each in levels.ranges:
        before = [layer for layer in scene.colouring.layers if layer.text == each.key.text]
        after = [layer for layer in layers if layer.text == each.key.text]
        if not (before and after):  # It is kept for a layer that may come back.
            ranges.append(each)
            continue
        for place in range(len(after)):
            if _place_before(place, before, after) == each.key.occurrence:
                ranges.append(each._replace(key=each.key._replace(occurrence=place)))
    return edited.replace(
        colouring=edited.colouring.replace(levels=levels.replace(ranges=tuple(ranges)))
    )


def _place_before(place: int, before: list[Layer], after: list[Layer]) -> int | None:
    """Where one of the layers of a text was before an edit, unless it is new."""
    layer = after[place]
    is_moved = layer in before and all(each in after for each in before)
    if len(before) == len(after) and (before[place] == layer or not is_moved):
        return place
    if layer in before:
        return before.index(layer)
    return next((k for k, each in enumerate(before) if each.measure == layer.measure), None)
