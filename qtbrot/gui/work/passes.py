"""Choosing which pictures to make of a request, from coarse to anti-aliased.

One place takes a millisecond and another a minute, so no fixed series of sizes suits them all.
Each pass therefore looks at which samples are cached and at how long the last picture took, and
makes the sharpest picture that will come in time. The Renderer decides which pass to run.
"""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial

from qtbrot.colour.layer_ranges import missing_ranges
from qtbrot.colour.levels import fit_levels
from qtbrot.engine import survey
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.gui.work.flight_pictures import FlightPictures
from qtbrot.gui.work.grid_sizes import pixel_count, shrunk
from qtbrot.gui.work.limit_check import limit_leaves_areas
from qtbrot.gui.work.picture_request import LimitCheck, PictureRequest, RenderedTile
from qtbrot.gui.work.render_state import RenderState
from qtbrot.gui.work.sample_cache import CachedField, SampleCache
from qtbrot.gui.work.shared_channels import bare, has_channels_for, on_both_sides
from qtbrot.gui.work.surveyor import Surveyor, are_near
from qtbrot.gui.work.tile_renderer import TileRenderer
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

_SKETCH_S = 0.04  # The time that a sketch or a draft should take: 25 pictures a second.
_FULL_SIZE_SKETCH_S = 2 * _SKETCH_S  # A pan may take longer, since it then stays sharp.
_SHORT_WAIT_S = 0.3  # Work that takes no longer is not worth showing in parts.
_LONG_WAIT_S = 2  # Before a longer wait, the user is told if the draft shows too low a limit.

_SHRINK_FACTORS = 1, 1.5, 2, 3, 4, 6, 8, 12, 16  # Of each side. Few, so that the size holds steady.
_MIN_DRAFT_SHRINK = 4  # Of each side. A draft then adds at most a sixteenth to the cost.
_ZOOM_OUT_WIDENING = 1.3  # Times the view. The view grows while its sketch is being made.
_MAX_LIMIT_GROWTH = 4  # Times the last iteration limit. Beyond it, the last timing is no guide.

_SURROUNDINGS_WIDENING = 4  # Times the view: enough for a quick pan or zoom out.
_SURROUNDINGS_SHRINK = 3  # Of each side. They are seen only until a better picture comes.
_SURROUNDINGS_SAMPLES = 2  # In a pixel. No other pass has 2, so the cache cannot confuse them.
_REFINED_SAMPLES = 5  # In a pixel. They are cached, so that recolouring stays anti-aliased.
_MAX_CACHED_SAMPLES = 20_000_000  # In one picture. At 8 bytes each, they take 160 MB.
_MAX_CACHED_VALUES = 160_000_000  # In one picture with many layers. They take 640 MB.
_IDLE_REFINED_SAMPLES = 17, 65  # In a pixel, for two pictures in turn. Too many to cache.
_LONGEST_IDLE_REFINEMENT_S = 120  # A slower picture is not worth keeping the processor busy.
_REFINED_DISSOLVE_SAMPLES = 4  # In a pixel, for each of the scenes that are mixed.


class Passes:
    """Makes the canvas's pictures, and caches their samples. One job thread at a time may call."""

    def __init__(
        self,
        engine: Engine,
        deliver: Callable[[RenderedTile], None],
        report_limit: Callable[[LimitCheck], None] = lambda _: None,
        latest_request: Callable[[], PictureRequest | None] = lambda: None,
    ) -> None:
        """`latest_request` gives what is wanted by now, which may be newer than a job's request."""
        self.tile_renderer = TileRenderer(engine, deliver)
        self.flight = FlightPictures(engine, self.tile_renderer, latest_request)
        self.moment: Moment | None = None
        """Set if the request is for a frame of a timeline."""
        self._report_limit = report_limit
        self._surveyor = Surveyor(engine)
        self._cache = SampleCache()
        self._last_resolved = Scene()

    def resolve(self, request: PictureRequest, job: Job) -> Scene:
        """The request's scene with its automatic values filled in."""
        if self.moment:
            heaviest = takes(self.moment)[0].moment
            return self._surveyor.resolve_as_exported(heaviest, self.moment.timeline, job)
        overlap = self._cache.nearest(request)
        cached_limit = overlap.field.limit if overlap else None
        show_survey = partial(self._show_survey, request, time.monotonic() + _SHORT_WAIT_S)
        return self._surveyor.resolve_still(request.scene, job, cached_limit, show_survey)

    def sketch(self, request: PictureRequest, job: Job) -> Scene:
        """Deliver one picture of a motion, in the sharpest way that keeps up.

        Returns the resolved scene.
        """
        if self._changes_only_colours(request.scene):
            return self._sketch_by_recolouring(request, job)
        if resolved := self._sketch_from_cache(request, job):
            return resolved
        zooming_out = request.scene.view.zoom < self._last_resolved.view.zoom
        if self.moment:
            resolved = self.resolve(request, job)
        else:
            resolved = self._surveyor.resolve_in_motion(request.scene, job)
        self._begin_scene(resolved)
        if not self.flight.sketch(request, resolved, job):
            self._sketch_on_small_grid(request, resolved, job, zooming_out=zooming_out)
        return resolved

    def draw(self, request: PictureRequest, resolved: Scene, job: Job, *, drafts: bool) -> None:
        """Deliver the picture at full size; if that is slow and `drafts`, a quick draft first."""
        self._begin_scene(resolved)
        cached = self._cache.get(request, resolved.iterations)
        # Without drafts, a sketch is on the screen, so the user can wait a little longer.
        unnoticed_wait_s = _SKETCH_S if drafts else _SHORT_WAIT_S
        if self.tile_renderer.seconds_to_complete(cached) <= unnoticed_wait_s:
            self.tile_renderer.render_whole(request, resolved, cached, job)
        else:
            if drafts:
                self._draw_quick_draft(request, resolved, cached, job)
            if self._needs_finer_draft(cached):
                draft = request._replace(grid=shrunk(request.grid, _MIN_DRAFT_SHRINK))
                self.tile_renderer.render_tiles(draft, resolved, CachedField(draft, None), job)
            self.tile_renderer.render_tiles(request, resolved, cached, job)
        self._check_limit(request, resolved, cached)
        self.flight.note_still_picture(request)

    def refine(self, request: PictureRequest, job: Job) -> None:
        """Deliver the surroundings, ready for a pan or a zoom out, and then more samples."""
        resolved = self.resolve(request, job)
        self._draw_surroundings(request, resolved, job)
        values_per_sample = 2 + request.scene.channels  # A count, its fraction, and the rest.
        affordable = min(_MAX_CACHED_SAMPLES, _MAX_CACHED_VALUES // values_per_sample)
        samples = min(_REFINED_SAMPLES, affordable // pixel_count(request.grid))
        if samples > 1:
            fine = PictureRequest(request.scene, request.grid.replace(samples=samples))
            cached = self._cache.get(fine, resolved.iterations)
            self.tile_renderer.render_tiles(fine, resolved, cached, job)

    def refine_when_idle(self, request: PictureRequest, job: Job) -> None:
        """Deliver ever more samples, too many to cache, while that does not take minutes."""
        resolved = self.resolve(request, job)
        for samples in _IDLE_REFINED_SAMPLES:
            expected_s = samples * pixel_count(request.grid) * self.tile_renderer.seconds_per_pixel
            if expected_s > _LONGEST_IDLE_REFINEMENT_S:
                return
            fine = request._replace(grid=request.grid.replace(samples=samples))
            self.tile_renderer.render_tiles_uncached(fine, resolved, job)

    def dissolve(
        self, request: PictureRequest, moment: Moment, state: RenderState, job: Job
    ) -> Iterator[Scene]:
        """Deliver the pictures that a state calls for, of a frame that mixes several scenes.

        Each is made as the caller iterates, and yields the last of its scenes, resolved. This
        stands in for all the other passes, whose caches hold one scene at a time.
        """
        deliver_mix = partial(self._deliver_mix, request, moment, job)
        if state in (RenderState.SKETCHING, RenderState.DRAWING):
            yield deliver_mix(shrunk(request.grid, self._shrink_to_keep_up(request.grid)))
        if state in (RenderState.DRAWING, RenderState.SHARPENING):
            yield deliver_mix(request.grid.replace(samples=1))
        if state is RenderState.REFINING:
            yield deliver_mix(request.grid.replace(samples=_REFINED_DISSOLVE_SAMPLES))

    def _changes_only_colours(self, scene: Scene) -> bool:
        last = self._last_resolved
        limited = scene.replace(iterations=scene.iterations or last.iterations)
        return bare(limited) == bare(last) and has_channels_for(on_both_sides(last), scene)

    def _sketch_by_recolouring(self, request: PictureRequest, job: Job) -> Scene:
        """At full size whatever that costs, since its samples will serve the whole motion."""
        resolved = self.resolve(request, job)
        cached = self._cache.get(request, resolved.iterations)
        self.tile_renderer.render_whole(request, resolved, cached, job)
        return resolved

    def _sketch_from_cache(self, request: PictureRequest, job: Job) -> Scene | None:
        """At full size, if the cache lacks only a little, as in a pan. Otherwise returns None."""
        if self.moment or not self._surveyor.has_levels:
            return None
        overlap = self._cache.nearest(request)
        if overlap is None:
            return None
        resolved = self._surveyor.resolve_without_survey(request.scene, overlap.field.limit)
        if missing_ranges(resolved):
            return None
        cached = self._cache.get(request, resolved.iterations, temporary=True)
        if self.tile_renderer.seconds_to_complete(cached) > _FULL_SIZE_SKETCH_S:
            return None
        self._begin_scene(resolved)
        self.tile_renderer.render_whole(request, resolved, cached, job)
        return resolved

    def _sketch_on_small_grid(
        self, request: PictureRequest, resolved: Scene, job: Job, *, zooming_out: bool
    ) -> None:
        """The last resort: iterate every sample afresh, and only as many as there is time for."""
        view, grid = request.scene.view, request.grid
        if zooming_out:
            view = view.zoomed(1 / _ZOOM_OUT_WIDENING)
        small_grid = shrunk(grid, self._shrink_to_keep_up(grid))
        small = PictureRequest(request.scene.replace(view=view), small_grid)
        self.tile_renderer.render_whole(
            small, resolved.replace(view=view), CachedField(small, None), job, enlarge_to=grid
        )

    def _draw_quick_draft(
        self, request: PictureRequest, resolved: Scene, full_size: CachedField, job: Job
    ) -> None:
        factor = max(self._shrink_to_keep_up(request.grid), _MIN_DRAFT_SHRINK)
        draft = request._replace(grid=shrunk(request.grid, factor))
        draft_field = CachedField(draft, None)
        self.tile_renderer.render_whole(draft, resolved, draft_field, job)
        if self.tile_renderer.seconds_to_complete(full_size) > _LONG_WAIT_S:
            self._check_limit(request, resolved, draft_field)

    def _needs_finer_draft(self, full_size: CachedField) -> bool:
        """Whether a quick picture is too coarse to look at for as long as the full one takes."""
        very_coarse = self._shrink_to_keep_up(full_size.grid) > 2 * _MIN_DRAFT_SHRINK
        return very_coarse and full_size.missing_pixels > pixel_count(full_size.grid) / 2

    def _draw_surroundings(self, request: PictureRequest, resolved: Scene, job: Job) -> None:
        view = request.scene.view.zoomed(1 / _SURROUNDINGS_WIDENING)
        grid = shrunk(request.grid, _SURROUNDINGS_SHRINK).replace(samples=_SURROUNDINGS_SAMPLES)
        wide = PictureRequest(request.scene.replace(view=view), grid)
        cached = self._cache.get(wide, resolved.iterations)
        self.tile_renderer.render_whole(wide, resolved.replace(view=view), cached, job)

    def _deliver_mix(self, request: PictureRequest, moment: Moment, job: Job, grid: Grid) -> Scene:
        moments, weights = zip(*takes(moment), strict=True)
        scenes = [
            self._surveyor.resolve_as_exported(each, moment.timeline, job) for each in moments
        ]
        self.tile_renderer.render_dissolve(
            request._replace(grid=grid), scenes, weights, job, enlarge_to=request.grid
        )
        return scenes[-1]

    def _show_survey(
        self, request: PictureRequest, not_before_s: float, surveyed: Scene, field: Field
    ) -> None:
        """Deliver what a slow survey has seen so far, unless that is all black."""
        if time.monotonic() <= not_before_s or not (field.counts >= 0).any():
            return
        levels = request.scene.colouring.levels or fit_levels(field)
        resolved = surveyed.replace(colouring=surveyed.colouring.replace(levels=levels))
        height = request.grid.height
        enlarge_to = Grid(height * survey.GRID.width // survey.GRID.height, height)
        coarse = request._replace(grid=survey.GRID)
        self.tile_renderer.deliver_field(coarse, resolved, field, enlarge_to)

    def _check_limit(self, request: PictureRequest, resolved: Scene, cached: CachedField) -> None:
        limit = resolved.iterations or 1
        too_low = resolved.formula.escapes and limit_leaves_areas(cached.counts, limit)
        self._report_limit(LimitCheck(request.scene, limit if too_low else None))

    def _begin_scene(self, resolved: Scene) -> None:
        """Record the scene about to be rendered. Forget the last timing if it is no guide to it."""
        last, self._last_resolved = self._last_resolved, resolved
        limit_jumped = (resolved.iterations or 0) > _MAX_LIMIT_GROWTH * (last.iterations or 0)
        if limit_jumped or not are_near(last, resolved):
            self.tile_renderer.seconds_per_pixel = math.inf

    def _shrink_to_keep_up(self, grid: Grid) -> float:
        """The least factor to shrink a grid by, for its picture to take no longer than a sketch."""
        full_size_s = self.tile_renderer.seconds_per_pixel * pixel_count(grid)
        for factor in _SHRINK_FACTORS:
            if full_size_s <= _SKETCH_S * factor * factor:
                return factor
        return _SHRINK_FACTORS[-1]
