"""A corner of a turned and stretched picture, by each program's own arithmetic, against ours.

No angle is a quarter turn, at which a wrong sign of a stretch's angle would go unseen.
"""

import math

import numpy as np
import pytest

from qtbrot.files.opening import text_entries
from qtbrot.files.saving import location_text
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

CENTRE = 0.25 + 0.5j
CORNER = 2 / 3, 1 / 2  # The top right of a 4:3 picture that is 1 high.
FLIP = np.diag([1, -1])
KFR = "Re: 0.25\nIm: 0.5\nZoom: 4\n"
FCT = f"gnofract4d parameter file\nsize={4 / 3}\n"
MANDELBROT = "[function]\nfunction=Mandelbrot"


def turn(degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


STRETCH = turn(20) @ np.diag([2, 0.5]) @ turn(-20)
KFR_TURNED = KFR + "RotateAngle: 30\nStretchAngle: 20\nStretchAmount: 1\n"
F3_TURNED = (
    '[location]\nreal="0.25"\nimag="0.5"\nzoom="4"\n'
    "[transform]\nrotate=30\nstretch_angle=20\nstretch_amount=100\n"
)
SHEAR = np.array([[0.5, math.tan(math.radians(20))], [0, 1]])

CASES = {
    "kfr": (KFR_TURNED, STRETCH @ turn(30) @ FLIP),
    "kfr up": (KFR_TURNED + "ImagPointsUp: 1", FLIP @ STRETCH @ turn(30) @ FLIP),
    "kfr 2.14": (KFR + f"Rotate: {math.pi / 6}\nRatio: 120", turn(-30) @ np.diag([3, -1])),
    "f3": (F3_TURNED, turn(30) @ STRETCH),
    "f3 reflected": (F3_TURNED + "reflect=true", turn(-30) @ STRETCH @ FLIP),
    "rust": ('real="0.25"\nimag="0.5"\nzoom="4E0"\nrotate=30', turn(30) @ FLIP),
    "deepdrill": ("[location]\nreal=0.25\nimag=0.5\nzoom=4", np.eye(2)),
    "xaos": ("(view 0.25 0.5 1 1)(angle 30)", turn(-30) @ FLIP),
    "par": ("a { center-mag=0.25/0.5/2/2/30/20 }", turn(-30) @ SHEAR),
    "par mirrored": ("a { center-mag=0.25/0.5/2/-1/30 }", turn(-30) @ -FLIP),
    "fct": (f"{FCT}x=0.25\ny=0.5\nxy={math.pi / 6}\n{MANDELBROT}", turn(-30)),
    "fct flipped": (
        f"{FCT}x=0.25\ny=0.5\nxy={math.pi / 6}\nyflip=True\n{MANDELBROT}",
        turn(-30) @ FLIP,
    ),
    "fct julia": (
        f"{FCT}z=0.25\nw=0.5\nxz=1.5708\nyw=-1.5708\nzw={math.pi / 6}\n{MANDELBROT}",
        turn(-30) @ FLIP,
    ),
}


def read(text):
    return text_entries(text, "")[0].read().scene


def corner(view):
    return pytest.approx(complex(view.point_at(*CORNER)))


@pytest.mark.parametrize("case", CASES)
def test_a_corner_lies_where_the_program_puts_it_also_after_export(case):
    text, matrix = CASES[case]
    scene, expected = read(text), CENTRE + complex(*(matrix @ CORNER))
    assert corner(scene.view) == expected
    assert corner(read(location_text(scene)).view) == expected


@pytest.mark.parametrize(
    ("keys", "step"),
    [
        ("FractalType: 4\nPower: 3", lambda z: -(z.conjugate() ** 3)),
        ("FractalType: 2\nRotate: 1", lambda z: complex(abs((z * z).real), -abs((z * z).imag))),
    ],
)
def test_a_formula_that_kalles_fraktaler_draws_elsewhere_shows_the_same_orbits(keys, step):
    theirs = complex(read(KFR + keys + "\nFractalType: 0").view.point_at(*CORNER))
    scene = read(KFR + keys)
    ours = complex(scene.view.point_at(*CORNER))
    square = ours * ours
    folded = complex(abs(square.real), abs(square.imag))
    after = ours.conjugate() ** 3 if scene.formula.name == "tricorn" else folded
    assert abs(after + ours) == pytest.approx(abs(step(theirs) + theirs))


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [3, 6])
def test_a_formula_that_kalles_fraktaler_has_no_number_for_is_spelled_out(name, power):
    scene = Scene(Formula(name, power), View())
    text = location_text(scene)
    assert read(text) == scene
    numbered = name == "mandelbrot" or (power == 3 and name != "tricorn")
    assert ("UseHybridFormula: 1" not in text) == numbered
