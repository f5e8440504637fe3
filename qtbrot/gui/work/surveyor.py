"""Filling in the automatic iteration limit and colour levels of the canvas's scenes.

Both come from a survey, which is a coarse picture of the scene. A still scene gets its own survey.
In motion, one for every picture would take too long, and would make the colours flicker. So surveys
are then occasional, and the levels in use drift towards those of the latest.

The levels include the ranges of the layers. Those are kept apart, so that a change to the stack
surveys only for a colouring that is new. Levels that are held or locked gain any that they lack.
"""

import math
import time

from cachetools import LRUCache

from qtbrot.colour.layer_ranges import missing_ranges
from qtbrot.engine.engine import Engine, Preview
from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.gui.work.range_surveys import RangeSurveys
from qtbrot.gui.work.shared_channels import bare
from qtbrot.motion.blend import blend
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import LayerRange, Levels
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_MAX_CACHED = 256  # Surveyed scenes. They are small, and going back then needs no survey.
_MIN_INTERVAL_S = 0.25  # Between surveys in motion. The levels could not follow any faster.
_MAX_TIME_SHARE = 0.12  # Of the time in motion, so that slow surveys leave most of it to pictures.
_EASING_S = 0.3  # The time constant with which levels drift, slow enough not to flicker.
_MAX_EASING_STEP_S = _EASING_S / 2  # So that the levels do not jump after a slow picture.
_NEAR_DOUBLINGS = 4  # Of zoom. Views further apart have unrelated counts and costs.
_NEAR_HEIGHTS = 4  # The same for a pan, in heights of the view.

# The limit of cached samples stands if a survey asks for between these multiples of it.
_MIN_LIMIT_RATIO = 0.25  # Below this, new samples would be needlessly slow.
_MAX_LIMIT_RATIO = 1.5  # A survey asks for twice what it needs, so nothing is lost up to this.


class Surveyor:
    """Has a way to resolve a scene for each occasion. One job thread at a time may call."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._surveys = LRUCache[Scene, Scene](_MAX_CACHED)
        self._ranges = RangeSurveys(engine)
        self._last_surveyed: Scene | None = None
        self._levels_in_use: Levels | None = None
        self._exported = SteadyScenes(engine, Job())
        self._next_survey_s = self._last_eased_s = 0.0

    def resolve_still(
        self,
        scene: Scene,
        job: Job,
        cached_limit: int | None = None,
        preview: Preview | None = None,
    ) -> Scene:
        """Resolve a scene from its own survey, which is made only the first time.

        `cached_limit` is that of samples at hand. It is used if it is close to what the survey
        asks for, so that a pan need not iterate them again.
        """
        place = bare(scene)
        if known := self._surveys.get(place):
            surveyed = _with_ranges(known, self._ranges.of(scene, known.iterations, job))
        else:
            surveyed = self._survey(scene, job, preview)
        if cached_limit and _is_close_enough(cached_limit, surveyed.iterations or 0):
            surveyed = surveyed.replace(iterations=cached_limit)
        self._surveys[place] = self._last_surveyed = surveyed
        self._levels_in_use = _starting_levels(scene, surveyed)
        return self._filled_in(scene, surveyed.iterations)

    def resolve_as_exported(self, take: Moment, film: Timeline, job: Job) -> Scene:
        """A timeline's scene as a video would have it, which takes several surveys.

        Playback uses this too, since colours from a quicker way would jump when it stopped.
        """
        scene = self._exported.for_job(job).at(take, film)
        self._last_surveyed = scene
        # A film's colour map does not suit a flight that leaves the film.
        self._levels_in_use = None if scene.levels.colour_map else scene.levels
        return scene

    @property
    def has_levels(self) -> bool:
        """Whether any levels are in use, which `resolve_without_survey` needs."""
        return self._levels_in_use is not None

    def resolve_without_survey(self, scene: Scene, limit: int | None) -> Scene:
        """Use the levels of the scene's own survey if one is cached, or else those in use."""
        surveyed, ranges = self._surveys.get(bare(scene)), self._ranges.known(scene)
        if surveyed and ranges is not None:
            self._levels_in_use = _starting_levels(scene, _with_ranges(surveyed, ranges))
        return self._filled_in(scene, limit)

    def resolve_in_motion(self, scene: Scene, job: Job) -> Scene:
        """Resolve one scene of a motion, with levels that drift towards the last survey's."""
        if scene.iterations and scene.colouring.levels and not missing_ranges(scene):
            return self._filled_in(scene, scene.iterations)
        if not (
            self._last_surveyed and self._levels_in_use and are_near(self._last_surveyed, scene)
        ):
            return self.resolve_still(scene, job)
        has_new_layer = bool(missing_ranges(self._filled_in(scene, None)))
        if has_new_layer or time.monotonic() >= self._next_survey_s:
            self._last_surveyed = self._survey(scene, job)
        now_s = time.monotonic()
        step_s = min(now_s - self._last_eased_s, _MAX_EASING_STEP_S)
        share = 1 - math.exp(-step_s / _EASING_S)
        target = self._last_surveyed.colouring.levels or self._levels_in_use
        self._levels_in_use = _eased(self._levels_in_use, target, share)
        self._last_eased_s = now_s
        return self._filled_in(scene, self._last_surveyed.iterations)

    def _filled_in(self, scene: Scene, limit: int | None) -> Scene:
        """The scene with `limit` and the levels in use, wherever it has none of its own."""
        levels = scene.levels.locked() if scene.colouring.levels else self._levels_in_use
        if levels and self._levels_in_use and scene.colouring.layers:
            levels = levels.with_more_ranges(self._levels_in_use.ranges)
        colouring = scene.colouring.replace(levels=levels)
        return scene.replace(iterations=scene.iterations or limit, colouring=colouring)

    def _survey(self, scene: Scene, job: Job, preview: Preview | None = None) -> Scene:
        """Survey a scene, and set the earliest time for the next survey in motion."""
        started_s = time.monotonic()
        unlocked = scene.replace(colouring=scene.colouring.replace(levels=None, layers=()))
        surveyed = self._engine.resolve(unlocked, job, preview)
        surveyed = _with_ranges(surveyed, self._ranges.of(scene, surveyed.iterations, job))
        spent_s = time.monotonic() - started_s
        self._next_survey_s = started_s + max(_MIN_INTERVAL_S, spent_s / _MAX_TIME_SHARE)
        return surveyed


def _is_close_enough(cached_limit: int, surveyed_limit: int) -> bool:
    return _MIN_LIMIT_RATIO * cached_limit <= surveyed_limit <= _MAX_LIMIT_RATIO * cached_limit


def _starting_levels(scene: Scene, surveyed: Scene) -> Levels:
    """The levels that a motion from a scene starts with: a stopped flight's, or the survey's."""
    own = scene.colouring.levels
    if own and own.for_this_view:
        return own.locked().with_more_ranges(surveyed.levels.ranges)
    return surveyed.levels


def _with_ranges(surveyed: Scene, ranges: tuple[LayerRange, ...]) -> Scene:
    levels = surveyed.levels.replace(ranges=ranges)
    return surveyed.replace(colouring=surveyed.colouring.replace(levels=levels))


def _eased(levels: Levels, target: Levels, share: float) -> Levels:
    """Part of the way to a target. No range drifts to or from one that was never measured."""

    def measured(some: Levels) -> Levels:
        return some.replace(ranges=tuple(each for each in some.ranges if each.is_measured))

    return blend(measured(levels), measured(target), share).with_more_ranges(target.ranges)


def are_near(last: Scene, new: Scene) -> bool:
    """Whether what was learnt from one scene, of its counts or its cost, is a guide to another."""
    return _are_same_family(last, new) and _are_views_near(last.view, new.view)


def _are_same_family(last: Scene, new: Scene) -> bool:
    """Parameters and a Julia constant may differ, since a drag changes those only gradually."""
    old, now = last.formula, new.formula
    return (
        (now.name, now.power) == (old.name, old.power)
        and (now.steps, now.plane) == (old.steps, old.plane)
        and (now.julia is None) == (old.julia is None)
    )


def _are_views_near(last: View, new: View) -> bool:
    if abs(log2(new.zoom) - log2(last.zoom)) > _NEAR_DOUBLINGS:
        return False
    return all(abs(heights) < _NEAR_HEIGHTS for heights in last.locate(new.centre))
