import os
import tracemalloc

import numpy as np
import pytest
from export.clips import DIVE, END, SMALL, decode, fake_encoder, ffmpeg
from PIL import Image, ImageSequence

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError, InputError, QtbrotError
from qtbrot.export.picture import render_picture
from qtbrot.export.settings import parse_frames
from qtbrot.export.video import saving
from qtbrot.export.video.estimate import Estimate
from qtbrot.export.video.pattern_dither import PatternDither
from qtbrot.export.video.plan import plan_video
from qtbrot.export.video.saving import export_video
from qtbrot.export.video.segments import segments_folder
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.palette import Palette


def gif_frames(path):
    with Image.open(path) as gif:
        assert gif.info["loop"] == 0
        frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(gif)]
    return np.array(frames, int), [frame.info["duration"] for frame in frames]


def still(engine, scene):
    return render_picture(engine, scene, SMALL.grid, Job())


def test_png_frames_run_from_the_first_key_to_the_last(engine, tmp_path):
    reports = []
    export_video(
        engine,
        DIVE.replace(fixed_colours=False),  # One map cannot match both stills to the last level.
        SMALL.replace(exact=True),
        tmp_path / "new" / "50%-%03d.png",
        Job(reports.append),
    )
    paths = sorted((tmp_path / "new").iterdir())
    assert [path.name for path in paths] == [f"50%-00{i}.png" for i in range(6)]
    for path, key in zip((paths[0], paths[-1]), DIVE.keys, strict=True):
        with Image.open(path) as frame:
            assert np.array_equal(frame, still(engine, key.scene))
    fractions = [report.fraction for report in reports if report.fraction is not None]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_an_mp4_is_what_players_expect(engine, tmp_path):
    path = tmp_path / ("-a:b%d.mp4" if os.name == "posix" else "-a%d.mp4")
    dive = DIVE.replace(fixed_colours=False)
    (notice,) = export_video(engine, dive, SMALL.replace(width=99, height=57), path, Job())
    frames, facts = decode(path, 100, 58)
    assert "99x57 becomes 100x58" in notice
    assert len(frames) == 6
    assert all(fact in facts for fact in ("h264", "yuv420p(tv, bt709", "100x58", " 6 fps"))
    assert 0 < path.read_bytes().find(b"moov") < path.read_bytes().find(b"mdat")
    for frame, key in zip(frames[[0, -1]], DIVE.keys, strict=True):
        assert np.abs(frame - still(engine, key.scene)).mean() < 8


def test_an_mp4_keeps_a_saturated_colour(engine, tmp_path):
    green = END.replace(colouring=Colouring(Palette("", ((0, "#00ff00"),)), interior="#00ff00"))
    export_video(engine, Timeline.dive_to(green, 0.5), SMALL, tmp_path / "a.mp4", Job())
    assert np.abs(decode(tmp_path / "a.mp4", 100, 58)[0] - (0, 255, 0)).max() <= 3


@pytest.mark.parametrize(("fps", "notices"), [(2, 0), (30, 0), (60, 1)])
def test_a_gif_keeps_time_with_one_palette(engine, tmp_path, fps, notices):
    path = tmp_path / "a.gif"
    assert len(export_video(engine, DIVE, SMALL.replace(fps=fps), path, Job())) == notices
    frames, delays = gif_frames(path)
    assert abs(sum(delays) - 1000) <= 10
    assert min(delays) >= 20
    assert len(np.unique(frames @ (1 << 16, 1 << 8, 1))) <= 256
    true = render_picture(engine, END, SMALL.grid.replace(samples=16), Job())
    assert np.abs(frames[-1] - true).mean() < 5


def test_a_slow_gradient_in_few_colours_has_no_bands():
    colours = np.array([(250, 200, blue) for blue in range(0, 256, 16)], np.uint8)
    gradient = np.full((4, 4 * 64, 3), (250, 200, 0), np.uint8)
    gradient[..., 2] = np.arange(4 * 64) // 4 + 64
    dithered = PatternDither(colours)(gradient)
    assert set(np.unique(dithered[..., 2])) <= set(colours[:, 2])
    means = dithered[..., 2].reshape(4, 64, 4).mean(axis=(0, 2))
    assert abs(means - np.arange(64, 128)).max() <= 3  # The nearest colour is up to 8 away.


def test_what_stands_still_in_a_gif_does_not_flicker(engine, tmp_path):
    lit = END.replace(colouring=END.colouring.replace(interior="#80ff40"))
    export_video(
        engine, Timeline.dive(END, lit, 1), SMALL.replace(exact=True), tmp_path / "a.gif", Job()
    )
    frames, _ = gif_frames(tmp_path / "a.gif")
    outside = (still(engine, END) == still(engine, lit)).all(axis=2)
    assert 0.1 < outside.mean() < 0.9
    assert (frames[:, outside] == frames[0, outside]).all()


@pytest.mark.parametrize(
    ("name", "older", "stage"),
    [
        ("a.mp4", "a.mp4", "Rendering frames"),
        ("a.mp4", "a.mp4", "Finishing"),
        ("a.gif", "a.gif", "Writing the GIF"),
        ("%d.png", "0.png", "Finishing"),
    ],
)
def test_cancelling_leaves_the_older_file(engine, tmp_path, name, older, stage):
    def cancel_late(progress):
        if progress.stage == stage and (progress.fraction is None or progress.fraction > 0.5):
            job.cancel()

    (tmp_path / older).write_text("older")
    job = Job(cancel_late)
    with pytest.raises(CancelledError):
        export_video(engine, DIVE, SMALL, tmp_path / name, job)
    files = [path for path in tmp_path.iterdir() if path != segments_folder(tmp_path / name)]
    assert {path.name: path.read_text() for path in files} == {older: "older"}


@pytest.mark.skipif(os.name != "posix", reason="the failing encoder is a shell script")
@pytest.mark.parametrize("name", ["a.mp4", "a.gif"])
@pytest.mark.parametrize(
    "encoding",
    ["exit 1", "cat >/dev/null; exit 1", 'head -c 26100 | "$real" "$@"; cat >/dev/null'],
    ids=["at once", "at the end", "losing frames quietly"],
)
def test_a_failed_encoder_is_an_error(engine, tmp_path, monkeypatch, name, encoding):
    encoder = fake_encoder(tmp_path, f'case "$*" in *rawvideo*) {encoding}; exit;; esac')
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(encoder))
    (path := tmp_path / name).write_text("older")
    with pytest.raises(QtbrotError, match=r"encoder \(ffmpeg\) failed"):
        export_video(engine, DIVE, SMALL, path, Job())
    assert path.read_text() == "older"
    assert set(tmp_path.iterdir()) == {encoder, path}


def test_a_missing_encoder_is_found_before_rendering(engine, tmp_path, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "missing"))
    reports = []
    with pytest.raises(QtbrotError, match="cannot start"):
        export_video(engine, DIVE, SMALL, tmp_path / "a.mp4", Job(reports.append))
    assert reports == []


def test_memory_does_not_grow_with_length(engine, tmp_path):
    def peak(fps):
        tracemalloc.start()
        try:
            export_video(engine, DIVE, SMALL.replace(fps=fps), tmp_path / "a.mp4", Job())
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    short, long = peak(100), peak(300)
    assert long - short < 40 * SMALL.width * SMALL.height * 3


@pytest.mark.parametrize(("suffix", "codecs"), [("mp4", "h264 aac"), ("webm", "vp9 opus")])
@pytest.mark.parametrize("seconds", [3, 20])
def test_sound_is_cut_or_padded_and_follows_the_frame_range(
    engine, tmp_path, suffix, codecs, seconds
):
    song, path = tmp_path / "song.wav", tmp_path / f"a.{suffix}"
    ffmpeg("-f", "lavfi", "-i", f"sine=d={seconds}", song)
    settings = SMALL.replace(fps=2.0, first_frame=4, last_frame=11, soundtrack=str(song))
    export_video(engine, DIVE.lasting(8), settings, path, Job())
    frames, facts = decode(path, 100, 58)
    assert len(frames) == 8
    assert all(fact in facts for fact in (*codecs.split(), "yuv420p(tv, bt709"))
    sound = np.frombuffer(
        ffmpeg("-i", path, "-ac", 1, "-ar", 8000, "-f", "s16le", "-").stdout, "i2"
    )
    assert len(sound) / 8000 == pytest.approx(4, abs=0.06)
    heard = np.flatnonzero(np.abs(sound) > 1000)[-1] / 8000
    assert heard == pytest.approx(min(seconds - 2, 4), abs=0.06)


@pytest.mark.parametrize(
    ("name", "song", "reason"),
    [("a.mp4", "text", "not sound"), ("a.mp4", "none", "no such"), ("a.gif", "text", "only MP4")],
)
def test_a_bad_soundtrack_is_refused_before_rendering(engine, tmp_path, name, song, reason):
    (tmp_path / "text").write_text("la la")
    settings, reports = SMALL.replace(soundtrack=str(tmp_path / song)), []
    with pytest.raises(InputError, match=reason):
        export_video(engine, DIVE, settings, tmp_path / name, Job(reports.append))
    assert reports == []


def test_a_range_of_png_frames_keeps_their_numbers_and_pictures(engine, tmp_path):
    part = SMALL.replace(first_frame=2, last_frame=3)
    export_video(engine, DIVE, SMALL, tmp_path / "all" / "%d.png", Job())
    export_video(engine, DIVE, part, tmp_path / "part" / "%d.png", Job())
    assert {path.name: path.read_bytes() for path in (tmp_path / "part").iterdir()} == {
        name: (tmp_path / "all" / name).read_bytes() for name in ("2.png", "3.png")
    }
    with pytest.raises(InputError, match="frames 0 to 5"):
        plan_video(DIVE, SMALL.replace(last_frame=6), tmp_path / "a.mp4")


@pytest.mark.parametrize(
    ("text", "ends"), [("3-9", (3, 9)), ("3-", (3, None)), ("-9", (0, 9)), ("0", (0, 0))]
)
def test_frame_ranges_are_read(text, ends):
    assert parse_frames(text) == ends


def test_a_loop_has_even_steps_across_its_seam(tmp_path):
    def sixths(timeline):
        plan = plan_video(timeline, SMALL.replace(loop=True), tmp_path / "a.gif")
        return [round(6 * plan.time_of(frame), 9) for frame in plan.numbers]

    spin = Timeline.dive(END, END.replace(view=END.view.rotated(360)), 1, "linear")
    assert sixths(spin) == [0, 1, 2, 3, 4, 5]
    assert sixths(DIVE) == [0, 1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1]


def test_older_frames_beyond_the_end_get_a_notice(tmp_path):
    (tmp_path / "6.png").touch()
    (notice,) = plan_video(DIVE, SMALL, tmp_path / "%d.png").notices
    assert "6.png" in notice


def test_an_empty_timeline_is_refused(tmp_path):
    with pytest.raises(InputError, match="less than one frame"):
        plan_video(Timeline(), SMALL, tmp_path / "a.mp4")


def test_progress_is_the_share_of_the_estimated_time(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "estimate", lambda *_: Estimate((1.0, 1.0, 8.0)))
    reports, told = [], []
    settings = SMALL.replace(width=32, height=18, fps=10.0)
    path, job = tmp_path / "a.mp4", Job(reports.append)
    export_video(
        engine, DIVE.lasting(12), settings, path, job, None, lambda *each: told.append(each)
    )
    shares = sorted({report.fraction for report in reports if report.fraction})
    assert told == [(120, pytest.approx(10))]
    assert [shares[39], shares[79], shares[119]] == pytest.approx([0.1, 0.2, 1])
