"""What is needed to fit a span's colour map: where its camera goes, and the looks of its keys."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from qtbrot.colour.gradient import suitable_pace
from qtbrot.motion.key import CAMERA
from qtbrot.motion.path import Path
from qtbrot.motion.timeline import Timeline
from qtbrot.motion.tracks import Section
from qtbrot.scene.colouring import MAX_DENSITY, MIN_DENSITY, Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.palette import default_palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

_SHADES_RATE = 0.5  # Newton's shades run there and back in one cycle, so they go half as fast.
_MOST_LOOKS = 64  # Keys that are closer together than this allows share their counts anyway.
_MANY_STINTS = 200  # Each takes a survey, so with more than this the short ones share.
_SHORT_DOUBLINGS = 0.5


class Leg(Value, frozen=True, cache_hash=True):
    """A move of the camera, with the iteration limit at each of its ends."""

    formula: Formula
    path: Path
    limits: tuple[int | None, int | None]


class Stint(NamedTuple):
    """The part of a leg between two values of its progress, and the density wanted at each."""

    leg: Leg
    progress: tuple[float, float]
    densities: tuple[float, float]


class MapRecipe(Value, frozen=True, cache_hash=True):
    """All that decides a span's map. Retiming a film or changing its palette seldom changes it.

    `looks` are the scenes of its keys, in order, without what has no bearing on the map.
    """

    stints: tuple[Stint, ...]
    looks: tuple[Scene, ...]


def stint_of(timeline: Timeline, formula: Formula, begin: float, finish: float) -> Stint:
    """That between two times in one move of the camera."""
    middle = (begin + finish) / 2
    move, camera = timeline.move_at(middle)[0], timeline.section(CAMERA, middle)
    assert camera.end is not None
    # An older timeline's camera passes other points than this path, but much the same counts.
    path = timeline.route.path(timeline.route.index_at(middle))
    leg = Leg(formula, path, (camera.start.scene.iterations, camera.end.scene.iterations))
    progress = _progress(camera, begin), _progress(camera, finish)
    return Stint(leg, progress, (film_density(move.at(0)), film_density(move.at(1))))


def make_recipe(stints: Sequence[Stint], key_scenes: Sequence[Scene]) -> MapRecipe:
    *earlier, last = key_scenes
    earlier = earlier[:: len(earlier) // _MOST_LOOKS + 1]
    looks = (
        *(_look(scene, at_film_density=True) for scene in earlier),
        _look(last, at_film_density=False),
    )
    return _shared(MapRecipe(_thinned(stints), looks))


def _thinned(stints: Sequence[Stint]) -> tuple[Stint, ...]:
    if len(stints) <= _MANY_STINTS:
        return tuple(stints)
    kept, doublings = [], 0.0
    for stint in stints:
        doublings += stint.leg.path.doublings
        if doublings >= _SHORT_DOUBLINGS:
            kept.append(stint)
            doublings = 0.0
    return tuple(kept)


def _progress(camera: Section, time: float) -> float:
    if time >= camera.finish:
        return 1.0
    return camera.move_at(time)[1]


def film_density(scene: Scene) -> float:
    """The density for pictures between the keys, in the cycles of a usual palette.

    A palette of many colours is slowed to suit them, unless its key has slowed it already.
    """
    colouring = scene.colouring
    density, palette = colouring.density, colouring.palette
    if not scene.formula.escapes:
        return density * _SHADES_RATE
    if colouring.cycle_length or palette.ruler:  # Its density then has another meaning.
        density = 1.0
    return min(density * palette.pace, max(density, 1) * suitable_pace(palette))


def _look(scene: Scene, *, at_film_density: bool) -> Scene:
    """A key's scene for a recipe. Automatic colours may be given the film's density."""
    colouring, palette = scene.colouring, scene.colouring.palette
    density = colouring.density
    if at_film_density and colouring.follows_picture and scene.formula.escapes:
        density = min(max(film_density(scene) / palette.pace, MIN_DENSITY), MAX_DENSITY)
    # A ruler and a pace are all that matter of a palette, unless it needs to be slowed.
    if not palette.ruler and math.isclose(suitable_pace(palette), 1):
        palette = default_palette().replace(pace=palette.pace)
    plain = Colouring(
        palette,
        colouring.mode,
        density,
        levels=colouring.levels,
        effects=Effects(colour_by=scene.effects.colour_by),
        cycle_length=colouring.cycle_length,
    )
    return scene.replace(colouring=plain)


@lru_cache(maxsize=64)
def _shared(recipe: MapRecipe) -> MapRecipe:
    """One object for equal recipes, so that comparing them later takes no time."""
    return recipe
