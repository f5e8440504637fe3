"""Dissolves, captions and masters, decoded."""

import re
import subprocess

import imageio_ffmpeg
import numpy as np
import pytest
from export.clips import write_wav
from PIL import Image

import qtbrot
from qtbrot import Caption, InputError, Key, Timeline, make_scene
from qtbrot.cli.main import main
from qtbrot.export.captions import sprites
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.h264_level import fitting_level
from qtbrot.export.video.plan import plan_frames

SIZE = 160, 90
HOME, SHIP = make_scene(), make_scene(formula="burning-ship", mirror=True)
SLOPE = make_scene(re=2, im=2, zoom=2, density=0.1, palette="ink", iter=50)


def ffmpeg(path, *flags):
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, *flags, "-"]
    run = subprocess.run(command, capture_output=True, check=True)
    return run.stdout, run.stderr.decode()


def read_frames(folder):
    return np.array([np.asarray(Image.open(file)) for file in sorted(folder.glob("*.png"))], float)


def film(folder, timeline, **options):
    qtbrot.save_video(timeline, folder / "%02d.png", SIZE, fps=10, **options)
    return read_frames(folder)


@pytest.mark.parametrize("exact", [True, False])
def test_a_dissolve_has_the_ends_of_a_cut_and_no_jump(tmp_path, exact):
    cut, dissolve = (
        film(
            tmp_path / t,
            Timeline((Key(0, HOME, "linear", transition=t), Key(2, SHIP))),
            exact=exact,
        )
        for t in ("cut", "dissolve")
    )
    np.testing.assert_array_equal(cut[[0, -1]], dissolve[[0, -1]])
    jump, step = (abs(np.diff(clip, axis=0)).mean(axis=(1, 2, 3)).max() for clip in (cut, dissolve))
    assert step < jump / 3


def test_a_dissolve_resumes_on_the_same_frames(tmp_path):
    timeline = Timeline((Key(0, HOME, transition="dissolve"), Key(1, SHIP, hold=0.3)))
    part = film(tmp_path / "part", timeline, frames=range(6, 13))
    np.testing.assert_array_equal(film(tmp_path / "all", timeline)[6:], part)


def test_the_flags_dissolve_and_caption_a_stored_film(tmp_path):
    timeline = Timeline((Key(0, HOME), Key(1, SHIP)))
    qtbrot.save(qtbrot.Project(HOME, timeline), project := tmp_path / "a.qtbrot")
    text = '-50% "of" {it}: {zoom}'
    flags = ["--transition", "dissolve", "--caption", text, "--size=160x90", "--fps=10"]
    assert main(["video", str(project), *flags, "-o", str(tmp_path / "cli" / "%02d.png")]) == 0
    same = timeline.changed(0, Key(0, HOME, transition="dissolve"))
    expected = film(tmp_path / "api", same.replace(captions=(Caption(text),)))
    np.testing.assert_array_equal(read_frames(tmp_path / "cli"), expected)
    assert main(["video", "--transition=wipe", "-o", str(tmp_path / "a.mp4")]) == 2


def test_a_title_fades_over_a_hold_and_touches_nothing_else(tmp_path):
    hold = Timeline((Key(0, HOME, hold=2),))
    title = Caption("Title", 0.2, 1.4, 0.5, "top", 20)
    plain, titled = (
        film(tmp_path / "a", hold),
        film(tmp_path / "b", hold.replace(captions=(title,))),
    )
    ink = abs(titled - plain).sum(axis=(1, 2, 3))
    assert ink[0] == ink[-1] == 0 < ink[3] < ink[5] < ink[8] > ink[13] > 0
    np.testing.assert_array_equal(titled[:, 45:], plain[:, 45:])


@pytest.mark.parametrize("size", [(1, 1), (16, 9), (90, 160), (1920, 1080)])
@pytest.mark.parametrize("text", ["W" * 1000, "word " * 200, "a\n\nb\tc", "\u0416\u03a9\u00e9\0"])
def test_any_text_stays_inside_any_frame(size, text):
    for position in "top-left", "centre", "bottom-right":
        (sprite,) = sprites([Caption(text, position=position, size=30)], 0, HOME.view.zoom, *size)
        height, width = sprite.cover.shape
        assert 0 <= sprite.left <= size[0] - width
        assert 0 <= sprite.top <= size[1] - height


def notices(suffix=".mp4", caption="", **settings):
    timeline = Timeline.dive_to(HOME, 1).replace(captions=(Caption(caption),))
    return " ".join(plan_frames(timeline, VideoSettings(**settings), suffix).notices)


def test_notices_name_missing_letters_and_sizes_beyond_common_players():
    assert (
        notices(caption="Z\u00fcrich \u0416 \u03a9 \u00d7", width=3840, height=2160, fps=60) == ""
    )
    assert "lacks \U000dfffd," in notices(caption="a \U000dfffd")  # Unicode has not assigned it.
    assert "7680x4320" in notices(width=7680, height=4320)
    assert "120 fps" in notices(".webm", width=3840, height=2160, fps=120)
    assert notices(".mov", width=7680, height=4320) == ""


def test_a_master_is_prores_with_ten_real_bits(tmp_path):
    write_wav(sound := tmp_path / "a.wav", [0] * 8000)
    timeline = Timeline((Key(0, SLOPE, hold=0.3),), captions=(Caption("{zoom}", size=2),))
    qtbrot.save_video(timeline, path := tmp_path / "a.mov", SIZE, fps=10, soundtrack=sound)
    data, words = ffmpeg(path, "-f", "rawvideo", "-pix_fmt", "yuv422p10le")
    assert re.search(r"prores \(HQ\).*yuv422p10le\((tv, )?bt709[,)]", words)
    assert "pcm_s16le" in words
    luma = np.frombuffer(data, "<u2").reshape(3, 2, 90, 160)[0, 0, :60]
    true = sixteen_bits(SLOPE, tmp_path)[:60] @ [0.2126, 0.7152, 0.0722] * 876 / 65535 + 64
    assert np.ptp(true) > 4
    assert np.std(luma - true) < 0.5  # From eight bits it would be 1.


def sixteen_bits(scene, folder):
    qtbrot.save_image(scene, path := folder / "deep.png", SIZE, bit_depth=16)
    data, _ = ffmpeg(path, "-f", "rawvideo", "-pix_fmt", "rgb48le")
    return np.frombuffer(data, "<u2").reshape(90, 160, 3)


def test_a_still_of_sixteen_bits_is_the_same_picture_and_opens_again(tmp_path):
    deep = sixteen_bits(HOME, tmp_path)
    assert abs(deep / 257 - qtbrot.render(HOME, SIZE)).max() < 0.7
    assert len(np.unique(deep)) > 2000
    assert qtbrot.load(tmp_path / "deep.png").scene == HOME
    with pytest.raises(InputError, match=r"only a \.png"):
        qtbrot.save_image(HOME, tmp_path / "a.jpg", SIZE, bit_depth=16)


@pytest.mark.parametrize("suffix", [".mp4", ".webm", ".mov"])
def test_sound_is_at_most_48_khz(tmp_path, suffix):
    sound, path = tmp_path / "a.flac", tmp_path / f"a{suffix}"
    tone = ["-v", "error", "-f", "lavfi", "-i", "sine=r=96000:d=1", sound]
    subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), *tone], check=True)
    qtbrot.save_video(Timeline.dive_to(HOME, 0.4), path, (32, 18), fps=10, soundtrack=sound)
    assert re.search(r"Audio: .*?(\d+) Hz", ffmpeg(path, "-f", "null")[1])[1] == "48000"


def test_the_h264_level_fits_the_bit_rate(tmp_path):
    dense = make_scene(re=-0.743643887, im=0.131825904, zoom=1e5, iter=3000)
    timeline = qtbrot.dive(make_scene(dense, zoom=3e5), 1, start=dense)
    qtbrot.save_video(timeline, path := tmp_path / "a.mp4", (320, 180), samples=1, quality="best")
    words = ffmpeg(path, "-c", "copy", "-bsf:v", "trace_headers", "-f", "null")[1]
    (level,) = set(re.findall(r" level_idc .* = (\d+)", words))
    data = path.read_bytes()
    assert int(level) == data[data.index(b"avcC") + 7] > 13  # The size alone asks for 1.3.
    assert len(data) * 8 / 1000 <= {20: 2000, 21: 4000, 30: 10_000, 31: 14_000}[int(level)]


def test_a_burst_that_would_empty_the_decoders_buffer_raises_the_level():
    calm = [10_000] * 3000
    assert fitting_level(40, calm, 30) == 40
    assert fitting_level(40, [*calm, *[200_000] * 60], 30) == 41
    assert fitting_level(40, [150_000] * 3, 30) == 41
