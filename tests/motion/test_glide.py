import math
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

STEP = 2e-6

moves = st.tuples(
    st.floats(0.5, 20),
    st.one_of(st.just(1.0), st.floats(-8, 20).map(lambda power: 2**power)),
    st.floats(-3, 3),
    st.floats(-0.6, 0.6),
    st.floats(-200, 200),
)


def tour(*moves, depth=20):
    """Each move is its seconds, a zoom factor, a place on the screen and a turn."""
    keys = [Key(0, Scene(view=View(zoom=Decimal(f"1e{depth}"))))]
    for seconds, factor, x, y, turn in moves:
        view = keys[-1].scene.view.panned(x, y).zoomed(factor).rotated(turn)
        keys.append(Key(keys[-1].time + seconds, Scene(view=view)))
    return Timeline(tuple(keys))


def velocity(timeline, time, step):
    here, there = timeline.at(time).view, timeline.at(time + step).view
    with digits(30):
        zoom = log2(there.zoom / here.zoom) * math.log(2)
    change = (*here.locate(there.centre), zoom, math.radians(there.rotate - here.rotate))
    return [part / step for part in change]


@pytest.fixture(params=[True, False], ids=["steady", "plain"], scope="module")
def steady(request):
    return request.param


@settings(max_examples=60)
@given(moves, moves, moves, st.sampled_from([20, 3000]))
def test_speed_and_direction_carry_through_inner_keys(steady, a, b, c, depth):
    timeline = tour(a, b, c, depth=depth).replace(steady_camera=steady)
    for key in timeline.keys[1:-1]:
        assert timeline.at(key.time) == key.scene
        arriving, leaving = (velocity(timeline, key.time, step) for step in (-STEP, STEP))
        assert arriving == pytest.approx(leaving, rel=0.01, abs=0.01)


@pytest.mark.parametrize(
    "second", [(2, 16, 0, 0, 0), (2, 4, 0.8, 0, 0), (2, 4, 0, 0, 90), (9, 1e9, -0.3, 0.2, 0)]
)
def test_a_dive_does_not_stop_even_at_a_corner(steady, second):
    timeline = tour((2, 16, 0, 0, 0), second).replace(steady_camera=steady)
    assert math.hypot(*velocity(timeline, 2, STEP)) > 0.2


@settings(max_examples=20)
@given(
    st.lists(
        st.tuples(st.floats(0.1, 30), st.floats(0, 200), st.floats(-0.4, 0.4)),
        min_size=2,
        max_size=4,
    )
)
def test_a_dive_never_steps_back_nor_loses_its_target(steady, steps):
    timeline = tour(*((seconds, 2**power, x, -x, 0) for seconds, power, x in steps))
    timeline = timeline.replace(steady_camera=steady)
    for start, end in pairwise(timeline.keys):
        times = [start.time + (end.time - start.time) * i / 30 for i in range(30)]
        views = [*(timeline.at(time).view for time in times), end.scene.view]
        assert all(a.zoom <= b.zoom for a, b in pairwise(views))
        assert all(math.hypot(*view.locate(end.scene.view.centre)) < 0.8 for view in views)


def test_a_hold_brings_the_camera_to_rest(steady):
    timeline = tour((2, 16, 0.1, 0, 0), (4, 16, 0, 0.1, 0)).replace(steady_camera=steady)
    timeline = timeline.changed(1, timeline.keys[1].replace(hold=1))
    for time, step in (2, -STEP), (3, STEP):
        assert math.hypot(*velocity(timeline, time, step)) < 1e-3


def test_a_smooth_move_takes_up_the_speed_of_a_linear_one(steady):
    timeline = tour((2, 16, 0.1, 0, 0), (4, 100, 0, 0.1, 20)).replace(steady_camera=steady)
    timeline = timeline.changed(0, timeline.keys[0].replace(easing="linear"))
    assert velocity(timeline, 2, STEP) == pytest.approx(velocity(timeline, 2, -STEP), abs=1e-3)
    assert velocity(timeline, 2, STEP)[2] == pytest.approx(math.log(16) / 2, rel=1e-3)
