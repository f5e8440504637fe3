"""How long a video will take, from timing a few tiles along it."""

import math
import random
import time

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.export.reuse.lattice import density_of
from qtbrot.export.reuse.pyramid import tile_side
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.plan import VideoPlan
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_MOST_MOMENTS = 32
_TILE_SIDE = 64

# In frames' worth of samples at the quality's density.
_IN_A_FRAME, _IN_A_DOUBLING = 1.6, 2.7

# Costs in units of shading one sample, which stands in for the speed of the machine.
_ENCODING = {"draft": 4, "standard": 5, "best": 10}  # for each pixel
_RESAMPLING = 2  # for each unit of density
_BLURRING = 30


def estimate_seconds(engine: Engine, plan: VideoPlan, job: Job) -> float:
    """Up to twice off on a busy computer. Blocks; call it from outside the engine's executor."""
    settings, choice = plan.settings, random.Random(0)
    grid = Grid(settings.width, settings.height)
    engine = engine if settings.exact else engine.for_filtering()
    moments = min(max(plan.frames // 20, 1), _MOST_MOMENTS)
    for_each_pixel = 0.0
    for moment in range(moments):
        number = (moment + 0.5) / moments * (plan.frames - 1)
        scene, later = (plan.timeline.at(plan.time_of(number + step)) for step in (0, 1))
        tiles = grid.tiles(_TILE_SIDE)
        tiles = choice.sample(tiles, min(len(tiles), 2 * core_count()))
        iterating, shading = _seconds_per_sample(engine, scene, grid, tiles, job.part())
        first = _new_samples(settings, scene, None) / plan.frames
        count = len(takes(Moment(plan.timeline, plan.time_of(number))))
        for_each_pixel += count * iterating * (first + _new_samples(settings, scene, later))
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


def _new_samples(settings: VideoSettings, scene: Scene, before: Scene | None) -> float:
    """For each pixel of one frame, given the frame next to it."""
    if scene == before:
        return 0.0
    if settings.exact:
        return settings.grid.samples if before else 0.0
    share, density, view = _IN_A_FRAME, density_of(settings), scene.view
    if before and (scene.formula, view.stretch) == (before.formula, before.view.stretch):
        x, y = view.locate(before.view.centre)
        turn = abs(before.view.rotate - view.rotate) / 90
        doublings = abs(log2(before.view.zoom) - log2(view.zoom))
        share = min(_IN_A_DOUBLING * doublings + _IN_A_FRAME * (abs(x) + abs(y) + turn), share)
    # Whole tiles are computed, which stick out of the frame. The first frame's are coarser too.
    border = tile_side(settings.grid, density) / math.sqrt(density / 2) * (1 if before else 2)
    return share * density * (1 + border / settings.width) * (1 + border / settings.height)


def _other_work(settings: VideoSettings) -> float:
    making = settings.grid.samples if settings.exact else _RESAMPLING * density_of(settings)
    return making + _ENCODING[settings.quality] + _BLURRING * bool(settings.motion_blur)
