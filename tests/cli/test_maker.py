import re
import shlex
from pathlib import Path

import numpy as np
import plain_maker
import pytest
from PIL import Image

from qtbrot.cli.main import main
from qtbrot.engine.engine import core_count
from qtbrot.export.maker.rendering import share_out
from qtbrot.export.maker.settings import MODES, MakerSettings


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def draw(flags):
    assert main(["maker", *shlex.split(flags)]) == 0
    with Image.open("mandelbrot.png") as image:
        return np.asarray(image)


def test_the_defaults_are_makers_and_the_times_are_reported(capsys):
    picture = draw("")
    assert picture.shape == (700, 700, 3)
    assert np.array_equal(picture[::20, ::20], plain_maker.picture(35, 35))
    out, err = capsys.readouterr()
    assert out == ""
    assert re.search(r"rendered 700x700 in [\d.]+ s\n.*saved mandelbrot.png in [\d.]+ s\n$", err)


@pytest.mark.parametrize(
    ("flags", "size", "meaning"),
    [
        ("-width 61 --height=24 -offsetX=0.5", (61, 24), {"offset": 0.5}),
        ("-width 10 -height 16 -scale 3 -hue -75.5", (30, 48), {"hue": -75.5}),
        ("-width 30 -height 30 -zoom -2 -offsetY 0.5", (30, 30), {"zoom": -2, "offset": 0.5j}),
        ("-width 31 -height 31 -zoom 0 -scale 0 -threshold 0 -workers 0", (31, 31), {}),
        ("-width 30 -height 30 -threshold 1.7", (30, 30), {"threshold": 1.7}),
        (
            "-width 40 -height 40 -threshold 1e3 -zoom 100 --offsetX 0.7 -offsetY -0.29 -hue 200",
            (40, 40),
            {"threshold": 1000, "zoom": 100, "offset": 0.7 - 0.29j, "hue": 200},
        ),
    ],
)
def test_it_draws_makers_region_in_makers_colours(flags, size, meaning):
    expected = plain_maker.picture(*size, iterations=90, **meaning)
    assert np.array_equal(draw(f"-iter 90 {flags}"), expected)


def test_the_middle_row_lies_exactly_on_the_real_axis():
    picture = draw("-width 50 -height 30 -zoom 7 -offsetX 1.7 -iter 3000")
    assert not picture[15].any()


@pytest.mark.parametrize("zoom", ["1e3", "1e13"])
def test_modes_give_identical_pixels(zoom):
    place = f"-offsetX 0.743643887037151 -offsetY 0.13182590420533 -zoom {zoom} -iter 5000"
    first, *others = (draw(f"-width 90 -height 70 {place} -mode {mode}") for mode in MODES)
    assert len(np.unique(first.reshape(-1, 3), axis=0)) > 20
    assert all(np.array_equal(first, other) for other in others)


def test_modes_split_the_work_differently():
    shares = (share_out(MakerSettings(mode=mode, workers=7)) for mode in MODES)
    sizes = [(threads, len(tasks)) for threads, tasks in shares]
    assert sizes == [(1, 1), (core_count(), 36), (core_count(), 6), (7, 36)]


def test_the_suffix_and_quality_choose_the_file():
    for flags in "-out a.jpg", "-out b.JPEG -quality 10", "-out c.gif":
        assert main(["maker", "-width=64", "-height=64", "-iter=20", *flags.split()]) == 0
    for name, kind in ("a.jpg", "JPEG"), ("b.JPEG", "JPEG"), ("c.gif", "GIF"):
        with Image.open(name) as image:
            assert (image.format, image.size) == (kind, (64, 64))
    assert Path("a.jpg").stat().st_size > 2 * Path("b.JPEG").stat().st_size


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("-mode fast", "choose from seq, pixel, row, workers"),
        ("-width -3", "width"),
        ("-scale 100", "width times scale"),
        ("-threshold -4", "threshold"),
        ("-zoom 1e-9", "zoom must be from"),
        ("-offsetX left", "offsetX must be a number"),
        ("-workers -1", "workers"),
        ("-quality 0", "quality"),
        ("-out a.bmp", ".png, .jpg"),
        ("-out missing/a.png", "folder does not exist"),
        ("-wdith 3", "--wdith"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, flags, reason):
    assert main(["maker", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), list(Path().iterdir())) == ("", 1, [])
    assert reason in err
