"""A pulse on a beat is at its height in the frame during which the beat is heard."""

import math

import pytest

from qtbrot import Key, Pulse, Timeline, make_scene
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.plan import plan_frames
from qtbrot.motion.music import Music, SoundPlacement


def planned(seconds, fps, tempo=127, offset=0.0, source="beat"):
    film = Timeline(
        (Key(0, make_scene(), hold=seconds),),
        pulses=(Pulse("brightness", source, 0.5),),
        music=Music(30).at_tempo(tempo, 0.31),
        sound=SoundPlacement(offset),
    )
    return film, plan_frames(film, VideoSettings(fps=fps), ".mp4")


def frames_at_height(plan):
    scenes = {number: plan.timeline.at(plan.time_of(number)) for number in plan.numbers}
    return [n for n, scene in scenes.items() if scene.effects.brightness == pytest.approx(0.5)]


@pytest.mark.parametrize(
    ("seconds", "fps", "offset"),
    [(10, 30, 0), (10.016, 30, 1.234), (9.99, 24, -2.1), (6, 59.94, 0)],
)
def test_from_the_first_frame_to_the_last(seconds, fps, offset):
    film, plan = planned(seconds, fps, offset=offset)
    heard = [math.floor((beat + 0.001) * fps) for beat in film.beats]
    assert frames_at_height(plan) == [frame for frame in heard if frame < plan.frames]
    assert (plan.time_of(0), plan.time_of(plan.frames - 1)) == (0, seconds)


def test_bars_keep_their_count_where_several_beats_share_a_frame():
    film, plan = planned(10, 2, tempo=200, source="bar")
    assert frames_at_height(plan) == [math.floor(bar * 2) for bar in film.bars if bar < 10]


@pytest.mark.parametrize("beat", [4.0, 4.0005])
def test_a_beat_at_the_very_end_is_not_heard_and_lights_no_frame(beat):
    film = planned(4, 30)[0].replace(music=Music(30, beats=(1.0, beat)))
    assert frames_at_height(plan_frames(film, VideoSettings(fps=30), ".mp4")) == [30]
