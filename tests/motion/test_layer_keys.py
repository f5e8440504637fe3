"""Layers between keys, and through a dive."""

import pytest

from qtbrot import Key, Layer, Timeline, dive, make_scene
from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.motion.blend import blend
from qtbrot.motion.timeline import Moment

BASE = make_scene()
TRAP = Layer("least(|z - p|, 12)", parameters={"p": "0+1i"}, low=0, high=1)
STRIPES = Layer("mean(sin(3 arg(z)), 20)")


def halfway(first, last, t=0.5):
    return blend(BASE.with_layers(first), BASE.with_layers(last), t).colouring.layers


def test_every_number_of_a_layer_moves():
    moved = TRAP.replace(parameters={"p": "2+3i"}, opacity=0, density=4, offset=1, low=1, high=5)
    (layer,) = halfway([TRAP], [moved])
    assert (layer.opacity, layer.density, layer.offset, layer.low, layer.high) == (
        0.5,
        2,
        0.5,
        0.5,
        3,
    )
    assert layer.measure.given == (("p", 1 + 2j),)


def test_layers_fade_in_and_out_and_keep_their_order():
    count = Layer("count", opacity=0.8)
    layers = halfway([TRAP, count], [count, STRIPES], 0.25)
    assert [(each.text, each.opacity) for each in layers] == [
        (TRAP.text, 0.75),
        ("count", 0.8),
        (STRIPES.text, 0.25),
    ]
    assert [each.opacity for each in halfway([TRAP.replace(visible=False)], [TRAP])] == [0.5]
    assert [each.blend for each in halfway([TRAP], [TRAP.replace(blend="add")])] == [
        "normal",
        "add",
    ]


def test_stacks_too_large_to_fade_switch():
    first, last = ([Layer(f"n + {k}") for k in range(start, start + 20)] for start in (0, 20))
    assert halfway(first, last, 0.4) == tuple(first)


def test_a_layers_range_stays_through_a_dive_and_is_that_of_its_last_picture(engine):
    end = make_scene(re=-0.743643887037, im=0.131825904205, zoom=1e6, layers=[STRIPES])
    film, scenes = dive(end, 10), SteadyScenes(engine, Job())
    ranges = {scenes.at(Moment(film, time)).levels.ranges for time in (0, 3.3, 7, 10)}
    ((found,),), (still,) = ranges, engine.resolve(end, Job()).levels.ranges
    assert found[1:3] == pytest.approx(still[1:3], abs=0.01)


def test_a_layer_that_fades_in_has_the_range_of_the_key_that_has_it(engine):
    film = Timeline((Key(0, BASE), Key(2, layered := BASE.with_layers([STRIPES]))))
    fading = SteadyScenes(engine, Job()).at(Moment(film, 1))
    assert fading.levels.ranges == engine.resolve(layered, Job()).levels.ranges
