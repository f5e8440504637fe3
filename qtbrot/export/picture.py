"""A scene as pixels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.layer_ranges import values_in
from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import Picture, new_picture
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.export.alpha import WORKING_BITS, from_matte, in_8_bits, new_rgba
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.layer import Layer
from qtbrot.scene.scene import Scene


def render_picture(
    engine: Engine, scene: Scene, grid: Grid, job: Job, *, alpha: bool = False
) -> Picture:
    """Render and colour a scene as a still. Blocks; call it from outside the engine's executor."""
    options = RenderOptions.for_still(scene)
    return render_resolved(engine, engine.resolve(scene, job), grid, options, job, alpha=alpha)


def render_resolved(
    engine: Engine,
    resolved: Scene,
    grid: Grid,
    options: RenderOptions,
    job: Job,
    rows: range | None = None,
    bit_depth: int = 8,
    alpha: bool = False,
) -> Picture:
    """Render and colour a resolved scene, or only `rows` of it, which must end where tiles do.

    Without `alpha`, what is transparent is shown over black. Blocks; call it from outside the
    engine's executor.
    """
    rows = rows or range(grid.height)
    if alpha or bit_depth > 8:
        engine.compile("16-bit", job)
    if alpha:
        picture = new_rgba(grid.width, len(rows), bit_depth)
        shade = _shading_with_alpha(resolved, bit_depth)
    else:
        picture = new_picture(grid.width, len(rows), bit_depth)
        shade = Shader(resolved, bit_depth).shade

    # Colouring each tile as it comes means that the samples never exist all at once.
    def paint(tile: Tile, field: Field) -> None:
        picture[_place(tile, rows)] = shade(field)

    engine.run(resolved, grid, options, job, paint, _tiles(grid, rows))
    return picture


def render_counts(engine: Engine, scene: Scene, grid: Grid, job: Job) -> NDArray[np.int32]:
    """The escape count at each pixel's centre, or -1. In all else it is as render_picture."""
    return counts_in_rows(engine, scene, grid, RenderOptions.for_still(scene), job)


def render_values(
    engine: Engine, scene: Scene, layer: Layer, grid: Grid, job: Job
) -> NDArray[np.float64]:
    """A layer's value at each pixel's centre. In all else it is as render_picture."""
    values, measured = np.empty((grid.height, grid.width)), scene.unmeasured().with_layers([layer])

    def keep(tile: Tile, field: Field) -> None:
        values[tile.slices] = values_in(field, measured, layer)[0]

    engine.run(measured, grid.replace(samples=1), RenderOptions.for_still(scene), job, keep)
    return values


def counts_in_rows(
    engine: Engine,
    scene: Scene,
    grid: Grid,
    options: RenderOptions,
    job: Job,
    rows: range | None = None,
) -> NDArray[np.int32]:
    """As render_counts, with `options` and `rows` as in render_resolved."""
    rows = rows or range(grid.height)
    counts = np.empty((len(rows), grid.width), np.int32)

    def keep(tile: Tile, field: Field) -> None:
        counts[_place(tile, rows)] = field.escape_counts()

    plain, centres = scene.unmeasured(), grid.replace(samples=1)
    engine.run(plain, centres, options, job, keep, _tiles(grid, rows))
    return counts


def _shading_with_alpha(resolved: Scene, bit_depth: int) -> Callable[[Field], Picture]:
    colour, matte = Shader(resolved, WORKING_BITS), Shader(resolved, WORKING_BITS, matte=True)

    def shade(field: Field) -> Picture:
        picture = from_matte(colour.shade(field), matte.shade(field))
        return in_8_bits(picture, resolved.effects.dither) if bit_depth == 8 else picture

    return shade


def _tiles(grid: Grid, rows: range) -> list[Tile]:
    return [tile for tile in grid.tiles() if tile.top in rows]


def _place(tile: Tile, rows: range) -> tuple[slice, slice]:
    return tile._replace(top=tile.top - rows.start).slices
