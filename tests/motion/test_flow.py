"""The palette's steady flow, on top of the keys."""

import math

import pytest

from qtbrot import InputError, Key, Timeline, make_scene
from qtbrot.motion.dissolve import takes
from qtbrot.motion.timeline import Moment

KEYS = Key(0, make_scene(), "linear", hold=2), Key(4, make_scene(zoom=100, offset=0.5), hold=1)


@pytest.mark.parametrize("flow", [0.25, -3.0])
def test_it_is_steady_through_moves_and_holds(flow):
    still, flowing = Timeline(KEYS), Timeline(KEYS, flow=flow)
    for time, keyed in (0, 0), (1, 0), (3, 0.25), (4.5, 0.5):
        scene = flowing.at(time)
        assert scene.colouring.offset == keyed + flow * time
        assert scene.view == still.at(time).view
    assert flowing.lasting(50).flow == flow


def test_the_offset_stays_in_its_range_and_at_its_place_in_the_cycle():
    timeline = Timeline((Key(0, make_scene(offset=0.25), hold=80_000),), flow=-99.5)
    assert timeline.at(70_001).colouring.offset == 0.75


@pytest.mark.parametrize("flow", [101, -101, math.nan, math.inf])
def test_a_bad_rate_is_refused(flow):
    with pytest.raises(InputError, match="flow in palette cycles a second must be from -100 to"):
        Timeline(KEYS, flow=flow)


@pytest.mark.parametrize(("flow", "closed"), [(0.1, True), (-0.7, True), (0.15, False)])
def test_only_whole_cycles_close_a_loop(flow, closed):
    assert Timeline((Key(0, make_scene(), hold=10),), flow=flow).closed == closed


def test_both_takes_of_a_dissolve_flow():
    keys = Key(0, make_scene(), transition="dissolve"), Key(2, make_scene(power=3))
    scenes = [take.moment.timeline.at(1) for take in takes(Moment(Timeline(keys, flow=0.25), 1))]
    assert [(each.formula.power, each.colouring.offset) for each in scenes] == [
        (2, 0.25),
        (3, 0.25),
    ]
