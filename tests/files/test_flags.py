from decimal import Decimal

import pytest

from qtbrot.errors import InputError
from qtbrot.files.flags import SceneFlags, parse_size
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.formula import Formula
from qtbrot.scene.palette import builtin_palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

EVERY_FLAG = {
    "re": "-0,75",
    "im": "1e-5",
    "zoom": "1e5000",
    "rotate": -720,
    "mirror": "true",
    "stretch": 2,
    "stretch_angle": 30,
    "formula": "celtic",
    "power": 3,
    "julia_re": 0.25,
    "julia_im": -1,
    "iter": "2e6",
    "bailout": 4,
    "palette": "ember",
    "colouring": "banded",
    "density": 0.5,
    "offset": 0.25,
}
SCENE = Scene(
    Formula("celtic", 3, Point(Decimal("0.25"), Decimal(-1)), 4),
    View(Point(Decimal("-0.75"), Decimal("0.00001")), Decimal("1e5000"), -720, True, 2, 30),
    2_000_000,
    Colouring(builtin_palette("ember"), "banded", 0.5, 0.25),
)


def test_every_flag_reaches_its_field():
    assert SceneFlags.from_mapping(EVERY_FLAG).apply() == SCENE


def test_flags_change_only_what_they_name():
    assert SceneFlags().apply(SCENE) == SCENE
    changed = SceneFlags(iter="auto", mirror=False).apply(SCENE)
    assert changed == SCENE.replace(iterations=None, view=SCENE.view.replace(mirror=False))


def test_the_view_starts_from_the_formulas_home():
    assert SceneFlags(formula="burning-ship").apply().view == Formula("burning-ship").home


@pytest.mark.parametrize("name", [*EVERY_FLAG, "zoon"])
def test_nonsense_is_refused_by_name(name):
    with pytest.raises(InputError, match=name.replace("_", "-")):
        SceneFlags.from_mapping({name: "nan"}).apply()


def test_sizes():
    assert parse_size("640X360") == parse_size("640 \N{MULTIPLICATION SIGN} 360") == (640, 360)
