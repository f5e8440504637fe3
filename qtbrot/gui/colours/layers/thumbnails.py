"""Small pictures of each layer alone, at the present place.

They share one field of samples and the canvas's own levels, so a change of colours iterates
nothing for them either.
"""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.miniatures import over_checks
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.sample_cache import SampleCache
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.effects import Effects
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.layer import Layer
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

GRID = Grid(112, 64, samples=2)  # Twice the size at which they are shown.
_CHECK = 8  # Pixels along the side of a square behind what is clear.
_MAX_BYTES = 4_000_000  # Of samples that are kept.

_Pictures = list[tuple[Layer | None, QImage]]
"""None stands for the scene's own colours."""


class LayerThumbnails(QObject):
    """GUI thread only."""

    changed = Signal()

    def __init__(self, document: Document, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._cache = document, SampleCache(_MAX_BYTES)
        self._jobs = LatestJobRunner(workers, self._take)
        self._pictures: _Pictures = []
        self._asked: Scene | None = None

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    def of(self, layer: Layer | None) -> QImage | None:
        """Until a changed layer's picture is ready, that of one with its text stands in."""
        same = (image for each, image in self._pictures if each == layer)
        alike = (
            image for each, image in self._pictures if each and layer and each.text == layer.text
        )
        return next(same, None) or next(alike, None)

    def refresh(self) -> None:
        """Catch up with the picture that the canvas has drawn."""
        if (drawn := self._document.resolved) and drawn != self._asked:
            self._asked = drawn
            self._jobs.submit(partial(_render, drawn, self._cache))

    def cancel(self) -> None:
        if self.busy:
            self._asked = None
            self._jobs.cancel()

    def _take(self, pictures: _Pictures) -> None:
        self._pictures = pictures
        self.changed.emit()


def _render(resolved: Scene, cache: SampleCache, engine: "Engine", job: Job) -> _Pictures:
    """Job thread only."""
    from qtbrot.colour.shader import Shader  # Imports numba.
    from qtbrot.colour.spaces import from_srgb

    cached = cache.get(PictureRequest(resolved, GRID), resolved.iterations)
    if cached.missing_pixels:
        engine.run(cached.scene, GRID, RenderOptions.for_frame(), job, cached.paste)

    def shaded(scene: Scene) -> QImage:
        job.check()
        field = cached.cut(Tile(0, 0, GRID.width, GRID.height), scene.channel_layout)
        colours, opacities = Shader(scene).shade(field), np.ones((GRID.height, GRID.width))
        if scene.is_composited:
            matte = Shader(scene, matte=True).shade(field).astype(np.uint8)
            opacities = from_srgb(matte)[..., 1].astype(np.float64)
        return over_checks(colours.astype(np.float64), opacities, _CHECK)

    layers = resolved.colouring.layers
    return [
        (None, shaded(resolved.with_layers(()))),
        *((layer, shaded(_alone(resolved, index))) for index, layer in enumerate(layers)),
    ]


def _alone(scene: Scene, index: int) -> Scene:
    """The others are hidden and not removed, so that the layer keeps the key of its range."""
    layers = tuple(
        layer.replace(visible=k == index, blend="normal", opacity=1.0)
        for k, layer in enumerate(scene.colouring.layers)
    )
    clear = {"opacity": 0.0, "interior_opacity": 0.0, "effects": Effects()}
    return scene.replace(colouring=scene.colouring.replace(layers=layers, **clear))
