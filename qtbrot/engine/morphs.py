"""Choosing morphs on a preview, and solving for their real places.

Every pattern in a preview is a copy of one in the base picture, or is the middle of an earlier
morph. So the minibrot under the pointer is looked for in the base, which is quick, and its copy's
period and size follow from that. Solving then needs no search. See "Morphs" in docs/theory.md.
"""

import math

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.precise import MAX_ORBIT_LENGTH, iteration_seconds
from qtbrot.errors import QtbrotError
from qtbrot.scene.grid import Grid
from qtbrot.scene.morph import AIM_RADIUS, Morph, MorphStack, morph_about, morphed
from qtbrot.scene.numbers import MAX_DEPTH
from qtbrot.scene.scene import MAX_ITERATIONS, Scene

_FURTHEST = 0.25  # Picture heights from a click. A pattern further off was not meant.
_LARGEST_SIZE = 0.02  # Picture heights. On the way to a larger minibrot, no pattern doubles.
_INTERIOR_GRID = Grid(96, 64)  # Of the trial picture that looks for the set's interior.
_MOST_INTERIOR = 0.002  # The share of it that may fail to escape, as the finest detail does.
_DRAWN_IN = 8  # A morph's corners show what lay in a picture so many times as high.
_OUTERMOST = 1e6  # The base's heights. No preview shows patterns from further out truly.
_LIMIT_FACTOR = 4  # A preview magnifies its base, so it shows patterns beyond that one's limit.
_ORBITS_TO_SOLVE = 8  # Of one period each, in the rounds of Newton's method and the checks.
_ORBITS_TO_DRAW = 3  # Of one period each, for the last picture's reference.
_TYPED_SLOWER = 15  # Times a built-in formula's orbit, since a typed one is solved in Python.
_PICTURE_S = 1.0  # For the last picture's pixels. Skipping makes that nearly the same at any depth.


def morph_near(engine: Engine, stack: MorphStack, position: complex, job: Job) -> Morph:
    """The morph about the pattern at a position of a stack's last level.

    Raises QtbrotError if there is none, or if it would lead deeper than qtbrot goes.
    """
    # A position outside the shape leads far outside an ancestor, where its patterns are untrue.
    morph = _nearest(engine, stack.with_ancestry, position, job, _DRAWN_IN / 2)
    morph = morph or _nearest(engine, stack, position, job, _OUTERMOST)
    if not morph or abs(morph.position - position) > _FURTHEST:
        raise QtbrotError("there is no pattern here to morph about")
    if morph.log_size - stack.log_height() > math.log2(_LARGEST_SIZE):
        raise QtbrotError("that is the set itself, which has no pattern to double; click beside it")
    if -morph.log_size * math.log10(2) >= MAX_DEPTH:
        raise QtbrotError(f"this morph's minibrot lies beyond the greatest zoom, 1e{MAX_DEPTH}")
    if _ORBITS_TO_DRAW * morph.period > MAX_ORBIT_LENGTH:
        raise QtbrotError(f"this morph's period, {morph.period:,}, is too long to compute")
    return morph


def _nearest(
    engine: Engine, stack: MorphStack, position: complex, job: Job, furthest: float
) -> Morph | None:
    """None if the position's source is further than some heights from the base's middle."""
    source, radius = position, AIM_RADIUS
    for level in range(len(stack.morphs), 0, -1):
        morph = stack.morphs[level - 1]
        if abs(source) < radius:  # The middle of that level, where its own minibrot lies.
            return stack.copy_of(morph._replace(position=0j), level, position)
        radius *= morph.slope(source)
        source = morph.source(source)
        if abs(source) > furthest:
            return None
    base = stack.base
    near = base.view.point_at(source.real, source.imag)
    view = base.view.replace(centre=near).zoomed(AIM_RADIUS / radius)
    limit = base.iterations and min(_LIMIT_FACTOR * base.iterations, MAX_ITERATIONS)
    minibrot = engine.find_minibrot(Scene(base.formula, view, limit), near, AIM_RADIUS, job)
    return stack.copy_of(morph_about(minibrot, base), 0, position)


def real_place(engine: Engine, before: Scene, morph: Morph, job: Job) -> Scene:
    """The scene of a morph, given the real scene of the level before it."""
    near = before.view.point_at(morph.position.real, morph.position.imag)
    minibrot = engine.find_minibrot(before, near, AIM_RADIUS, job, morph.period)
    return morphed(before, minibrot, morph.factor)


def shows_interior(engine: Engine, resolved: Scene, job: Job) -> bool:
    """Whether the set itself shows in or round a scene, which makes its previews untrue.

    A morph keeps the patterns round a minibrot, but shrinks the minibrot out of sight.
    """
    plain = resolved.unmeasured()
    scenes = plain, plain.replace(view=plain.view.zoomed(1 / _DRAWN_IN))
    fields = (engine.compute(scene, _INTERIOR_GRID, job) for scene in scenes)
    return any((field.counts < 0).mean() > _MOST_INTERIOR for field in fields)


def rough_seconds(stack: MorphStack) -> float:
    """How long it takes to solve for a stack's real place and to draw that, within a few times."""
    costs = [_orbit_s(stack, morph) for morph in stack.morphs]
    return _ORBITS_TO_SOLVE * sum(costs) + _ORBITS_TO_DRAW * max(costs, default=0) + _PICTURE_S


def _orbit_s(stack: MorphStack, morph: Morph) -> float:
    formula = stack.base.formula.as_built_in() or stack.base.formula
    seconds = morph.period * iteration_seconds(math.ceil(max(-morph.log_size, 0)), morph.power)
    return seconds * (_TYPED_SLOWER if formula.is_typed else 1)
