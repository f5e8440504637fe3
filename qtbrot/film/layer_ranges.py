"""The ranges of a film's layers, which are the same in all its frames.

A range that followed each frame would move a layer's colours off their shapes. So each is fitted
once, at the latest key whose picture has any of its values.
"""

import threading
from collections.abc import Iterator

from cachetools import LRUCache

from qtbrot.colour.layer_ranges import missing_ranges
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.colouring import LayerRange, RangeKey
from qtbrot.scene.formula import Formula
from qtbrot.scene.scene import Scene

_MOST_SURVEYS = 8  # For one range. A film may have thousands of keys in which it has no values.

_surveyed = LRUCache[Scene, tuple[LayerRange, ...]](256)
_lock = threading.Lock()


def film_range(
    film: Timeline, key: RangeKey, formula: Formula, engine: Engine, job: Job
) -> LayerRange:
    """For the frames with one sort of formula. Call it from outside the engine's executor."""
    # While two layers of one text fade into each other, the second has no key of its own.
    for wanted in dict.fromkeys([key, key._replace(occurrence=0)]):
        scenes = list(_scenes_with(film, wanted, formula))[::-1]
        for scene in scenes[:: len(scenes) // _MOST_SURVEYS + 1]:
            for found in _ranges_of(scene, engine, job):
                if found.key == wanted and found.is_measured:
                    return found._replace(key=key)
    return LayerRange(key, 0.0, 1.0, is_measured=False)


def sort_of(formula: Formula) -> tuple[object, ...]:
    """What formulas must share for a colouring's values to be alike in them."""
    return formula.name, formula.steps, formula.julia is None


def _scenes_with(film: Timeline, key: RangeKey, formula: Formula) -> Iterator[Scene]:
    # At a cut, a key's own scene is never the one that its time shows.
    for each in film.keys:
        for scene in dict.fromkeys([film.scene_of(each), film.keyed_at(each.time)]):
            unfitted = scene.replace(colouring=scene.colouring.replace(levels=None))
            if sort_of(scene.formula) == sort_of(formula) and key in missing_ranges(unfitted):
                yield scene


def _ranges_of(scene: Scene, engine: Engine, job: Job) -> tuple[LayerRange, ...]:
    """As a still of the scene would have them."""
    place = scene.uncoloured()
    with _lock:
        ranges = _surveyed.get(place)
    if ranges is None:
        ranges = engine.resolve(place, job, anchors=(scene.view,)).levels.ranges
        with _lock:
            _surveyed[place] = ranges
    levels = scene.colouring.levels
    return (*(levels.ranges if levels else ()), *ranges)
