"""Transparency, as it is read back from the files that hold it."""

import io

import numpy as np
import pytest
from export.clips import END, SMALL, decode, ffmpeg
from PIL import Image

import qtbrot
from qtbrot.cli.main import main
from qtbrot.colour.spaces import from_srgb, to_srgb
from qtbrot.engine.job import Job
from qtbrot.export.still import saving
from qtbrot.export.video.saving import export_video
from qtbrot.motion.caption import Caption
from qtbrot.motion.timeline import Timeline
from qtbrot.server.limits import Limits
from qtbrot.server.routes import ROUTES

SIZE = SMALL.width, SMALL.height
FAINT = qtbrot.make_scene(END, opacity=0.2, interior_opacity=0)
CUT_OUT = qtbrot.make_scene(END, interior_opacity=0)


def rgba(path):
    """The frames of any file, from 0 to 255, and what ffmpeg says about it."""
    run = ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "rgba64le", "-")
    frames = np.frombuffer(run.stdout, "<u2").reshape(-1, *SIZE[::-1], 4)
    return frames / 257, run.stderr.decode()


def png(path):
    with Image.open(path) as image:
        return np.asarray(image).astype(int)


def over_black(picture):
    light = from_srgb(picture[..., :3].astype(np.uint8)) * picture[..., 3:] / 255
    return to_srgb(light).astype(int)


def frames_of(engine, timeline, folder, **settings):
    export_video(engine, timeline, SMALL.replace(**settings), folder / "%d.png", Job())
    return np.array([png(path) for path in sorted(folder.glob("*.png"))])


def dive_to(scene):
    return Timeline.dive(qtbrot.make_scene(scene, zoom=4), scene, 1, "linear")


@pytest.mark.parametrize("bits", [8, 16])
def test_a_png_has_straight_alpha(tmp_path, bits):
    qtbrot.save_image(FAINT, path := tmp_path / "a.png", SIZE, samples=1, bit_depth=bits)
    (picture,), _ = rgba(path)
    outside = qtbrot.escape_counts(END, SIZE) >= 0
    assert abs(picture[..., 3] - 51 * outside).max() < 0.5
    assert abs(picture[..., :3] - qtbrot.render(END, SIZE, samples=1))[outside].max() < 2
    assert qtbrot.load(path).scene == FAINT


def test_an_edge_is_partly_clear_and_keeps_its_colour(tmp_path):
    qtbrot.save_image(CUT_OUT, path := tmp_path / "a.png", SIZE, samples=4)
    assert set(png(path)[..., 3].flat) <= {0, 64, 127, 128, 191, 255}
    assert 64 in png(path)[..., 3]
    assert abs(over_black(png(path)) - qtbrot.render(END, SIZE, samples=4)).max() <= 2


@pytest.mark.parametrize("dither", [False, True])
def test_a_poster_in_bands_is_the_picture_in_one_piece(tmp_path, monkeypatch, dither):
    scene = qtbrot.make_scene(FAINT, dither=dither)
    qtbrot.save_image(scene, whole := tmp_path / "whole.png", SIZE)
    monkeypatch.setattr(saving, "BAND_PIXELS", 1000)
    qtbrot.save_image(scene, banded := tmp_path / "banded.png", SIZE)
    assert np.array_equal(png(whole), png(banded))


def test_an_opaque_scene_has_no_alpha(tmp_path):
    qtbrot.save_image(END, path := tmp_path / "a.png", SIZE)
    assert np.array_equal(png(path), qtbrot.render(END, SIZE))


def test_formats_without_alpha_show_black_and_say_so(engine, tmp_path, capsys):
    path = tmp_path / "a.ppm"
    assert main(["render", "--opacity", "0", "--size", "8x8", "-o", str(path)]) == 0
    assert "no alpha" in capsys.readouterr().err
    assert not png(path).any()
    (notice,) = export_video(engine, dive_to(FAINT), SMALL, tmp_path / "a.mp4", Job())
    assert "no alpha" in notice
    assert abs(decode(tmp_path / "a.mp4", *SIZE)[0][-1] - qtbrot.render(FAINT, SIZE)).mean() < 8


def test_the_server_gives_alpha_or_a_notice():
    def drawn(kind):
        return ROUTES["/render"](f"opacity=0.2&size=8x8&out={kind}", Limits())(Job())

    assert png(io.BytesIO(drawn("png").data))[0, 0, 3] == 51
    assert not drawn("png").notice
    assert "no alpha" in drawn("jpg").notice


@pytest.mark.parametrize("settings", [{}, {"exact": True}, {"motion_blur": 1.0}])
def test_frames_over_black_are_those_of_the_opaque_film(engine, tmp_path, settings):
    clear = frames_of(engine, dive_to(CUT_OUT), tmp_path / "clear", **settings)
    opaque = frames_of(engine, dive_to(END), tmp_path / "opaque", **settings)
    assert {0, 255} < set(clear[..., 3].flat)
    assert abs(over_black(clear) - opaque).mean() < 0.6


def test_a_mov_is_prores_4444_only_if_it_needs_alpha(engine, tmp_path):
    film, path = dive_to(FAINT), tmp_path / "a.mov"
    assert not export_video(engine, film, SMALL, path, Job())
    movie, description = rgba(path)
    frames = frames_of(engine, film, tmp_path / "frames")
    assert "4444" in description
    assert abs(movie - frames)[..., 3].max() < 1.5
    assert abs(movie - frames)[frames[..., 3] > 40].mean() < 1.5
    export_video(engine, dive_to(END), SMALL, path, Job())
    assert "yuv422p10le" in rgba(path)[1]


def test_a_dissolve_from_nothing_fades_only_the_alpha(engine, tmp_path):
    nothing = qtbrot.make_scene(END, formula="tricorn", opacity=0, interior_opacity=0)
    keys = qtbrot.Key(0, nothing, "linear", transition="dissolve"), qtbrot.Key(1, END)
    frames = frames_of(engine, Timeline(keys), tmp_path)
    opacities = frames[..., 3].mean(axis=(1, 2))
    assert (opacities[0], opacities[-1]) == (0, 255)
    assert (np.diff(opacities) > 0).all()
    assert frames[1, ..., :3].mean() > 0.3 * frames[-1, ..., :3].mean()


def test_a_caption_shows_where_the_picture_is_clear(engine, tmp_path):
    nothing = qtbrot.make_scene(END, opacity=0, interior_opacity=0)
    film = dive_to(nothing).replace(captions=(Caption("H", fade=0, size=40),))
    frame = frames_of(engine, film, tmp_path)[2]
    assert (frame == 255).all(axis=-1).any()
    assert frame[0, 0, 3] == 0
