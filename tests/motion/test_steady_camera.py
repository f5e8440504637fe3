"""The steady camera: where its target lies on the screen, and how fast it zooms."""

import math
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot import Caption, InputError, Key, Scene, Timeline
from qtbrot.motion import editing
from qtbrot.motion.camera import doublings_between
from qtbrot.motion.key import TRACKS
from qtbrot.motion.speed import at_speed, speed_at, zoom_move
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.numbers import exp2, log2
from qtbrot.scene.view import Point, View

TARGET = Point(Decimal("-1.7687788"), Decimal("0.0017389"))
HOME = Scene()


def scene(doublings, x=0.0, y=0.0, target=TARGET, **shape):
    """So many doublings below the home view, with the target at a screen position."""
    view = View(zoom=HOME.view.zoom * exp2(doublings), **shape)
    return Scene(view=view.holding(target, x, y))


def views(timeline, count=200):
    return [timeline.at(time).view for time in np.linspace(0, timeline.duration, count)]


def depth(view):
    return doublings_between(HOME.view, view)


def off_centre(view, target=TARGET):
    return math.hypot(*view.locate(target))


@pytest.mark.parametrize("easing", ["smooth", "cruise", "linear", "ease-in"])
@pytest.mark.parametrize("doublings", [5, 23, 3322])
@pytest.mark.parametrize(
    "shape", [{}, {"rotate": 720.0, "stretch": 1e4, "stretch_angle": 30.0, "mirror": True}]
)
def test_a_dive_brings_its_target_to_the_middle_early_and_keeps_it_there(easing, doublings, shape):
    timeline = Timeline.dive(HOME, scene(doublings, **shape), 10, easing)
    path = [timeline.at(time).view for time in np.geomspace(1e-3, 10, 150)]
    assert all(off_centre(a) > off_centre(b) - 1e-10 for a, b in pairwise(path))
    assert all(off_centre(view) < 0.2 for view in path if depth(view) >= 1)
    assert all(view.centre == TARGET for view in path if depth(view) > 3.5)
    assert off_centre(path[0]) > 0.25


def test_a_move_with_little_zoom_is_an_even_pan():
    timeline = Timeline.dive(scene(0, 0.4, -0.2), scene(0.3), 4, "linear")
    for time in 1, 2, 3:
        left = 1 - time / 4
        assert timeline.at(time).view.locate(TARGET) == pytest.approx((0.4 * left, -0.2 * left))


TOUR = Timeline(
    (
        Key(0, HOME),
        Key(3, scene(10, 0.3, 0.1, rotate=40.0)),
        Key(5, scene(22, -0.2, 0.3, rotate=90.0)),
        Key(24, scene(40, rotate=90.0)),
    )
)


def test_a_dive_through_keys_aims_at_the_final_point_and_shows_each_key():
    assert all(TOUR.at(key.time) == key.scene for key in TOUR.keys)
    between = [v for v in views(TOUR, 400) if all(abs(depth(v) - at) > 3.5 for at in (0, 10, 22))]
    assert len(between) > 200
    assert all(view.centre == TARGET for view in between)
    assert max(map(off_centre, views(TOUR)[1:])) < off_centre(HOME.view)


def test_a_final_point_that_is_out_of_view_is_not_aimed_at():
    inner = scene(12, 3.0)
    timeline = Timeline((Key(0, HOME), Key(8, inner), Key(16, scene(24))))
    assert timeline.at(4).view.centre == inner.view.centre


def test_zooming_out_is_the_same_path_backwards():
    backwards = TOUR.with_keys(key.replace(time=24 - key.time) for key in TOUR.keys)
    for there, back in zip(views(TOUR, 49), views(backwards, 49)[::-1], strict=True):
        assert there.locate(back.centre) == pytest.approx((0, 0), abs=1e-6)
        assert (depth(there), there.rotate) == pytest.approx((depth(back), back.rotate), abs=1e-6)


@pytest.mark.parametrize("easing", ["smooth", "cruise"])
@pytest.mark.parametrize(("seconds", "ramp_s"), [(60, 1), (1.5, 0.5)])
def test_a_dive_cruises_between_short_ramps(easing, seconds, ramp_s):
    timeline = Timeline.dive(HOME, scene(30), seconds, easing)
    cruise = 30 / (seconds - ramp_s)
    times = 0, ramp_s / 2, ramp_s, seconds / 2, seconds - ramp_s, seconds - ramp_s / 2
    speeds = [speed_at(timeline, time) / cruise for time in times]
    assert speeds == pytest.approx([0, 0.5, 1, 1, 1, 0.5], abs=1e-3)
    assert zoom_move(timeline, 0).speed == pytest.approx(cruise)


def test_a_cruising_turn_keeps_its_speed_through_inner_keys():
    keys = (Key(3 * n, scene(0, rotate=90.0 * n), "cruise") for n in range(6))
    timeline = Timeline(tuple(keys))
    angles = [timeline.at(time).view.rotate for time in np.arange(6, 9.1, 0.25)]
    assert np.diff(angles) == pytest.approx(7.5)


def test_linear_zooms_by_one_factor_in_every_frame():
    steps = np.diff([depth(view) for view in views(Timeline.dive(HOME, scene(30), 5, "linear"))])
    assert steps == pytest.approx(30 / 199, rel=1e-9)


@pytest.mark.parametrize("easings", ["smooth", "cruise", "smooth linear cruise"])
def test_even_zoom_speed_gives_one_speed_through_inner_keys(easings):
    names = (easings.split() * 4)[:4]
    timeline = TOUR.with_keys(k.replace(easing=e) for k, e in zip(TOUR.keys, names, strict=True))
    timeline = editing.evened(timeline, range(4))
    speeds = [speed_at(timeline, time) for time in np.linspace(1, 23, 100)]
    assert speeds == pytest.approx([40 / 23] * 100, rel=1e-4)


def test_even_zoom_speed_allows_for_the_ramps_at_a_hold_and_where_the_zoom_turns_back():
    keys = Key(0, HOME), Key(3, scene(10), hold=2), Key(9, scene(40)), Key(30, scene(38))
    timeline = editing.evened(Timeline(keys), range(4))
    middles = [(start.departure + end.time) / 2 for start, end in pairwise(timeline.keys)]
    first, *others = (speed_at(timeline, time) for time in middles)
    assert others == pytest.approx([first, -first])
    assert (timeline.duration, timeline.keys[1].hold) == (30, 2)


def test_the_speed_has_no_jump_between_moves_of_very_different_speeds():
    keys = Key(0, HOME, "linear"), Key(1, scene(50)), Key(11, scene(52)), Key(13, scene(90))
    timeline = Timeline(keys)
    for time in 1, 11:
        before, after = (speed_at(timeline, time + step) for step in (-1e-9, 1e-9))
        assert before == pytest.approx(after, rel=0.01)
    assert all(a.zoom < b.zoom for a, b in pairwise(views(timeline)))


def test_a_typed_speed_retimes_one_move_and_shifts_what_comes_later():
    tint = Key(4, HOME, hold=2, tracks=("colour",))
    timeline = TOUR.added(tint).replace(captions=(Caption("a", 6, 2), Caption("b")))
    timeline = at_speed(timeline, 2, [1])
    assert [key.time for key in timeline.keys] == pytest.approx([0, 3, 6, 9, 28])
    assert [key.hold for key in timeline.keys] == pytest.approx([0, 0, 4, 0, 0])
    first, second = timeline.captions
    assert ((first.time, first.seconds), second) == (pytest.approx((10, 2)), Caption("b"))


def test_a_typed_speed_for_every_move_is_the_speed_throughout():
    timeline = at_speed(TOUR, 2.5)
    assert timeline.duration == pytest.approx(40 / 2.5 + 1)
    assert [speed_at(timeline, time) for time in range(1, 17)] == pytest.approx([2.5] * 16, 1e-4)


@pytest.mark.parametrize(
    ("timeline", "speed", "words"),
    [
        (TOUR, 0, "speed in doublings a second must be"),
        (TOUR, math.nan, "speed in doublings a second must be"),
        (Timeline.dive(HOME, HOME, 1), 1, "no zoom"),
        (Timeline.dive(HOME, scene(100), 1), 0.001, "would last more than"),
    ],
)
def test_a_speed_that_cannot_be_is_refused(timeline, speed, words):
    with pytest.raises(InputError, match=words):
        at_speed(timeline, speed)


def following(time, doublings, hold=0.0, **shape):
    """Its own centre is far from the target, and must not matter."""
    return Key(time, scene(doublings, 9.0, 9.0, **shape), hold=hold, follows_dive=True)


def test_keys_that_follow_the_dive_turn_and_pause_on_its_path():
    keys = Key(0, HOME), following(2, 1, 1.0), following(8, 12, rotate=90.0), Key(14, scene(20))
    timeline, plain = Timeline(keys), Timeline.dive(HOME, scene(20), 20, "linear")
    for view in views(timeline):
        expected = plain.at(depth(view)).view.locate(TARGET)
        assert view.locate(TARGET) == pytest.approx(expected, abs=1e-9)
    assert timeline.at(2) == timeline.at(2.5) == timeline.at(3) == timeline.scene_of(keys[1])
    assert timeline.at(8).view == scene(12, rotate=90.0).view


@pytest.mark.parametrize("re", ["0.2501", "40"], ids=["in view", "a flight away"])
def test_moving_the_last_key_carries_the_keys_that_follow_the_dive(re):
    other = Point(Decimal(re), Decimal(0))
    timeline = Timeline((Key(0, HOME), following(8, 12), Key(14, scene(20, target=other))))
    assert timeline.at(8).view.centre == timeline.at(11).view.centre == other


def test_the_first_and_last_keys_have_no_dive_to_follow():
    keys = Key(0, HOME, follows_dive=True), following(8, 12), Key(14, scene(20), follows_dive=True)
    assert [Timeline(keys).at(time) for time in (0, 8, 14)] == [HOME, scene(12), scene(20)]


random_keys = st.builds(
    lambda time, doublings, x, turn, offset, **fields: Key(
        time, scene(doublings, x, rotate=turn).replace(colouring=Colouring(offset=offset)), **fields
    ),
    st.integers(0, 20),
    st.sampled_from([0, 0.2, 2, 8, 9, 20, 30]),
    st.sampled_from([0, 0, 0.2, -0.4, 3]),
    st.sampled_from([0.0, 0.0, 90.0]),
    st.floats(0, 1),
    easing=st.sampled_from(["smooth", "smooth", "cruise", "linear", "ease-out"]),
    hold=st.sampled_from([0, 0, 0, 1]),
    tracks=st.sampled_from([TRACKS, TRACKS, ("camera",), ("colour",)]),
    follows_dive=st.booleans(),
)


@settings(max_examples=60)
@given(st.lists(random_keys, min_size=1, max_size=14), st.booleans(), st.booleans())
def test_the_keys_around_a_time_give_the_same_scene(keys, steady, one_dive):
    keys = sorted(keys, key=lambda key: key.time)
    if one_dive:
        scenes = sorted((key.scene for key in keys), key=lambda each: log2(each.view.zoom))
        keys = [key.replace(scene=each) for key, each in zip(keys, scenes, strict=True)]
    timeline = Timeline(tuple(keys), flow=0.3, fixed_colours=False, steady_camera=steady)
    for time in np.arange(-1, 22, 1.25):
        near = timeline.around(time)
        assert near.at(time) == timeline.at(time)
        assert not near.fixed_colours
