"""The automatic limit and levels of the canvas's scenes: exact at rest, and steady in motion."""

import math
import time

from cachetools import LRUCache

from qtbrot.engine.engine import Engine, Preview
from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.motion.blend import blend
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import Levels
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_MOST_KEPT = 256
_LEAST_INTERVAL_S = 0.25
_MOST_SHARE = 0.12  # Of the time in motion that may go to surveys.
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
        self._due_s = self._eased_s = 0.0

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
        self._levels = _shown_levels(scene, surveyed)
        return self._filled(scene, surveyed.iterations)

    def as_exported(self, take: Moment, film: Timeline, job: Job) -> Scene:
        """A timeline's scene as a video would have it, which takes several surveys.

        It is so even while playing, since any stand-in would jump when the playing stopped.
        """
        scene = self._exported.for_job(job).at(take, film)
        # A film's map does not suit a flight that leaves the film.
        self._latest, self._levels = scene, None if scene.levels.colour_map else scene.levels
        return scene

    @property
    def has_levels(self) -> bool:
        """Whether there are any in use, which `recall` needs."""
        return self._levels is not None

    def recall(self, scene: Scene, limit: int | None) -> Scene:
        """The scene with the levels of its own survey if there was one, or else the last in use."""
        if surveyed := self._kept.get(scene.uncoloured()):
            self._levels = _shown_levels(scene, surveyed)
        return self._filled(scene, limit)

    def steady(self, scene: Scene, job: Job) -> Scene:
        """One of a run of scenes, with levels that drift towards those of an occasional survey."""
        if scene.iterations and scene.colouring.levels:
            return self._filled(scene, scene.iterations)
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
        levels = scene.levels.locked() if scene.colouring.levels else self._levels
        colouring = scene.colouring.replace(levels=levels)
        return scene.replace(iterations=scene.iterations or limit, colouring=colouring)

    def _survey(self, scene: Scene, job: Job, preview: Preview | None = None) -> Scene:
        started_s = time.monotonic()
        unlocked = scene.replace(colouring=scene.colouring.replace(levels=None))
        surveyed = self._engine.resolve(unlocked, job, preview)
        spent_s = time.monotonic() - started_s
        self._due_s = started_s + max(_LEAST_INTERVAL_S, spent_s / _MOST_SHARE)
        return surveyed


def _shown_levels(scene: Scene, surveyed: Scene) -> Levels:
    """Those that a flight from a scene starts with."""
    own = scene.colouring.levels
    return own.locked() if own and own.for_this_view else surveyed.levels


def are_near(last: Scene, new: Scene) -> bool:
    """Whether what was learnt from one scene, of its counts or its cost, is a guide to another."""
    return (
        (new.formula.name, new.formula.power) == (last.formula.name, last.formula.power)
        and (new.formula.steps, new.formula.plane) == (last.formula.steps, last.formula.plane)
        and (new.formula.julia is None) == (last.formula.julia is None)
        and abs(log2(new.view.zoom) - log2(last.view.zoom)) <= _NEAR_OCTAVES
        and all(abs(part) < _NEAR_HEIGHTS for part in last.view.locate(new.view.centre))
    )
