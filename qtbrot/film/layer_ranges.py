"""The ranges of a film's layers, which are the same in all its frames.

A range that followed each frame would move a layer's colours off their shapes. So each is fitted
once, at the latest key whose picture has any of its values.
"""

import threading
from collections.abc import Iterator
from typing import NamedTuple, Self

from cachetools import LRUCache

from qtbrot.colour.layer_ranges import missing_ranges, ranges_for
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.motion.fading_layers import form_of
from qtbrot.motion.key import COLOUR
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import LayerRange, RangeKey
from qtbrot.scene.formula import Formula
from qtbrot.scene.scene import Scene

_MOST_SURVEYS = 8  # For one range. A film may have thousands of keys in which it has no values.

_surveyed = LRUCache[Scene, Scene](256)
_lock = threading.Lock()


class RangeOwner(NamedTuple):
    """The layer that a range is for, named in a way that holds while other layers fade."""

    text: str
    inside: bool
    form: tuple[object, ...]
    place: int
    """How many layers of its form lie beneath it."""

    @classmethod
    def of(cls, key: RangeKey, scene: Scene) -> Self:
        *beneath, form = _forms_with(key.text, scene)[: key.occurrence + 1]
        return cls(key.text, key.inside, form, beneath.count(form))


def film_range(
    film: Timeline, owner: RangeOwner, formula: Formula, engine: Engine, job: Job
) -> LayerRange:
    """For the frames with one sort of formula, which must give it their own keys.

    Call it from outside the engine's executor.
    """
    sources = list(_keys_like(film, owner, formula))[::-1]
    if any(key.occurrence for _, key in sources):  # The text alone does not tell which layer.
        owned = [(RangeOwner.of(key, scene), (scene, key)) for scene, key in sources]
        same = [source for each, source in owned if each == owner]
        alike = [source for each, source in owned if each.form == owner.form]
        sources = same or alike or sources
    for scene, key in sources[:: len(sources) // _MOST_SURVEYS + 1]:
        for found in _ranges_of(scene, engine, job):
            if found.key == key and found.is_measured:
                return found
    return LayerRange(RangeKey(owner.text, 0, owner.inside), 0.0, 1.0, is_measured=False)


def locked_ranges(moment: Moment) -> tuple[LayerRange, ...]:
    """Those that the keys have locked, unless a fade has changed which layers they are for."""
    keyed = moment.timeline.at(moment.time).colouring
    ranges = keyed.levels.ranges if keyed.levels and keyed.is_locked else ()
    section = moment.timeline.section(COLOUR, moment.time)
    ends = section.start, section.end or section.start

    def is_renumbered(text: str) -> bool:
        before, after = (_forms_with(text, key.scene) for key in ends)
        is_shared = max(len(before), len(after)) > 1
        return is_shared and bool(before and after) and before != after

    return tuple(each for each in ranges if not is_renumbered(each.key.text))


def _forms_with(text: str, scene: Scene) -> list[tuple[object, ...]]:
    return [form_of(layer) for layer in scene.colouring.layers if layer.text == text]


def sort_of(formula: Formula) -> tuple[object, ...]:
    """What formulas must share for a colouring's values to be alike in them."""
    return formula.name, formula.steps, formula.julia is None


def _keys_like(
    film: Timeline, owner: RangeOwner, formula: Formula
) -> Iterator[tuple[Scene, RangeKey]]:
    # At a cut, a key's own scene is never the one that its time shows.
    for each in film.keys:
        for scene in dict.fromkeys([film.scene_of(each), film.keyed_at(each.time)]):
            unfitted = scene.replace(colouring=scene.colouring.replace(levels=None))
            if sort_of(scene.formula) == sort_of(formula):
                for key in sorted(missing_ranges(unfitted)):
                    if (key.text, key.inside) == (owner.text, owner.inside):
                        yield scene, key


def _ranges_of(scene: Scene, engine: Engine, job: Job) -> tuple[LayerRange, ...]:
    """As a still of the scene would have them."""
    place = scene.uncoloured()
    with _lock:
        surveyed = _surveyed.get(place)
    if surveyed is None:
        surveyed = engine.resolve(place, job, anchors=(scene.view,))
        with _lock:
            _surveyed[place] = surveyed
    levels = scene.colouring.levels
    return (*(levels.ranges if levels else ()), *ranges_for(scene, surveyed))
