"""Fractint's own rules for its types, releases and symmetry, on plain orbits."""

import cmath
import math
from itertools import islice

import numpy as np
import pytest

import qtbrot
from qtbrot.errors import InputError
from qtbrot.files.opening import text_entries
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL

C = 0.3 - 0.7j
SIZE = 32, 24
GREYS = "colors=#000000<254>#ffffff"  # Each colour's level is its number.
LOPSIDED = "type=formula formulaname=f }\nfrm:f%s { z = pixel: z = z*z + (0.1, 0.3)*z + 1, |z| < 9"


def read(settings):
    return text_entries(f"a {{ {settings} }}" + "\ncomment { reset= }", "")[0].read()


def orbit(settings, pixel=C, steps=1):
    formula = read(settings).scene.formula
    return list(islice(orbit_of(formula.program, formula.inputs | {PIXEL: pixel}), steps + 1))


def colour_numbers(settings):
    """Those of a picture, and its pixels."""
    scene = read(f"{settings} {GREYS}").scene
    pixels = [
        complex(scene.view.point_at((column - 15.5) / 24, (11.5 - row) / 24))
        for row, column in np.ndindex(SIZE[::-1])
    ]
    return qtbrot.render(scene, SIZE, samples=1)[..., 0].ravel(), pixels


def count(z, step, has_ended):
    """As Fractint counts, with 0 for the inside."""
    for n in range(1, 150):
        if has_ended(z := step(z)):
            return n
    return 0


def magnet(c):
    def has_ended(z):
        return abs(z) >= 10 or abs(z - 1) ** 2 < 1 / 32768

    return count(0, lambda z: ((z * z + c - 1) / (2 * z + c - 2)) ** 2, has_ended)


def basin_of_a_fixed_point(z):
    point = (1 - cmath.sqrt(1 - 4 * (0.1 + 0.3j))) / 2
    n = count(z, lambda z: z * z + 0.1 + 0.3j, lambda z: abs(z) > 2 or abs(z - point) < 2**-7.5)
    return max(n - 1, 1)


def newton(z):
    """The count, and the number of the root."""
    for n in range(1, 150):
        if abs(z**5 - 1) ** 2 < 0.3 * math.pi / 5:
            return n, round(cmath.phase(z) * 5 / math.tau) % 5
        z -= (z**5 - 1) / (5 * z**4)
    return 0, -1


def escapes(z):
    return abs(z) >= 2


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        ("type=mandel", lambda c: count(c, lambda z: z * z + c, escapes)),
        ("type=julia4 params=0.6/0.5", lambda z: count(z, lambda z: z**4 + 0.6 + 0.5j, escapes)),
        ("type=magnet1m", magnet),
        ("type=julia params=0.1/0.3 finattract=y", basin_of_a_fixed_point),
        ("type=newton params=5", lambda z: newton(z)[0]),
        ("type=newtbasin params=5", lambda z: newton(z)[1] + 1),
        ("type=newtbasin params=5/1", lambda z: newton(z)[1] + 1 + newton(z)[0] % 2 * 8),
    ],
)
def test_a_whole_picture_has_fractints_colour_numbers(settings, rule):
    numbers, pixels = colour_numbers(f"reset=2004 inside=0 {settings}")
    assert np.mean(numbers == [rule(pixel) for pixel in pixels]) > 0.99


def test_a_fixed_outside_colour_spares_the_orbits_that_an_attractor_catches():
    numbers, pixels = colour_numbers("reset=2004 type=magnet1m inside=0 outside=200")
    kept = numbers != 200
    assert 0.2 < kept.mean() < 0.99
    assert np.mean(numbers[kept] == np.array([magnet(c) for c in pixels])[kept]) > 0.99


@pytest.mark.parametrize(
    ("settings", "value"),
    [
        ("reset=2004 type=fn*z+z function=cos params=2", 2 * cmath.cos(C) * C),
        ("reset=2004 type=fn*z+z function=cos", cmath.cos(C) * C + C),
        ("reset=2004 type=julia params=1/1 params=0.5", C * C + 0.5),
        ("reset=2004 type=julzzpwr params=1/0/3.9/5", C**C + C**3 + 1),
        ("reset=2004 type=julzpower params=1/0/3.9", C**3.9 + 1),
        ("reset=2004 type=marksmandel params=0.1/0/3.5", (C + 0.1) ** 4 + C),
        ("reset=2004 type=marksjulia params=2/0/0", C * C + 2),
        ("reset=1825 type=marksjulia params=2/0/3", 4 * C * C + 2),
        ("reset=1824 type=marksjulia params=2/0/3", 8 * C * C + 2),
        ("reset type=marksjulia params=2/0", 2 * C * C + 2),
        ("reset=2004 type=phoenix params=0.5/1/3", C**3 + 0.5 * C**2),
        ("reset=2004 type=phoenixcplx params=0/1/1/0/-4", C**4 + 1j * C**2),
        ("reset=2004 type=manowar inside=bof60", 2 * C),
        ("reset=2004 type=manowar inside=bof60 nobof=y", C * C + 2 * C),
        ("reset=2004 type=fn(z*z) function=acosh symmetry=none",
         cmath.log(C**2 + cmath.sqrt(C**4 - 1))),
    ],
)  # fmt: skip
def test_a_types_first_step(settings, value):
    assert orbit(settings)[1] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("acosh(-pixel)", cmath.log(-C + cmath.sqrt(C * C - 1))),
        ("acos(pixel)", -1j * cmath.log(C + cmath.sqrt(C * C - 1))),
        ("asin(pixel)", cmath.asin(C)),
        ("asin(2)", complex(math.pi / 2, math.acosh(2))),
        ("(-real(pixel))^0.5", -1j * math.sqrt(0.3)),
        ("(-pixel)^(0.5,1)", (-C) ** (0.5 + 1j)),
        ("+".join(["pixel"] * 300), 300 * C),
        ("*".join(["1.01"] * 150) + "/2*4", 2 * 1.01**150),
        ("&&".join(["1"] * 150) + "||0&&0", 0),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_formulas_branches_and_long_chains(text, value):
    settings = f"reset=2004 type=formula formulaname=f }}\nfrm:f {{ :z = {text}, 1"
    assert orbit(settings)[1] == pytest.approx(value)


@pytest.mark.parametrize(
    ("release", "pixel", "ends"),
    [(2003, -9, True), (2002, -9, False), (2002, 70, True), (2002, 70 + 3j, False)],
)
def test_exp_has_its_own_end_which_changed(release, pixel, ends):
    settings = f"reset={release} type=lambdafn function=exp params=0.1/0"
    assert (len(orbit(settings, pixel, 2)) == 2) == ends


@pytest.mark.parametrize(
    ("settings", "radius"),
    [
        ("reset float=y", 50),
        ("reset=1733 float=y bailout=9", 3),
        ("reset", 8),
        ("reset=1800 float=y", 8),
        ("reset=1/2 float=y", 8),
        ("reset=2004 decomp=8/25", 5),
        ("reset=2004 potential=0/1/400", 8),
    ],
)
def test_the_bailout_of_mandelfn(settings, radius):
    assert read(f"{settings} type=mandelfn").scene.formula.bailout == radius


@pytest.mark.parametrize(("reset", "inverts"), [("", False), ("=1823", False), ("=1824", True)])
def test_old_formulas_ignore_invert(reset, inverts):
    start = orbit(f"reset{reset} invert=2/0/0 {LOPSIDED % ''}")[0]
    assert start == pytest.approx(2 / C.conjugate() if inverts else C)
    assert read(f"reset{reset} invert=2/0/0 type=lambda").scene.formula.plane


@pytest.mark.parametrize(
    ("settings", "head", "computed"),
    [
        ("symmetry=xaxis", "", 0.3 + 0.7j),
        ("symmetry=yaxis", "", -0.3 - 0.7j),
        ("symmetry=xyaxis", "", -0.3 + 0.7j),
        ("symmetry=origin", "", -C),
        ("symmetry=xaxis invert=1/0/0", "", 1 / C),
        ("", "(XAXIS)", 0.3 + 0.7j),
        ("", "(xaxis_noparm)", 0.3 + 0.7j),
        ("params=1", "(xaxis_noparm)", C),
        ("params=1", "(xaxis_noimag)", 0.3 + 0.7j),
        ("symmetry=none", "(xaxis)", C),
        ("outside=real", "(xaxis)", C),
        ("symmetry=xaxis decomp=4", "", C),
        ("symmetry=xaxis center-mag=0/0/1/1/10", "", C),
        ("symmetry=xaxis corners=-1/1/-1.6/-0.1", "", C),
        ("symmetry=xaxis corners=-1/1/-1/0.5", "", C),  # It is below what the top covers.
        ("symmetry=xaxis corners=-1/1/-1/0.8", "", 0.3 + 0.7j),
        ("symmetry=xaxis corners=-2/2/1.5/-1.5", "", C),  # The top is the negative side.
        ("symmetry=origin corners=-0.2/3.8/-1.5/1.5", "", C),
    ],
)
def test_symmetry_copies_the_top_and_the_left(settings, head, computed):
    assert orbit(f"reset=2004 {settings} {LOPSIDED % head}")[0] == pytest.approx(computed)


def test_a_mirror_is_used_only_where_it_changes_the_picture():
    assert not read("reset=2004 type=mandel symmetry=xaxis").scene.formula.plane
    assert read("reset=2004 type=mandel symmetry=xaxis outside=imag").scene.formula.plane
    assert read("reset=2004 type=fn+fn function=exp/exp").scene.formula.plane
    assert "symmetry 'pi'" in read("reset=2004 type=julia symmetry=pi").notices[0]


@pytest.mark.parametrize(
    ("settings", "stretch"),
    [
        ("center-mag=0/0/1/1.3333 viewwindows=1/1/yes/0/0", 1),
        ("corners=-1/1/-1/1 viewwindows=2/1", 1),
        ("corners=-16/16/-9/9 viewwindows=4.2/0.75/yes/1600/900", 1),
        ("center-mag=0/0/1/1.01", 1),
        ("center-mag=0/0/1/1.01 aspectdrift=0", 1.01**0.5),
        ("center-mag=0/0/1 viewwindows=1/3", 2),
    ],
)
def test_a_stretch_is_measured_against_the_window(settings, stretch):
    assert read(f"reset=2004 {settings}").scene.view.stretch == pytest.approx(stretch)


def test_a_formula_file_takes_the_settings_in_its_head():
    (entry,) = text_entries("f(origin)[function=cos params=2] { z = pixel: z = p1*fn1(z), 1 }", "")
    assert "cos" in entry.read().scene.formula.steps[0]
    assert complex(entry.read().scene.formula.parameters[0]) == 2


@pytest.mark.parametrize("settings", ["passes=o", "bailoutest=star", "type=newton params=1e99"])
def test_what_cannot_be_drawn_is_refused(settings):
    with pytest.raises(InputError, match=r"lacks|exponent"):
        read(f"reset=2004 {settings}")
