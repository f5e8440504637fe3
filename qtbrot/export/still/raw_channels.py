"""What iteration found at each pixel's centre, as the channels of an EXR."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.layer_ranges import values_in
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import SLOPE_CHANNELS
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

BIAS = 1024
"""Added to each count, so that none is 0, which stands for a pixel that was not computed."""

NOT_ESCAPED = 0xFFFFFFFF

NamedChannels = dict[str, NDArray[Any]]
"""Each is indexed by [row, column]."""

_BELOW_ONE = np.nextafter(np.float32(1), np.float32(0))
_FARTHEST = 100  # log2 of a distance in pixels. A level place has none, and this fits a float32.
_TURNS = "arg(z) / (2pi)"


def render_raw_channels(
    engine: Engine, resolved: Scene, grid: Grid, options: RenderOptions, job: Job
) -> NamedChannels:
    """Blocks; call it from outside the engine's executor."""
    scene, shape = resolved.unmeasured(), (grid.height, grid.width)
    channels: NamedChannels = {"N": np.empty(shape, np.uint32), "NF": np.empty(shape, np.float32)}
    if scene.formula.escapes:
        # The second layer is there only so that the slope is measured.
        scene = scene.with_layers([Layer(_TURNS), Layer("re(slope)")])
        channels |= {name: np.empty(shape, np.float32) for name in ("T", "DEX", "DEY")}

    def keep(tile: Tile, field: Field) -> None:
        counts = field.counts[0]
        channels["N"][tile.slices] = np.where(counts < 0, NOT_ESCAPED, counts + np.int64(BIAS))
        for name, values in _real_values(field, scene, grid).items():
            channels[name][tile.slices] = np.where((counts >= 0) & np.isfinite(values), values, 0)

    engine.run(scene, grid.replace(samples=1), options, job, keep)
    return channels


def _real_values(field: Field, scene: Scene, grid: Grid) -> NamedChannels:
    values: NamedChannels = {"NF": np.clip(field.fractions[0], 0, _BELOW_ONE)}
    if scene.formula.escapes:
        turns = values_in(field, scene, scene.colouring.layers[0])[0]
        values["T"] = np.minimum(turns - np.floor(turns), _BELOW_ONE)
        values["DEX"], values["DEY"] = _away_from_set(field, scene, grid)
    return values


def _away_from_set(field: Field, scene: Scene, grid: Grid) -> list[NDArray[np.float64]]:
    """The distance estimate in pixels, rightwards and downwards."""
    first, view = scene.channel_layout.slope, scene.view
    assert first is not None
    log_distance, x, y = field.extras[0, first : first + SLOPE_CHANNELS].astype(np.float64)
    pixels = np.exp2(np.minimum(log_distance - log2(view.height / grid.height), _FARTHEST))
    right, up = view.replace(stretch=1.0).axes()
    return [pixels * (x * axis.real + y * axis.imag) for axis in (-right, up)]
