"""Overshoot, easing curves, Julia paths, dissolves and captions, as values."""

from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import point

from qtbrot import Caption, InputError, Key, Timeline, make_scene
from qtbrot.motion.dissolve import takes
from qtbrot.motion.easing import EASINGS, bezier_of, ease
from qtbrot.motion.timeline import Moment
from qtbrot.scene.colouring import Levels

TIMES = np.linspace(0, 1, 41)


def between_keys(timeline):
    for start, end in pairwise(timeline.keys):
        for share in TIMES:
            yield start.scene, timeline.at(start.time + share * (end.time - start.time)), end.scene


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from([0, 0, 90, -30, 720]), min_size=4, max_size=4),
    st.lists(st.sampled_from([1, 1, 2, 1000]), min_size=4, max_size=4),
    st.lists(st.sampled_from([*EASINGS, "smooth", "smooth"]), min_size=4, max_size=4),
)
def test_neither_angle_nor_zoom_overshoots(angles, zooms, easings):
    keys = zip((0, 1, 4, 4.5), angles, zooms, easings, strict=True)
    timeline = Timeline(tuple(Key(t, make_scene(rotate=a, zoom=z), e) for t, a, z, e in keys))
    for start, now, end in between_keys(timeline):
        for name in "rotate", "zoom":
            low, high = sorted(getattr(each.view, name) for each in (start, end))
            assert low <= getattr(now.view, name) <= high


@settings(max_examples=60)
@pytest.mark.parametrize(("steady", "deepest"), [(False, 4), (True, 1.4)])
@given(st.data())
def test_the_centre_does_not_overshoot(steady, deepest, data):
    """For the steady camera that holds only of pans, since a dive aims at a later key's centre."""
    place = st.tuples(*[st.sampled_from([0, 0, 0.1, -0.3])] * 2, st.floats(1, deepest))
    places = data.draw(st.lists(place, min_size=3, max_size=4))
    scenes = [make_scene(re=re, im=im, zoom=zoom) for re, im, zoom in places]
    timeline = Timeline(tuple(map(Key, range(4), scenes)), steady_camera=steady)
    for start, now, end in between_keys(timeline):
        for name in "re", "im":
            low, high = sorted(getattr(each.view.centre, name) for each in (start, end))
            assert low - Decimal("1e-9") <= getattr(now.view.centre, name) <= high + Decimal("1e-9")


@pytest.mark.parametrize("name", EASINGS)
def test_editing_an_easing_starts_from_nearly_the_same_curve(name):
    curve = str(bezier_of(name))
    assert [ease(curve, t) for t in TIMES] == pytest.approx(
        [ease(name, t) for t in TIMES], abs=0.03
    )


@given(st.tuples(*[st.sampled_from([0, 0.2, 0.9, 1])] * 4))
def test_a_curve_rises_from_0_to_1(numbers):
    progress = [ease(f"cubic-bezier{numbers}", t) for t in TIMES]
    assert (progress[0], progress[-1], progress) == (0, 1, sorted(progress))


@pytest.mark.parametrize("text", ["cubic-bezier(0,0,1,1.5)", "cubic-bezier(0,0,1)", "bouncy"])
def test_a_bad_curve_is_refused(text):
    with pytest.raises(InputError, match="easing"):
        Key(0, make_scene(), text)


@pytest.mark.parametrize("tracks", [("camera", "colour", "formula"), ("formula",)])
@pytest.mark.parametrize("size", ["1", "1e-400"])
def test_a_constant_passes_through_its_path_at_an_even_speed(tracks, size):
    unit = Decimal(size)
    start, end = (make_scene(julia_re=re * unit, julia_im=0) for re in (-1, 1))
    first = Key(0, start, "linear", tracks=tracks, via=(point(0, unit),))
    timeline = Timeline((first, Key(1, end), Key(2, end, tracks=("camera",))))
    constants = [timeline.at(time).formula.julia for time in TIMES]
    places = np.array([complex(c.re / unit, c.im / unit) for c in constants])
    assert places[[0, 20, 40]] == pytest.approx([-1, 1j, 1])
    assert np.ptp(abs(np.diff(places))) < 0.002


SWITCHES = [
    {"formula": "burning-ship"},
    {"formula": "newton"},
    {"power": 3},
    {"julia_re": -0.8, "julia_im": 0.1},
    {"mirror": True},
    {"colouring": "histogram"},
    {"palette": "sections"},
    {"dither": True},
    {"texture": "ring"},
    {"formula": "tricorn", "mirror": True, "colouring": "banded"},
]


@pytest.mark.parametrize("change", SWITCHES, ids=str)
def test_whatever_switches_can_dissolve_and_neither_take_switches(change):
    start = make_scene(texture="stripes")
    end = make_scene(start, zoom=20, **change)
    timeline = Timeline((Key(0, start, "linear", transition="dissolve"), Key(2, end)))
    (early, rest), (late, share) = takes(Moment(timeline, 0.5))
    assert (rest, share) == (0.75, 0.25)
    assert (early.timeline.at(0), late.timeline.at(2)) == (start, end)
    for take, _ in takes(Moment(timeline, 1)):
        assert len(takes(take)) == 1
    cut = timeline.changed(0, timeline.keys[0].replace(transition="cut"))
    assert takes(Moment(cut, 1)) == [(Moment(cut, 1), 1)]


@pytest.mark.parametrize(
    ("first", "last"),
    [({}, {"palette": "ember", "texture": "ring"}), ({"formula": "newton"}, {"power": 5})],
)
def test_what_blends_needs_one_take(first, last):
    start = make_scene(**first)
    timeline = Timeline((Key(0, start, transition="dissolve"), Key(2, make_scene(start, **last))))
    assert len(takes(Moment(timeline, 1))) == 1


def test_tracks_dissolve_each_in_its_own_time():
    plain, other = make_scene(), make_scene(power=3, colouring="banded")
    keys = (
        Key(0, plain, "linear", transition="dissolve"),
        Key(2, other, tracks=("formula",)),
        Key(4, other, tracks=("camera", "colour")),
    )
    found = {}
    for take, weight in takes(Moment(Timeline(keys), 1)):
        scene = take.timeline.at(1)
        found[scene.formula.power, scene.colouring.mode] = weight
    assert found == {
        (2, "smooth"): 3 / 8,
        (3, "smooth"): 3 / 8,
        (2, "banded"): 1 / 8,
        (3, "banded"): 1 / 8,
    }


def test_a_dive_starts_without_the_colours_that_were_locked_for_its_end():
    end = make_scene(zoom=1e9, density=7, iter=900)
    end = end.replace(colouring=end.colouring.replace(levels=Levels(500.0, 20.0)))
    start = Timeline.dive_to(end, 1).at(0)
    assert (start.colouring.levels, start.colouring.density, start.iterations) == (None, 1, 900)


@pytest.mark.parametrize(
    ("zoom", "shown"),
    [
        ("1", "1.00"),
        ("99.96", "100"),
        ("2412", "2410"),
        ("99999", "1.00e5"),
        ("3e5000", "3.00e5000"),
    ],
)
def test_only_the_counter_is_filled_in(zoom, shown):
    rest = " {x} {{}} {0} {zoom!r} %s %{pts} \"'\\n"
    assert Caption("{zoom}" + rest).words(Decimal(zoom)) == shown + rest


def test_a_caption_fades_and_is_retimed_with_its_film():
    title = Caption("A", time=1, seconds=4, fade=1)
    assert [title.opacity(t) for t in (0, 1, 1.5, 2, 4, 4.5, 5, 6)] == [0, 0, 0.5, 1, 1, 0.5, 0, 0]
    film = Timeline.dive_to(make_scene(), 10).replace(captions=(title, Caption("B")))
    assert film.lasting(20).captions == (Caption("A", 2, 8, 2), Caption("B"))
