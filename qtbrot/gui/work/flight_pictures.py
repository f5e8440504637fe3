"""The pictures of a moving camera, made from kept samples. Not for the GUI thread."""

import math
from collections.abc import Callable

from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.reuse.lattice import has_room, stretch_in_plane
from qtbrot.gui.work.kept_samples import KeptSamples
from qtbrot.gui.work.shot import RenderedTile, Shot
from qtbrot.gui.work.surveyor import are_near
from qtbrot.gui.work.tile_renderer import TileRenderer, pixels, shrunk
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_PIXELS_PER_CORE = 1_300_000  # Painting more would leave no time for new samples.
_SLOWEST_PICTURE_S = 4.0  # At a sample a pixel. Beyond this, too few would be kept to matter.
_MOST_SLOWING = 2  # in one picture, so that a stall is not taken for the place's cost
_SHARP = 0.6  # samples in a pixel
# While zooming out, a picture shows more than the view, since it must last until the next.
_STEPS_AHEAD, _LEAST_MARGIN = 2, 0.2  # The second is in doublings.


class FlightPictures:
    """One job at a time may use it."""

    def __init__(
        self, engine: Engine, tile_renderer: TileRenderer, latest: Callable[[], Shot | None]
    ) -> None:
        self._engine, self._tile_renderer, self._latest = engine, tile_renderer, latest
        self._kept: KeptSamples | None = None
        self._last: Shot | None = None
        self._shown: tuple[Scene, float] | None = None
        self._at_rest = False  # Whether that picture was drawn before the motion began.

    @property
    def strained(self) -> bool:
        """Whether one core is too little for the place."""
        return self._kept is not None and self._kept.strained

    def halt(self) -> None:
        """The motion is over, so stop computing ahead of it. Any thread may call."""
        if kept := self._kept:
            kept.halt()

    def note_drawn(self, shot: Shot) -> None:
        """A picture at rest is on the screen, with a sample in each pixel."""
        self._kept, self._last, self._shown = None, shot, (shot.scene, 1.0)
        self._at_rest = True

    def sketch(self, shot: Shot, resolved: Scene, job: Job) -> bool:
        """Deliver a picture, unless the last is still sharper. False if no samples can be kept."""
        (scene, canvas, _), last, tiles = shot, self._last, self._tile_renderer
        self._last = shot
        grid = shrunk(canvas, max(math.sqrt(pixels(canvas) / _most_pixels()), 1))
        affordable = tiles.pixel_s * pixels(grid) < _SLOWEST_PICTURE_S
        if not (last and _shares_samples(last, shot) and affordable and has_room(scene.view)):
            self.halt()
            self._kept = self._shown = None
            return False
        self._engine.compile("video", job)
        if not self._kept:
            self._kept = KeptSamples(self._engine, grid, scene, tiles.pixel_s)
        kept, aim = self._kept, _aim(last.scene.view, scene.view, grid)
        step = log2(scene.view.zoom) - log2(last.scene.view.zoom)
        try:
            if step > 0 and self._at_rest and (old := self._density_shown(shot)) > _SHARP:
                # Only what will be in sight when that picture has worn out is worth computing.
                later = scene.view.zoomed(math.sqrt(old / _SHARP), *aim)
                kept.work_ahead(resolved.replace(view=later), False, aim, job)
                kept.advance(later, seen=False)
                return True
            margin = 2 ** -min(max(-_STEPS_AHEAD * step, _LEAST_MARGIN), 1) if step < 0 else 1
            ahead = resolved.replace(view=_widened(scene.view, margin))
            kept.work_ahead(ahead, step < 0, aim, job)
            served, picture = self._next_picture(kept, shot, grid, margin)
        finally:
            tiles.pixel_s = min(kept.sample_s, _MOST_SLOWING * tiles.pixel_s)
        if picture:
            tiles.deliver(picture._replace(resolved=resolved))
            share = pixels(grid) / pixels(canvas)
            self._shown, self._at_rest = (picture.shot.scene, share * picture.density), False
        return served

    def _next_picture(
        self, kept: KeptSamples, shot: Shot, grid: Grid, margin: float
    ) -> tuple[bool, RenderedTile | None]:
        """Whether the screen is served, and by what unless the last picture will do."""
        if (latest := self._latest()) and _is_same_but_for_the_camera(latest, shot):
            shot = latest
        view, old = _widened(shot.scene.view, margin), self._density_shown(shot)
        density = kept.advance(view, seen=not (self._at_rest and old > _SHARP))
        on_screen = density * pixels(grid) / pixels(shot.grid)
        if on_screen < min(old, _SHARP) and (self._at_rest or not density):
            return True, None
        if not density:
            return False, None
        painted = Shot(shot.scene.replace(view=view), grid)
        return True, self._tile_renderer.painted(painted, kept.painter(), density, shot.grid)

    def _density_shown(self, shot: Shot) -> float:
        """That of the last picture, enlarged to a shot. It is 0 unless that can stand in for it."""
        if not self._shown or self._shown[0].replace(view=shot.scene.view) != shot.scene:
            return 0.0
        (shown, density), view = self._shown, shot.scene.view
        if not _covers(shown.view, view, shot.grid):
            return 0.0
        return float(density * 4 ** (log2(shown.view.zoom) - log2(view.zoom)))


def _widened(view: View, margin: float) -> View:
    return view if margin == 1 else view.zoomed(margin)


def _most_pixels() -> int:
    return _PIXELS_PER_CORE * max(core_count() - 1, 1)


def _shares_samples(last: Shot, new: Shot) -> bool:
    """Whether only the camera and the colours have changed, and by little."""

    def fractal(shot: Shot) -> tuple[object, ...]:
        unplaced = shot.scene.replace(view=View()).uncoloured()
        return unplaced, stretch_in_plane(shot.scene.view), shot.grid

    return fractal(last) == fractal(new) and are_near(last.scene, new.scene)


def _is_same_but_for_the_camera(first: Shot, second: Shot) -> bool:
    moved = first._replace(scene=first.scene.replace(view=second.scene.view))
    return moved == second and _shares_samples(first, second) and has_room(first.scene.view)


def _aim(before: View, after: View, grid: Grid) -> tuple[float, float]:
    """The screen position that a step kept still, or the nearest one in the picture."""
    (x, y), half = before.locate(after.centre), grid.width / grid.height / 2
    share = 1 - 2 ** (log2(before.zoom) - log2(after.zoom)) or 1e-9
    return min(max(x / share, -half), half), min(max(y / share, -0.5), 0.5)


def _covers(outer: View, inner: View, grid: Grid) -> bool:
    half = grid.width / grid.height / 2
    corners = (outer.locate(inner.point_at(x, y)) for x in (-half, half) for y in (-0.5, 0.5))
    return all(abs(x) <= half + 1e-9 and abs(y) <= 0.5 + 1e-9 for x, y in corners)
