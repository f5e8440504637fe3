"""Framing a typed formula, and explaining a flat one, by a quick look at it."""

from itertools import islice

import numpy as np
import pytest

from qtbrot import make_scene
from qtbrot.language.arrays import orbits_of
from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.advice import advice_on
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.flatness import flatness
from qtbrot.scene.framing import framed_home

CALLS = [
    f"{name}({', '.join(['z', 'c'][: len(each.arguments.split())])}) + c"
    for name, each in FUNCTIONS.items()
]


def test_arrays_compute_what_single_orbits_do():
    pixels = np.array([0.3 - 0.7j, -1.2 + 0.4j])
    for step in *CALLS, "z == c or not z <= 0 and z < 1 ? -pi : i":
        formula = make_scene(step=step, start="z = c^2 + 0.1").formula
        orbits = (orbit_of(formula.program, formula.inputs | {PIXEL: each}) for each in pixels)
        expected = [list(islice(orbit, 3))[-1] for orbit in orbits]
        last = orbits_of(formula.program, formula.inputs, pixels, 2).last
        assert last == pytest.approx(expected), step


@pytest.mark.parametrize(("flags", "ends"), [
    ({"step": "z^2 + c"}, (-2, 0.47, 1j, -1j)),
    ({"step": "z^2 + 1000c"}, (-2e-3, 0.47e-3, 1e-3j, -1e-3j)),
    ({"step": "z^2 + c/50"}, (-100, 23, 50j, -50j)),
    ({"step": "z^2 + c - 10 + 3i"}, (8 - 3j, 10.47 - 3j, 10 - 2j, 10 - 4j)),
    ({"step": "c z (1 - z)", "start": "z = 1/2"}, (-2, 4, 1j, -1j)),
    ({"step": "z^2 + 1/c"}, (-4 / 3, 4, 1j, -1j)),
    ({"formula": "logistic", "julia_re": 3}, (0, 1)),
    ({"step": "z^2 + c", "julia_re": -3}, (-2.303, 2.303)),
    ({"step": "z^2/20 + c", "julia_re": 0}, (20, -20, 20j, -20j)),
])  # fmt: skip
def test_a_home_holds_the_known_ends_of_a_set_and_little_else(flags, ends):
    view = framed_home(make_scene(**flags).formula)
    offsets = (np.array(ends) - complex(view.centre)) / float(view.height)
    reach = max(abs(offsets.real).max() / (4 / 3), abs(offsets.imag).max())
    assert 0.3 < reach <= 0.5


@pytest.mark.parametrize("flags", [
    {"formula": "sine", "julia_re": 1, "julia_im": 0.1}, {"step": "z^-2 + c", "start": "z = c"},
    {"step": "c z"}, {"formula": "burning-ship"}, {"formula": "newton"}, {"plane": "inverted"},
])  # fmt: skip
def test_an_endless_or_empty_or_built_in_set_keeps_its_usual_home(flags):
    formula = make_scene(**flags).formula
    assert framed_home(formula) == formula.home


def test_the_catalogue_keeps_its_homes_and_needs_no_advice():
    for name, entry in catalogue().items():
        scene = make_scene(formula=name)
        assert (framed_home(scene.formula), advice_on(scene)) == (entry.view, [])


@pytest.mark.parametrize(("flags", "cause", "start"), [
    ({"step": "c z (1 - z)"}, "stays at z = 0", "z = 1/2"),
    ({"step": "z^-2 + c"}, "no finite value at z = 0", "z = c"),
    ({"step": "z^2 + c/z^2"}, "no finite value at z = 0", "z = c^(1/4)"),
    ({"step": "z^3 + c/z^2"}, "no finite value", "z = (2*c/3)^(1/5)"),
    ({"step": "c sin(z)"}, "stays at", "z = pi/2"),
    ({"step": "c z exp(z)"}, "stays at", "z = -1"),
    ({"step": "c z (1 - z^2)"}, "stays at", "z = sqrt(1/3)"),
    ({"step": "z^2 (z - c)"}, "stays at", "z = 2*c/3"),
    ({"step": "z^3 + c/z"}, "the first iteration has no finite value", "z = (c/3)^(1/4)"),
    ({"step": "c z (1 - c z)"}, "stays at", "z = 1/(2*c)"),
    ({"step": "z - (z^3 - 1)/(3z^2) + c"}, "no finite value", "z = 1"),
    ({"step": "z^2 - 1"}, "never uses c", "z = c"),
    ({"step": "c z (k - z)", "start": "k = 3"}, "stays at", "k = 3\nz = 3/2"),
    ({"step": "z - (z^3 - 1)/(3z^2)", "julia_re": 0}, "settle", ""),
])  # fmt: skip
def test_a_flat_picture_is_explained_and_cured(flags, cause, start):
    scene = make_scene(**flags)
    flat = flatness(scene.formula, scene.view)
    assert cause in flat.reason
    assert flat.cure.start == start
    assert start.split("\n")[-1] in flat.reason
    assert flatness(flat.cure, scene.view) is None


@pytest.mark.parametrize("flags", [
    {"step": "z^2 + c", "zoom": 100}, {"step": "z + c/1000"}, {"step": "z^2 + c", "re": 50},
    {"step": "z^2 + 1e9c", "zoom": "1e9"},
])  # fmt: skip
def test_a_formula_is_not_blamed_for_a_dull_view_or_slow_orbits(flags):
    assert advice_on(make_scene(**flags)) == []


@pytest.mark.parametrize("flags", [
    {"step": r"\frac{z^2+c}{z^3-1}"}, {"step": r"\frac{z^2+c}{z^3-1}", "until": "|z| > 100"},
    {"step": "c/(z^2 + 1)"}, {"step": "z/2 + c"}, {"step": "tanh(z) + c"},
])  # fmt: skip
def test_bounded_orbits_get_a_test_for_convergence_and_their_disc_is_not_framed(flags):
    scene = make_scene(**flags)
    assert framed_home(scene.formula) == scene.formula.home
    assert flatness(scene.formula, scene.view).action == "End When Settled"


def test_a_view_of_the_whole_bailout_circle_gets_the_same_advice():
    scene = make_scene(step=r"\frac{z^2+c}{z^3-1}", zoom=0.0065)
    assert flatness(scene.formula, scene.view).action == "End When Settled"


@pytest.mark.parametrize("aspect", [0.6, 1.1, 2.0])
@pytest.mark.parametrize(("flags", "ends"), [
    ({"step": "c z (1 - z)", "start": "z = 1/2"}, (-2, 4)), ({"step": "fold(z)^2 + c"}, (-2, 1.1)),
    ({"step": "c z (1 - z)", "start": "z = 1/2", "julia_re": 3}, (0, 1)),
    ({"formula": "logistic"}, (-2, 4)),
])  # fmt: skip
def test_a_home_fits_the_shape_of_its_picture(flags, ends, aspect):
    view = framed_home(make_scene(**flags).formula, aspect)
    assert max(abs(end - float(view.centre.re)) for end in ends) < aspect * float(view.height) / 2
