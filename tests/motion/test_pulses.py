"""Numbers that follow the music, and films that are fitted to it."""

import math
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

from qtbrot import InputError, Key, Layer, Project, Timeline, dive, make_scene, render, save_video
from qtbrot.engine.job import Job
from qtbrot.files.project import decode_project, encode_project
from qtbrot.film.song_fit import fitted_to_song
from qtbrot.motion.music import LEVELS_PER_SECOND, Music, SoundPlacement
from qtbrot.motion.pulse import Pulse
from qtbrot.motion.pulse_targets import settings_in
from qtbrot.motion.speed import speed_at
from qtbrot.scene.numbers import log2

SCENE = make_scene(
    step="z^2 + p*z + c",
    param={"p": "0.1+0.2i"},
    julia_re=-0.8,
    lighting=0.5,
    layers=[Layer("least(|z - q|, 9)", opacity=0.5, parameters={"q": 1})],
)
# The bass sounds from 1 s to 2 s, and there are two beats a second from 0.5 s on.
BASS = bytes(LEVELS_PER_SECOND) + bytes([255] * LEVELS_PER_SECOND)
MUSIC = Music(20, bass=BASS).at_tempo(120, 0.5)
MUSIC = MUSIC.replace(beats=MUSIC.beats[1:], first_downbeat=0)


def still(*pulses, scene=SCENE, **fields):
    return Timeline((Key(0, scene, hold=20),), pulses=pulses, music=MUSIC, **fields)


def brightness(film, time):
    return film.at(time).effects.brightness


def test_a_beat_jumps_and_dies_away():
    film = still(Pulse("brightness", "beat", 0.5, decay=0.1))
    assert [brightness(film, time) for time in (0.49, 0.5, 0.6, 1.0)] == pytest.approx(
        [0, 0.5, 0.5 / math.e, 0.5]
    )
    bars = still(Pulse("brightness", "bar", 1, decay=0.05))
    assert [round(brightness(bars, time), 3) for time in (0.5, 1, 2, 2.5)] == [1, 0, 0, 1]


def test_a_band_follows_its_level_and_then_dies_away():
    film = still(Pulse("brightness", "bass", 1, decay=0.5))
    assert [brightness(film, time) for time in (0.9, 1.5, 2.48, 99)] == pytest.approx(
        [0, 1, 1 / math.e, 0], abs=0.01
    )


def test_a_pulse_acts_only_in_its_range_and_moves_with_the_sounds_offset():
    film = still(Pulse.parse("brightness:beat:1:0.1:2:4"), sound=SoundPlacement(offset=0.25))
    assert [brightness(film, time) for time in (1.75, 2.25, 3.75, 4.25)] == [0, 1, 1, 0]
    assert film.beats[:2] == [0.25, 0.75]


def test_pulses_add_to_the_keys_and_the_flow():
    faded = make_scene(SCENE, offset=2)
    keys = Key(0, SCENE, "linear"), Key(10, faded)
    film = Timeline(keys, flow=0.1, pulses=(Pulse("offset", "beat", 0.25),), music=MUSIC)
    assert film.at(5).colouring.offset == pytest.approx(1 + 0.5 + 0.25)
    assert film.keyed_at(5).colouring.offset == pytest.approx(1)


def test_a_pulse_of_the_flow_only_ever_turns_the_palette_onwards():
    film = still(Pulse("flow", "bass", 2, decay=0.01))
    offsets = [film.at(time / 10).colouring.offset for time in range(40)]
    assert all(first <= second for first, second in pairwise(offsets))
    assert (offsets[9], offsets[-1]) == pytest.approx((0, 2), abs=0.02)


def test_a_pulse_of_the_zoom_speed_surges_on_each_beat_but_keeps_up_with_the_keys():
    plain = dive(make_scene(zoom=1e6, re=-0.75, im=0.1), 20, easing="linear")
    film = plain.replace(pulses=(Pulse("zoom-speed", "beat", 2),), music=MUSIC)

    def ahead(time):
        return log2(film.at(time).view.zoom) - log2(plain.at(time).view.zoom)

    assert ahead(5.1) - ahead(5) > 0.05 > 0 > ahead(5.48) - ahead(5.38)
    assert max(abs(ahead(time / 7)) for time in range(140)) < 0.2
    assert ahead(0) == 0


@pytest.mark.parametrize("setting", settings_in(SCENE))
def test_every_number_can_pulse_and_stays_within_its_range(setting):
    films = [still(Pulse(setting, "beat", amount)) for amount in (1e6, -1e6, 0.3, -0.3)]
    assert any(film.at(3.1) != SCENE for film in films)


def test_the_numbers_that_the_window_offers_are_those_that_the_scene_has():
    names = {"brightness", "offset", "flow", "density", "lighting", "zoom-speed", "rotation"}
    own = {"layer1.opacity", "layer1.q", "param.p", "param.p.im", "julia-re"}
    assert names | own <= set(settings_in(SCENE))
    assert names <= set(settings_in(make_scene()))
    assert own.isdisjoint(settings_in(make_scene()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("brightness", "write a pulse as"),
        ("glow:beat:1", "cannot move 'glow'"),
        ("zoom:drums:1", "cannot follow 'drums'"),
        ("zoom:beat:much", "amount"),
        ("zoom:beat:1::5:2", "length"),
    ],
)
def test_a_bad_pulse_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        Pulse.parse(text)


def test_a_tempo_can_be_halved_doubled_and_typed():
    assert (MUSIC.tempo, MUSIC.halved().tempo, MUSIC.doubled().tempo) == (120, 60, 240)
    assert MUSIC.doubled().halved() == MUSIC
    typed = MUSIC.at_tempo(90, 3.1)
    assert typed.tempo == pytest.approx(90)
    assert 3.1 in typed.bars
    assert 1.5 in MUSIC.with_downbeat_near(1.6).bars
    with pytest.raises(InputError, match="no beat"):
        Music(5).halved()


def test_music_and_pulses_are_stored_with_the_keys():
    project = Project(SCENE, still(Pulse("flow", "bass", 2), markers=(1.5,)))
    assert decode_project(encode_project(project)) == project


def test_brightness_scales_a_picture():
    plain, dark, black = (render(make_scene(brightness=b), (64, 36)) for b in (0, -0.5, -1))
    assert dark.mean() == pytest.approx(plain.mean() / 2, rel=0.1)
    assert not black.any()


@pytest.mark.parametrize("pulse", ["brightness:beat:0.5", "offset:beat:0.3", "density:beat:1"])
def test_kept_samples_show_a_pulse_as_exact_frames_do(tmp_path, pulse):
    plain = dive(make_scene(zoom=4, re=-0.75, im=0.1, iter=200), 2)
    film = plain.replace(pulses=(Pulse.parse(pulse),), music=MUSIC)

    def frames(timeline, name, **options):
        pattern, chosen = tmp_path / name / "%d.png", range(18, 22)
        save_video(timeline, pattern, (128, 72), fps=20, frames=chosen, **options)
        return np.array([Image.open(pattern.with_name(f"{k}.png")) for k in chosen], float)

    kept, exact = frames(film, "kept"), frames(film, "exact", exact=True)
    moved = abs(kept - frames(plain, "plain")).mean(axis=(1, 2, 3))
    assert moved[2] > 10
    assert moved[2] > 2 * moved[1]  # The beat is at frame 20.
    assert np.median(abs(kept - exact)[2]) <= 1  # The two differ in how they blur fine detail.


def test_a_dive_is_fitted_to_land_on_the_last_bar_and_linger_where_it_is_rich(engine):
    # It runs along the bare spike, and ends among the decorations of a minibrot there.
    near = make_scene(re="-1.9999999999", im=0, zoom=1e11, iter=3000)
    found = engine.find_minibrot(near, near.view.centre, 1, Job())
    plain = dive(found.framed(near), 10).replace(music=Music(60).at_tempo(120, 0))
    film = fitted_to_song(plain, engine, Job())
    assert film.route.keys[-1].time == pytest.approx(film.bars[-1])
    assert film.duration == pytest.approx(60)
    assert film.at(60).view == plain.at(10).view
    speeds = [speed_at(film, time) for time in range(4, 56)]
    assert min(speeds) > 0
    assert max(speeds) > 1.3 * speeds[-1]
    assert len(fitted_to_song(film, engine, Job()).keys) == len(film.keys)


def test_a_film_that_cannot_be_fitted_says_why(engine):
    with pytest.raises(InputError, match="choose a soundtrack"):
        fitted_to_song(dive(SCENE), engine, Job())
    with pytest.raises(InputError, match="no zoom"):
        fitted_to_song(still(), engine, Job())


def test_a_fitted_film_opens_slowly_changes_shot_on_a_bar_and_lands_before_its_fade(engine):
    spike = make_scene(re="-1.9999999999", im=0, zoom=2e6, iter=200)  # It is bare all the way.
    home = make_scene(spike, zoom=1)
    keys = Key(0, home), Key(9, spike, transition="cross-fade"), Key(11, home), Key(20, spike)
    plain = Timeline(keys, music=Music(200).at_tempo(120, 0.3), fade_out=3)
    film = fitted_to_song(plain, engine, Job(), 60)
    assert (film.route.keys[-1].time, film.duration) == pytest.approx((56.3, 60))
    opening = next(key.time for key in film.keys[1:] if key.scene == home)
    assert min(abs(bar - opening) for bar in film.bars) < 1e-6
    for start in 0, opening:
        assert speed_at(film, start + 5) < 0.75 * speed_at(film, start + 20)
