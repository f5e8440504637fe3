import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from export.clips import DIVE, SMALL, decode, fake_encoder, ffmpeg

from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError, QtbrotError
from qtbrot.export.video import pipeline, segments
from qtbrot.export.video.saving import export_video
from qtbrot.motion.output import Output

LONG = DIVE.lasting(16)
SLOW = SMALL.replace(fps=2)  # Four segments of eight frames.

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits and a shell")


def interrupt(engine, path):
    """Cancel an export when all its segments are made, and return their files."""
    job = Job(lambda progress: progress.stage == "Finishing" and job.cancel())
    with pytest.raises(CancelledError):
        export_video(engine, LONG, SLOW, path, job)
    files = segments.segments_folder(path).glob("*/[0-9]*")
    return sorted(files, key=lambda file: int(file.stem.partition("-")[0]))


def frames_to_make(engine, path, timeline=LONG, settings=SLOW):
    job, told = Job(), []
    with pytest.raises(CancelledError):
        export_video(
            engine, timeline, settings, path, job, lambda n: job.cancel() or told.append(n)
        )
    return told[0]


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.gif"])
def test_only_missing_and_damaged_segments_are_made_again(engine, tmp_path, monkeypatch, name):
    runs, render = [], pipeline.render_frames
    monkeypatch.setattr(pipeline, "render_frames", lambda *a: runs.append(a[2]) or render(*a))
    export_video(engine, LONG, SLOW, whole := tmp_path / f"whole-{name}", Job())
    first, _, third, fourth = interrupt(engine, path := tmp_path / name)
    first.unlink()
    third.write_bytes(third.read_bytes()[:100])
    fourth.unlink()
    export_video(engine, LONG, SLOW, path, Job())
    assert runs == [range(32), range(32), range(8), range(16, 32)]
    assert np.array_equal(decode(path, 100, 58)[0], decode(whole, 100, 58)[0])
    assert set(tmp_path.iterdir()) == {path, whole}


def test_segments_of_another_video_are_not_used_nor_lost(engine, tmp_path, monkeypatch):
    interrupt(engine, path := tmp_path / "%d.png")
    eased = LONG.changed(0, LONG.keys[0].replace(easing="smooth"))
    assert frames_to_make(engine, path, timeline=eased) == 32
    assert frames_to_make(engine, path, settings=SLOW.replace(quality="draft")) == 32
    assert frames_to_make(engine, path, settings=SLOW.replace(fps=2.0)) == 0
    with_sound = LONG.replace(output=Output(soundtrack="caf\udce9.wav"))  # A name that is no UTF-8.
    assert frames_to_make(engine, path, timeline=with_sound) == 0
    monkeypatch.setattr(segments, "drawing_version", lambda: "99")
    assert frames_to_make(engine, path) == 32


def test_two_exports_cannot_write_one_file(engine, tmp_path):
    def second(_):
        with pytest.raises(QtbrotError, match="another export"):
            export_video(engine, DIVE, SMALL, tmp_path / "a.mp4", Job())

    export_video(engine, DIVE, SMALL, tmp_path / "a.mp4", Job(), second)
    assert len(decode(tmp_path / "a.mp4", 100, 58)[0]) == 6


@pytest.mark.parametrize(("name", "error"), [("a.mp4", 1e-4), ("a.webm", 1e-3), ("a.gif", 0.011)])
def test_frames_keep_time_across_joins(engine, tmp_path, name, error):
    export_video(engine, DIVE.lasting(9), SMALL.replace(fps=2.997), tmp_path / name, Job())
    lines = ffmpeg("-i", tmp_path / name, "-c", "copy", "-f", "framecrc", "-").stdout.decode()
    tick = Fraction(lines.partition("#tb 0: ")[2].split()[0])
    ticks = sorted(int(line.split(",")[2]) for line in lines.splitlines() if line[0] != "#")
    assert [float(each * tick) for each in ticks] == pytest.approx(np.arange(27) / 2.997, abs=error)


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.gif"])
def test_a_range_that_ends_beside_cuts_has_just_its_frames(engine, tmp_path, name):
    export_video(engine, LONG, SLOW.replace(first_frame=7, last_frame=16), tmp_path / name, Job())
    export_video(engine, LONG, SLOW, tmp_path / "%d.png", Job())
    frames = decode(tmp_path / name, 100, 58)[0]
    truth = decode(tmp_path / "%d.png", 100, 58)[0]
    nearest = [np.abs(truth - frame).sum(axis=(1, 2, 3)).argmin() for frame in frames]
    assert nearest == list(range(7, 17))


@posix
def test_the_same_command_goes_on_after_kill_9(tmp_path, monkeypatch, capsys):
    """The encoder kills qtbrot, in the middle of the third segment."""
    encoder = fake_encoder(
        tmp_path, 'case "$*" in *rawvideo*) [ -f */*/8-15.mp4 ] && kill -9 $PPID;; esac'
    )
    monkeypatch.chdir(tmp_path)
    command = ["video", "--zoom=9", "--duration=16", "--fps=2", "--size=64x36", "-o"]
    deadly = {**os.environ, "IMAGEIO_FFMPEG_EXE": str(encoder)}
    killed = subprocess.run([sys.executable, "-m", "qtbrot", *command, "a.mp4"], env=deadly)
    assert killed.returncode == -9
    assert main([*command, "a.mp4"]) == main([*command, "b.mp4"]) == 0
    assert "16 of 32 frames are already done" in capsys.readouterr().err
    assert np.array_equal(decode("a.mp4", 64, 36)[0], decode("b.mp4", 64, 36)[0])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.mp4", "b.mp4", "ffmpeg"]


@posix
def test_a_full_disk_loses_no_segment(engine, tmp_path, monkeypatch):
    """The encoder gets room for a segment, but not for the whole video."""
    largest = max(file.stat().st_size for file in interrupt(engine, tmp_path / "trial.mp4"))
    encoder = fake_encoder(tmp_path, f"ulimit -f {largest // 512 + 1}")
    (path := tmp_path / "a.mp4").write_text("older")
    with monkeypatch.context() as full:
        full.setenv("IMAGEIO_FFMPEG_EXE", str(encoder))
        with pytest.raises(QtbrotError, match="File too large"):
            export_video(engine, LONG, SLOW, path, Job())
    assert path.read_text() == "older"
    assert frames_to_make(engine, path) == 0
    export_video(engine, LONG, SLOW, path, Job())
    assert len(decode(path, 100, 58)[0]) == 32


@posix
def test_a_cancel_kills_an_encoder_that_is_stuck(engine, tmp_path, monkeypatch):
    encoder = fake_encoder(tmp_path, 'case "$*" in *rawvideo*) kill -STOP $$;; esac')
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(encoder))
    job = Job(lambda progress: (progress.fraction or 0) > 0.12 and job.cancel())
    with pytest.raises(CancelledError):
        export_video(engine, LONG, SLOW.replace(width=320, height=180), tmp_path / "a.mp4", job)
    assert list(tmp_path.iterdir()) == [encoder]


def test_a_file_managers_notes_do_not_keep_the_segments_folder(engine, tmp_path):
    interrupt(engine, path := tmp_path / "a.mp4")
    for name in ".DS_Store", "Thumbs.db":
        (segments.segments_folder(path) / name).touch()
    export_video(engine, LONG, SLOW, path, Job())
    assert list(tmp_path.iterdir()) == [path]
