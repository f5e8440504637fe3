"""Fitting the range of each layer's values to a picture.

A colouring's values may lie anywhere, and at depth in a very narrow range. So a survey finds where
most of them lie, and the scene's levels keep that. See "Layers" in docs/theory.md.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.colouring import LayerRange, RangeKey
from qtbrot.scene.field import Field
from qtbrot.scene.layer import Layer, Measure
from qtbrot.scene.measures import layer_measures
from qtbrot.scene.scene import Scene

_OUTLIERS = 0.02  # The share of the values that may lie beyond each end of a range.
_LEAST_WIDTH = 1e-12  # Of a range, beside its ends. Any narrower, it would only show rounding.


def values_in(field: Field, scene: Scene, layer: Layer) -> NDArray[np.float64]:
    """Those of one of a scene's layers, indexed as the field's counts are."""
    if layer.shows_count:
        return np.where(field.counts < 0, np.nan, field.counts + field.fractions.astype(np.float64))
    return _values_of(field, scene, layer.measure)


def _values_of(field: Field, scene: Scene, measure: Measure) -> NDArray[np.float64]:
    channel, has_remainder, _ = scene.channel_layout.measures[measure]
    channels = field.extras[:, channel : channel + (2 if has_remainder else 1)]
    return np.asarray(channels.sum(axis=1, dtype=np.float64))


def fit_ranges(field: Field, scene: Scene) -> tuple[LayerRange, ...]:
    """One for each of a scene's colourings, on each side on which it is measured."""
    ranges = []
    for key, measure in keyed_measures(scene):
        values = _values_of(field, scene, measure)[(field.counts < 0) == key.inside]
        values = values[np.isfinite(values)]
        if not values.size:
            ranges.append(LayerRange(key, 0.0, 1.0, is_measured=False))
            continue
        low, high = np.quantile(values, [_OUTLIERS, 1 - _OUTLIERS]).tolist()
        if high - low <= _LEAST_WIDTH * abs(high):  # It may be alike in all but a few places.
            low, high = float(values.min()), float(values.max())
        if high - low <= _LEAST_WIDTH * abs(high):
            low, high = low - 0.5, low + 0.5
        elif np.all(values == np.rint(values)):  # A whole cycle would give both ends one colour.
            high += 1
        ranges.append(LayerRange(key, low, high))
    return tuple(ranges)


def keyed_measures(scene: Scene) -> Iterator[tuple[RangeKey, Measure]]:
    """The key of each range that a scene's levels can have, and the measure that it is for."""
    texts: list[str] = []
    for measure, sides in layer_measures(scene.colouring.layers).items():
        for inside in sorted(sides):
            yield RangeKey(measure.text, texts.count(measure.text), inside), measure
        texts.append(measure.text)


def missing_ranges(scene: Scene) -> set[RangeKey]:
    """Those that its layers need, and its levels lack."""
    levels, layers = scene.colouring.levels, scene.colouring.layers
    automatic = {layer.measure for layer in layers if layer.low is None or layer.high is None}
    wanted = {key for key, measure in keyed_measures(scene) if measure in automatic}
    return wanted - {each.key for each in (levels.ranges if levels else ())}


def range_of(layer: Layer, inside: bool, scene: Scene) -> tuple[float, float]:
    """The values at the two ends of a layer's palette, in a resolved scene."""
    low, high = 0.0, 1.0
    if layer.shows_count and (layer.low, layer.high) != (None, None):
        quantiles = scene.levels.spelled_out().quantiles
        low, high = quantiles[0], quantiles[-1]
    keys = {key for key, measure in keyed_measures(scene) if measure == layer.measure}
    for each in scene.levels.ranges:
        if each.key in keys and each.key.inside == inside and not layer.shows_count:
            low, high = each.low, each.high
    return low if layer.low is None else layer.low, high if layer.high is None else layer.high
