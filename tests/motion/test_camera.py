import math
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.motion.camera import path_doublings, view_between
from qtbrot.scene.numbers import log2
from qtbrot.scene.view import Point, View

STEPS = [i / 40 for i in range(41)]


def view(re, im, zoom, **rest):
    return View(Point(Decimal(re), Decimal(im)), Decimal(zoom), **rest)


def views(depths):
    return st.builds(
        lambda depth, **rest: view("-0.75", "0.125", f"1e{depth}", **rest),
        depth=depths,
        rotate=st.floats(-1000, 1000),
        mirror=st.booleans(),
        stretch=st.floats(0.01, 100),
        stretch_angle=st.floats(-180, 180),
    )


def test_a_dive_follows_the_closed_form():
    start, end = view(0, 0, 1), view("0.5", "-0.25", 100)
    halfway = view_between(start, end, 0.5)
    left = (0.4 - 0.04) / (4 - 0.04)
    assert float(halfway.zoom) == pytest.approx(10)
    assert complex(halfway.centre) == pytest.approx((0.5 - 0.25j) * (1 - left))


def test_a_dive_to_1e5000_keeps_every_digit_and_an_even_speed():
    end = view("-0." + "7436" * 1300, "0." + "1318" * 1300, "1e5000")
    path = [view_between(end.replace(zoom=Decimal(1)), end, t) for t in STEPS]
    assert {each.centre for each in path} == {end.centre}
    speeds = [log2(b.zoom) - log2(a.zoom) for a, b in pairwise(path)]
    assert speeds == pytest.approx([125 * math.log2(10)] * 40)


@settings(max_examples=40)
@given(
    views(st.integers(0, 3000)), views(st.integers(3001, 6000)), st.floats(-0.9, 0.9), st.booleans()
)
def test_a_target_in_sight_only_nears_the_middle(wide, deep, x, outwards):
    deep = deep.replace(centre=wide.point_at(x, 0.4))
    path = [
        view_between(deep, wide, 1 - t) if outwards else view_between(wide, deep, t) for t in STEPS
    ]
    distances = [math.hypot(*each.locate(deep.centre)) for each in path]
    assert distances[0] == pytest.approx(math.hypot(x, 0.4))
    assert all(b <= a + 1e-6 for a, b in pairwise(distances))
    assert distances[-1] < 1e-6


def test_a_short_pan_keeps_its_zoom():
    assert view_between(view(0, 0, 2), view(1, "0.5", 2), 0.25) == view("0.25", "0.125", 2)


def test_a_flight_matches_van_wijk_and_nuij():
    start, end = view(0, 0, 4), view(30, 40, 2)
    w0, w1, d = 1, 2, 50
    b0, b1 = ((w1**2 - w0**2 + sign * 4 * d**2) / (4 * w * d) for sign, w in ((1, w0), (-1, w1)))
    r0, r1 = (math.log(math.hypot(b, 1) - b) for b in (b0, b1))
    for t in STEPS:
        r, got = r0 + t * (r1 - r0), view_between(start, end, t)
        u = w0 / 2 * (math.cosh(r0) * math.tanh(r) - math.sinh(r0))
        assert float(got.height) == pytest.approx(w0 * math.cosh(r0) / math.cosh(r))
        assert complex(got.centre) == pytest.approx(u * (0.6 + 0.8j), abs=1e-8)
    assert path_doublings(start, end) == pytest.approx((r1 - r0) / math.log(2))


def test_a_flight_between_deep_places_shows_both_and_never_loses_the_nearer():
    start = view("-0." + "7436" * 1300, "0.1", "1e5000")
    end = view("0." + "2817" * 1300, "0.1", "1e5000")
    top = view_between(start, end, 0.5)
    assert top.locate(start.centre) == pytest.approx((-0.5, 0))
    assert top.locate(end.centre) == pytest.approx((0.5, 0))
    for t in STEPS:
        x, y = view_between(start, end, t).locate((start if t < 0.5 else end).centre)
        assert math.hypot(x, y) <= 0.5 + 1e-9


@settings(max_examples=40)
@given(views(st.integers(3, 400)), views(st.integers(3, 400)), st.floats(-500, 500))
def test_any_path_leaves_and_arrives_without_a_jump(start, end, x):
    end = end.replace(centre=start.point_at(x, 0.3))
    for t, key in (1e-12, start), (1 - 1e-12, end):
        near = view_between(start, end, t)
        assert math.hypot(*key.locate(near.centre)) < 1e-3
        assert log2(near.zoom) == pytest.approx(log2(key.zoom), abs=1e-6)


def test_whole_turns_are_not_taken_the_short_way():
    assert view_between(View(), View(rotate=1080), 0.25).rotate == 270
