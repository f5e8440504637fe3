"""How long a video will take, from timing some tiles along it."""

import random
import time
from typing import NamedTuple

import numpy as np

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.export.reuse.cost import first_samples, is_reused, new_samples
from qtbrot.export.reuse.lattice import Bearing, density_of
from qtbrot.export.reuse.pyramid import ANCESTORS, tile_side
from qtbrot.export.video.frame_maker import bearing_of
from qtbrot.export.video.plan import VideoPlan
from qtbrot.film.steady_scenes import SteadyScenes, anchors_at
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.field import Field
from qtbrot.scene.grid import MAX_SIDE, Grid, Tile
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_MOST_PARTS = 48
_FRAMES_IN_A_PART = 20  # At least. Each part is timed at its middle frame.
_TILES_IN_A_PART = 8
_TILE_SIDE = 64
_EXACT_TILE_SIDE = 128  # A frame by itself is made of larger tiles, which are cheaper.

# Costs in units of shading one sample, which stands in for the speed of the machine.
_KEEPING = 2.5  # For each new sample: colouring it once, and storing it.
_UPRIGHT = 0.33  # For each pixel, and each unit of density.
_TURNED = 2.0  # The same, for a frame that is at an angle to its samples.
_EFFECTS = 1.0  # More than either.
_COMPOSITING = 0.7  # More again, with layers, coloured lights or transparency.
_A_LAYER = 0.4  # And more for each that is shown.
_ALPHA = 6  # For each pixel: dividing its colour by its opacity.
_PRORES = 12  # For each pixel, on top of _ENCODING.
_BLURRING = 15  # For each pixel.
_FOR_A_FRAME = 6e5  # The bookkeeping, whatever the frame's size.
_ENCODING = {"draft": (0.7, 2), "standard": (0.8, 2.5), "best": (3, 12)}
"""For each pixel: of a smooth picture, and how much more of one that is all fine detail."""

_BUSY_SHARE = (
    0.87  # Of each core's time. The rest is lost in waiting for the last tile of a subgrid.
)

_DETAIL_COUNTS = 1.0  # Neighbouring samples that differ by more than this are fine detail.


class Estimate(NamedTuple):
    """The seconds that each of some equal parts of a whole video will take."""

    parts: tuple[float, ...]

    def seconds_before(self, share: float) -> float:
        """Those that the first share of the frames will take."""
        ends = np.linspace(0, 1, len(self.parts) + 1)
        return float(np.interp(share, ends, np.cumsum([0, *self.parts])))

    def seconds_for(self, frames: range, total: int) -> float:
        """For some of the video's `total` frames."""
        return self.seconds_before(frames.stop / total) - self.seconds_before(frames.start / total)


class _Trial(NamedTuple):
    """Seconds of one core to iterate a sample and to shade one, and the share that is detail."""

    iterating: float
    shading: float
    detail: float


def estimate(engine: Engine, plan: VideoPlan, job: Job) -> Estimate:
    """For a computer that does nothing else. Blocks; call it from outside the engine's executor."""
    count = min(max(plan.frames // _FRAMES_IN_A_PART, 1), _MOST_PARTS)
    estimator = _Estimator(engine, plan, job.part())
    parts = [estimator.core_seconds(part, count) for part in range(count)]
    return Estimate(tuple(seconds / (engine.cores * _BUSY_SHARE) for seconds in parts))


def shading_cost(scene: Scene, alpha: bool) -> float:
    """What a scene's effects and layers add for each sample, in units of shading a plain one."""
    cost = _EFFECTS if scene.channels else 0.0
    if scene.is_composited or alpha:
        shown = sum(layer.visible and layer.opacity > 0 for layer in scene.colouring.layers)
        cost += _COMPOSITING + _A_LAYER * shown
    return 2 * cost if alpha else cost


class _Estimator:
    def __init__(self, engine: Engine, plan: VideoPlan, job: Job) -> None:
        self._engine, self._plan, self._job = engine, plan, job
        self._scenes, self._choice = SteadyScenes(engine, job), random.Random(0)
        self._begun_shots: set[int] = set()

    def core_seconds(self, part: int, parts: int) -> float:
        """For one of some equal parts of the video, if all its frames are like the middle one."""
        plan = self._plan
        number, frames = (part + 0.5) / parts * (plan.frames - 1), plan.frames / parts
        shots = plan.timeline.shots_at(plan.time_of(number))
        return sum(self._shot_seconds(shot, number, frames, share) for shot, share in shots)

    def _shot_seconds(self, shot: Timeline, number: float, frames: float, share: float) -> float:
        """For so many frames of a shot round one. Shots that are mixed share the finishing."""
        plan, settings = self._plan, self._plan.settings
        moment = Moment(shot, plan.time_of(number))
        scene, later = (shot.at(plan.time_of(number + step)) for step in (0, 1))
        is_new = id(shot) not in self._begun_shots
        self._begun_shots.add(id(shot))
        painted, effects = frames if scene != later else 0, shading_cost(scene, plan.alpha)
        passes = 2 if plan.alpha else 1  # The opacity is painted as a picture of its own.
        if is_reused(settings, moment, scene):
            trial, samples = self._try_kept(moment), frames * new_samples(settings, later, scene)
            if is_new:
                samples += first_samples(settings)
            upright = Bearing.of(scene.view) == bearing_of(shot) and plan.bit_depth == 8
            upright = upright and not plan.alpha and scene.view.stretch == later.view.stretch
            painting = (_UPRIGHT if upright else _TURNED) * passes + effects
            work = samples * _KEEPING + painted * painting * density_of(settings)
        else:
            trial, samples = self._try_exact(moment), painted * settings.grid.samples
            work = samples * (passes + effects)
        pictures, pixels = len(takes(moment)), settings.width * settings.height
        smooth, detailed = _ENCODING[settings.quality]
        finishing = (
            smooth + detailed * trial.detail + (_BLURRING * passes if settings.motion_blur else 0)
        )
        finishing += (_ALPHA if plan.alpha else 0) + (_PRORES if plan.bit_depth > 8 else 0)
        work = pictures * work + share * frames * (finishing + _FOR_A_FRAME / pixels)
        return pixels * (pictures * samples * trial.iterating + work * trial.shading)

    def _try_kept(self, moment: Moment) -> _Trial:
        """Kept samples have a spacing of their own, and the limit of later frames."""
        settings, scene = self._plan.settings, moment.timeline.at(moment.time)
        density, depth = density_of(settings), log2(scene.view.zoom)
        sides = (round(side * density**0.5) for side in (settings.width, settings.height))
        grid = Grid(*(min(side, MAX_SIDE) for side in sides))
        limit = self._scenes.highest_limit(moment, depth - 0.5, depth + ANCESTORS + 0.5)
        options = RenderOptions.for_kept_samples(anchors_at(moment))
        tiles = _some_tiles(grid, min(tile_side(settings.grid, density), _TILE_SIDE), self._choice)
        return _try(self._engine, scene.replace(iterations=limit), grid, options, tiles, self._job)

    def _try_exact(self, moment: Moment) -> _Trial:
        scene, grid = moment.timeline.at(moment.time), self._plan.settings.grid.replace(samples=1)
        limit = scene.iterations or self._scenes.fitted(moment).iterations
        options = RenderOptions.for_frame(anchors_at(moment))
        tiles = _some_tiles(grid, _EXACT_TILE_SIDE, self._choice)
        return _try(self._engine, scene.replace(iterations=limit), grid, options, tiles, self._job)


def _some_tiles(grid: Grid, side: int, choice: random.Random) -> list[Tile]:
    """One from each of some equal runs of tiles, so that they are spread over the picture."""
    tiles = grid.tiles(side)
    count = min(len(tiles), _TILES_IN_A_PART)
    return [tiles[int((k + choice.random()) / count * len(tiles))] for k in range(count)]


def _try(
    engine: Engine, scene: Scene, grid: Grid, options: RenderOptions, tiles: list[Tile], job: Job
) -> _Trial:
    fields, seconds = engine.timed(scene, grid, options, job, tiles)
    any_colours = Colouring(levels=Levels(0.0, 100.0))  # Fitting them would take a survey.
    shader, shading = Shader(Scene(iterations=1, colouring=any_colours)), []
    for field in fields:
        start = time.perf_counter()
        shader.shade(field)
        shading.append((time.perf_counter() - start) / field.counts.size)
    samples = sum(field.counts.size for field in fields)
    return _Trial(seconds / samples, min(shading), float(np.mean([*map(_detail, fields)])))


def _detail(field: Field) -> float:
    if field.counts.shape[-1] < 2:
        return 0.0
    return float(np.mean(abs(np.diff(np.maximum(field.counts, 0))) > _DETAIL_COUNTS))
