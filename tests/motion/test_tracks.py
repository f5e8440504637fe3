import pickle
from decimal import Decimal

import pytest

from qtbrot.errors import InputError
from qtbrot.files.project import Project, decode_project, encode_project
from qtbrot.motion import editing
from qtbrot.motion.key import Key
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View


def scene(doublings=0, offset=0.0, bailout=100.0):
    view = View(zoom=Decimal(2**doublings))
    return Scene(Formula(bailout=bailout), view, colouring=Colouring(offset=offset))


def times(timeline):
    return [key.time for key in timeline.keys]


PLAIN = Timeline((Key(0, scene(0)), Key(2, scene(10)), Key(8, scene(40, 1, 400))))
TINT = Key(5, scene(99, 3, 7), "ease-in", tracks=("colour",))


def test_a_colour_key_has_its_own_easing_and_leaves_the_other_tracks_alone():
    timeline = PLAIN.added(TINT)
    assert [timeline.at(t).colouring.offset for t in (2, 3.5, 5, 6.5, 8)] == [0, 1.5, 3, 2.5, 1]
    for time in 1, 3, 5, 7:
        assert log2(timeline.at(time).view.zoom) == pytest.approx(log2(PLAIN.at(time).view.zoom))
        assert timeline.at(time).formula.bailout == pytest.approx(PLAIN.at(time).formula.bailout)
    assert all(timeline.at(key.time) == key.scene for key in PLAIN.keys)


def test_the_longest_track_sets_the_duration_and_the_others_wait():
    timeline = PLAIN.added(TINT.replace(time=9, hold=1)).added(
        Key(9.5, scene(), tracks=("formula",))
    )
    assert timeline.duration == 10
    assert timeline.at(10) == scene(40, 3)


def test_tracks_and_output_are_saved_and_checked():
    timeline = PLAIN.added(TINT).replace(output=Output(1080, 1920, 25, "a.wav"))
    assert timeline.lasting(4).output == timeline.output
    assert decode_project(encode_project(Project(Scene(), timeline))).timeline == timeline
    assert pickle.loads(pickle.dumps(timeline)).at(3) == timeline.at(3)
    for tracks in (), ("sound",), ("camera", "camera"):
        with pytest.raises(InputError, match="tracks"):
            TINT.replace(tracks=tracks)


def test_shifting_stops_at_zero_and_stretching_snaps():
    assert times(editing.shifted(PLAIN, [1, 2], -5)) == [0, 0, 6]
    assert times(editing.stretched(PLAIN, [0, 1, 2], 0, 0.51, snap=True)) == [0, 31 / 30, 122 / 30]


def test_a_pasted_key_takes_over_only_its_own_track():
    timeline = editing.pasted(PLAIN, [TINT], 2)
    assert [key.tracks for key in timeline.keys[1:3]] == [("camera", "formula"), ("colour",)]
    assert timeline.at(2) == scene(10, 3)


def test_even_zoom_speed_shares_out_the_moving_time_by_depth():
    keys = Key(0, scene(0), "linear", 2), Key(9, scene(10), "linear"), Key(10, scene(40))
    timeline = editing.evened(Timeline(keys).added(TINT), range(4))
    assert times(timeline) == [0, 4, 5, 10]
    assert [log2(timeline.at(t).view.zoom) for t in (3, 6, 9)] == pytest.approx([5, 20, 35])


def test_a_change_to_a_typed_formula_is_carried_whole():
    typed = Scene(Formula().as_typed())
    assert editing.carried(Scene(), typed, scene(10)) == typed.replace(view=scene(10).view)
