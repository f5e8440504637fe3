"""Other programs' colourings, against their rules worked out on plain orbits."""

import cmath
import colorsys
import math

import numpy as np
import pytest

import qtbrot
from qtbrot.cli.main import main
from qtbrot.colour.gradient import opacities_at
from qtbrot.files.foreign import fractint_layers, xaos_layers
from qtbrot.files.opening import text_entries

SIZE = 32, 24
KFR = "Re: -0.75\nIm: 0\nZoom: 1.5\nIterations: 40\nColors: 0,0,0,255,255,255,\n"
GGR = "GIMP Gradient\n1\n0 0.5 1 0 0 0 1 1 1 1 0 0 0\n"


def opened(text):
    contents = text_entries(text, "a")[0].read()
    return contents.over(qtbrot.Scene()).scene, " ".join(contents.notices)


def par(settings):
    return f"a {{ reset=2004 type=mandel maxiter=40 {settings} colors=z00000<253>zzz }}"


def xpf(commands):
    return f"(initstate)\n(formula 'mandel)\n(maxiter 40)\n{commands}"


def fct(section, file, function, settings=""):
    other = "inner" if section == "outer" else "outer"
    return (
        "gnofract4d parameter file\nversion=3.6\nmaxiter=40\n[function]\nfunction=Mandelbrot\n"
        f"@_gradient=[\n{GGR}]\n[endsection]\n[{other}]\nfunction=zero\n[endsection]\n"
        f"[{section}]\nformulafile={file}\nfunction={function}\n{settings}\n[endsection]\n"
    )


def orbits(scene):
    """For each pixel, its place, whether it escapes, and its orbit from z_0."""
    right, up = (axis * float(scene.view.height) / SIZE[1] for axis in scene.view.axes())
    for row, column in np.ndindex(SIZE[::-1]):
        c, orbit = complex(scene.view.centre) + right * (column - 15.5) + up * (11.5 - row), [0j]
        while len(orbit) <= scene.iterations and abs(orbit[-1]) <= scene.formula.bailout:
            orbit.append(orbit[-1] ** 2 + c)
        yield (row, column), abs(orbit[-1]) > scene.formula.bailout, orbit


def values_of(scene, layer):
    given = "".join(f"{name} = ({v.real:f}, {v.imag:f})\n" for name, v in layer.measure.given)
    return qtbrot.measure(scene, given + layer.text, SIZE)


def turns(z):
    return cmath.phase(z) / math.tau % 1


def last_z(orbit):
    """Fractint starts from z_1, and always takes a step."""
    return orbit[-1] if len(orbit) > 2 else orbit[1] ** 2 + orbit[1]


def last_near_zero(orbit, square):
    return next((abs(z) ** 2 for z in reversed(orbit) if abs(z) ** 2 < square), math.nan)


def triangle_average(orbit):
    c, terms = orbit[1], []
    for z in orbit[2:-1]:
        low, high = abs(abs(z - c) - abs(c)), abs(z - c) + abs(c)
        terms.append((abs(z) - low) / (high - low))
    before, latest = sum(terms[:-1]) / max(len(terms), 1), sum(terms) / (len(terms) + 1)
    return before + (latest - before) * (1 - math.log2(math.log(abs(orbit[-1]), 1000)))


RING = "@trapshape=1\n@traptype=2\n@diameter=0.5\n@trapcenter=(0.1,0.2)\n@solidcolor=1"
RULES = {
    "bof60": (par("inside=bof60"), lambda o: int(75 * min(map(abs, o[1:]))) or math.nan),
    "bof61": (par("inside=bof61"), lambda o: 1 + np.argmin(np.abs(o[1:-1]))),
    "zmag": (par("inside=zmag"), lambda o: int(abs(o[40]) ** 2 * 20 + 1)),
    "fmod": (
        par("inside=fmod proximity=0.1"),
        lambda o: np.floor(last_near_zero(o[2:-1], 0.1) * 2560) or math.nan,
    ),
    "summ": (
        par("outside=summ"),
        lambda o: max(max(len(o) - 2, 1) + int(last_z(o).real + last_z(o).imag), 1),
    ),
    "decomp": (par("decomp=8"), lambda o: int(8 * turns(last_z(o))) + 1),
    "odd decomp": (par("decomp=23"), lambda o: int(16 * turns(last_z(o))) + 1),
    "potential": (
        par("potential=200/300/0"),
        lambda o: int(199 - 300 * (math.log(abs(last_z(o)) ** 2) / 2 ** max(len(o), 3)) ** 0.5),
    ),
    "logmap": (par("logmap=old"), lambda o: int(255 * math.log(max(len(o) - 2, 1), 40)) + 1),
    "xaos outside": (xpf("(outcoloring 3)"), lambda o: len(o) - 2 + o[-1].real / o[-1].imag),
    "xaos inside": (xpf("(incoloring 7)"), lambda o: 256 * math.sin((o[41] ** 2).real)),
    "ejection": (
        fct("outer", "gf4d.cfrm", "ejection_distance", "@_transfer=sqrt\n@_density=3"),
        lambda o: 6 / abs(o[-1]),
    ),
    "inner": (fct("inner", "fractint.cfrm", "zmag"), lambda o: (abs(o[40]) ** 2 * 20 + 1) / 256),
    "triangle": (
        fct("outer", "standard.ucl", "Triangle").replace("maxiter", "bailout=1e6\nmaxiter"),
        triangle_average,
    ),
    "trap": (
        fct("outer", "standard.ucl", "OrbitTraps", RING),
        lambda o: next(
            (4 * d for z in o[1:-1] if (d := abs(abs(z - 0.1 - 0.2j) - 0.5)) < 0.25), math.nan
        ),
    ),
}


@pytest.mark.parametrize(("text", "rule"), RULES.values(), ids=RULES)
def test_a_layer_computes_its_programs_rule(text, rule):
    scene, notices = opened(text)
    layer = scene.colouring.layers[-1]
    values = values_of(scene, layer)
    chosen = [(at, o) for at, escapes, o in orbits(scene) if escapes == (layer.region != "inside")]
    right = [np.isclose(values[at], rule(o), 1e-3, 1e-3, equal_nan=True) for at, o in chosen]
    assert np.mean(right) > 0.9
    assert len(np.unique(values)) > 3
    assert not notices


def test_every_known_colouring_opens_without_a_notice():
    texts = [par(f"inside={name} logmap=-5") for name in fractint_layers.INSIDES]
    texts += [par(f"outside={name} logmap=yes biomorph=0") for name in fractint_layers.OUTSIDES]
    texts += [xpf(f"(incoloring {number})") for number in xaos_layers.INSIDES]
    texts += [xpf(f"(outcoloring {number})") for number in xaos_layers.OUTSIDES]
    texts += [KFR + f"ColorMethod: {number}\n" for number in (1, 2, 3, 4, 9, 10, 11)]
    for file, names in {
        "gf4d.cfrm": "default continuous_potential external_angle decomposition biomorph",
        "fractint.cfrm": "bof60 bof61 fmod tdis zmag",
        "standard.ucl": "Basic BinaryDecomposition Decomposition Triangle",
    }.items():
        texts += [fct("outer", file, name, "@_transfer=sqrt") for name in names.split()]
    for k in range(16):
        choices = f"@trapshape={k}\n@traptype={k % 6}\n@trapcolor={k % 9}"
        texts.append(fct("outer", "standard.ucl", "OrbitTraps", choices))
    for scene, notices in map(opened, texts):
        assert scene.colouring.layers
        assert not notices
        assert not scene.colouring.may_be_transparent


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (par("inside=startrail"), "inside=startrail"),
        (par("logmap=2"), "logmap"),
        (xpf("(formula 'newton)(incoloring 1)"), "modulus"),
        (xpf("(incoloring 10)"), "incoloring 10"),
        (fct("outer", "standard.ucl", "OrbitTraps", "@trapshape=22"), "OrbitTraps"),
        (fct("inner", "fractint.cfrm", "tdis"), "tdis"),
        (fct("outer", "mine.ucl", "Triangle"), "Triangle"),
        (KFR + "ColorMethod: 12\n", "colour method"),
        (KFR + "ColorMethod: 7\n", "this zoom"),
        (KFR.partition("Colors")[0] + "Slopes: 1\n", "slopes"),
    ],
)
def test_what_is_not_honoured_is_named(text, named):
    assert named in opened(text)[1]


def test_a_fractint_layer_takes_the_colour_of_its_number():
    scene, _ = opened(par("outside=summ inside=fmod"))
    numbers = values_of(scene, scene.colouring.layers[0])
    picture, outside = qtbrot.render(scene, SIZE, samples=1), qtbrot.escape_counts(scene, SIZE) > 0
    assert abs(picture[..., 1] - (numbers - 1) * 255 / 254)[outside].max() < 2
    assert [255, 0, 0] in picture[~outside].tolist()


def test_a_gnofract_count_needs_no_layer():
    colouring = opened(fct("outer", "gf4d.cfrm", "default", "@_density=2"))[0].colouring
    assert (colouring.cycle_length, colouring.mode, colouring.layers) == (128, "banded", ())


def test_kalles_distance_is_the_counts_gradient_in_a_picture_640_pixels_wide():
    scene, _ = opened(KFR + "ColorMethod: 5\nDifferences: 3\nIterDiv: 0.5\nColorOffset: 9\n")
    values, pixel = values_of(scene, scene.colouring.layers[0]), float(scene.view.height) / 360
    for at, _, orbit in [each for each in orbits(scene) if len(each[2]) < 12][::20]:
        derivative = 0
        for z in orbit[:-1]:
            derivative = 2 * z * derivative + 1
        gradient = abs(derivative / orbit[-1]) / math.log(abs(orbit[-1])) / math.log(2)
        assert (values[at] - 9) * 0.5 == pytest.approx(8**0.5 * gradient * pixel, rel=0.02)


def test_kalles_waves_are_hue_saturation_and_brightness():
    waves = "MultiColor: 1\nMultiColors: 7\t0\t0,5\t0\t1,3\t0\t2,-80\t0\t2,\nIterDiv: 1\nFlat: 1\n"
    scene, _ = opened(KFR + waves)
    counts, picture = qtbrot.escape_counts(scene, SIZE), qtbrot.render(scene, SIZE, samples=1)
    for n in range(4, 10):
        hue, saturation, wave = ((1 + math.sin(math.pi * n / each)) / 2 for each in (7, 5, 3))
        expected = colorsys.hsv_to_rgb(hue, saturation, 255 * (wave + 0.8) / 2)
        assert abs(picture[counts == n] - np.array(expected)).max() < 4


def test_kalles_slopes_are_lighting_both_ways(tmp_path):
    scene, notices = opened(KFR + "Slopes: 1\nSlopePower: 40\nSlopeRatio: 30\nSlopeAngle: 45\n")
    assert (scene.effects.light_angle, notices) == (135, "")
    assert scene.effects.lighting > 0
    qtbrot.save(qtbrot.Project(scene), path := tmp_path / "a.kfr")
    assert qtbrot.load(path).scene.effects == scene.effects


@pytest.mark.parametrize(
    "text",
    [
        GGR,
        "a {\ngradient:\nindex=0 color=9\nopacity:\nindex=0 opacity=255 index=-1 opacity=0\n}",
        "a {\nmapping:\ncenter=0/0\nformula:\nentry=Mandelbrot\ngradient:\nindex=0 color=9\n"
        "opacity:\nindex=0 opacity=255 index=399 opacity=0\n}",
    ],
)
def test_a_gradient_keeps_its_opacity(text):
    palette = opened(text)[0].colouring.palette
    assert opacities_at(palette, np.array([0, 0.25, 0.9])) == pytest.approx(
        [1, 0.75, 0.1], abs=0.01
    )


def test_writers_name_what_they_leave_out(tmp_path, capsys):
    def told(name, *flags):
        assert main(["render", "--iter", "9", *flags, "-o", str(tmp_path / name)]) == 0
        return capsys.readouterr().err

    rich = "--layer", "ring-trap", "--opacity", "0", "--outline", "1"
    assert "layers, transparency, the palette's fit to the picture, the outline" in told(
        "a.kfr", *rich
    )
    assert "layers' palettes" in told("a.map", *rich)
    assert told("a.kfr", "--cycle-length", "9") == told("a.map") == told("a.qtbrot", *rich) == ""
