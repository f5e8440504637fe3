"""Rendering one shot's tiles, and learning how long that takes. Not for the GUI thread."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from functools import partial

from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import mixed, new_picture
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.export.reuse.painter import Painter
from qtbrot.gui.images import blank_image, enlarged, paste, to_image
from qtbrot.gui.work.sample_cache import CachedField
from qtbrot.gui.work.shot import RenderedTile, Shot
from qtbrot.scene.field import Field
from qtbrot.scene.grid import TILE_SIDE, Grid, Tile
from qtbrot.scene.scene import Scene

_DITHER_SIDE = 8  # Tiles are shaded apart, and their patterns must join up.
_BAND_PIXELS = 40_000  # The samples of larger ones fall out of the cache while being iterated.
_LEAST_TILE_S = 0.02  # Each tile costs the GUI thread time, so quick pictures get larger ones.


class TileRenderer:
    """Iterates only what a shot's cached field lacks. `deliver` is called on worker threads."""

    def __init__(self, engine: Engine, deliver: Callable[[RenderedTile], None]) -> None:
        self.focus = 0.0, 0.0
        """The screen position from which tiles spread."""
        self.pixel_s = math.inf
        """What a pixel of the last picture took."""
        self._engine, self.deliver = engine, deliver

    def seconds_for(self, cached: CachedField) -> float:
        """How long the rest of a field should take. Infinite if there is no telling."""
        missing = cached.missing_pixels
        return missing * self.pixel_s if missing else 0.0

    def at_once(
        self,
        shot: Shot,
        resolved: Scene,
        cached: CachedField,
        job: Job,
        shown_at: Grid | None = None,
    ) -> None:
        """Deliver it whole. Enlarging it here, once, spares the canvas that on every frame."""
        grid, shader = shot.grid, Shader(resolved)
        image, view = blank_image(grid)

        def shade(tile: Tile, field: Field) -> None:
            paste(shader.shade(field), view[tile.slices])

        self._fill(resolved, cached, _bands(grid), job, shade)
        whole = Tile(0, 0, grid.width, grid.height)
        self.deliver(
            RenderedTile(shot, whole, enlarged(image, shown_at or grid), resolved=resolved)
        )

    def painted(self, shot: Shot, paint: Painter, density: float, shown_at: Grid) -> RenderedTile:
        """What is painted from kept samples, so many to a pixel. It is not yet delivered."""
        grid = shot.grid
        (image, view), picture = blank_image(grid), new_picture(grid.width, grid.height)

        def fill(band: Tile) -> None:
            paint(band, picture)
            paste(picture[band.slices], view[band.slices])

        bands = grid.bands(math.ceil(grid.height / (2 * core_count())))
        tasks = {self._engine.submit(partial(fill, band)): band for band in bands}
        try:
            for task, band in reversed(tasks.items()):
                if task.cancel():  # It was still queued, perhaps behind samples for later.
                    fill(band)
        finally:
            for task in wait([task for task in tasks if not task.cancel()]).done:
                task.result()
        whole = Tile(0, 0, grid.width, grid.height)
        return RenderedTile(shot, whole, enlarged(image, shown_at), density)

    def as_it_is(self, shot: Shot, resolved: Scene, field: Field, shown_at: Grid) -> None:
        """Deliver a shot's finished field in one piece."""
        grid, image = shot.grid, to_image(Shader(resolved).shade(field))
        self.deliver(
            RenderedTile(shot, Tile(0, 0, grid.width, grid.height), enlarged(image, shown_at))
        )

    def mixed(
        self, shot: Shot, scenes: list[Scene], weights: Sequence[float], job: Job, shown_at: Grid
    ) -> None:
        """Deliver a dissolve of resolved scenes in one piece."""
        grid, started_s = shot.grid, time.perf_counter()
        pictures = [render_picture(self._engine, scene, grid, job) for scene in scenes]
        image = enlarged(to_image(mixed(pictures, weights)), shown_at)
        self.pixel_s = (time.perf_counter() - started_s) / pixels(grid) / grid.samples
        self.deliver(RenderedTile(shot, Tile(0, 0, grid.width, grid.height), image))

    def by_tiles(self, shot: Shot, resolved: Scene, cached: CachedField, job: Job) -> None:
        self._fill(resolved, cached, self._tiles(shot.grid), job, self._sender(shot, resolved))

    def in_the_background(self, shot: Shot, resolved: Scene, job: Job) -> None:
        """By tiles, keeping none, and a few at a time, so that other work need not queue."""
        send, tiles, cores = self._sender(shot, resolved), self._tiles(shot.grid), core_count()
        engine = self._engine.as_for(shot.scene)
        for first in range(0, len(tiles), cores):
            engine.run(resolved, shot.grid, job, send, tiles[first : first + cores])

    def _sender(self, shot: Shot, resolved: Scene) -> Callable[[Tile, Field], None]:
        shader = Shader(resolved)
        return lambda tile, field: self.deliver(
            RenderedTile(shot, tile, to_image(shader.shade(field)), resolved=resolved)
        )

    def _fill(
        self,
        scene: Scene,
        cached: CachedField,
        tiles: list[Tile],
        job: Job,
        done: Callable[[Tile, Field], None],
    ) -> None:
        """Call `done` for each tile once the cached field has all of it."""
        gaps = {tile: cached.gap(tile) for tile in tiles}
        owners = {gap: tile for tile, gap in gaps.items() if gap}

        def reuse(tile: Tile) -> None:
            if not job.cancelled:
                done(tile, cached.cut(tile))

        def keep(gap: Tile, field: Field) -> None:
            cached.paste(gap, field)
            tile = owners[gap]
            done(tile, field if tile == gap else cached.cut(tile))

        known = [self._engine.submit(partial(reuse, tile)) for tile in tiles if not gaps[tile]]
        for task in wait(known).done:  # Even after a failure, none may outlive the image.
            task.result()
        job.check()
        if owners:
            started_s = time.perf_counter()
            self._engine.as_for(cached.scene).run(scene, cached.grid, job, keep, list(owners))
            count = sum(map(pixels, owners))
            # The strip that a pan uncovers is no fair sample of the picture.
            if cached.grid.samples == 1 and count > pixels(cached.grid) / 2:
                self.pixel_s = cached.pixel_s = (time.perf_counter() - started_s) / count
        if math.isinf(self.pixel_s):  # After a jump back to a kept view.
            self.pixel_s = cached.pixel_s

    def _tiles(self, grid: Grid) -> list[Tile]:
        """Tiles from the focus outwards; smaller in a small picture, to keep every core busy."""
        focus = self.focus

        def distance(tile: Tile) -> float:
            middle = tile.left + tile.width / 2, tile.top + tile.height / 2
            return math.dist(grid.position(*middle), focus)

        if grid.height <= 2 * TILE_SIDE:
            return sorted(grid.tiles(TILE_SIDE // 2), key=distance)
        quick = grid.samples * TILE_SIDE**2 * self.pixel_s * core_count() < _LEAST_TILE_S
        return sorted(grid.tiles(None if quick else TILE_SIDE), key=distance)


def pixels(area: Grid | Tile) -> int:
    return area.width * area.height


def shrunk(grid: Grid, times: float) -> Grid:
    """A smaller grid that shows at least as much."""
    height = math.ceil(grid.height / times)
    return Grid(math.ceil(grid.width * height / grid.height), height)


def _bands(grid: Grid) -> list[Tile]:
    """Few tiles, since each costs time with the GIL, and whole rows, which need no copying."""
    share = min(grid.height / (2 * core_count()), _BAND_PIXELS / grid.width)
    return grid.bands(_DITHER_SIDE * math.ceil(share / _DITHER_SIDE))
