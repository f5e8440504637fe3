"""Layers of one text each keep their own range all through a film."""

import pytest

from qtbrot import Key, Layer, Timeline, make_scene
from qtbrot.colour.layer_ranges import range_of
from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.motion.timeline import Moment

BASE = make_scene(iter=50)
LOW = Layer("p + fraction", parameters={"p": 10})
HIGH = LOW.replace(parameters={"p": 20}, blend="screen")


def frames(engine, first, last):
    film, scenes = Timeline((Key(0, first), Key(2, last))), SteadyScenes(engine, Job())
    return [scenes.at(Moment(film, time)) for time in (0, 0.5, 1, 1.5, 2)]


def lows(resolved):
    return [round(range_of(each, False, resolved)[0]) for each in resolved.colouring.layers]


def test_when_their_parameters_cross(engine):
    first, last = (
        BASE.with_layers([LOW.replace(parameters={"p": value}) for value in values])
        for values in ((30, 20), (10, 20))
    )
    assert [lows(frame) for frame in frames(engine, first, last)] == [[10, 20]] * 5


@pytest.mark.parametrize("is_locked", [False, True], ids=["automatic", "locked"])
@pytest.mark.parametrize(
    "layers",
    [[LOW.replace(blend="add"), HIGH], [HIGH, LOW], [HIGH]],
    ids=["changed", "moved", "removed"],
)
def test_when_one_fades(engine, layers, is_locked):
    keys = [BASE.with_layers([LOW, HIGH]), BASE.with_layers(layers)]
    if is_locked:
        keys = [engine.resolve(scene, Job()) for scene in keys]
    for frame in frames(engine, *keys):
        assert lows(frame) == [each.parameters[0].re for each in frame.colouring.layers]
