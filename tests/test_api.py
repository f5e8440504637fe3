import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import qtbrot

MANUAL = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", qtbrot.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(qtbrot, name).__doc__
    assert f"`{name}" in MANUAL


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


def test_counts_along_the_real_axis():
    scene = qtbrot.make_scene(re=0, im=0, zoom=4, bailout=2, iter=50)
    assert qtbrot.escape_counts(scene, (5.0, 1)).tolist() == [[-1, -1, -1, 3, 2]]


def test_bad_input_is_an_input_error(tmp_path):
    with pytest.raises(qtbrot.InputError, match="whole number"):
        qtbrot.render(qtbrot.Scene(), (10.5, 10))
    with pytest.raises(qtbrot.InputError, match=r"\.qtbrot"):
        qtbrot.save(qtbrot.Project(qtbrot.Scene()), tmp_path / "picture.png")
