"""The passes that make the picture, from coarse to anti-aliased. Not for the GUI thread."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.gui.images import to_image
from qtbrot.gui.work.patch import Patch, Shot
from qtbrot.scene.field import Field
from qtbrot.scene.grid import TILE_SIDE, Grid, Tile
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_FIRST_PICTURE_S = 0.04
_SHRINKS = 1, 2, 4, 8, 16
_SURROUND = 4  # How many times wider than the view the picture behind it is.
_IDLE_SAMPLES = 5
_MAX_KEPT_SAMPLES = 20_000_000  # At 8 bytes each.


class Passes:
    """Makes pictures and keeps the last place's fields, so that no tile is iterated twice.

    One job at a time may use it. `deliver` is called on worker threads.
    """

    def __init__(self, engine: Engine, pool: Executor, deliver: Callable[[Patch], None]) -> None:
        self._engine, self._pool, self._deliver = engine, pool, deliver
        self._place: Shot | None = None
        self._surveyed = Scene()
        self._fields: dict[Grid, dict[Tile, Field]] = {}
        self._pixel_s = math.inf

    def resolve(self, shot: Shot, job: Job) -> Scene:
        """The shot's scene with its automatic values filled in. Only a new place is surveyed."""
        scene, colouring, last = shot.scene, shot.scene.colouring, self._place
        if not (last and last.scene.same_counts(scene) and last.grid == shot.grid):
            unlocked = scene.replace(colouring=colouring.replace(levels=None))
            surveyed = self._engine.resolve(unlocked, job)
            if not _costs_about_the_same(self._surveyed, surveyed):
                self._pixel_s = math.inf
            self._place, self._surveyed, self._fields = shot, surveyed, {}
        levels = colouring.levels or self._surveyed.colouring.levels
        return self._surveyed.replace(colouring=colouring.replace(levels=levels))

    def draw(self, shot: Shot, job: Job) -> None:
        """Deliver one quick picture whole, then sharper ones tile by tile up to the full size."""
        resolved = self.resolve(shot, job)
        first, *rest = self._ladder(shot.grid)
        self._at_once(shot._replace(grid=first), resolved, job)
        for grid in rest:
            self._by_tiles(shot._replace(grid=grid), resolved, job)

    def polish(self, shot: Shot, job: Job) -> None:
        """Deliver the surroundings, ready for a pan or a zoom out, and then more samples."""
        resolved, (scene, grid) = self.resolve(shot, job), shot
        wide = scene.view.zoomed(1 / _SURROUND)
        # No other pass has this grid, so its fields cannot be taken for the view's own.
        surround = Shot(scene.replace(view=wide), _shrunk(grid, 3).replace(samples=2))
        self._at_once(surround, resolved.replace(view=wide), job)
        samples = min(_IDLE_SAMPLES, _MAX_KEPT_SAMPLES // (grid.width * grid.height))
        if samples > 1:
            self._by_tiles(Shot(scene, grid.replace(samples=samples)), resolved, job)

    def _ladder(self, grid: Grid) -> list[Grid]:
        """Sizes to render in turn, starting at the largest that is already known or quick."""
        full_s = self._pixel_s * grid.width * grid.height
        known = (n for n in _SHRINKS if self._has_all(_shrunk(grid, n)))
        quick = (n for n in _SHRINKS if full_s <= _FIRST_PICTURE_S * n * n)
        first = next(known, None) or next(quick, _SHRINKS[-1])
        return [_shrunk(grid, n) for n in sorted({first, max(first // 4, 1), 1}, reverse=True)]

    def _has_all(self, grid: Grid) -> bool:
        return grid in self._fields and len(self._fields[grid]) == len(_tiles(grid))

    def _at_once(self, shot: Shot, resolved: Scene, job: Job) -> None:
        grid, shader = shot.grid, Shader(resolved)
        rgb = np.empty((grid.height, grid.width, 3), np.uint8)

        def shade(tile: Tile, field: Field) -> None:
            rgb[tile.slices] = shader.shade(field)

        self._each_field(resolved, grid, job, shade)
        self._deliver(Patch(shot, Tile(0, 0, grid.width, grid.height), to_image(rgb)))

    def _by_tiles(self, shot: Shot, resolved: Scene, job: Job) -> None:
        shader = Shader(resolved)

        def shade(tile: Tile, field: Field) -> None:
            self._deliver(Patch(shot, tile, to_image(shader.shade(field))))

        self._each_field(resolved, shot.grid, job, shade)

    def _each_field(
        self, resolved: Scene, grid: Grid, job: Job, sink: Callable[[Tile, Field], None]
    ) -> None:
        """Pass every tile's field to `sink`, iterating only those that are not kept."""
        kept = self._fields.setdefault(grid, {})
        missing = [tile for tile in _tiles(grid) if tile not in kept]

        def reuse(tile: Tile) -> None:
            if not job.cancelled:
                sink(tile, kept[tile])

        def keep(tile: Tile, field: Field) -> None:
            kept[tile] = field
            sink(tile, field)

        list(self._pool.map(reuse, list(kept)))
        job.check()
        if missing:
            started_s = time.perf_counter()
            self._engine.run(resolved, grid, job, keep, missing)
            if grid.samples == 1:
                pixels = sum(tile.width * tile.height for tile in missing)
                self._pixel_s = (time.perf_counter() - started_s) / pixels


def _costs_about_the_same(last: Scene, new: Scene) -> bool:
    """Whether one resolved scene is so near another that its speed says how coarse to start."""
    return (
        new.formula == last.formula
        and (new.iterations or 0) <= 4 * (last.iterations or 0)
        and abs(log2(new.view.zoom) - log2(last.view.zoom)) <= 3
        and all(abs(part) < 2 for part in last.view.locate(new.view.centre))
    )


def _shrunk(grid: Grid, times: int) -> Grid:
    """A smaller grid that shows at least as much."""
    height = math.ceil(grid.height / times)
    return Grid(math.ceil(grid.width * height / grid.height), height)


def _tiles(grid: Grid) -> list[Tile]:
    """Tiles from the middle outwards; smaller in a small picture, to keep every core busy."""

    def distance(tile: Tile) -> float:
        return math.hypot(*grid.position(tile.left + tile.width / 2, tile.top + tile.height / 2))

    side = TILE_SIDE if grid.height > 2 * TILE_SIDE else TILE_SIDE // 2
    return sorted(grid.tiles(side), key=distance)
