"""Automatic iteration limits and colour levels that change smoothly through a video.

Surveying each frame by itself would flicker, because a survey is a coarse sample. Instead each
move is surveyed at evenly spaced stations, each station is smoothed with its neighbours, and
frames blend the two stations around them. The stations depend on nothing but the move, so
neither the frame rate nor the order in which frames are asked for changes a frame.
"""

import math
from functools import lru_cache
from statistics import fmean

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.motion.blend import blend
from qtbrot.motion.camera import path_doublings
from qtbrot.motion.timeline import Move, Timeline
from qtbrot.scene.colouring import Levels
from qtbrot.scene.scene import Scene

_STATIONS_PER_SECOND = 4
_STATIONS_PER_DOUBLING = 1
_MOST_STATIONS_PER_SECOND = 30  # Zooming faster than this, frames share nothing that can flicker.
_REACH = 2  # How many stations on each side smooth one.


class SteadyScenes:
    """A timeline's scenes with nothing left automatic. At a key, that is as for a still.

    Surveys are made when first needed. Use it from one thread, outside the engine's executor.
    """

    def __init__(self, engine: Engine, timeline: Timeline, job: Job) -> None:
        self._timeline = timeline
        self._survey = lru_cache(maxsize=8 * _REACH)(lambda scene: engine.resolve(scene, job))
        self._station = lru_cache(maxsize=4)(self._smoothed)

    def at(self, time: float) -> Scene:
        move, progress = self._timeline.move_at(time)
        scene = move.at(progress)
        if scene.iterations and scene.colouring.levels:
            return scene
        steps = _steps(move)
        index = math.floor(progress * steps)
        steady = self._station(move, index, steps)
        if beyond := progress * steps - index:
            steady = blend(steady, self._station(move, index + 1, steps), beyond)
        return _with(
            scene,
            scene.iterations or steady.iterations,
            scene.colouring.levels or steady.colouring.levels,
        )

    def _smoothed(self, move: Move, index: int, steps: int) -> Scene:
        """A scene that carries only a station's limit and levels."""
        reach = min(_REACH, index, steps - index)  # It narrows to nothing at the keys.
        offsets = range(-reach, reach + 1)
        found = [self._survey(move.at((index + offset) / steps)) for offset in offsets]
        levels = [scene.colouring.levels for scene in found if scene.colouring.levels]
        weights = [reach + 1 - abs(offset) for offset in offsets]
        # Too low a limit shows as black, so a station also covers the next one on each side.
        limit = max(found[reach + offset].iterations or 1 for offset in offsets if abs(offset) <= 1)
        low = fmean([each.low for each in levels], weights)
        spread = fmean([each.spread for each in levels], weights)
        return _with(Scene(), limit, Levels(low, spread))


def _steps(move: Move) -> int:
    for_zoom = path_doublings(move.start.view, move.end.view) * _STATIONS_PER_DOUBLING
    for_zoom = min(for_zoom, move.seconds * _MOST_STATIONS_PER_SECOND)
    return max(math.ceil(max(for_zoom, move.seconds * _STATIONS_PER_SECOND)), 1)


def _with(scene: Scene, limit: int | None, levels: Levels | None) -> Scene:
    return scene.replace(iterations=limit, colouring=scene.colouring.replace(levels=levels))
