"""Layers of one text each keep their own range."""

import pytest

from qtbrot import Layer, make_scene
from qtbrot.colour.layer_ranges import range_of, ranges_for
from qtbrot.engine.job import Job

BASE = make_scene(iter=50)


def stack(*values):
    return [Layer("p + fraction", parameters={"p": value}) for value in values]


def lows(resolved):
    return [round(range_of(each, False, resolved)[0]) for each in resolved.colouring.layers]


@pytest.mark.parametrize("moved", [(30, 20), (20, 20), (10, 0)])
def test_locked_ranges_stay_with_their_layers_when_parameters_cross(engine, moved):
    locked = engine.resolve(BASE.with_layers(stack(10, 20)), Job())
    assert lows(engine.resolve(locked.with_layers(stack(*moved)), Job())) == [10, 20]


def test_a_survey_serves_any_stack_with_the_same_colourings(engine):
    scene = BASE.with_layers(stack(20, 10, 20))
    surveyed = engine.resolve(scene.uncoloured(), Job())
    assert ranges_for(scene, surveyed) == engine.resolve(scene, Job()).levels.ranges
