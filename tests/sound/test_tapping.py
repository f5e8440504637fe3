"""Rough taps give the sound's own tempo."""

import numpy as np
import pytest
from sound import sounds

from qtbrot import InputError
from qtbrot.engine.job import Job
from qtbrot.motion.music import Music
from qtbrot.sound.analysis import analyse
from qtbrot.sound.tapping import at_tapped_tempo


def test_rough_taps_stay_on_the_beat_to_the_end_of_the_song(tmp_path):
    beats = sounds.beats_at(123.4, count=120)
    music = analyse(sounds.write(tmp_path / "a.wav", sounds.drums(beats)), Job())
    for seed in range(10):
        taps = beats[9:17] + np.random.default_rng(seed).normal(0.02, 0.02, 8)
        tapped = at_tapped_tempo(music, list(taps), in_step=True)
        assert abs(np.subtract.outer(beats, tapped.beats)).min(axis=1).max() < 0.03
        assert abs(np.array(tapped.bars) - beats[9]).min() < 0.03


def test_taps_are_taken_as_they_are_where_the_sound_has_no_rhythm(tmp_path):
    noise = analyse(sounds.write(tmp_path / "a.wav", sounds.noise(20)), Job())
    for music in noise, Music(20):
        tapped = at_tapped_tempo(music, [0, 0.6, 1.2, 1.8], in_step=False)
        assert tapped.tempo == pytest.approx(100)
    with pytest.raises(InputError, match="tempo"):
        at_tapped_tempo(noise, [0, 0.01, 0.02, 0.03], in_step=False)
