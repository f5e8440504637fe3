"""Computes the samples that a frame needs and does not already have.

A tile's samples depend only on its LevelSource and its place, never on which frames came
before. So a resumed export, or one spread over a cluster, has the very same frames.

See "Frame reuse" in docs/theory.md.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import NamedTuple

from qtbrot.colour.precolouring import Precolouring
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.tiles import Sink
from qtbrot.export.reuse.cover import Cover, cover_of
from qtbrot.export.reuse.lattice import Lattice, LatticePlacement
from qtbrot.export.reuse.subgrid_samples import SubgridSamples
from qtbrot.kernels.picture.frames import SUBGRIDS
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

ANCESTORS = 2
"""Subgrid 0 is pieced together from this many coarser levels. Its oldest sixteenth is computed
afresh, since samples from far back were not made as precisely or iterated as far."""

_LARGEST_JOINED = 65_536  # samples


class LevelSource(NamedTuple):
    """What to iterate (any view), and the views whose centres serve as references.

    With no anchors any kept reference serves, which is quicker but not repeatable. The
    `precolouring` is applied to each tile before that is kept.
    """

    scene: Scene
    anchors: tuple[View, ...]
    precolouring: Precolouring


class SubgridName(NamedTuple):
    """Identifies a subgrid's samples. It has a source for its own level and for each ancestor."""

    sources: tuple[LevelSource, ...]
    lattice: Lattice
    subgrid: int


class _Square(NamedTuple):
    """The engine sees a subgrid as squares of about two frames' height, each one picture."""

    scene: Scene
    grid: Grid
    options: RenderOptions
    sink: Sink
    tiles: list[Tile]


def tile_side(grid: Grid, density: float) -> int:
    """Small tiles waste less at the frame's edges, and large ones are quicker to compute."""
    samples_high = _samples_high(grid, density)
    return 32 if samples_high < 200 else 64 if samples_high < 800 else 128


def _samples_high(grid: Grid, density: float) -> float:
    return max(grid.height, grid.width // 2) * math.sqrt(density)


SourceAt = Callable[[int], LevelSource]
"""The source for a level."""


class Pyramid:
    """Keeps the samples that the last frame used, and those of so many levels `ahead` of it.

    Use it from one thread, outside the executor. What is done before `job` is cancelled stays.
    """

    def __init__(
        self, engine: Engine, grid: Grid, density: float, job: Job, ahead: int = 0
    ) -> None:
        # Tiles that are computed ahead are joined into runs, which makes small ones as quick.
        self.job, self.side = job, tile_side(grid, density / 16 if ahead else density)
        self._engine, self._grid, self._ahead = engine, grid, ahead
        self._tiles_in_square = max(1, round(2 * _samples_high(grid, density) / self.side))
        self._subgrid_samples: dict[SubgridName, SubgridSamples] = {}

    def subgrids(self, placement: LatticePlacement, source_at: SourceAt) -> list[SubgridSamples]:
        """A subgrid for each of a frame's weights."""
        lattice, cover = placement.lattice, cover_of(placement, self._grid, self.side)
        names = _names_for(placement, source_at)
        self._crop(lattice, cover)
        subgrid_samples = [self._samples(name, cover) for name in names]
        finer = (source_at(lattice.level + down) for down in range(self._ahead, 0, -1))
        sources = (*finer, *names[0].sources)
        self._subgrid_samples = {
            name: samples
            for name, samples in self._subgrid_samples.items()
            if name.lattice[1:] == lattice[1:]
            and 0 <= (up := lattice.level + self._ahead - name.lattice.level) < len(sources)
            and name.sources == sources[up : up + len(name.sources)]
        }
        return subgrid_samples

    def gaps(
        self, placement: LatticePlacement, source_at: SourceAt
    ) -> Iterator[tuple[SubgridName, Cover]]:
        """The tiles that `subgrids` would compute, rather than piece together, in each subgrid."""

        def gaps_in(names: list[SubgridName], cover: Cover) -> Iterator[tuple[SubgridName, Cover]]:
            for name in names:
                known = self._subgrid_samples.get(name)
                gaps = known.missing(cover) if known else cover
                if not gaps.chosen.any():
                    continue
                if len(name.sources) > 1:
                    yield from gaps_in(_parts_of(name), gaps.coarser())
                else:
                    yield name, gaps

        return gaps_in(_names_for(placement, source_at), cover_of(placement, self._grid, self.side))

    def start(self, name: SubgridName, gaps: Cover, job: Job) -> Iterator[tuple[Future[int], Tile]]:
        """Queue some of those tiles. Until one has ended it is still a gap."""
        for square in self._squares(name, gaps, self._spanning(name, gaps)):
            scene, grid, options, sink, tiles = square
            started = self._engine.start(scene, grid, options, job, sink, tiles)
            yield from zip(started, tiles, strict=True)

    def _crop(self, lattice: Lattice, cover: Cover) -> None:
        """A dive leaves behind most of what the coarser levels hold."""
        if self._ahead:  # Those may be prepared for a wider view, and are small.
            return
        for _ in range(ANCESTORS + 1):
            lattice, cover = lattice.coarser, cover.coarser()
            for name in [name for name in self._subgrid_samples if name.lattice == lattice]:
                self._subgrid_samples[name] = self._subgrid_samples[name].cropped(cover)

    def _spanning(self, name: SubgridName, cover: Cover) -> SubgridSamples:
        if known := self._subgrid_samples.get(name):
            samples = known.spanning(cover)
        else:
            limit = max(source.scene.iterations or 1 for source in name.sources)
            samples = SubgridSamples(cover, self.side, limit, name.sources[0].precolouring.holds)
        self._subgrid_samples[name] = samples
        return samples

    def _samples(self, name: SubgridName, cover: Cover) -> SubgridSamples:
        samples = self._spanning(name, cover)
        missing = samples.missing(cover)
        if missing.chosen.any():
            fill = self._piece_together if len(name.sources) > 1 else self._compute
            fill(name, missing, samples)
        return samples

    def _piece_together(self, name: SubgridName, missing: Cover, samples: SubgridSamples) -> None:
        half, runs, cover = self.side // 2, missing.runs(), missing.coarser()
        parents = [self._samples(part, cover) for part in _parts_of(name)]  # Any may be cancelled.
        for parent, shift in zip(parents, SUBGRIDS, strict=True):
            for column, row, length in runs:
                region = parent.region(column * half, row * half, length * half, half)
                samples.put(column, row, region, shift)

    def _compute(self, name: SubgridName, missing: Cover, samples: SubgridSamples) -> None:
        for scene, grid, options, sink, tiles in self._squares(name, missing, samples):
            self._engine.run(scene, grid, options, self.job, sink, tiles)

    def _squares(
        self, name: SubgridName, missing: Cover, samples: SubgridSamples
    ) -> Iterator[_Square]:
        across = self._tiles_in_square
        squares: dict[tuple[int, int], list[Tile]] = defaultdict(list)
        for column, row in missing.tiles():
            left, top = column % across * self.side, row % across * self.side
            squares[column - column % across, row - row % across].append(
                Tile(left, top, self.side, self.side)
            )
        for (column, row), tiles in squares.items():
            yield self._square(name, column, row, tiles, samples)

    def _square(
        self, name: SubgridName, column: int, row: int, tiles: list[Tile], samples: SubgridSamples
    ) -> _Square:
        side, width = self.side, self.side * self._tiles_in_square
        view, unshifted = (
            name.lattice.view(column * side, row * side, subgrid, width)
            for subgrid in (name.subgrid, 0)
        )

        scene, anchors, precolouring = name.sources[0]

        def keep(tile: Tile, field: Field) -> None:
            precolouring.apply(field)
            samples.put(column + tile.left // side, row + tile.top // side, field)

        options = RenderOptions.for_kept_samples((*anchors, unshifted) if anchors else ())
        tiles = tiles if anchors else _joined(tiles)
        return _Square(scene.replace(view=view), Grid(width, width), options, keep, tiles)


def _joined(tiles: list[Tile]) -> list[Tile]:
    """With neighbours as one, largest first. Each tile waits for the GIL several times."""
    largest = min(_LARGEST_JOINED, sum(map(_area, tiles)) // core_count())
    runs: list[Tile] = []
    for tile in tiles:
        last = runs[-1] if runs else tile
        touches = (last.left + last.width, last.top) == tile[:2] and _area(last) < largest
        runs.append(runs.pop()._replace(width=last.width + tile.width) if touches else tile)
    blocks: list[Tile] = []
    for run in sorted(runs, key=lambda run: (run.left, run.width, run.top)):
        last = blocks[-1] if blocks else run
        below = last._replace(top=last.top + last.height, height=run.height)
        touches = below == run and _area(last) + _area(run) <= largest
        blocks.append(blocks.pop()._replace(height=last.height + run.height) if touches else run)
    return sorted(blocks, key=_area, reverse=True)


def _area(tile: Tile) -> int:
    return tile.width * tile.height


def _names_for(placement: LatticePlacement, source_at: SourceAt) -> list[SubgridName]:
    sources = tuple(source_at(placement.lattice.level - up) for up in range(ANCESTORS + 1))
    return _subgrid_names(sources, placement.lattice, len(placement.weights))


def _parts_of(name: SubgridName) -> list[SubgridName]:
    return _subgrid_names(name.sources[1:], name.lattice.coarser, len(SUBGRIDS))


def _subgrid_names(
    sources: tuple[LevelSource, ...], lattice: Lattice, count: int
) -> list[SubgridName]:
    return [
        SubgridName(sources[:1] if subgrid else sources, lattice, subgrid)
        for subgrid in range(count)
    ]
