"""The automatic limit and levels of the canvas's scenes: exact at rest, and steady in motion."""

import math
import time

from cachetools import LRUCache

from qtbrot.engine.engine import Engine, Preview
from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.motion.blend import blend
from qtbrot.motion.timeline import Moment
from qtbrot.scene.colouring import Levels
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_MOST_KEPT = 256
_LEAST_INTERVAL_S = 0.25
_MOST_SHARE = 0.12  # Of the time in motion that may go to surveys.
_LONGEST_PAUSE_S = 0.15
_EASING_S = 0.3
_NEAR_OCTAVES = 4
_NEAR_HEIGHTS = 4


class Surveyor:
    """One job at a time may use it."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._kept = LRUCache[Scene, Scene](_MOST_KEPT)
        self._latest: Scene | None = None
        self._levels: Levels | None = None
        self._exported = SteadyScenes(engine, Job())
        self._due_s = self._eased_s = self._exported_due_s = 0.0

    def exact(
        self, scene: Scene, job: Job, known_limit: int | None = None, preview: Preview | None = None
    ) -> Scene:
        """The scene resolved. Only a new place is surveyed.

        `known_limit` is that of samples at hand. It stands if it is about what the survey asks for,
        which has a factor of two to spare.
        """
        place = scene.uncoloured()
        surveyed = self._kept.get(place) or self._survey(scene, job, preview)
        if known_limit and known_limit / 4 <= (surveyed.iterations or 0) <= 1.5 * known_limit:
            surveyed = surveyed.replace(iterations=known_limit)
        self._kept[place] = self._latest = surveyed
        self._levels = surveyed.colouring.levels
        return self._filled(scene, surveyed.iterations)

    def as_exported(self, moment: Moment, job: Job) -> Scene:
        """A timeline's scene as a video would have it, which takes several surveys."""
        self._latest = scene = self._exported.for_job(job).at(moment)
        self._levels = scene.colouring.levels
        return scene

    def recall(self, scene: Scene, limit: int | None) -> Scene:
        """The scene with the levels of its own survey if there was one, or else the last in use."""
        if surveyed := self._kept.get(scene.uncoloured()):
            self._levels = surveyed.colouring.levels
        return self._filled(scene, limit)

    def in_motion(self, scene: Scene, moment: Moment | None, job: Job) -> Scene:
        """A timeline's scene as exported, for as long as its surveys keep up; or else steady."""
        started_s = time.monotonic()
        if not moment or started_s < self._exported_due_s:
            return self.steady(scene, job)
        try:
            return self.as_exported(moment, job)
        finally:
            if (spent_s := time.monotonic() - started_s) > _LONGEST_PAUSE_S:
                self._exported_due_s = started_s + spent_s / _MOST_SHARE

    def steady(self, scene: Scene, job: Job) -> Scene:
        """One of a run of scenes, with levels that drift towards those of an occasional survey."""
        if scene.iterations and scene.colouring.levels:
            return scene
        if not (self._latest and self._levels and are_near(self._latest, scene)):
            return self.exact(scene, job)
        if time.monotonic() >= self._due_s:
            self._latest = self._survey(scene, job)
        now_s = time.monotonic()
        share = 1 - math.exp(-min(now_s - self._eased_s, _EASING_S / 2) / _EASING_S)
        self._levels = blend(self._levels, self._latest.colouring.levels or self._levels, share)
        self._eased_s = now_s
        return self._filled(scene, self._latest.iterations)

    def _filled(self, scene: Scene, limit: int | None) -> Scene:
        colouring = scene.colouring.replace(levels=scene.colouring.levels or self._levels)
        return scene.replace(iterations=scene.iterations or limit, colouring=colouring)

    def _survey(self, scene: Scene, job: Job, preview: Preview | None = None) -> Scene:
        started_s = time.monotonic()
        unlocked = scene.replace(colouring=scene.colouring.replace(levels=None))
        surveyed = self._engine.resolve(unlocked, job, preview)
        spent_s = time.monotonic() - started_s
        self._due_s = started_s + max(_LEAST_INTERVAL_S, spent_s / _MOST_SHARE)
        return surveyed


def are_near(last: Scene, new: Scene) -> bool:
    """Whether what was learnt from one scene, of its counts or its cost, is a guide to another."""
    return (
        (new.formula.name, new.formula.power) == (last.formula.name, last.formula.power)
        and (new.formula.steps, new.formula.plane) == (last.formula.steps, last.formula.plane)
        and (new.formula.julia is None) == (last.formula.julia is None)
        and abs(log2(new.view.zoom) - log2(last.view.zoom)) <= _NEAR_OCTAVES
        and all(abs(part) < _NEAR_HEIGHTS for part in last.view.locate(new.view.centre))
    )
