"""How long a video will take, from timing a few tiles along it."""

import random
import time

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.reuse.lattice import density_of
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.plan import VideoPlan
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_MOST_MOMENTS = 32
_TILE_SIDE = 64

# Costs in units of shading one sample, which stands in for the speed of the machine.
_ENCODING = {"draft": 7, "standard": 8, "best": 20}  # for each pixel
_RESAMPLING = 5  # for each unit of density
_BLURRING = 30


def estimate_seconds(engine: Engine, plan: VideoPlan, job: Job) -> float:
    """Good to about a factor of two. Blocks; call it from outside the engine's executor."""
    settings, choice = plan.settings, random.Random(0)
    grid = Grid(settings.width, settings.height)
    moments = min(max(plan.frames // 20, 1), _MOST_MOMENTS)
    for_each_pixel = 0.0
    for moment in range(moments):
        number = (moment + 0.5) / moments * (plan.frames - 1)
        scene, later = (plan.timeline.at(plan.time_of(number + step)) for step in (0, 1))
        tiles = grid.tiles(_TILE_SIDE)
        tiles = choice.sample(tiles, min(len(tiles), 2 * core_count()))
        iterating, shading = _seconds_per_sample(engine, scene, grid, tiles, job.part())
        for_each_pixel += iterating * _new_samples(settings, scene, later)
        for_each_pixel += shading * _other_work(settings) / core_count()
    return for_each_pixel / moments * plan.frames * grid.width * grid.height


def _seconds_per_sample(
    engine: Engine, scene: Scene, grid: Grid, tiles: list[Tile], job: Job
) -> tuple[float, float]:
    """To iterate on all threads, and to shade on one."""
    scene, fields = engine.resolve(scene, job), list[Field]()
    engine.run(scene, grid, job, lambda *_: None, [Tile(0, 0, 1, 1)])  # Orbits are made once.
    shader, start = Shader(scene), time.perf_counter()
    engine.run(scene, grid, job, lambda _, field: fields.append(field), tiles)
    iterating, shading = time.perf_counter() - start, []
    for field in fields * 2:
        start = time.perf_counter()
        shader.shade(field)
        shading.append((time.perf_counter() - start) / field.counts.size)
    return iterating / sum(field.counts.size for field in fields), min(shading)


def _new_samples(settings: VideoSettings, scene: Scene, later: Scene) -> float:
    """For each pixel of one frame."""
    if scene == later:
        return 0.0
    if settings.exact:
        return settings.grid.samples
    share = 1.0
    if (scene.formula, scene.view.stretch) == (later.formula, later.view.stretch):
        x, y = scene.view.locate(later.view.centre)
        turn = abs(later.view.rotate - scene.view.rotate) / 90
        moved = abs(log2(later.view.zoom) - log2(scene.view.zoom)) + (abs(x) + abs(y) + turn) / 2
        share = moved if moved < 1 else 1.0
    return 2.3 * share * density_of(settings)


def _other_work(settings: VideoSettings) -> float:
    making = settings.grid.samples if settings.exact else _RESAMPLING * density_of(settings)
    return making + _ENCODING[settings.quality] + _BLURRING * bool(settings.motion_blur)
