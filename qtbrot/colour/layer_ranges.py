"""Fitting the range of each layer's values to a picture.

A colouring's values may lie anywhere, and at depth in a very narrow range. So a survey finds where
most of them lie, and the scene's levels keep that. See "Layers" in docs/theory.md.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qtbrot.scene.colouring import LayerRange, RangeKey
from qtbrot.scene.field import Field
from qtbrot.scene.layer import Layer, Measure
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
    """One for each of a scene's layers, on each side that it covers."""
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


def keyed_measures(scene: Scene) -> list[tuple[RangeKey, Measure]]:
    """The key of each range that a scene's levels can have, and the measure that it is for."""
    keyed = ((key, layer.measure) for key, layer in _keyed_layers(scene.colouring.layers))
    return sorted(keyed, key=lambda pair: pair[0])


def _keyed_layers(layers: Sequence[Layer]) -> Iterator[tuple[RangeKey, Layer]]:
    for index, layer in enumerate(layers):
        if not layer.shows_count:
            for inside in layer.sides:
                yield _key_of(layers, index, inside), layer


def _key_of(layers: Sequence[Layer], index: int, inside: bool) -> RangeKey:
    """Layers of one text are numbered from the lowest up, so no parameter can change a key."""
    text = layers[index].text
    return RangeKey(text, sum(layer.text == text for layer in layers[:index]), inside)


def missing_ranges(scene: Scene) -> set[RangeKey]:
    """Those that its layers need, and its levels lack."""
    levels, keyed = scene.colouring.levels, _keyed_layers(scene.colouring.layers)
    wanted = {key for key, layer in keyed if layer.low is None or layer.high is None}
    return wanted - {each.key for each in (levels.ranges if levels else ())}


def ranges_for(scene: Scene, surveyed: Scene) -> tuple[LayerRange, ...]:
    """A scene's ranges, from a resolved one that has all its colourings in any order."""
    by_key = {each.key: each for each in surveyed.levels.ranges}
    fitted = {(measure, key.inside): by_key[key] for key, measure in keyed_measures(surveyed)}
    return tuple(
        fitted[measure, key.inside]._replace(key=key) for key, measure in keyed_measures(scene)
    )


def range_of(layer: Layer, inside: bool, scene: Scene) -> tuple[float, float]:
    """The values at the two ends of a layer's palette, in a resolved scene."""
    low, high = 0.0, 1.0
    if layer.shows_count and (layer.low, layer.high) != (None, None):
        quantiles = scene.levels.spelled_out().quantiles
        low, high = quantiles[0], quantiles[-1]
    layers = scene.colouring.layers
    # Two layers are equal at the moment when their parameters cross.
    same = [index for index, each in enumerate(layers) if each is layer]
    key = _key_of(layers, same[0] if same else layers.index(layer), inside)
    for each in scene.levels.ranges:
        if each.key == key and not layer.shows_count:
            low, high = each.low, each.high
    return low if layer.low is None else layer.low, high if layer.high is None else layer.high
