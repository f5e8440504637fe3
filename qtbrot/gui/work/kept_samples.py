"""Samples kept from one picture of a motion to the next, as a video keeps them.

*Fineness* is a lattice's level plus its phase, and new layers fade in as it passes each half. It
rises only as far as layers are ready, so a costly place softens by degrees and nothing waits.
Not for the GUI thread.
"""

import math
import time

from qtbrot.colour.precolouring import Precolouring
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.reuse.lattice import Bearing, LatticePlacement, fineness, place
from qtbrot.export.reuse.painter import Painter, painter
from qtbrot.export.reuse.pyramid import ANCESTORS, LevelSource, Pyramid
from qtbrot.gui.work.lookahead import Lookahead
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.view import View

_MOST_DENSITY = 0.9
_LEVELS_BELOW = 3  # Any coarser, whole tiles would lie mostly outside the picture.
_STEP, _HAIR = 0.5, 1e-6  # of fineness
_RISE = 0.14  # For each picture, so that a layer takes at least two to fade in.
_CATCH_UP = 1.5  # Or so many times the zoom's own rise, if that is more.
_BEHIND = 0.15  # of fineness. Further behind than this, fewer pictures leave more time for samples.
_AHEAD_S, _CATCHING_UP_S = 0.026, 0.06
_PAINTING_S = 0.07  # with the wait for the next picture to begin
_EASY_S = 0.1  # for a sample in each pixel
_BATCH_S, _LONGEST_WAIT_S = 0.015, 0.08
_WIDER = 1.25  # How far ahead a motion outwards is prepared for.
_SPARE_LIMIT = 2  # Samples outlive the survey that their limit came from.
_MEMORY_S = 0.15  # of computing, over which its speed is averaged


class KeptSamples:
    """For the views of one fractal on one grid. `sample_s` is what a sample is taking."""

    def __init__(self, engine: Engine, grid: Grid, first: Scene, sample_s: float) -> None:
        """`first` is the scene that the motion begins with, as the user gave it."""
        self.sample_s, self._grid = sample_s, grid
        self._automatic, self._bearing = not first.iterations, Bearing.of(first.view)
        self._pyramid = Pyramid(engine, grid, _MOST_DENSITY, Job(), ahead=1)
        self._ahead = Lookahead(self._pyramid)
        self._resolved = Scene()
        self._sources: dict[int, LevelSource] = {}
        self._fineness = self._top = -math.inf

    @property
    def strained(self) -> bool:
        return self._behind or self.sample_s * self._grid.width * self._grid.height > _EASY_S

    @property
    def _behind(self) -> bool:
        """Whether the last picture had markedly fewer samples than it should."""
        return not self._fineness > self._top - _BEHIND

    def work_ahead(
        self, resolved: Scene, outwards: bool, focus: tuple[float, float], job: Job
    ) -> None:
        """Compute for a picture's time: the surroundings if moving `outwards`, and the next layer.

        That is done from the focus, since the edges may be out of sight before their turn.
        It goes on afterwards, since painting alone would leave the cores half idle.
        """
        self._resolved, self._pyramid.job, view = resolved, job, resolved.view
        top, started_s = fineness(view, self._grid, _MOST_DENSITY), time.monotonic()
        self._forget_sources(top)
        self._note_speed()
        # Until something is ready, the coarsest is what to work on.
        held = max(min(self._fineness, top), top - _LEVELS_BELOW)
        seconds = _CATCHING_UP_S if self._behind else _AHEAD_S
        most = math.ceil((seconds + _PAINTING_S) / self._tile_s) + core_count()

        def prepare(later: View) -> None:
            shares = _shares(
                self._bearing.on_lattice(later.replace(stretch=1.0)), self._grid, *focus
            )
            self._ahead.ask(self._place(later, held), self._source_at, shares, most)

        if outwards:
            prepare(view.zoomed(1 / _WIDER))
        last = min(top + (0 if outwards else 2 * _STEP), math.floor(held) + 2)
        while (held := _step_above(held)) < last:
            # A layer that is not yet due is needed only for the view in which it will be.
            prepare(view.zoomed(2 ** (held - top), *focus) if held > top else view)
        self._ahead.wait_until(started_s + seconds)

    def halt(self) -> None:
        """Stop computing ahead. Any thread may call."""
        self._ahead.halt()

    def advance(self, view: View, *, seen: bool) -> float:
        """Move to a view, and return the samples in a pixel that can be painted, or else 0.

        Unless the pictures are `seen`, they may sharpen at a stroke.
        """
        top = fineness(view, self._grid, _MOST_DENSITY)
        gradual = seen and math.isfinite(self._fineness)
        highest = self._fineness + max(_RISE, _CATCH_UP * (top - self._top)) if gradual else top
        ready = self._ready(view, min(highest, top), top)
        self._resolved, self._top = self._resolved.replace(view=view), top
        self._fineness = -math.inf if ready is None else ready
        if ready is None:
            return 0.0
        placement = self._place(view, ready)
        return abs(placement.right) ** 2 * sum(placement.weights)

    def painter(self) -> Painter:
        """For the scene last advanced to, if that gave a density."""
        scene, placement = self._resolved, self._place(self._resolved.view, self._fineness)
        layers, level = self._pyramid.layers(placement, self._source_at), placement.lattice.level
        if self._automatic:  # Samples of different limits would show as a grid of black dots.
            sources = (self._source_at(level - up) for up in range(ANCESTORS + 1))
            limit = min(each.iterations or 1 for each in (scene, *(s.scene for s in sources)))
            scene = scene.replace(iterations=limit)
        density = self._density(scene.view, self._fineness)
        return painter(scene, self._grid, placement, layers, density)

    def _ready(self, view: View, highest: float, top: float) -> float | None:
        """The highest fineness whose samples are there, or nearly."""
        held = self._fineness
        while highest >= top - _LEVELS_BELOW - _STEP:
            # A finer layer is never waited for, unless nothing is held.
            patient = math.isinf(held) or highest < _step_above(held)
            gaps = self._pyramid.gaps(self._place(view, highest), self._source_at)
            tiles = sum(int(cover.chosen.sum()) for _, cover in gaps)
            if tiles * self._tile_s <= (_LONGEST_WAIT_S if patient else _BATCH_S):
                return highest
            highest = _step_above(highest) - _STEP - 2 * _HAIR
        return None

    def _note_speed(self) -> None:
        samples, spent_s = self._ahead.collect()
        if not samples:
            return
        weight = 1 - math.exp(-max(spent_s, samples * self.sample_s) / _MEMORY_S)
        self.sample_s += (spent_s / samples - self.sample_s) * weight

    @property
    def _tile_s(self) -> float:
        return self.sample_s * self._pyramid.side**2

    def _density(self, view: View, wanted: float) -> float:
        return float(4 ** (wanted - fineness(view, self._grid, 1)))

    def _place(self, view: View, wanted: float) -> LatticePlacement:
        return place(view, self._grid, self._density(view, wanted), self._bearing, view.stretch)

    def _source_at(self, level: int) -> LevelSource:
        if level not in self._sources:
            scene, limit = self._resolved.replace(view=View()).uncoloured(), self._limit
            spare = _SPARE_LIMIT if self._automatic and scene.formula.escapes else 1
            scene = scene.replace(iterations=min(spare * limit, MAX_ITERATIONS))
            self._sources[level] = LevelSource(scene, (), Precolouring.of(self._resolved))
        return self._sources[level]

    @property
    def _limit(self) -> int:
        return self._resolved.iterations or 1

    def _forget_sources(self, top: float) -> None:
        """Those of levels that are out of reach, or whose limits have fallen far behind.

        All go when a film's colours pass to another map.
        """
        self._sources = {
            level: source
            for level, source in self._sources.items()
            if abs(level - top) < _LEVELS_BELOW + ANCESTORS + 2
            and _SPARE_LIMIT * (source.scene.iterations or 1) >= self._limit
            and source.precolouring == Precolouring.of(self._resolved)
        }


def _step_above(held: float) -> float:
    """The least fineness that has a layer more."""
    return math.ceil(held / _STEP) * _STEP + _HAIR


def _shares(axes: tuple[complex, complex], grid: Grid, x: float, y: float) -> complex:
    """Where a screen position lies in the box round a view on its lattice, each way from 0 to 1."""
    right, up = axes
    point, aspect = x * right + y * up, grid.width / grid.height
    width = abs(right.real) * aspect + abs(up.real)
    height = abs(right.imag) * aspect + abs(up.imag)
    return complex(0.5 + point.real / width, 0.5 + point.imag / height)
