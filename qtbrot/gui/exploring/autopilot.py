"""A flight that steers itself towards detail."""

import math
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PySide6.QtCore import QObject

from qtbrot.engine.job import Job
from qtbrot.gui.canvas.flight import Flight
from qtbrot.gui.model.document import Document
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.field import Field
from qtbrot.scene.formula import Kind
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

# The samples of one look for detail: few, so that it keeps up with the flight.
_GRID = Grid(64, 48)
_SPEED = 1.2  # Doublings a second.
_LOOK_OCTAVES = 0.5  # Doublings of zoom between looks, so that the target stays in sight.
_BLIND_OCTAVES = 2.0  # Doublings of zoom. It slows to a stop this far beyond its last look.
_LEAD = 1.8  # Times the target's offset. Aiming beyond the target brings it to the middle.
_STEERING = 0.08  # Of the way to the new aim, at each step.
# View heights. Detail this far from the last target scores half, for a steady course.
_REACH = 0.25
_MIN_DETAIL = 0.02  # A view whose best score is lower has nothing to dive towards.
_MIN_DETAIL_TO_RESUME = 0.4  # The score that it takes to dive again after backing out.


class Sighting(NamedTuple):
    """The log2 of a zoom, and the best point seen there, if any had detail."""

    depth: float
    target: Point | None


class Autopilot(QObject):
    def __init__(self, document: Document, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self.flight = Flight(document, self)
        self._document = document
        self._looks = LatestJobRunner(workers, self._note)
        self._sighting: Sighting | None = None
        self.flight.stepping.connect(self._steer)
        self.flight.ended.connect(self._forget)

    def start(self) -> None:
        self.flight.aim = 0.0, 0.0
        self.flight.start(0)

    def _forget(self) -> None:
        self._looks.cancel()
        self._sighting = None

    def _note(self, sighting: Sighting) -> None:
        self._sighting = sighting

    def _steer(self) -> None:
        scene, sighting = self._document.scene, self._sighting
        target = sighting.target if sighting else None
        gone = abs(log2(scene.view.zoom) - sighting.depth) if sighting else math.inf
        place = scene.view.locate(target) if target else (0.0, 0.0)
        if gone > _LOOK_OCTAVES and not self._looks.busy:
            # Backing out, it wants more, or it would turn round at the crease that misled it.
            least = _MIN_DETAIL_TO_RESUME if sighting and not target else _MIN_DETAIL
            self._looks.submit(partial(sight, scene, place, least=least))
        # With nothing in sight it backs out until there is something.
        self.flight.speed = (_SPEED if target else -_SPEED) * max(1 - gone / _BLIND_OCTAVES, 0)
        x, y = self.flight.aim
        self.flight.aim = (
            x + _STEERING * (_LEAD * place[0] - x),
            y + _STEERING * (_LEAD * place[1] - y),
        )
        if target and scene.view.zoom >= scene.formula.deepest_zoom:
            self.flight.stop()


def sight(
    scene: Scene, near: tuple[float, float], engine: "Engine", job: Job, least: float = _MIN_DETAIL
) -> Sighting:
    """Look for detail, preferring what is near a screen position. Not for the GUI thread."""
    field = engine.compute(scene.unmeasured(), _GRID, job)
    detail = _borders(field) if scene.formula.kind is Kind.LYAPUNOV else _detail(field)
    rows, columns = np.indices(detail.shape) + 1.5
    x, y = (columns - _GRID.width / 2) / _GRID.height, (_GRID.height / 2 - rows) / _GRID.height
    scores = detail / (1 + ((x - near[0]) ** 2 + (y - near[1]) ** 2) / _REACH**2)
    best = scores.argmax()
    found = scores.flat[best] > 0 and detail.max() > least
    target = scene.view.point_at(float(x.flat[best]), float(y.flat[best])) if found else None
    return Sighting(log2(scene.view.zoom), target)


def _detail(field: Field) -> NDArray[np.float64]:
    """A score for each sample but the outermost.

    Counts that differ by one or more between neighbours mean that the set is within a sample or
    so. High counts and the interior are marked down, since a dive there gets ever slower.
    """
    escaped = field.counts[0] >= 0
    times = np.where(escaped, field.counts[0] + field.fractions[0].astype(np.float64), 0)
    blocks, outside = (sliding_window_view(each, (3, 3)) for each in (times, escaped))
    middle = times[1:-1, 1:-1]
    steps = np.abs(blocks - middle[..., None, None]) * outside
    roughness = np.minimum(steps, 8).mean(axis=(2, 3)) * escaped[1:-1, 1:-1]
    typical = max(float(np.median(times[escaped])), 20) if escaped.any() else 1
    cost = np.maximum(blocks.max(axis=(2, 3)) / (2 * typical), 1)
    return np.asarray(roughness * outside.mean(axis=(2, 3)) ** 4 / cost)


def _borders(field: Field) -> NDArray[np.float64]:
    """As `_detail`, by how much order and chaos mingle. Exponents are steep in dull places too."""
    blocks = sliding_window_view(field.extras[0, 0], (3, 3))
    return np.asarray(sum((np.diff(blocks, axis=axis) != 0).mean(axis=(2, 3)) for axis in (2, 3)))
