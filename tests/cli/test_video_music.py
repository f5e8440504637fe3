"""Pulses and the placing of the sound, from flags and from Python to the exported file."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from export.clips import ffmpeg
from PIL import Image
from sound.sounds import beats_at, chord, clock, drums, write

import qtbrot
from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.plan import plan_frames
from qtbrot.export.video.segments import keeping_segments
from qtbrot.export.video.soundtrack import with_music
from qtbrot.motion.music import Music, SoundPlacement

STILL = "--from-zoom 1 --zoom 1 --size 32x18 --fps 10 --duration 2"
PULSE = "--pulse brightness:beat:0.5"
HOME = qtbrot.make_scene()
PULSING = qtbrot.dive(HOME, 2, start=HOME).replace(pulses=(qtbrot.Pulse("brightness"),))


@pytest.fixture(autouse=True)
def _work_in_a_folder_with_sounds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("drums.wav", drums(beats_at(120, count=16)))
    write("tone.wav", 0.5 * np.sin(2 * np.pi * 440 * clock(3)))
    write("drone.wav", chord(3))
    write("silence.wav", 0 * clock(3))


def video(flags, output="%02d.png"):
    return main(["video", *shlex.split(f"{STILL} {flags}"), "-o", output])


def brightening_frames():
    light = [np.asarray(Image.open(path)).mean() for path in sorted(Path().glob("*.png"))]
    return list(1 + np.flatnonzero(np.diff(light) > 1))


def loudness_by_tenths(path):
    """As a share of the tone's own."""
    raw = ffmpeg("-i", path, "-af", "pan=mono|c0=c0", "-ar", 8000, "-f", "f32le", "-").stdout
    return abs(np.frombuffer(raw, np.float32)).reshape(-1, 800).mean(axis=1) / 0.218


@pytest.mark.parametrize(
    ("flags", "frames"),
    [
        (PULSE, [5, 10, 15]),  # The beat at 2 seconds comes as the film ends, and is never heard.
        (f"{PULSE} --sound-offset -0.3", [8, 13, 18]),
        (f"{PULSE} --tempo 60", [5, 15]),
        (f"{PULSE}:0.1:0:0.9 {PULSE}:0.1:1.4:1.8", [5, 15]),
    ],
)
def test_frames_brighten_on_the_beat(flags, frames):
    assert video(f"--soundtrack drums.wav {flags}") == 0
    assert brightening_frames() == frames


def test_python_listens_to_the_timelines_own_soundtrack_even_for_frames():
    timeline = PULSING.replace(output=PULSING.output.replace(soundtrack="drums.wav"))
    assert qtbrot.save_video(timeline, "%02d.png", (32, 18), fps=10) == []
    assert brightening_frames() == [5, 10, 15]


def test_a_tempo_gives_beats_to_a_sound_that_has_none(capsys):
    assert video(f"--soundtrack drone.wav {PULSE} --tempo 80") == 0
    # The beats are just after 0, 0.75 and 1.5 seconds, so they are heard in frames 0, 7 and 15.
    assert brightening_frames() == [7, 15]
    assert np.array_equal(Image.open("00.png"), Image.open("07.png"))
    assert "nothing" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (PULSE, "needs a --soundtrack"),
        ("--soundtrack drums.wav", "no pulse follows it"),
        ("--soundtrack drums.wav --pulse brightness", "write a pulse as"),
        (f"--soundtrack drums.wav {PULSE} --tempo 0", "tempo"),
        (f"--soundtrack drums.wav {PULSE} --sound-fade-in 1", "MP4"),
        ("--tempo 100", "--tempo needs"),
        ("--sound-offset 1", "needs a --soundtrack"),
    ],
)
def test_flags_that_could_do_nothing_are_refused(capsys, flags, words):
    assert video(flags) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"drone.wav {PULSE}", "no steady beat"),
        ("silence.wav --pulse zoom:bass:1", "silent"),
        ("drums.wav --pulse julia-re:beat:0.1", "no scene of this film has"),
        (f"drums.wav {PULSE}:0.1:5", "not within the film"),
        (f"drums.wav {PULSE} --sound-offset 60", "outside the film"),
    ],
)
def test_a_pulse_that_does_nothing_is_told_of(capsys, flags, words):
    assert video(f"--frames 0 --soundtrack {flags}") == 0
    assert words in " ".join(capsys.readouterr().err.split())


def test_python_is_told_of_pulses_without_a_soundtrack():
    (notice,) = qtbrot.save_video(PULSING, "a.gif", (32, 18), fps=2)
    assert "without a soundtrack" in notice


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--sound-offset 2", {0: 1, 9: 1, 10: 0, 19: 0}),
        ("--sound-offset 60", {0: 0, 19: 0}),
        ("--sound-offset -60", {0: 0, 19: 0}),
        ("--sound-offset -0.5 --sound-fade-in 1", {4: 0, 5: 0.05, 10: 0.55, 15: 1}),
        (
            "--sound-offset 0.5 --sound-fade-in 0.5 --sound-fade-out 1",
            {0: 0.1, 7: 1, 14: 0.55, 19: 0.05},
        ),
        ("--sound-offset -1 --sound-fade-out 1 --frames 5-14", {4: 0, 5: 0.95, 9: 0.55}),
    ],
)
def test_the_sound_is_placed_and_faded(flags, expected):
    assert video(f"--soundtrack tone.wav {flags}", "a.mov") == 0
    loudness = loudness_by_tenths("a.mov")
    assert len(loudness) == max(expected) + 1 or len(loudness) == 20
    assert {tenth: loudness[tenth] for tenth in expected} == pytest.approx(expected, abs=0.03)


def test_corrected_music_stays_with_its_sound_in_any_file_and_not_with_another():
    found = with_music(PULSING, "drums.wav", Job())
    corrected = found.replace(music=found.music.halved())
    ffmpeg("-i", "drums.wav", "copy.mp3")
    assert with_music(corrected, "copy.mp3", Job()) == corrected
    write("drums.wav", drums(beats_at(90, count=12)))  # It is as long as before.
    assert with_music(corrected, "drums.wav", Job()).music.tempo == pytest.approx(90, abs=1)


def test_kept_segments_outlast_a_change_of_fades_but_not_of_the_beat():
    def folder(timeline, **sound):
        plan = plan_frames(timeline.replace(sound=SoundPlacement(**sound)), VideoSettings(), ".mp4")
        with keeping_segments(plan, Path("a.mp4")) as kept:
            return kept

    pulsing, plain = PULSING.replace(music=Music(2, (0.5, 1.0))), PULSING.replace(pulses=())
    assert folder(pulsing) == folder(pulsing, fade_in=1, fade_out=1) != folder(pulsing, offset=1)
    assert folder(plain) == folder(plain, offset=1)
