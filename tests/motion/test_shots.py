"""Films of several shots, and fades from and to black."""

import random

import numpy as np
import pytest

from qtbrot import InputError, Key, Project, Timeline, make_scene
from qtbrot.files.project import decode_project, encode_project
from qtbrot.motion.dissolve import takes
from qtbrot.motion.editing import separated
from qtbrot.motion.key import TRACKS, TRANSITIONS
from qtbrot.motion.music import Music
from qtbrot.motion.pulse import Pulse
from qtbrot.motion.speed import at_speed, speed_at, zoom_move
from qtbrot.motion.timeline import Moment

HOME = make_scene()
DEEP = make_scene(re=-0.75, im=0.1, zoom=1e4, rotate=90)
SHIP = make_scene(formula="burning-ship", palette="ink")
MAST = make_scene(SHIP, re=-1.76, im=-0.03, zoom=100)


def two_dives(transition="cross-fade", **fields):
    ending = Key(6, DEEP, transition=transition, **fields)
    return Timeline((Key(0, HOME), ending, Key(8, SHIP), Key(14, MAST)))


def pictures(timeline, time):
    return [(take.timeline.at(time), weight) for take, weight in takes(Moment(timeline, time))]


def test_each_shot_keeps_its_speed_and_its_look_through_a_cross_fade():
    film = two_dives()
    first, second = film.shots
    for shot, times, index in (first, (2, 7.99), 0), (second, (6.01, 12), 2):
        speeds = [speed_at(shot, time) for time in np.linspace(*times, 40)]
        assert speeds == pytest.approx([zoom_move(film, index).speed] * 40, rel=1e-3)
    (old, old_share), (new, new_share) = pictures(film, 7)
    assert (old_share, new_share) == (0.5, 0.5)
    assert (old.replace(view=DEEP.view), new.replace(view=SHIP.view)) == (DEEP, SHIP)
    assert old.view.centre == DEEP.view.centre
    assert old.view.rotate > 90
    assert [film.at(key.time) for key in film.keys] == [HOME, DEEP, SHIP, MAST]


def test_the_flow_and_the_pulses_act_on_both_shots():
    music = Music(20, beats=(7.0,))
    film = two_dives().replace(flow=0.25, pulses=(Pulse("brightness"),), music=music)
    for scene, _ in pictures(film, 7):
        assert (scene.colouring.offset, scene.effects.brightness) == (1.75, 1)


def test_a_shot_that_holds_rests():
    film = two_dives(hold=1)
    assert pictures(film, 6.5) == [(DEEP, 1)]
    assert pictures(film, 7.5)[0] == (DEEP, 0.5)


def test_a_dive_does_not_aim_at_the_next_shot():
    further = make_scene(re=-0.75001, im=0.1, zoom=1e9)
    film = two_dives().changed(2, Key(8, further)).removed(3)
    assert film.at(4).view.centre == DEEP.view.centre


def test_setting_the_speed_leaves_the_length_of_a_cross_fade():
    film = at_speed(two_dives(), 2)
    assert film.keys[2].time - film.keys[1].time == pytest.approx(2)
    assert speed_at(film, film.keys[1].time + 0.5) == pytest.approx(2, rel=1e-3)


def test_a_track_changes_with_the_shot_only_if_it_has_a_key_there():
    whole = two_dives()
    apart = separated(whole, range(4))
    assert pictures(apart, 7) == pictures(whole, 7)
    cameras = [key.replace(tracks=("camera",)) for key in whole.keys]
    colours = [Key(t, make_scene(offset=t), "linear", tracks=("colour",)) for t in (0, 14)]
    film = Timeline().with_keys(cameras + colours)
    assert [scene.colouring.offset for scene, _ in pictures(film, 7)] == [7, 7]


def test_fades_reach_black_and_stretch_with_the_film():
    film = two_dives("through-black").replace(fade_in=1, fade_out=2)
    times = 0, 0.5, 1, 6, 6.5, 7, 8, 12, 13, 14
    wanted = [-1, -0.5, 0, 0, -0.5, -1, 0, 0, -0.5, -1]
    assert [film.at(time).effects.brightness for time in times] == wanted
    assert [film.lasting(28).at(2 * time).effects.brightness for time in times] == wanted
    assert all(len(pictures(film, time)) == 1 for time in times)
    assert film.closed
    assert decode_project(encode_project(Project(HOME, film))).timeline == film


@pytest.mark.parametrize("seed", range(40))
def test_any_keys_give_takes_that_agree_with_the_film(seed):
    choose = random.Random(seed).choice
    keys = [
        Key(
            choose(range(8)),
            choose([HOME, DEEP, SHIP, MAST]),
            choose(["smooth", "linear", "cruise", "ease-out"]),
            choose([0, 0, 0.5, 3]),
            choose([TRACKS, TRACKS, ("camera",), ("colour",), ("camera", "formula")]),
            choose(list(TRANSITIONS)),
            follows_dive=choose([False, False, True]),
            overlap_doublings=choose([None, None, 2.0]),
        )
        for _ in range(7)
    ]
    film = Timeline(steady_camera=seed % 4 > 0, fade_out=seed % 2).with_keys(keys)
    for time in np.arange(0, film.duration + 0.5, 0.25).tolist():
        assert sum(weight for _, weight in pictures(film, time)) == pytest.approx(1)
        assert film.around(time).at(time) == film.at(time) == film.shot_at(time).at(time)


def test_bad_numbers_are_refused():
    with pytest.raises(InputError, match="fade from black"):
        Timeline(fade_in=-1)
    with pytest.raises(InputError, match="overlap"):
        Key(0, HOME, overlap_doublings=float("nan"))
