import inspect
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from learner import plain_depth, sections
from PIL import Image

import qtbrot

MANUAL = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", qtbrot.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(qtbrot, name).__doc__
    assert f"`{name}" in MANUAL
    if inspect.isfunction(call := getattr(qtbrot, name)):
        (row,) = re.findall(rf"^\| `{name}\((.*?)\)` ", MANUAL, re.MULTILINE)
        assert re.findall(r"(?:^|, )\**([a-z_]+)", row) == list(inspect.signature(call).parameters)


def test_nothing_else_is_exported():
    assert not hasattr(qtbrot, "Engine")


def test_the_manuals_examples_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)), names)
    with Image.open("seahorse.png") as image:
        assert np.array_equal(image, names["picture"])
    assert qtbrot.load("seahorse.png").scene == names["seahorse"]
    assert qtbrot.load("tour.qtbrot").timeline == names["tour"]
    with Image.open("tour.gif") as gif:
        assert gif.size == (160, 90)
    assert Path("classic.ppm").read_bytes().startswith(b"P6\n960 540\n255\n")
    with Image.open("classic.ppm") as image:
        for column, row in np.random.default_rng(0).integers((960, 540), size=(2000, 2)).tolist():
            c = -2.6 + 1.2j + complex(column, -row) * 3.8 / 960
            assert image.getpixel((column, row)) == sections(plain_depth(c, 65), 64)


@pytest.mark.parametrize(
    ("limit", "depths"), [(30, [3, 5, 12, 20, 0, 0]), (50, [3, 5, 12, 20, 30, 43]), (1, [0] * 6)]
)
def test_depths_along_the_real_axis(limit, depths):
    assert [qtbrot.depth(c, limit) for c in (0.8, 0.5, 0.3, 0.27, 0.26, 0.255)] == depths


def test_depth_agrees_with_a_plain_loop():
    for c in -2, 2, 1j, 3, -0.75 + 0.1j, np.complex128(-1.2 + 0.4j):
        assert qtbrot.depth(c, 100) == plain_depth(c, 100)


def test_a_corner_keeps_every_digit():
    corner = "0." + "3" * 50
    view = qtbrot.from_corner(qtbrot.Scene(), (corner, 0), "1e-60", (5, 2)).view
    assert (str(view.centre.re), view.centre.im) == (corner + "0000000002", Decimal("-5e-61"))
    assert view.zoom == Decimal("2e60")


def test_counts_along_the_real_axis():
    scene = qtbrot.make_scene(re=0, im=0, zoom=4, bailout=2, iter=50)
    assert qtbrot.escape_counts(scene, (5.0, 1)).tolist() == [[-1, -1, -1, 3, 2]]


def test_a_video_has_its_timelines_size_and_rate(tmp_path):
    dive = qtbrot.dive(qtbrot.Scene(), 1)
    output = dive.output.replace(width=18, height=32, fps=2, soundtrack="unused.wav")
    qtbrot.save_video(dive.replace(output=output), tmp_path / "%d.png")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0.png", "1.png"]
    with Image.open(tmp_path / "1.png") as image:
        assert image.size == (18, 32)


def test_bad_input_is_an_input_error(tmp_path):
    with pytest.raises(qtbrot.InputError, match="whole number"):
        qtbrot.render(qtbrot.Scene(), (10.5, 10))
    with pytest.raises(qtbrot.InputError, match="a width and a height"):
        qtbrot.render(qtbrot.Scene(), "640x360")
    with pytest.raises(qtbrot.InputError, match="step must be more than 0"):
        qtbrot.from_corner(qtbrot.Scene(), 0, 0, (10, 10))
    with pytest.raises(qtbrot.InputError, match="complex number"):
        qtbrot.depth("i", 10)
    with pytest.raises(qtbrot.InputError, match=r"\.qtbrot"):
        qtbrot.save(qtbrot.Project(qtbrot.Scene()), tmp_path / "picture.png")
