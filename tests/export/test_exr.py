import cmath
import math

import numpy as np
import OpenEXR
import pytest

import qtbrot
from qtbrot.cli.main import main
from qtbrot.colour.spaces import to_srgb
from qtbrot.errors import InputError

SIZE = 48, 32
SCENE = qtbrot.make_scene(iter=100)


def saved(scene, path):
    qtbrot.save_image(scene, path, SIZE, samples=1)
    with path.open("rb") as file, OpenEXR.File(file, separate_channels=True) as picture:
        channels = {name: each.pixels for name, each in picture.channels().items()}
        return channels, dict(picture.header())


def foreign(path, **attributes):
    with path.open("wb") as file:
        OpenEXR.File(attributes, {"N": np.zeros((2, 2), np.uint32)}).write(file)
    return path


@pytest.mark.parametrize("view", [{}, {"rotate": 30, "mirror": True, "stretch": 1.5}])
def test_raw_channels_are_those_of_a_plain_orbit(tmp_path, view):
    scene = qtbrot.make_scene(SCENE, **view)
    data, header = saved(scene, tmp_path / "a.exr")
    assert (header["Iterations"], header["IterationsBias"]) == (100, 1024)
    inside = qtbrot.escape_counts(scene, SIZE) < 0
    assert np.array_equal(data["N"] == 0xFFFFFFFF, inside)
    assert not any(data[name][inside].any() for name in ("NF", "T", "DEX", "DEY"))
    right, up = (axis * float(scene.view.height) / SIZE[1] for axis in scene.view.axes())
    for row, column in np.argwhere(data["N"] < 1024 + 20)[::37]:
        c = complex(scene.view.centre) + right * (column - 23.5) + up * (15.5 - row)
        z, derivative, n = 0, 0, 0
        while abs(z) <= 256:
            z, derivative, n = z * z + c, 2 * z * derivative + 1, n + 1
        away = complex((derivative * right / z).real, (derivative * -up / z).real)
        found = {name: float(pixels[row, column]) for name, pixels in data.items()}
        assert found["N"] == n + 1024
        assert found["NF"] == pytest.approx(1 - math.log2(math.log(abs(z), 256)), abs=0.01)
        assert found["T"] == pytest.approx(cmath.phase(z) / math.tau % 1, abs=1e-4)
        expected = math.log(abs(z)) / away.conjugate()
        assert complex(found["DEX"], found["DEY"]) == pytest.approx(expected, rel=0.02)


def test_light_is_linear_and_premultiplied(tmp_path):
    scene = qtbrot.make_scene(SCENE, opacity=0.5, interior_opacity=0)
    data, _ = saved(scene, tmp_path / "a.exr")
    light = np.stack([data[name] for name in "RGB"], axis=-1).astype(float)
    assert abs(to_srgb(light).astype(int) - qtbrot.render(scene, SIZE, samples=1)).max() <= 1
    assert abs(data["A"] - 0.5 * (data["N"] != 0xFFFFFFFF)).max() < 1e-3
    assert "A" not in saved(SCENE, tmp_path / "b.exr")[0]


@pytest.mark.parametrize("formula", ["mandelbrot", "newton", "lyapunov"])
def test_it_reopens_whatever_its_name(tmp_path, formula):
    path = tmp_path / "\N{LATIN SMALL LETTER E WITH ACUTE}.exr"
    assert main(["render", "--formula", formula, "--size", "8x8", "-o", str(path)]) == 0
    assert qtbrot.load(path.rename(tmp_path / "a.bin")).scene == qtbrot.make_scene(formula=formula)


def test_other_programs_pictures_open_by_their_parameters(tmp_path):
    kalles = saved(qtbrot.make_scene(SCENE, zoom=7), tmp_path / "a.exr")[1]["KallesFraktaler2+"]
    fraktaler = 'program = "fraktaler-3"\nlocation.zoom = "7"\n'
    for attributes in {"KallesFraktaler2+": kalles}, {"Fraktaler3": fraktaler}:
        assert qtbrot.load(foreign(tmp_path / "b.exr", **attributes)).scene.view.zoom == 7


def test_what_cannot_be_opened_or_saved_is_refused(tmp_path):
    with pytest.raises(InputError, match="carries no scene"):
        qtbrot.load(path := foreign(tmp_path / "a.exr", Fraktaler3=3))
    for length in 40, 0:
        path.write_bytes(path.read_bytes()[:length])
        with pytest.raises(InputError, match="damaged"):
            qtbrot.load(path)
    with pytest.raises(InputError, match="40 megapixels"):
        qtbrot.save_image(SCENE, path, (8000, 8000))
