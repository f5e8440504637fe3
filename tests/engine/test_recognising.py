"""Typed formulas that the built-in engine can run, and what is derived from the others."""

import math

import numpy as np
import pytest
from deep_places import GRID, descended
from oracle import SEAHORSE
from typed_oracle import true_count

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.files.foreign.steps import built_in
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.step import NO_FOLD, Fold

SHIP = Fold(abs_re=True, abs_im=True)


def form_of(**flags):
    formula = make_scene(**flags).formula.as_built_in()
    return formula and (formula.power, formula.before, formula.after, formula.bailout)


@pytest.mark.parametrize(
    ("step", "form"),
    [
        ("z*z + c", (2, NO_FOLD, NO_FOLD)),
        ("c + z*z*z*1.0", (3, NO_FOLD, NO_FOLD)),
        ("(z + 1)(z - 1) + c + 1", (2, NO_FOLD, NO_FOLD)),
        ("z^2; z^3; z + c", (6, NO_FOLD, NO_FOLD)),
        ("x = re(z); y = im(z); z = (x*x - y*y, 2x*y) + c", (2, NO_FOLD, NO_FOLD)),
        ("x = re(z); y = im(z); z = (x*x - y*y, |2x*y|) + c", (2, NO_FOLD, Fold(abs_im=True))),
        ("(|re(z)| + i*|im(z)|)^5 + c", (5, SHIP, NO_FOLD)),
        ("conj(z^4) + c", (4, Fold(conjugate=True), NO_FOLD)),
        ("fold(fold(z)^3) + c", (3, NO_FOLD, SHIP)),
    ],
)
def test_any_spelling_is_recognised(step, form):
    """Of two ways to fold that come to the same, either will do."""
    found = make_scene(step=step).formula.as_built_in()
    expected = found.replace(own_folds=form[1:]).as_typed().as_built_in()
    assert (found.power, found) == (form[0], expected)


@pytest.mark.parametrize(
    "flags",
    [
        {"step": "z^2*1.0000000001 + c"},
        {"step": "z^2 + c + 1e-90"},
        {"step": "z^2 + c + (|z| > 3)"},
        {"step": "z^17 + c"},
        {"step": "z^2 + conj(c)"},
        {"step": ["z^2 + c", "z^3 + c"]},
        {"step": "z^2 + p*c", "param": "p=1"},
        {"step": "z^2 + c", "start": "z = 1e-50"},
        {"step": "z^2 + c", "until": "re(z) > 2"},
        {"step": "z^2 + c", "until": "|z| >= 2"},
        {"step": "z^2 + c", "plane": "1/c"},
        {"step": "z^2 + pixel", "julia_re": 0, "julia_im": 1},
        {"step": "; ".join(["z^2 + c"] * 40)},
    ],
)
def test_a_near_miss_is_not(flags):
    assert form_of(**flags) is None


def test_the_radius_is_read_from_the_condition():
    assert form_of(step="z^2 + c", bailout=7)[-1] == 7
    assert form_of(step="z^2 + c", until="norm(z) > 4")[-1] == 2
    assert form_of(step="z^2 + c", until="300 < |z|")[-1] == 300


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [2, 3, 16])
def test_a_file_gets_the_family_that_its_steps_spell(name, power):
    formula = Formula(name, power)
    (step,) = formula.as_typed().steps
    assert built_in([step, step]) == formula
    assert built_in([f"{step}; z*1.0000000001"]) is None


FOLDED = [name for name in catalogue() if Formula().renamed(name).as_built_in()]


def test_six_of_the_catalogue_are_recognised():
    assert len(FOLDED) == 6


@pytest.mark.parametrize("name", FOLDED)
def test_the_built_in_engine_draws_any_folds_as_the_typed_one_does(engine, name):
    home = make_scene(formula=name, iter=300)
    with Engine(recognises=False) as typed:
        for scene in home, descended(engine, home, np.random.default_rng(1), "1e15"):
            ours, theirs = (e.compute(scene, GRID, Job()).escape_counts() for e in (engine, typed))
            assert len(np.unique(ours)) > 1
            assert (ours == theirs).mean() > 0.97


def test_a_recognised_formula_takes_the_work_of_the_built_in_one():
    re, im = SEAHORSE
    scenes = (
        make_scene(re=re, im=im, zoom="1e20", iter=20_000, **flags)
        for flags in ({}, {"step": "z*z + c"})
    )
    with Engine() as engine:  # Another test's kept orbit would serve only one of them.
        first, second = (
            engine.start(
                scene, GRID, RenderOptions.for_still(scene), Job(), lambda *_: None, GRID.tiles(96)
            )[0].result()
            for scene in scenes
        )
    assert first == second


def test_the_edge_between_two_counts_stays_sharp(engine):
    """The orbit of 1 is 1, 2, 5, 26."""
    scene = make_scene(step="z^2 + c", bailout=26, re=1, im=0, zoom="1e40", iter=9)
    counts = engine.compute(scene, GRID, Job()).counts[0, 0]
    assert counts.tolist() == [5] * 48 + [4] * 48
    assert [true_count(scene, x, 0) for x in (-0.001, 0.001)] == [5, 4]


@pytest.mark.parametrize(
    ("flags", "degree"),
    [
        ({"step": "z^8 + c"}, 8),
        ({"step": "z^p + c", "param": "p=2.5"}, 2.5),
        ({"step": "z^5/(z + 1)^2 + sin(c)"}, 3),
        ({"step": ["z^2 + c", "z^3 + c"]}, math.sqrt(6)),
        ({"formula": "simonbrot"}, 4),
        ({"formula": "phoenix"}, 2),
        ({"formula": "nova"}, 2),
        ({"formula": "sine"}, 2),
    ],
)
def test_the_degree_comes_from_the_program(flags, degree):
    assert make_scene(**flags).formula.degree == pytest.approx(degree)


def test_the_distance_estimate_is_that_of_the_built_in_formula():
    scenes = (
        make_scene(outline=1, iter=99, re=0, im=0, zoom=1, **f)
        for f in ({"power": 8}, {"step": "z^8 + c"})
    )
    with Engine(recognises=False) as engine:
        ours, theirs = (engine.compute(scene, GRID, Job()) for scene in scenes)
    outside = ours.counts[0] > 3
    assert np.median(abs(ours.extras[0, 0] - theirs.extras[0, 0])[outside]) < 0.1


def test_only_what_applies_is_answered():
    logistic, ship = (make_scene(step=step).formula for step in ("c*z*(1 - z)", "fold(z)^2 + c"))
    assert (logistic.may_be_chaotic, ship.may_be_chaotic) == (False, True)
    with pytest.raises(TypeError, match="no folds"):
        _ = logistic.folds
