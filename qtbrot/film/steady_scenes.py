"""The scenes of a film, with nothing left automatic and nothing that flickers.

Within a span (see spans.py), colours come from the one map that the span's frames share.

Elsewhere they are fitted to each frame, and so is an automatic iteration limit everywhere.
Surveying each frame by itself would flicker, because a survey is a coarse sample. Instead each
move is surveyed at evenly spaced points, each survey is smoothed with its neighbours, and frames
blend the two smoothed surveys around them. The points depend on nothing but the move, so neither
the frame rate nor the order in which frames are asked for changes a frame.
Where tracks have keys at different times, each passage between two keys counts as a move.
"""

import copy
import math
from collections import deque
from collections.abc import Hashable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, Self

from cachetools import LRUCache, cachedmethod

from qtbrot.colour.layer_ranges import missing_ranges
from qtbrot.colour.map_fitting import mixed_map
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.film.colour_maps import map_for
from qtbrot.film.layer_ranges import RangeOwner, film_range, locked_ranges, sort_of
from qtbrot.film.spans import fade_at, is_too_fast, span_at
from qtbrot.motion.blend import blend, without_switches
from qtbrot.motion.camera import path_doublings
from qtbrot.motion.move import Move
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.motion.tracks import Passage
from qtbrot.scene.colouring import LayerRange, Levels, MapStretch, RangeKey
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_SURVEYS_PER_SECOND = 4  # The usual rate. A fast dive has more: one for each doubling.
_MOST_SURVEYS_PER_DOUBLING = 4  # A slow dive has fewer, since closer ones would be alike.
_SURVEYS_FOR_A_SLOW_MOVE = 64  # But a move that hardly zooms may still have this many.
_REACH = 2  # How many surveys on each side smooth one.
_KEPT_SURVEYS = 128  # Enough for the frames near the latest, which are asked for next.
_KEPT_RANGES = 256  # More than the layers of any frame have.


class _Side(NamedTuple):
    """A move as it would be if its formula never switched, but stayed like one of its ends.

    Surveys of the other side of a cut say nothing about this one.
    """

    move: Move | Passage
    formula: Formula

    @classmethod
    def at(cls, move: Move | Passage, progress: float) -> Self:
        first, last = move.start.formula, move.end.formula
        if first == last:
            return cls(move, first)
        now = move.at(progress).formula
        return cls(move, first if without_switches(first, now) == now else last)

    def scene(self, progress: float) -> Scene:
        scene = self.move.at(progress)
        return scene.replace(formula=without_switches(self.formula, scene.formula))


class _LimitOverDepths(NamedTuple):
    """The steps of a move that touch a range of depths, and their highest limit."""

    side: _Side
    shallowest: float
    deepest: float
    first: int
    last: int
    limit: int


class SteadyScenes:
    """Surveys are made when first needed. Use it from one thread, outside the engine's executor."""

    def __init__(self, engine: Engine, job: Job) -> None:
        self._engine, self._job = engine, job
        self._steps = lru_cache(maxsize=8)(_steps)
        self._is_too_fast = lru_cache(maxsize=8)(is_too_fast)
        self._surveys = LRUCache[Hashable, Scene](_KEPT_SURVEYS)
        self._smoothed_surveys = LRUCache[Hashable, Scene](_KEPT_SURVEYS)
        self._ranges = LRUCache[Hashable, tuple[Timeline, LayerRange]](_KEPT_RANGES)
        self._limits: deque[_LimitOverDepths] = deque(maxlen=32)

    def for_job(self, job: Job) -> Self:
        """The same scenes under another job, sharing the surveys of this one."""
        twin = copy.copy(self)
        twin._job = job
        return twin

    def at(self, moment: Moment, film: Timeline | None = None) -> Scene:
        """If the moment is that of a take, `film` is the timeline that it came from.

        Levels that have a colour map have nothing else of use.
        """
        shot = (film or moment.timeline).shot_of(moment)
        return self._with_ranges(self._without_ranges(moment, shot), moment, shot)

    def _without_ranges(self, moment: Moment, film: Timeline) -> Scene:
        time = moment.time
        scene = moment.timeline.at(time)
        # The surveys and the map are those of the keys, so that a pulse moves only what it names.
        keyed = moment.timeline.keyed_at(time) if moment.timeline.pulses else scene
        if span := span_at(film, time, keyed.formula):
            levels = Levels(0.0, 1.0, colour_map=map_for(span.recipe, self._engine, self._job))
            if film.pulses_any("density"):
                factor = scene.colouring.density / keyed.colouring.density
                levels = levels.replace(
                    map_stretch=MapStretch(factor, self._fitted(moment).levels.low)
                )
            return _with(scene, scene.iterations or self._fitted(moment).iterations, levels)
        scene = self._fitted(moment)
        if not (fade := fade_at(film, time, keyed.formula)):
            return scene
        colour_map = map_for(fade.span.recipe, self._engine, self._job)
        mixed = mixed_map(colour_map, scene, fade.share, self._fitted(Moment(film, fade.join)))
        return _with(scene, scene.iterations, Levels(0.0, 1.0, colour_map=mixed))

    def fitted(self, moment: Moment) -> Scene:
        """The scene with colours fitted to its own frame. At a key, that is as for a still."""
        return self._with_ranges(self._fitted(moment), moment, moment.timeline.shot_of(moment))

    def _with_ranges(self, scene: Scene, moment: Moment, film: Timeline) -> Scene:
        """With those of its layers: the ones that its keys have locked, or else the film's."""
        if not scene.colouring.layers:
            return scene
        scene = _with(scene, scene.iterations, scene.levels.replace(ranges=locked_ranges(moment)))
        ranges = (self._range(film, key, scene) for key in sorted(missing_ranges(scene)))
        return _with(scene, scene.iterations, scene.levels.with_more_ranges(ranges))

    def _range(self, film: Timeline, key: RangeKey, scene: Scene) -> LayerRange:
        owner, formula = RangeOwner.of(key, scene), scene.formula
        # Hashing a timeline takes as long as it has keys. The entry keeps its identity from reuse.
        request = id(film), owner, sort_of(formula)
        if request not in self._ranges:
            self._ranges[request] = film, film_range(film, owner, formula, self._engine, self._job)
        return self._ranges[request][1]._replace(key=key)

    def _fitted(self, moment: Moment) -> Scene:
        scene = moment.timeline.at(moment.time)
        if scene.iterations and scene.colouring.is_locked:
            return scene
        move, progress = moment.timeline.move_at(moment.time)
        side = _Side.at(move, progress)
        if self._is_too_fast(move):
            steady = self._survey(side, progress)
        else:
            steps = self._steps(move)
            index = math.floor(progress * steps)
            steady = self._smoothed_survey(side, index, steps)
            if beyond := progress * steps - index:
                steady = blend(steady, self._smoothed_survey(side, index + 1, steps), beyond)
        levels = scene.levels if scene.colouring.is_locked else steady.levels
        return _with(scene, scene.iterations or steady.iterations, levels)

    def highest_limit(self, moment: Moment, shallowest: float, deepest: float) -> int:
        """The most iterations of any frame near a moment whose log2 of the zoom is in a range."""
        move, progress = moment.timeline.move_at(moment.time)
        if move.start.iterations and move.start.iterations == move.end.iterations:
            return move.start.iterations
        if self._is_too_fast(move):
            return self._fitted(moment).iterations or 1
        side, steps = _Side.at(move, progress), self._steps(move)
        index = min(math.floor(progress * steps), steps - 1)
        for known in self._limits:
            if known[:3] == (side, shallowest, deepest) and known.first <= index <= known.last:
                return known.limit

        def in_range(step: int) -> bool:
            depths = [log2(move.at(end / steps).view.zoom) for end in (step, step + 1)]
            return 0 <= step < steps and min(depths) <= deepest and max(depths) >= shallowest

        first = last = index
        if in_range(index):
            while in_range(first - 1):
                first -= 1
            while in_range(last + 1):
                last += 1
        surveys = (self._smoothed_survey(side, point, steps) for point in range(first, last + 2))
        limit = max(survey.iterations or 1 for survey in surveys)
        self._limits.append(_LimitOverDepths(side, shallowest, deepest, first, last, limit))
        return limit

    @cachedmethod(lambda self: self._surveys)
    def _survey(self, side: _Side, progress: float) -> Scene:
        return self._engine.resolve(
            side.scene(progress).unmeasured(), self._job, anchors=_anchors(side.move)
        )

    @cachedmethod(lambda self: self._smoothed_surveys)
    def _smoothed_survey(self, side: _Side, index: int, steps: int) -> Scene:
        """A scene that carries only the limit and levels at one of a move's surveyed points."""
        reach = min(_REACH, index, steps - index)  # It narrows to nothing at the keys.
        offsets = range(-reach, reach + 1)
        found = [self._survey(side, (index + offset) / steps) for offset in offsets]
        levels = [scene.colouring.levels for scene in found if scene.colouring.levels]
        weights = [reach + 1 - abs(offset) for offset in offsets]
        # Too low a limit shows as black, so a point also covers the next one on each side.
        limit = max(found[reach + offset].iterations or 1 for offset in offsets if abs(offset) <= 1)
        mean = levels[0]
        for each, weight, total in zip(levels, weights, accumulate(weights), strict=True):
            mean = blend(mean, each, weight / total)
        return _with(Scene(), limit, mean)


def anchors_at(moment: Moment) -> tuple[View, ...]:
    """The views whose centres make good references at a moment, the better first."""
    return _anchors(moment.timeline.move_at(moment.time)[0])


def _anchors(move: Move | Passage) -> tuple[View, ...]:
    start, end = move.views
    return tuple(sorted((end, start), key=lambda view: view.zoom, reverse=True))


def _steps(move: Move | Passage) -> int:
    doublings = path_doublings(move.start.view, move.end.view)
    enough = max(doublings * _MOST_SURVEYS_PER_DOUBLING, _SURVEYS_FOR_A_SLOW_MOVE)
    return max(math.ceil(max(doublings, min(move.seconds * _SURVEYS_PER_SECOND, enough))), 1)


def _with(scene: Scene, limit: int | None, levels: Levels | None) -> Scene:
    return scene.replace(iterations=limit, colouring=scene.colouring.replace(levels=levels))
