"""The passes that make the picture, from coarse to anti-aliased. Not for the GUI thread."""

import math
import time
from collections.abc import Callable
from functools import partial

from qtbrot.colour.levels import fit_levels
from qtbrot.engine import survey
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.gui.work.flight_pictures import FlightPictures
from qtbrot.gui.work.sample_cache import CachedField, SampleCache
from qtbrot.gui.work.shot import RenderedTile, Shortfall, Shot
from qtbrot.gui.work.surveyor import Surveyor, are_near
from qtbrot.gui.work.tile_renderer import TileRenderer, pixels, shrunk
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

_FRAME_S = 0.04
_BLINK_S = 0.3  # Over a sketch, a picture that takes no longer is not worth showing in parts.
_LONG_WAIT_S = 2
_SHRINKS = 1, 1.5, 2, 3, 4, 6, 8, 12, 16
_LEAST_DRAFT_SHRINK = 4  # A draft then adds at most a sixteenth to the cost of the picture.
_MARGIN = 1.3  # While zooming out, a sketch shows this much more, or it would come too small.
_SURROUND = 4  # How many times wider than the view the picture behind it is.
_IDLE_SAMPLES = 5
_IDLE_REFINEMENT_SAMPLES = 17, 65
_LONGEST_IDLE_REFINEMENT_S = 120
_MAX_KEPT_SAMPLES = 20_000_000  # At 8 bytes each.


class Passes:
    """Chooses which pictures to make, and keeps their samples. One job at a time may use it."""

    def __init__(
        self,
        engine: Engine,
        deliver: Callable[[RenderedTile], None],
        judge: Callable[[Shortfall], None] = lambda _: None,
        latest: Callable[[], Shot | None] = lambda: None,
    ) -> None:
        """`latest` gives the shot that is wanted by now, which may be later than a job's own."""
        self._judge = judge
        self.tile_renderer = TileRenderer(engine, deliver)
        self.moment: Moment | None = None
        """Set if the shot is a frame of a timeline."""
        self._surveyor, self._cache = Surveyor(engine), SampleCache()
        self.flight = FlightPictures(engine, self.tile_renderer, latest)
        self._last = Scene()

    def resolve(self, shot: Shot, job: Job) -> Scene:
        """The shot's scene with its automatic values filled in."""
        if self.moment:
            return self._surveyor.as_exported(
                takes(self.moment)[0].moment, self.moment.timeline, job
            )
        near = self._cache.nearest(shot)
        preview = partial(self._preview, shot, time.monotonic() + _BLINK_S)
        return self._surveyor.exact(shot.scene, job, near[0].limit if near else None, preview)

    def sketch(self, shot: Shot, job: Job) -> Scene:
        """Deliver one of a run of pictures, as sharp as can keep up. Returns it resolved."""
        (scene, grid, _), last, tile_renderer = shot, self._last, self.tile_renderer
        if scene.replace(iterations=scene.iterations or last.iterations).same_counts(last):
            # Only the colours are moving, so the samples will serve for every frame.
            resolved = self.resolve(shot, job)
            tile_renderer.at_once(shot, resolved, self._cache.get(shot, resolved.iterations), job)
            return resolved
        if not self.moment and self._surveyor.has_levels and (near := self._cache.nearest(shot)):
            resolved = self._surveyor.recall(scene, near[0].limit)
            cached = self._cache.get(shot, resolved.iterations, passing=True)
            if tile_renderer.seconds_for(cached) <= 2 * _FRAME_S:
                self._note(resolved)
                tile_renderer.at_once(shot, resolved, cached, job)
                return resolved
        resolved = self.resolve(shot, job) if self.moment else self._surveyor.steady(scene, job)
        self._note(resolved)
        if self.flight.sketch(shot, resolved, job):
            return resolved
        view = scene.view.zoomed(1 / _MARGIN) if scene.view.zoom < last.view.zoom else scene.view
        small = Shot(scene.replace(view=view), shrunk(grid, self._quick_shrink(grid)))
        tile_renderer.at_once(
            small, resolved.replace(view=view), CachedField(small, None), job, shown_at=grid
        )
        return resolved

    def draw(self, shot: Shot, resolved: Scene, job: Job, *, drafts: bool) -> None:
        """Deliver the picture at full size; if that is slow and `drafts`, smaller ones first."""
        self._draw(shot, resolved, job, drafts)
        self.flight.note_drawn(shot)

    def _draw(self, shot: Shot, resolved: Scene, job: Job, drafts: bool) -> None:
        self._note(resolved)
        cached = self._cache.get(shot, resolved.iterations)
        grid, tile_renderer = shot.grid, self.tile_renderer
        if tile_renderer.seconds_for(cached) <= (_FRAME_S if drafts else _BLINK_S):
            tile_renderer.at_once(shot, resolved, cached, job)
            self._judge_limit(shot, resolved, cached)
            return
        if drafts:
            shrink = max(self._quick_shrink(grid), _LEAST_DRAFT_SHRINK)
            small = shot._replace(grid=shrunk(grid, shrink))
            tile_renderer.at_once(small, resolved, draft := CachedField(small, None), job)
            if tile_renderer.seconds_for(cached) > _LONG_WAIT_S:
                self._judge_limit(shot, resolved, draft)
        slow = self._quick_shrink(grid) > 2 * _LEAST_DRAFT_SHRINK
        if slow and cached.missing_pixels > pixels(grid) / 2:
            middling = shot._replace(grid=shrunk(grid, _LEAST_DRAFT_SHRINK))
            tile_renderer.by_tiles(middling, resolved, CachedField(middling, None), job)
        tile_renderer.by_tiles(shot, resolved, cached, job)
        self._judge_limit(shot, resolved, cached)

    def refine(self, shot: Shot, job: Job) -> None:
        """Deliver the surroundings, ready for a pan or a zoom out, and then more samples."""
        resolved, (scene, grid, _) = self.resolve(shot, job), shot
        wide, limit = scene.view.zoomed(1 / _SURROUND), resolved.iterations
        # No other pass has this grid, so its samples cannot be taken for a view's own.
        surround = Shot(scene.replace(view=wide), shrunk(grid, 3).replace(samples=2))
        cached = self._cache.get(surround, limit)
        self.tile_renderer.at_once(surround, resolved.replace(view=wide), cached, job)
        samples = min(_IDLE_SAMPLES, _MAX_KEPT_SAMPLES // pixels(grid))
        if samples > 1:
            fine = Shot(scene, grid.replace(samples=samples))
            self.tile_renderer.by_tiles(fine, resolved, self._cache.get(fine, limit), job)

    def refine_when_idle(self, shot: Shot, job: Job) -> None:
        """Deliver ever more samples, too many to keep, while that does not take minutes."""
        resolved = self.resolve(shot, job)
        for samples in _IDLE_REFINEMENT_SAMPLES:
            if (
                samples * pixels(shot.grid) * self.tile_renderer.pixel_s
                > _LONGEST_IDLE_REFINEMENT_S
            ):
                return
            fine = shot._replace(grid=shot.grid.replace(samples=samples))
            self.tile_renderer.in_the_background(fine, resolved, job)

    def dissolve(self, shot: Shot, moment: Moment, samples: int, job: Job) -> Scene:
        """Deliver a mix of takes, and return the last resolved. With no samples, it is a sketch."""
        moments, weights = zip(*takes(moment), strict=True)
        scenes = [self._surveyor.as_exported(each, moment.timeline, job) for each in moments]
        grid = shot.grid.replace(samples=samples or 1)
        if not samples:
            grid = shrunk(grid, self._quick_shrink(grid))
        self.tile_renderer.mixed(shot._replace(grid=grid), scenes, weights, job, shot.grid)
        return scenes[-1]

    def _preview(self, shot: Shot, due_s: float, surveyed: Scene, field: Field) -> None:
        """Deliver what a slow survey has seen so far."""
        if time.monotonic() > due_s and (field.counts >= 0).any():
            colouring = surveyed.colouring.replace(
                levels=shot.scene.colouring.levels or fit_levels(field)
            )
            coarse, height = shot._replace(grid=survey.GRID), shot.grid.height
            shown_at = Grid(height * survey.GRID.width // survey.GRID.height, height)
            self.tile_renderer.as_it_is(
                coarse, surveyed.replace(colouring=colouring), field, shown_at
            )

    def _judge_limit(self, shot: Shot, resolved: Scene, cached: CachedField) -> None:
        limit = resolved.iterations or 1
        short = resolved.formula.escapes and survey.hides_detail(cached.counts, limit)
        self._judge(Shortfall(shot.scene, limit if short else None))

    def _note(self, resolved: Scene) -> None:
        """Forget the speed if it says nothing about the next scene."""
        last, self._last = self._last, resolved
        if (resolved.iterations or 0) > 4 * (last.iterations or 0) or not are_near(last, resolved):
            self.tile_renderer.pixel_s = math.inf

    def _quick_shrink(self, grid: Grid) -> float:
        full_s = self.tile_renderer.pixel_s * pixels(grid)
        return next((n for n in _SHRINKS if full_s <= _FRAME_S * n * n), _SHRINKS[-1])
