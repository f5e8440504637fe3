import numpy as np
import pytest
from oracle import SEAHORSE, place

from qtbrot.colour.shader import Shader
from qtbrot.engine.job import Job
from qtbrot.motion.blend import blend
from qtbrot.scene.colouring import Colouring, Levels, Plateau
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

PLAIN = Levels(0.0, 1000.0)


def colours(levels, counts):
    field = Field.empty(1, 1, len(counts))
    field.counts[:], field.fractions[:] = counts, 0
    scene = Scene(iterations=10**9, colouring=Colouring(levels=levels))
    return Shader(scene).shade(field)[0].astype(int)


def largest_tone(picture):
    """The share of the picture that has its commonest colour, roughly."""
    return np.unique(picture.reshape(-1, 3) // 32, axis=0, return_counts=True)[1].max() / (
        picture.size / 3
    )


def test_the_pattern_on_a_plateau_shows(engine):
    scene = engine.resolve(place(*SEAHORSE, "3e31"), Job())
    field = engine.compute(scene, Grid(160, 90), Job())
    without = scene.colouring.replace(levels=scene.colouring.levels.replace(plateaus=()))
    assert largest_tone(Shader(scene.replace(colouring=without)).shade(field)) > 0.25
    assert largest_tone(Shader(scene).shade(field)) < 0.15


def test_a_plateau_changes_only_the_colours_near_it():
    levels = PLAIN.replace(plateaus=(Plateau(5000.0, 5010.0, 1.0),))
    far = [0, 1000, 3000, 8000, 100_000]
    assert np.array_equal(colours(levels, far), colours(PLAIN, far))
    first, last = colours(levels, [5000, 5010])
    assert abs(first - last).sum() > 30 > 5 > np.ptp(colours(PLAIN, [5000, 5010]), axis=0).sum()


def test_plateaus_fade_in_place_between_two_levels():
    a, b = (PLAIN.replace(plateaus=(Plateau(low, low + 10, 0.8),)) for low in (100.0, 900.0))
    assert np.array(blend(a, b, 0.25).plateaus) == pytest.approx(
        np.array([(100, 110, 0.6), (900, 910, 0.2)])
    )


def test_the_whole_set_has_next_to_none(engine):
    levels = engine.resolve(Scene(), Job()).colouring.levels
    assert sum(plateau.weight for plateau in levels.plateaus) < 0.2
