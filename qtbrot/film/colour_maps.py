"""Surveying a span of a film, for the map that all its frames share."""

import math
import threading
from collections.abc import Iterator

from cachetools import LRUCache

from qtbrot.colour.map_fitting import KeyLook, Survey, fit_map
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress, Stage
from qtbrot.film.recipes import Leg, MapRecipe, Stint, film_density
from qtbrot.motion.mixing import geometric, geometric_whole
from qtbrot.scene.colouring import ColourMap, Levels
from qtbrot.scene.scene import Scene

_MOST_SURVEYS = 1500
"""For one leg, unless they would then lie more than _WIDEST_STEP apart."""

_WIDEST_STEP = 2.0  # Doublings. Further apart, two surveys could miss a whole ring between them.
_KEPT_MAPS = 8
_KEPT_SURVEYS = 20_000  # Of about a kilobyte each.


# Both depend on nothing but their keys, so the canvas, its previews and an export can share them.
_maps = LRUCache[MapRecipe, ColourMap](_KEPT_MAPS)
_surveyed = LRUCache[tuple[Leg, int], Levels](_KEPT_SURVEYS)
_lock = threading.Lock()


def map_for(recipe: MapRecipe, engine: Engine, job: Job) -> ColourMap:
    """Any thread may call this, from outside the engine's executor.

    The first call for a recipe surveys all of its span, and reports how far it has come. Surveys
    outlast a cancel, so that the next call goes on from there.
    """
    with _lock:
        if known := _maps.get(recipe):
            return known

    def report(progress: Progress) -> None:
        if progress.stage is Stage.COMPILING:
            job.report(*progress)

    total, surveys = sum(len(_surveyed_steps(stint)) for stint in recipe.stints), []
    for stint in recipe.stints:
        for survey in _surveys(stint, engine, job.part(report)):
            surveys.append(survey)
            job.report(Stage.FITTING, len(surveys) / total)
    fitted = fit_map(surveys, [_look(scene, engine, job.part()) for scene in recipe.looks])
    with _lock:
        return _maps.setdefault(recipe, fitted)


def _surveys(stint: Stint, engine: Engine, job: Job) -> Iterator[Survey]:
    leg, (first, last), steps = stint.leg, stint.progress, _steps(stint.leg)
    ends = sorted((leg.path.end, leg.path.start), key=lambda view: view.zoom, reverse=True)
    first_limit, last_limit = leg.limits
    weight = max(leg.path.doublings, 1) / steps
    for step in _surveyed_steps(stint):
        progress = (step + 0.5) / steps
        with _lock:
            levels = _surveyed.get((leg, step))
        if levels is None:
            view, limit = leg.path.view_at(progress, progress), None
            if first_limit and last_limit:
                limit = geometric_whole(first_limit, last_limit, progress)
            levels = engine.resolve(
                Scene(leg.formula, view, limit), job, anchors=tuple(ends)
            ).levels
            levels = levels.replace(plateaus=())  # A map has no use for them.
            with _lock:
                _surveyed[leg, step] = levels
        density = geometric(*stint.densities, (progress - first) / (last - first))
        yield Survey(levels, density, weight)


def _look(scene: Scene, engine: Engine, job: Job) -> KeyLook:
    colouring = scene.colouring
    unlocked = scene.replace(colouring=colouring.replace(levels=None))
    surveyed = engine.resolve(unlocked, job, anchors=(scene.view,))
    own = colouring.replace(levels=colouring.levels or surveyed.levels)
    survey = Survey(surveyed.levels, film_density(scene), weight=1.0)
    return KeyLook(surveyed.replace(colouring=own), survey)


def _steps(leg: Leg) -> int:
    """A leg is surveyed in the middle of each of so many equal steps."""
    doublings = leg.path.doublings
    return max(math.ceil(max(min(doublings, _MOST_SURVEYS), doublings / _WIDEST_STEP)), 1)


def _surveyed_steps(stint: Stint) -> range:
    """The steps of its leg whose middles it has."""
    first, last = (math.ceil(share * _steps(stint.leg) - 0.5) for share in stint.progress)
    return range(first, last)
