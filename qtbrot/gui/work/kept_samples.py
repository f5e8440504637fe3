"""Samples kept from one picture of a flight to the next, as a video export keeps them.

The samples lie on the lattices of `export/reuse/lattice.py`, each level twice as fine as the one
before. An export waits for every sample that a frame needs, but the window cannot. So each picture
uses the finest subgrids that are ready, and a costly place softens by degrees instead of stalling.

*Fineness* is a lattice's level as a real number: it rises by 1 for each doubling of the zoom, and
further subgrids of samples begin to fade in each time that it passes a multiple of a half. A view
has an *ideal* fineness, at which it is sharp. The *painted* fineness follows that from below, as
far as the subgrids are ready.
"""

import math
import time
from enum import Enum, auto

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

_IDEAL_DENSITY = 0.9  # Samples in a pixel as a new subgrid begins to fade in. Enough for motion.

# These are differences of fineness, in levels.
_SUBGRID_STEP = 0.5  # From one fade-in to the next.
_EPSILON = 1e-6  # To land on a chosen side of the start of a fade-in, despite rounding.
_MAX_LEVELS_BELOW_IDEAL = 3  # Any coarser, whole tiles would lie mostly outside the picture.
_MAX_LEVELS_AHEAD = 2  # Above the painted level. Finer subgrids could not be painted soon.
_RISE_PER_PICTURE = 0.14  # So that a subgrid takes at least two pictures to fade in.
_MAX_LAG = 0.15  # Further below the ideal, fewer pictures are made, to leave time for samples.
_SOURCE_RANGE = _MAX_LEVELS_BELOW_IDEAL + ANCESTORS + 2  # No picture uses a level further off.

_CATCH_UP_FACTOR = 1.5  # Times the ideal's rise, which a quick zoom needs in order to catch up.
_ZOOM_OUT_WIDENING = 1.25  # Times the view: how far ahead a zoom out is prepared for.
_LIMIT_HEADROOM = 2  # Times an automatic limit, since samples outlive the survey that chose it.

_COMPUTE_S = 0.026  # Spent on samples before each picture.
_COMPUTE_WHEN_LAGGING_S = 0.06  # The same, while the painted fineness lags.
_PAINTING_S = 0.07  # A picture's painting and the wait for the next. Queued tiles must outlast it.
_CHEAP_PICTURE_S = 0.1  # At a sample a pixel. A place this quick can spare the GUI thread a core.
_MAX_WAIT_FOR_FINER_S = 0.015  # For missing tiles of a subgrid that the picture can do without.
_MAX_WAIT_FOR_NEEDED_S = 0.08  # For missing tiles without which the picture would get coarser.
_SPEED_AVERAGING_S = 0.15  # Of computing. Tiles differ too much for one to give the speed.


class ZoomDirection(Enum):
    IN = auto()
    """Also for a pan or a turn."""
    OUT = auto()


class KeptSamples:
    """The samples of one fractal, for pictures on one grid.

    For each picture, call `compute_ahead`, `move_to` and then `painter`. One job thread at a time
    may call, except where a method says otherwise.
    """

    def __init__(self, engine: Engine, grid: Grid, first: Scene, seconds_per_sample: float) -> None:
        """`first` is the scene that the flight begins with, as the user gave it."""
        self.grid = grid
        self.seconds_per_sample = seconds_per_sample
        """A running average, which starts from the caller's estimate."""
        self._limit_is_automatic = not first.iterations
        self._bearing = Bearing.of(first.view)
        self._pyramid = Pyramid(engine, grid, _IDEAL_DENSITY, Job(), ahead=1)
        self._lookahead = Lookahead(self._pyramid)
        self._resolved = Scene()
        self._sources: dict[int, LevelSource] = {}  # What is iterated at each level.
        # Those of the last picture. Minus infinity means that there was none.
        self._painted_fineness = -math.inf
        self._ideal_fineness = -math.inf

    @property
    def needs_every_core(self) -> bool:
        picture_s = self.seconds_per_sample * self.grid.width * self.grid.height
        return self._is_lagging or picture_s > _CHEAP_PICTURE_S

    def compute_ahead(
        self, resolved: Scene, direction: ZoomDirection, focus: tuple[float, float], job: Job
    ) -> None:
        """Queue the samples that the next pictures will need, and wait a picture's time for them.

        Tiles near the screen position `focus` come first, since the edges may be out of sight
        before their turn. The queue runs on after this returns, since painting alone would leave
        the cores half idle.
        """
        self._resolved = resolved
        self._pyramid.job = job
        ideal = fineness(resolved.view, self.grid, _IDEAL_DENSITY)
        started_s = time.monotonic()
        self._drop_stale_sources(ideal)
        self._update_speed()
        compute_s = _COMPUTE_WHEN_LAGGING_S if self._is_lagging else _COMPUTE_S
        max_tiles = math.ceil((compute_s + _PAINTING_S) / self._seconds_per_tile) + core_count()
        for view, needed in self._coming_needs(resolved.view, ideal, direction, focus):
            axes = self._bearing.on_lattice(view.replace(stretch=1.0))
            focus_in_box = _position_in_bounding_box(axes, self.grid, *focus)
            placement = self._placement(view, needed)
            self._lookahead.queue(placement, self._source_at, focus_in_box, max_tiles)
        self._lookahead.wait_until(started_s + compute_s)

    def cancel_lookahead(self) -> None:
        """Drop the samples that are queued. Any thread may call."""
        self._lookahead.cancel()

    def move_to(self, view: View, *, fade_in: bool) -> float:
        """Choose the fineness to paint a view at. Returns its density, or 0 if nothing is ready.

        With `fade_in` it rises only a little for each picture, so that detail does not jump.
        """
        ideal = highest = fineness(view, self.grid, _IDEAL_DENSITY)
        if fade_in and math.isfinite(self._painted_fineness):
            max_rise = max(_RISE_PER_PICTURE, _CATCH_UP_FACTOR * (ideal - self._ideal_fineness))
            highest = min(self._painted_fineness + max_rise, ideal)
        ready = self._highest_ready_fineness(view, highest, ideal)
        self._resolved = self._resolved.replace(view=view)
        self._ideal_fineness = ideal
        if ready is None:
            self._painted_fineness = -math.inf
            return 0.0
        self._painted_fineness = ready
        placement = self._placement(view, ready)
        lattice_cells_per_pixel = abs(placement.right) ** 2
        return lattice_cells_per_pixel * sum(placement.weights)

    def painter(self) -> Painter:
        """For the view of the last `move_to`, which must have returned a density above 0."""
        scene = self._resolved
        placement = self._placement(scene.view, self._painted_fineness)
        subgrids = self._pyramid.subgrids(placement, self._source_at)
        if self._limit_is_automatic:
            # Samples of different limits would show as a grid of black dots, so all use the least.
            level = placement.lattice.level
            in_use = [self._source_at(level - coarser).scene for coarser in range(ANCESTORS + 1)]
            scene = scene.replace(iterations=min(map(_limit_of, (scene, *in_use))))
        density = self._density_at(scene.view, self._painted_fineness)
        return painter(scene, self.grid, placement, subgrids, density)

    @property
    def _is_lagging(self) -> bool:
        """Whether the last picture had markedly fewer samples than it should, or there was none."""
        return self._painted_fineness <= self._ideal_fineness - _MAX_LAG

    @property
    def _seconds_per_tile(self) -> float:
        return self.seconds_per_sample * self._pyramid.side**2

    def _coming_needs(
        self, view: View, ideal: float, direction: ZoomDirection, focus: tuple[float, float]
    ) -> list[tuple[View, float]]:
        """Each view and fineness whose samples should be computed, the most urgent first."""
        # Until something has been painted, the coarsest that is of any use comes first.
        present = max(min(self._painted_fineness, ideal), ideal - _MAX_LEVELS_BELOW_IDEAL)
        needs = []
        if direction is ZoomDirection.OUT:
            needs.append((view.zoomed(1 / _ZOOM_OUT_WIDENING), present))
            finest_useful = ideal
        else:
            finest_useful = ideal + 2 * _SUBGRID_STEP
        end = min(finest_useful, math.floor(present) + _MAX_LEVELS_AHEAD)
        finer = _next_subgrid_fineness(present)
        while finer < end:
            # A subgrid that is not yet due is needed only for the smaller view in which it will be.
            view_when_due = view.zoomed(2 ** (finer - ideal), *focus) if finer > ideal else view
            needs.append((view_when_due, finer))
            finer = _next_subgrid_fineness(finer)
        return needs

    def _highest_ready_fineness(self, view: View, highest: float, ideal: float) -> float | None:
        """Step down from `highest`, a subgrid at a time, until few enough samples are missing."""
        candidate = highest
        while candidate >= ideal - _MAX_LEVELS_BELOW_IDEAL - _SUBGRID_STEP:
            gaps = self._pyramid.gaps(self._placement(view, candidate), self._source_at)
            missing_tiles = sum(int(cover.chosen.sum()) for _, cover in gaps)
            if missing_tiles * self._seconds_per_tile <= self._max_wait_s(candidate):
                return candidate
            # Go to just below the fineness at which its finest subgrid begins to fade in.
            candidate = _next_subgrid_fineness(candidate) - _SUBGRID_STEP - 2 * _EPSILON
        return None

    def _max_wait_s(self, candidate: float) -> float:
        """A subgrid that the last picture did without is hardly worth waiting for."""
        painted = self._painted_fineness
        adds_a_subgrid = math.isfinite(painted) and candidate >= _next_subgrid_fineness(painted)
        return _MAX_WAIT_FOR_FINER_S if adds_a_subgrid else _MAX_WAIT_FOR_NEEDED_S

    def _update_speed(self) -> None:
        """Average in the tiles that have ended, with more weight the more work they were."""
        samples, spent_s = self._lookahead.collect_finished()
        if not samples:
            return
        expected_s = samples * self.seconds_per_sample
        weight = 1 - math.exp(-max(spent_s, expected_s) / _SPEED_AVERAGING_S)
        self.seconds_per_sample += (spent_s / samples - self.seconds_per_sample) * weight

    def _density_at(self, view: View, wanted_fineness: float) -> float:
        """Each level has four times the samples of the one before."""
        return float(4 ** (wanted_fineness - fineness(view, self.grid, 1)))

    def _placement(self, view: View, wanted_fineness: float) -> LatticePlacement:
        density = self._density_at(view, wanted_fineness)
        return place(view, self.grid, density, self._bearing, view.stretch)

    def _source_at(self, level: int) -> LevelSource:
        """What a level's samples are iterated for. It is fixed at first use, so that they last."""
        if level not in self._sources:
            scene = self._resolved.replace(view=View()).uncoloured()
            limit = _limit_of(self._resolved)
            if self._limit_is_automatic and scene.formula.escapes:
                limit *= _LIMIT_HEADROOM
            scene = scene.replace(iterations=min(limit, MAX_ITERATIONS))
            self._sources[level] = LevelSource(scene, (), Precolouring.of(self._resolved))
        return self._sources[level]

    def _drop_stale_sources(self, ideal: float) -> None:
        """A level whose source is dropped is computed afresh if it is needed again."""
        self._sources = {
            level: source
            for level, source in self._sources.items()
            if abs(level - ideal) < _SOURCE_RANGE
            and self._has_enough_iterations(source)
            and self._has_present_colours(source)
        }

    def _has_enough_iterations(self, source: LevelSource) -> bool:
        """An automatic limit rises with the zoom, and samples far below it would show as black."""
        return _LIMIT_HEADROOM * _limit_of(source.scene) >= _limit_of(self._resolved)

    def _has_present_colours(self, source: LevelSource) -> bool:
        """Samples are kept partly coloured, so they are useless once a film changes colour map."""
        return source.precolouring == Precolouring.of(self._resolved)


def _limit_of(resolved: Scene) -> int:
    return resolved.iterations or 1


def _next_subgrid_fineness(present: float) -> float:
    """The least fineness that has a subgrid more."""
    return math.ceil(present / _SUBGRID_STEP) * _SUBGRID_STEP + _EPSILON


def _position_in_bounding_box(
    axes: tuple[complex, complex], grid: Grid, x: float, y: float
) -> complex:
    """Where a screen position lies in the box round a view on its lattice, each way from 0 to 1.

    `axes` are the view's right and up, as vectors on the lattice.
    """
    right, up = axes
    point, aspect = x * right + y * up, grid.width / grid.height
    width = abs(right.real) * aspect + abs(up.real)
    height = abs(right.imag) * aspect + abs(up.imag)
    return complex(0.5 + point.real / width, 0.5 + point.imag / height)
