"""The passes that make the picture, from coarse to anti-aliased. Not for the GUI thread."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.gui.images import to_image
from qtbrot.gui.model.player import Moment
from qtbrot.gui.work.patch import Patch, Shot
from qtbrot.gui.work.sheets import Sheet, Sheets
from qtbrot.gui.work.surveyor import Surveyor, are_near
from qtbrot.scene.field import Field
from qtbrot.scene.grid import TILE_SIDE, Grid, Tile
from qtbrot.scene.scene import Scene

_FRAME_S = 0.04
_SHRINKS = 1, 1.5, 2, 3, 4, 6, 8, 12, 16
_LEAST_DRAFT_SHRINK = 4  # A draft then adds at most a sixteenth to the cost of the picture.
_MARGIN = 1.3  # While zooming out, a sketch shows this much more, or it would come too small.
_SURROUND = 4  # How many times wider than the view the picture behind it is.
_DITHER_SIDE = 8  # Tiles are shaded apart, and their patterns must join up.
_IDLE_SAMPLES = 5
_LINGERING_SAMPLES = 17, 65
_LONGEST_LINGERING_S = 120
_MAX_KEPT_SAMPLES = 20_000_000  # At 8 bytes each.


class Passes:
    """Makes pictures, iterating only what no kept sheet holds.

    One job at a time may use it. `deliver` is called on worker threads.
    """

    def __init__(self, engine: Engine, pool: Executor, deliver: Callable[[Patch], None]) -> None:
        self.focus = 0.0, 0.0
        """The screen position from which tiles spread. Any thread may set it."""
        self.moment: Moment | None = None
        """Set if the shot is a frame of a timeline."""
        self._engine, self._pool, self._deliver = engine, pool, deliver
        self._surveyor, self._sheets = Surveyor(engine), Sheets()
        self._last = Scene()
        self._pixel_s = math.inf

    def resolve(self, shot: Shot, job: Job) -> Scene:
        """The shot's scene with its automatic values filled in."""
        if self.moment:
            return self._surveyor.as_exported(self.moment, job)
        return self._as_still(shot, job)

    def sketch(self, shot: Shot, job: Job) -> Scene:
        """Deliver one of a run of pictures, as sharp as can keep up. Returns it resolved."""
        (scene, grid), last = shot, self._last
        if scene.same_counts(last.replace(iterations=scene.iterations)):
            # Only the colours are moving, so the samples will serve for every frame.
            resolved = self._as_still(shot, job)
            self._at_once(shot, resolved, self._sheets.get(shot, resolved.iterations), job)
            return resolved
        if near := self._sheets.nearest(shot):
            resolved = self._surveyor.recall(scene, near[0].limit)
            sheet = self._sheets.get(shot, resolved.iterations, passing=True)
            if sheet.missing_pixels * self._pixel_s <= 2 * _FRAME_S:
                self._note(resolved)
                self._at_once(shot, resolved, sheet, job)
                return resolved
        resolved = self._surveyor.steady(scene, job)
        self._note(resolved)
        view = scene.view.zoomed(1 / _MARGIN) if scene.view.zoom < last.view.zoom else scene.view
        small = Shot(scene.replace(view=view), _shrunk(grid, self._quick_shrink(grid)))
        self._at_once(small, resolved.replace(view=view), Sheet(small, None), job)
        return resolved

    def draw(self, shot: Shot, resolved: Scene, job: Job, *, drafts: bool) -> None:
        """Deliver the picture at full size; if that is slow and `drafts`, smaller ones first."""
        self._note(resolved)
        sheet, grid = self._sheets.get(shot, resolved.iterations), shot.grid
        missing = sheet.missing_pixels
        if not missing or missing * self._pixel_s <= _FRAME_S:
            self._at_once(shot, resolved, sheet, job)
            return
        if drafts:
            small = shot._replace(
                grid=_shrunk(grid, max(self._quick_shrink(grid), _LEAST_DRAFT_SHRINK))
            )
            self._at_once(small, resolved, Sheet(small, None), job)
        if self._quick_shrink(grid) > 2 * _LEAST_DRAFT_SHRINK and missing > _pixels(grid) / 2:
            middling = shot._replace(grid=_shrunk(grid, _LEAST_DRAFT_SHRINK))
            self._by_tiles(middling, resolved, Sheet(middling, None), job)
        self._by_tiles(shot, resolved, sheet, job)

    def polish(self, shot: Shot, job: Job) -> None:
        """Deliver the surroundings, ready for a pan or a zoom out, and then more samples."""
        resolved, (scene, grid) = self.resolve(shot, job), shot
        wide, limit = scene.view.zoomed(1 / _SURROUND), resolved.iterations
        # No other pass has this grid, so its sheet cannot be taken for a view's own.
        surround = Shot(scene.replace(view=wide), _shrunk(grid, 3).replace(samples=2))
        self._at_once(surround, resolved.replace(view=wide), self._sheets.get(surround, limit), job)
        samples = min(_IDLE_SAMPLES, _MAX_KEPT_SAMPLES // _pixels(grid))
        if samples > 1:
            fine = Shot(scene, grid.replace(samples=samples))
            self._by_tiles(fine, resolved, self._sheets.get(fine, limit), job)

    def linger(self, shot: Shot, job: Job) -> None:
        """Deliver ever more samples, too many to keep, while that does not take minutes."""
        resolved = self.resolve(shot, job)
        shader = Shader(resolved)
        for samples in _LINGERING_SAMPLES:
            if samples * _pixels(shot.grid) * self._pixel_s > _LONGEST_LINGERING_S:
                return
            fine = shot._replace(grid=shot.grid.replace(samples=samples))

            def shade(tile: Tile, field: Field, fine: Shot = fine) -> None:
                self._deliver(Patch(fine, tile, to_image(shader.shade(field))))

            # A few at a time, or exports and thumbnails would queue behind them all.
            tiles, cores = self._tiles(fine.grid), core_count()
            for first in range(0, len(tiles), cores):
                self._engine.run(resolved, fine.grid, job, shade, tiles[first : first + cores])

    def _as_still(self, shot: Shot, job: Job) -> Scene:
        near = self._sheets.nearest(shot)
        return self._surveyor.exact(shot.scene, job, near[0].limit if near else None)

    def _note(self, resolved: Scene) -> None:
        """Forget the speed if it says nothing about the next scene."""
        last, self._last = self._last, resolved
        if (resolved.iterations or 0) > 4 * (last.iterations or 0) or not are_near(last, resolved):
            self._pixel_s = math.inf

    def _quick_shrink(self, grid: Grid) -> float:
        full_s = self._pixel_s * _pixels(grid)
        return next((n for n in _SHRINKS if full_s <= _FRAME_S * n * n), _SHRINKS[-1])

    def _at_once(self, shot: Shot, resolved: Scene, sheet: Sheet, job: Job) -> None:
        grid, shader = shot.grid, Shader(resolved)
        rgb = np.empty((grid.height, grid.width, 3), np.uint8)

        def shade(tile: Tile) -> None:
            rgb[tile.slices] = shader.shade(sheet.cut(tile))

        self._fill(resolved, sheet, _bands(grid), job, shade)
        self._deliver(Patch(shot, Tile(0, 0, grid.width, grid.height), to_image(rgb)))

    def _by_tiles(self, shot: Shot, resolved: Scene, sheet: Sheet, job: Job) -> None:
        shader = Shader(resolved)

        def shade(tile: Tile) -> None:
            self._deliver(Patch(shot, tile, to_image(shader.shade(sheet.cut(tile)))))

        self._fill(resolved, sheet, self._tiles(shot.grid), job, shade)

    def _fill(
        self, scene: Scene, sheet: Sheet, tiles: list[Tile], job: Job, done: Callable[[Tile], None]
    ) -> None:
        """Call `done` for each tile once the sheet has all of it."""
        gaps = {tile: sheet.gap(tile) for tile in tiles}
        owners = {gap: tile for tile, gap in gaps.items() if gap}

        def reuse(tile: Tile) -> None:
            if not job.cancelled:
                done(tile)

        def keep(gap: Tile, field: Field) -> None:
            sheet.paste(gap, field)
            done(owners[gap])

        list(self._pool.map(reuse, [tile for tile, gap in gaps.items() if not gap]))
        job.check()
        if owners:
            started_s = time.perf_counter()
            self._engine.run(scene, sheet.grid, job, keep, list(owners))
            pixels = sum(map(_pixels, owners))
            # The strip that a pan uncovers is no fair sample of the picture.
            if sheet.grid.samples == 1 and pixels > _pixels(sheet.grid) / 2:
                self._pixel_s = (time.perf_counter() - started_s) / pixels

    def _tiles(self, grid: Grid) -> list[Tile]:
        """Tiles from the focus outwards; smaller in a small picture, to keep every core busy."""
        focus = self.focus

        def distance(tile: Tile) -> float:
            middle = tile.left + tile.width / 2, tile.top + tile.height / 2
            return math.dist(grid.position(*middle), focus)

        side = TILE_SIDE if grid.height > 2 * TILE_SIDE else TILE_SIDE // 2
        return sorted(grid.tiles(side), key=distance)


def _pixels(area: Grid | Tile) -> int:
    return area.width * area.height


def _shrunk(grid: Grid, times: float) -> Grid:
    """A smaller grid that shows at least as much."""
    height = math.ceil(grid.height / times)
    return Grid(math.ceil(grid.width * height / grid.height), height)


def _bands(grid: Grid) -> list[Tile]:
    """Few tiles, since each costs time with the GIL, and whole rows, which need no copying."""
    share = grid.height / (2 * core_count())
    rows = min(_DITHER_SIDE * math.ceil(share / _DITHER_SIDE), TILE_SIDE)
    tops = range(0, grid.height, rows)
    return [Tile(0, top, grid.width, min(rows, grid.height - top)) for top in tops]
