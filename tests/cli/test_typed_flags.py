"""Typed formulas on the command line and through the API, and what is said of them there."""

import shlex

import numpy as np
import pytest

import qtbrot
from qtbrot.cli.main import main


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(flags):
    assert main(shlex.split(f"render {flags} --iter 30 -o a.qtbrot")) == 0
    return qtbrot.load("a.qtbrot").scene


@pytest.mark.parametrize("text", ["z^2+c", "z² + c", "c sin z + 1", "f(z) = z^2 + c", "z⁴ + c"])
def test_a_formula_may_be_a_step(text):
    assert qtbrot.make_scene(formula=text) == qtbrot.make_scene(step=text)


@pytest.mark.parametrize("name", ["mandelbrat", "Burning Ship", "magnet-3", "magnet-I", "7", ""])
def test_a_wrong_name_still_gets_the_list_of_names(name):
    with pytest.raises(qtbrot.InputError, match=r"unknown formula .* choose from mandelbrot"):
        qtbrot.make_scene(formula=name)


@pytest.mark.parametrize(("flags", "step"), [
    ({"power": 2.5}, "z^2.5 + c"), ({"power": "2,5"}, "z^2.5 + c"), ({"power": 17}, "z^17 + c"),
    ({"power": "5/2"}, "z^(5/2) + c"), ({"power": "2+0.1i"}, "z^(2+0.1i) + c"),
    ({"power": -2}, "z^-2 + c"), ({"power": 1.5, "formula": "burning-ship"}, "fold(z)^1.5 + c"),
])  # fmt: skip
def test_any_power_works_as_its_step_does(flags, step):
    others = {"julia_re": 0.1, "bailout": 9}
    assert qtbrot.make_scene(**flags, **others) == qtbrot.make_scene(step=step, **others)


def test_a_greek_parameter_counts_as_used_in_latex():
    scene = qtbrot.make_scene(step=r"z^2 + \lambda c", param="λ=1", iter=20)
    plain = qtbrot.make_scene(step="z^2 + 1c", iter=20)
    assert np.array_equal(*(qtbrot.escape_counts(each, (16, 9)) for each in (scene, plain)))


def test_flags_keep_their_view_unless_asked_to_frame_it():
    assert saved("--step 'z^2 + c - 10'").view == qtbrot.make_scene(re=0, im=0, zoom=1).view
    framed = saved("--step 'z^2 + c - 10' --zoom auto --im 0.25").view
    assert complex(framed.centre) == pytest.approx(9.3 + 0.25j, abs=0.15)


@pytest.mark.parametrize(
    "command", ["render -o a.png", "ascii", "video --duration 1 --fps 2 -o %d.png"]
)
@pytest.mark.parametrize(
    ("step", "said"),
    [("z^2 + c/2z", "at character 9: /2z divides by 2 alone"), ("c z (1 - z)", "z = 1/2")],
)
def test_every_command_says_what_is_probably_wrong(capsys, command, step, said):
    assert main([*command.split(), "--size", "16x10", "--iter", "20", "--step", step]) == 0
    assert capsys.readouterr().err.count(said) == 1


def test_the_api_says_so_on_loading_and_on_saving_a_video():
    scene, told = saved("--step 'abs(z)^2 + c'"), []
    qtbrot.load("a.qtbrot", notify=told.append)
    (notice,) = qtbrot.save_video(qtbrot.dive(scene, 1), "%d.png", (16, 10), fps=2)
    assert told == [f"a.qtbrot: {notice}"]
    assert "write fold" in notice
