"""Colours kept samples and filters them into a frame's pixels."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.colour.transfer import encoding
from qtbrot.export.picture import Picture
from qtbrot.export.reuse.lattice import Placement
from qtbrot.export.reuse.sheet import Sheet
from qtbrot.kernels.frames import LAYERS, Layers, new_loom, paint
from qtbrot.kernels.resample import Filter, new_tent
from qtbrot.scene.grid import Tile
from qtbrot.scene.scene import Scene


def painter(
    placement: Placement, sheets: Sequence[Sheet], scene: Scene, density: float
) -> Callable[[Tile, Picture], None]:
    """A function, for any thread, that fills in some whole rows of the frame."""
    corner, right, down = placement.corner, placement.right, placement.down
    located = [sheet.located(placement.column, placement.row) for sheet in sheets]
    fields, origins = zip(*(located * len(LAYERS))[: len(LAYERS)], strict=True)
    weights = np.array(placement.weights, np.float32)
    layers = Layers(fields, np.array(origins, np.int64), weights, corner, right, down)
    # The filter narrows as samples get denser, so it is then applied at n by n places in a pixel.
    n = max(1, round(0.85 * math.sqrt(density)))
    inside = [(k + 0.5) / n - 0.5 for k in range(n)]
    taps = 2 * np.array(
        [(corner + x * right + y * down, right, down) for x in inside for y in inside]
    )
    tent, ramp = new_tent(placement.radius), Shader(scene).ramp
    if scene.formula.escapes:  # Kept samples may have been iterated further, for other frames.
        ramp = ramp._replace(limit=float(scene.iterations or math.inf))

    def fill(band: Tile, picture: Picture) -> None:
        loom = new_loom(right, down)
        by = Filter(taps, tent, encoding(), np.empty((loom.block_width, 4), np.float32))
        paint(ramp, layers, by, loom, band, picture)

    return fill
