"""Making the pixels of one of the canvas's pictures.

A quick picture looks best if it appears all at once, and a slow one if it appears as it is made.
Passes decides which pictures to make, and TileRenderer has a method for each way of making one:

| Method                  | Samples                       | Result                  |
|-------------------------|-------------------------------|-------------------------|
| `render_whole`          | Cached, and the rest iterated | Delivered whole         |
| `render_tiles`          | Cached, and the rest iterated | Delivered tile by tile  |
| `render_tiles_uncached` | All iterated, and none cached | Delivered tile by tile  |
| `render_dissolve`       | All iterated, for each scene  | Delivered whole         |
| `deliver_field`         | A finished field              | Delivered whole         |
| `paint_kept_samples`    | Those kept during a flight    | Returned, not delivered |

A request may have fewer pixels than the canvas. Its picture is then enlarged to the grid
`enlarge_to`, here and once, which spares the canvas doing that each time it paints.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from functools import partial

from PySide6.QtGui import QImage

from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import mixed, new_picture
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.tiles import Sink
from qtbrot.export.bands import bands_for_cores, fill_bands_now
from qtbrot.export.picture import render_picture
from qtbrot.export.reuse.painter import Painter
from qtbrot.gui.images import blank_image, enlarged, paste, to_image
from qtbrot.gui.work.grid_sizes import pixel_count
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.gui.work.sample_cache import CachedField
from qtbrot.scene.field import Field
from qtbrot.scene.grid import TILE_SIDE, Grid, Tile
from qtbrot.scene.scene import Scene

_DITHER_SIDE_PIXELS = 8  # Bands are shaded apart, and their dither patterns must join up.
_BAND_PIXELS = 40_000  # The samples of a larger band fall out of the processor's cache.
_MIN_TILE_S = 0.02  # Each tile costs the GUI thread time, so quick pictures get larger ones.


class TileRenderer:
    """Renders requests, and learns how long that takes. One job thread at a time may call.

    `deliver` is called on job and pool threads. Each method blocks until its picture is done.
    `resolved` is always the request's scene with its automatic limit and levels filled in.
    """

    def __init__(self, engine: Engine, deliver: Callable[[RenderedTile], None]) -> None:
        self.focus = 0.0, 0.0
        """The screen position from which tiles spread."""
        self.seconds_per_pixel = math.inf
        """The last picture's time for a pixel, at one sample a pixel. Infinity if unknown."""
        self.deliver = deliver
        self._engine = engine

    def seconds_to_complete(self, cached: CachedField) -> float:
        """How long the rest of a field should take. Infinite if there is no telling."""
        missing = cached.missing_pixels
        return missing * self.seconds_per_pixel if missing else 0.0

    def render_whole(
        self,
        request: PictureRequest,
        resolved: Scene,
        cached: CachedField,
        job: Job,
        enlarge_to: Grid | None = None,
    ) -> None:
        """Complete a cached field, and deliver its picture in one piece."""
        shader = Shader(resolved)
        image, image_pixels = blank_image(request.grid)

        def shade(band: Tile, field: Field) -> None:
            paste(shader.shade(field), image_pixels[band.slices])

        # Bands are whole rows, so their samples need no copying.
        bands = bands_for_cores(request.grid, _BAND_PIXELS, multiple=_DITHER_SIDE_PIXELS)
        self._complete(resolved, cached, bands, job, shade)
        self.deliver(
            _as_one_tile(request, image, enlarge_to or request.grid)._replace(resolved=resolved)
        )

    def render_tiles(
        self, request: PictureRequest, resolved: Scene, cached: CachedField, job: Job
    ) -> None:
        """Complete a cached field, and deliver each tile as soon as it is ready."""
        tiles = self._tiles_from_focus(request.grid)
        self._complete(resolved, cached, tiles, job, self._delivering_sink(request, resolved))

    def render_tiles_uncached(self, request: PictureRequest, resolved: Scene, job: Job) -> None:
        """Deliver tiles without caching their samples.

        Only one for each core is queued at a time, so that other work need not wait for them all.
        """
        tiles, cores = self._tiles_from_focus(request.grid), core_count()
        options, sink = (
            RenderOptions.for_still(request.scene),
            self._delivering_sink(request, resolved),
        )
        for first in range(0, len(tiles), cores):
            self._engine.run(
                resolved, request.grid, options, job, sink, tiles[first : first + cores]
            )

    def render_dissolve(
        self,
        request: PictureRequest,
        scenes: list[Scene],
        weights: Sequence[float],
        job: Job,
        enlarge_to: Grid,
    ) -> None:
        """Deliver a dissolve of resolved scenes in one piece."""
        grid, started_s = request.grid, time.perf_counter()
        pictures = [render_picture(self._engine, scene, grid, job) for scene in scenes]
        rendered = _as_one_tile(request, to_image(mixed(pictures, weights)), enlarge_to)
        self.seconds_per_pixel = (
            (time.perf_counter() - started_s) / pixel_count(grid) / grid.samples
        )
        self.deliver(rendered)

    def deliver_field(
        self, request: PictureRequest, resolved: Scene, field: Field, enlarge_to: Grid
    ) -> None:
        """Colour a request's finished field, and deliver it in one piece."""
        self.deliver(_as_one_tile(request, to_image(Shader(resolved).shade(field)), enlarge_to))

    def paint_kept_samples(
        self, request: PictureRequest, paint: Painter, density: float, enlarge_to: Grid
    ) -> RenderedTile:
        """A picture painted from kept samples, `density` to a pixel. The caller delivers it."""
        image, image_pixels = blank_image(request.grid)
        picture = new_picture(request.grid.width, request.grid.height)

        def fill(band: Tile) -> None:
            paint(band, picture)
            paste(picture[band.slices], image_pixels[band.slices])

        # The pool may hold samples for later pictures, and these bands must not queue behind them.
        fill_bands_now(self._engine, bands_for_cores(request.grid), fill)
        return _as_one_tile(request, image, enlarge_to)._replace(density=density)

    def _delivering_sink(self, request: PictureRequest, resolved: Scene) -> Sink:
        """A sink that colours each tile and delivers it."""
        shader = Shader(resolved)

        def deliver(tile: Tile, field: Field) -> None:
            self.deliver(
                RenderedTile(request, tile, to_image(shader.shade(field)), resolved=resolved)
            )

        return deliver

    def _complete(
        self, resolved: Scene, cached: CachedField, tiles: list[Tile], job: Job, sink: Sink
    ) -> None:
        """Hand each tile to `sink`: first those that are cached, then the others as they end."""
        gaps = {tile: cached.gap(tile) for tile in tiles}
        layout = resolved.channel_layout

        def hand_over(tile: Tile) -> None:
            sink(tile, cached.cut(tile, layout))

        self._hand_over_cached([tile for tile in tiles if not gaps[tile]], job, hand_over)
        tile_of_gap = {gap: tile for tile, gap in gaps.items() if gap}
        if tile_of_gap:
            self._iterate_gaps(resolved.iterations, cached, tile_of_gap, job, hand_over)
        # After a jump back to a cached view, its old timing serves.
        if math.isinf(self.seconds_per_pixel):
            self.seconds_per_pixel = cached.seconds_per_pixel

    def _hand_over_cached(
        self, tiles: list[Tile], job: Job, hand_over: Callable[[Tile], None]
    ) -> None:
        def unless_cancelled(tile: Tile) -> None:
            if not job.cancelled:
                hand_over(tile)

        tasks = [self._engine.submit(partial(unless_cancelled, tile)) for tile in tiles]
        for task in wait(tasks).done:  # All must end before an error frees their image.
            task.result()
        job.check()

    def _iterate_gaps(
        self,
        limit: int | None,
        cached: CachedField,
        tile_of_gap: dict[Tile, Tile],
        job: Job,
        hand_over: Callable[[Tile], None],
    ) -> None:
        """A gap is the part of a tile that the cached field lacks. All the tile is handed over."""

        def keep(gap: Tile, field: Field) -> None:
            cached.paste(gap, field)
            hand_over(tile_of_gap[gap])

        gaps, started_s = list(tile_of_gap), time.perf_counter()
        options = RenderOptions.for_still(cached.scene)
        self._engine.run(
            cached.scene.replace(iterations=limit), cached.grid, options, job, keep, gaps
        )
        iterated = sum(map(pixel_count, gaps))
        # The strip that a pan uncovers says little about the time for a whole picture.
        if cached.grid.samples == 1 and iterated > pixel_count(cached.grid) / 2:
            self.seconds_per_pixel = cached.seconds_per_pixel = (
                time.perf_counter() - started_s
            ) / iterated

    def _tiles_from_focus(self, grid: Grid) -> list[Tile]:
        """A picture's tiles, with those nearest to the focus first."""
        focus = self.focus  # Read once, in case it moves during the sort.

        def distance(tile: Tile) -> float:
            middle = tile.left + tile.width / 2, tile.top + tile.height / 2
            return math.dist(grid.position(*middle), focus)

        return sorted(grid.tiles(self._tile_side(grid)), key=distance)

    def _tile_side(self, grid: Grid) -> int | None:
        """In pixels, or None for the grid's own choice, which is larger in a large picture."""
        if grid.height <= 2 * TILE_SIDE:  # A small picture needs small tiles to use every core.
            return TILE_SIDE // 2
        tile_s = grid.samples * TILE_SIDE**2 * self.seconds_per_pixel * core_count()
        return None if tile_s < _MIN_TILE_S else TILE_SIDE


def _as_one_tile(request: PictureRequest, image: QImage, enlarge_to: Grid) -> RenderedTile:
    """All of a request's picture as one tile."""
    tile = Tile(0, 0, request.grid.width, request.grid.height)
    return RenderedTile(request, tile, enlarged(image, enlarge_to))
