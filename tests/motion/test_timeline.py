from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.motion.easing import EASINGS, ease
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View


def turned(degrees):
    return Scene(view=View(rotate=degrees))


TOUR = Timeline(
    (Key(1, turned(0), "linear", hold=1), Key(4, turned(100), "ease-in"), Key(6, turned(0), hold=2))
)
keys = st.builds(Key, st.integers(0, 5), st.integers(0, 9).map(turned), hold=st.integers(0, 5))


@pytest.mark.parametrize(
    ("time", "degrees"), [(0, 0), (2, 0), (3, 50), (4, 100), (5, 75), (6, 0), (99, 0)]
)
def test_holds_and_easing_shape_the_motion(time, degrees):
    assert TOUR.at(time) == turned(degrees)


def test_stretching_scales_times_and_holds():
    assert TOUR.duration == 8
    assert [(key.time, key.hold) for key in TOUR.lasting(4).keys] == [(0.5, 0.5), (2, 0), (3, 1)]


def test_a_hold_that_reaches_the_next_key_cuts_to_it():
    timeline = Timeline((Key(0, turned(0), hold=5), Key(2, turned(90))))
    assert [timeline.at(time) for time in (1.999, 2)] == [turned(0), turned(90)]


def test_edits_keep_keys_in_order():
    moved = TOUR.changed(0, TOUR.keys[0].replace(time=5))
    assert [key.time for key in moved.keys] == [4, 5, 6]
    assert TOUR.removed(1).added(TOUR.keys[1]) == TOUR


@given(st.lists(keys, min_size=1, max_size=6))
def test_the_last_key_added_at_a_time_shows_then(added):
    timeline = Timeline()
    for key in added:
        timeline = timeline.added(key)
    for time, scene in {key.time: key.scene for key in added}.items():
        assert timeline.at(time) == scene


@pytest.mark.parametrize("name", EASINGS)
def test_easings_rise_from_0_to_1_without_a_jump(name):
    curve = [ease(name, i / 100) for i in range(101)]
    assert (curve[0], curve[-1]) == (0, 1)
    assert all(0 < b - a <= 0.02 for a, b in pairwise(curve))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: Key(float("nan"), Scene()), "time"),
        (lambda: Key(0, Scene(), hold=-1), "hold"),
        (lambda: Key(0, Scene(), "bounce"), "unknown easing"),
        (lambda: Timeline(TOUR.keys[::-1]), "in order"),
        (lambda: Timeline().at(0), "no keys"),
        (lambda: Timeline.dive(Scene(), Scene(), 0), "duration"),
    ],
)
def test_bad_values_are_refused(make, reason):
    with pytest.raises(InputError, match=reason):
        make()
