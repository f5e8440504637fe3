"""Beats, bars and levels, in sounds that are made to have them or not."""

import numpy as np
import psutil
import pytest
from sound.sounds import RATE, beats_at, chord, clock, drums, noise, speech, write

import qtbrot
from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError, InputError
from qtbrot.motion.music import LEVELS_PER_SECOND
from qtbrot.sound.analysis import analyse
from qtbrot.sound.notices import music_notice


@pytest.fixture
def music_in(tmp_path):
    return lambda sound: analyse(write(tmp_path / "a.wav", sound), Job())


@pytest.mark.parametrize("tempos", [(70,), (100,), (128,), (180,), (110, 122), (140, 125)])
def test_each_beat_is_found_and_no_other(tmp_path, tempos):
    beats = beats_at(*tempos)
    found = qtbrot.beats(write(tmp_path / "a.wav", drums(beats)))
    assert found == pytest.approx(beats, abs=0.025)


def test_a_quiet_recording_has_the_same_beats(music_in):
    beats = beats_at(120)
    music = music_in(drums(beats) / 100)
    assert music.beats == pytest.approx(beats, abs=0.025)
    assert music_notice(music) is None


@pytest.mark.parametrize(("beats_in_bar", "first_downbeat"), [(4, 0), (4, 3), (3, 0), (3, 2)])
def test_bars(music_in, beats_in_bar, first_downbeat):
    beats = beats_at(112)
    music = music_in(drums(beats, beats_in_bar, first_downbeat))
    assert music.bars == pytest.approx(beats[first_downbeat::beats_in_bar], abs=0.025)


def test_two_pieces_keep_their_own_tempos_and_bars_and_the_rest_between_has_no_beats(music_in):
    first, second = beats_at(96, count=30), beats_at(132)
    opening = np.append(drums(first), 0 * clock(10))
    music = music_in(np.append(opening, drums(second)))
    second += len(opening) / RATE
    assert all(abs(np.append(first, second) - beat).min() < 0.025 for beat in music.beats)
    assert all(abs(np.append(first[::4], second[::4]) - bar).min() < 0.025 for bar in music.bars)
    assert len(music.beats) >= len(first) + len(second) - 3


@pytest.mark.parametrize(
    "make",
    [noise, chord, speech, lambda seconds: chord(seconds) + chord(seconds, 221)],
    ids=["noise", "drone", "speech", "throbbing drone"],
)
def test_no_beats_are_invented(music_in, make):
    music = music_in(make(25))
    assert not music.beats
    assert "no steady beat" in music_notice(music)


@pytest.mark.parametrize("seconds", [0, 0.001, 12])
def test_silence(music_in, seconds):
    music = music_in(0 * clock(seconds))
    assert music.seconds == pytest.approx(seconds, abs=0.01)
    assert music_notice(music) == "The soundtrack is silent."


def test_each_band_follows_its_own_pitches_over_the_whole_range(music_in):
    tones = {"bass": (80, 0.5), "middle": (800, 0.1), "treble": (6000, 0.02)}
    parts = [size * np.sin(2 * np.pi * pitch * clock(1)) for pitch, size in tones.values()]
    music = music_in(np.concatenate(parts))
    for second, band in enumerate(tones):
        middles = list(getattr(music, band)[LEVELS_PER_SECOND // 2 :: LEVELS_PER_SECOND])
        assert middles.pop(second) > 240
        assert max(middles) < 10


@pytest.mark.parametrize(
    ("name", "reason"), [("a.mp3", "not sound"), ("b.mp3", "no such file"), ("", "no such file")]
)
def test_a_bad_file_is_refused(tmp_path, name, reason):
    (tmp_path / "a.mp3").write_text("words")
    with pytest.raises(InputError, match=reason):
        qtbrot.beats(tmp_path / name)


def test_progress_is_shown_and_a_cancel_ends_the_decoder(tmp_path):
    fractions, before = [], set(psutil.Process().children())

    def watch(progress):
        fractions.append(progress.fraction)
        if len(fractions) == 3:
            job.cancel()

    job = Job(watch)
    with pytest.raises(CancelledError):
        analyse(write(tmp_path / "a.wav", noise(40)), job)
    assert fractions == [None, 0.25, 0.5]
    assert set(psutil.Process().children()) <= before
