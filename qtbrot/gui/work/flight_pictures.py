"""The pictures of a moving camera, painted from samples that are kept from one to the next.

Consecutive pictures of a zoom show nearly the same points, so iterating each afresh wastes most of
the work. KeptSamples holds samples on lattices in the plane, as a video export does. This module
decides when those can be used, which view to paint from them, and whether the result is better
than the picture that is already on the screen.
"""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.reuse.lattice import has_room, stretch_in_plane
from qtbrot.gui.work.grid_sizes import pixel_count, shrunk
from qtbrot.gui.work.kept_samples import KeptSamples, ZoomDirection
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.gui.work.surveyor import are_near
from qtbrot.gui.work.tile_renderer import TileRenderer
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_MAX_PIXELS_PER_CORE = 1_300_000  # Painting more would leave no time for new samples.
_SLOWEST_PICTURE_S = 4.0  # At a sample a pixel. Beyond this, too few would be kept to matter.
_MAX_SLOWDOWN = 2  # Times, in one picture, so that a stall is not taken for the place's cost.
_SHARP_DENSITY = 0.6  # Samples in a pixel. A picture with more still looks sharp in motion.

# While zooming out, a picture shows more than the view, since it must last until the next.
_MARGIN_STEPS = 2  # Steps of the zoom that the margin should last for.
_MIN_MARGIN_DOUBLINGS = 0.2  # So that it lasts even if the zoom speeds up.
_MAX_MARGIN_DOUBLINGS = 1  # With more, too few of the picture's pixels would be in sight.

_ROUNDING_HEIGHTS = 1e-9  # View heights. Corners that differ by less are the same.
_NEARLY_NO_SHRINKAGE = 1e-9  # A share of the view. It stands in for 0, to divide by.


class _OnScreen(NamedTuple):
    """The picture that was delivered last."""

    scene: Scene
    density: float
    """Samples in a pixel of the canvas, at the picture's own zoom."""


class _NoPicture(Enum):
    """Why none was painted."""

    SCREEN_IS_SHARPER = auto()
    SAMPLES_NOT_READY = auto()


class FlightPictures:
    """One job thread at a time may call, except where a method says otherwise."""

    def __init__(
        self,
        engine: Engine,
        tile_renderer: TileRenderer,
        latest_request: Callable[[], PictureRequest | None],
    ) -> None:
        self._engine = engine
        self._tile_renderer = tile_renderer
        self._latest_request = latest_request
        self._kept: KeptSamples | None = None
        self._last_request: PictureRequest | None = None
        self._on_screen: _OnScreen | None = None
        self._showing_still = False  # The picture on the screen dates from before the flight.

    @property
    def needs_every_core(self) -> bool:
        """Whether the place is too costly for a core to be left to the GUI thread."""
        return self._kept is not None and self._kept.needs_every_core

    def cancel_lookahead(self) -> None:
        """Stop computing samples for pictures to come. Any thread may call."""
        if kept := self._kept:
            kept.cancel_lookahead()

    def note_still_picture(self, request: PictureRequest) -> None:
        """Record that a full-size picture is on the screen. The next flight starts from it."""
        self._kept = None
        self._last_request = request
        self._on_screen = _OnScreen(request.scene, density=1.0)
        self._showing_still = True

    def sketch(self, request: PictureRequest, resolved: Scene, job: Job) -> bool:
        """Deliver a picture, unless the one on the screen is still sharper.

        Returns False if kept samples cannot serve, so that the caller must sketch in another way.
        """
        last, self._last_request = self._last_request, request
        grid = _grid_to_paint(request.grid)
        if last is None or not self._can_keep_samples(last, request, grid):
            self.cancel_lookahead()
            self._kept = self._on_screen = None
            return False
        self._engine.compile("video", job)
        tile_renderer = self._tile_renderer
        if not self._kept:
            seconds_per_sample = tile_renderer.seconds_per_pixel
            self._kept = KeptSamples(self._engine, grid, request.scene, seconds_per_sample)
        kept = self._kept
        try:
            picture = self._take_step(kept, last.scene.view, request, resolved, job)
        finally:
            slowest_believed = _MAX_SLOWDOWN * tile_renderer.seconds_per_pixel
            tile_renderer.seconds_per_pixel = min(kept.seconds_per_sample, slowest_believed)
        if isinstance(picture, _NoPicture):
            return picture is _NoPicture.SCREEN_IS_SHARPER
        tile_renderer.deliver(picture._replace(resolved=resolved))
        share_of_pixels = pixel_count(grid) / pixel_count(request.grid)
        self._on_screen = _OnScreen(picture.request.scene, share_of_pixels * picture.density)
        self._showing_still = False
        return True

    def _can_keep_samples(self, last: PictureRequest, new: PictureRequest, grid: Grid) -> bool:
        affordable = self._tile_renderer.seconds_per_pixel * pixel_count(grid) < _SLOWEST_PICTURE_S
        return affordable and _can_share_samples(last, new) and has_room(new.scene.view)

    def _take_step(
        self, kept: KeptSamples, last_view: View, request: PictureRequest, resolved: Scene, job: Job
    ) -> RenderedTile | _NoPicture:
        """Compute samples for about a picture's time, and then paint from those that are ready."""
        view = request.scene.view
        focus = _fixed_point(last_view, view, kept.grid)
        step_doublings = log2(view.zoom) - log2(last_view.zoom)
        zooming_into_still = step_doublings > 0 and self._showing_still
        if zooming_into_still and (density := self._density_on_screen(request)) > _SHARP_DENSITY:
            # The still picture will serve until it has been enlarged so far that it blurs. Only
            # what will be in sight by then is worth computing.
            later_view = view.zoomed(math.sqrt(density / _SHARP_DENSITY), *focus)
            kept.compute_ahead(resolved.replace(view=later_view), ZoomDirection.IN, focus, job)
            kept.move_to(later_view, fade_in=False)
            return _NoPicture.SCREEN_IS_SHARPER
        direction = ZoomDirection.OUT if step_doublings < 0 else ZoomDirection.IN
        widened = resolved.replace(view=_with_margin(view, step_doublings))
        kept.compute_ahead(widened, direction, focus, job)
        return self._paint(kept, self._newest_equivalent(request), step_doublings)

    def _newest_equivalent(self, request: PictureRequest) -> PictureRequest:
        """The camera has moved on while samples were computed, so paint where it is by now."""
        latest = self._latest_request()
        return latest if latest and _differs_only_in_camera(latest, request) else request

    def _paint(
        self, kept: KeptSamples, request: PictureRequest, step_doublings: float
    ) -> RenderedTile | _NoPicture:
        view = _with_margin(request.scene.view, step_doublings)
        old_density = self._density_on_screen(request)
        hidden_by_still = self._showing_still and old_density > _SHARP_DENSITY
        density = kept.move_to(view, fade_in=not hidden_by_still)
        new_density = density * pixel_count(kept.grid) / pixel_count(request.grid)
        would_blur = new_density < min(old_density, _SHARP_DENSITY)
        # Once the flight's own pictures show, each replaces the last, so that they soften evenly.
        if would_blur and (self._showing_still or not density):
            return _NoPicture.SCREEN_IS_SHARPER
        if not density:
            return _NoPicture.SAMPLES_NOT_READY
        painted = PictureRequest(request.scene.replace(view=view), kept.grid)
        return self._tile_renderer.paint_kept_samples(
            painted, kept.painter(), density, enlarge_to=request.grid
        )

    def _density_on_screen(self, request: PictureRequest) -> float:
        """That of the last picture, scaled to a request's view, or 0 if it cannot stand in."""
        if self._on_screen is None:
            return 0.0
        (scene, density), view = self._on_screen, request.scene.view
        if scene.replace(view=view) != request.scene or not _covers(scene.view, view, request.grid):
            return 0.0
        # Each doubling of the zoom spreads a sample over four times as many pixels.
        return float(density * 4 ** (log2(scene.view.zoom) - log2(view.zoom)))


def _grid_to_paint(canvas: Grid) -> Grid:
    """The canvas's grid, or a smaller one if there are too few cores to paint that."""
    max_pixels = _MAX_PIXELS_PER_CORE * max(core_count() - 1, 1)
    return shrunk(canvas, max(math.sqrt(pixel_count(canvas) / max_pixels), 1))


def _with_margin(view: View, step_doublings: float) -> View:
    """The view to paint: a wider one if the last step zoomed out."""
    if step_doublings >= 0:
        return view
    wanted = -_MARGIN_STEPS * step_doublings
    doublings = min(max(wanted, _MIN_MARGIN_DOUBLINGS), _MAX_MARGIN_DOUBLINGS)
    return view.zoomed(2**-doublings)


def _can_share_samples(last: PictureRequest, new: PictureRequest) -> bool:
    """Whether only the camera and the colours have changed, and the camera by little."""

    def what_decides_samples(request: PictureRequest) -> tuple[object, ...]:
        fractal = request.scene.replace(view=View()).uncoloured()
        return fractal, stretch_in_plane(request.scene.view), request.grid

    same_fractal = what_decides_samples(last) == what_decides_samples(new)
    return same_fractal and are_near(last.scene, new.scene)


def _differs_only_in_camera(first: PictureRequest, second: PictureRequest) -> bool:
    """Whether `first` can be painted from the samples of `second`, in the same colours."""
    moved = first._replace(scene=first.scene.replace(view=second.scene.view))
    return moved == second and _can_share_samples(first, second) and has_room(first.scene.view)


def _fixed_point(before: View, after: View, grid: Grid) -> tuple[float, float]:
    """The screen position that a step kept still, or the nearest one within the picture."""
    # A zoom moves the centre towards that position, by the share by which the view shrinks.
    x, y = before.locate(after.centre)
    shrinkage = 1 - 2 ** (log2(before.zoom) - log2(after.zoom)) or _NEARLY_NO_SHRINKAGE
    half_width = grid.width / grid.height / 2
    return min(max(x / shrinkage, -half_width), half_width), min(max(y / shrinkage, -0.5), 0.5)


def _covers(outer: View, inner: View, grid: Grid) -> bool:
    """Whether all four corners of `inner` lie within `outer`."""
    half_width = grid.width / grid.height / 2
    corners = (inner.point_at(x, y) for x in (-half_width, half_width) for y in (-0.5, 0.5))
    return all(
        abs(x) <= half_width + _ROUNDING_HEIGHTS and abs(y) <= 0.5 + _ROUNDING_HEIGHTS
        for x, y in map(outer.locate, corners)
    )
