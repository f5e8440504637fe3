"""Typed formulas beyond double precision, against plain iteration in gmpy2.

For a long run, name the seeds: QTBROT_SEEDS=0-499 packaging/test -k random_formula
"""

import os
from decimal import Decimal

import gmpy2
import numpy as np
import pytest
from deep_places import GRID, beside_a_minibrot, descended, random_formula, wrong_counts
from oracle import SEAHORSE

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.errors import InputError, QtbrotError
from qtbrot.scene.catalogue import catalogue
from qtbrot.scene.grid import Grid

FIRST_SEED, LAST_SEED = map(int, os.environ.get("QTBROT_SEEDS", "0-5").split("-"))
LIMIT = 800
HARD_KINDS = {
    "a double critical point": {"step": "z^3 - 3z^2 + 3z + c", "start": "z = 1"},
    "a critical point that moves": {"step": "z^3 - 3c^2*z + c", "start": "z = c"},
    "a critical orbit that soon ends": {"step": "z*|z| + c"},
    "a start that is not critical": {"step": "z^2 + c", "start": "z = 0.1"},
    "a flat at infinity": {"step": "c*exp(z)", "until": "re(z) > 50"},
    "a part that is infinite at a critical point": {
        "step": "z^2 + 0.3/(1 + z^(-2)) + c",
        "start": "z = c",
    },
    "a mapped plane": {"formula": "burning-ship", "plane": "1/(c + 0.25)"},
}


@pytest.fixture(scope="module")
def engine():
    """It runs every typed formula as one, even if the built-in kernels could."""
    with Engine(recognises=False) as engine:
        yield engine


@pytest.fixture(scope="module")
def plain_engine():
    with Engine(shortcuts=False, recognises=False) as engine:
        yield engine


def check_deep_places(engine, plain_engine, flags, seed):
    rng = np.random.default_rng(seed)
    shallow = descended(engine, make_scene(iter=LIMIT, **flags), rng, "1e8")
    start = beside_a_minibrot(engine, shallow) or shallow
    deep = descended(engine, start, rng, max(start.view.zoom * 10**4, Decimal("1e18")))
    edge = descended(engine, shallow, rng, "1e18", to_edge=True)
    for scene in {start, deep, edge}:
        assert not wrong_counts(engine, plain_engine, scene, rng, samples=4), scene.view
    assert edge.view.zoom >= Decimal("1e18")


@pytest.mark.parametrize("name", catalogue())
def test_each_of_the_catalogue_is_exact_at_depth(engine, plain_engine, name):
    check_deep_places(engine, plain_engine, {"formula": name}, FIRST_SEED)


@pytest.mark.parametrize("kind", HARD_KINDS)
def test_hard_kinds_are_exact_at_depth(engine, plain_engine, kind):
    check_deep_places(engine, plain_engine, HARD_KINDS[kind], FIRST_SEED)


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_a_random_formula_is_exact_at_depth(engine, plain_engine, seed):
    check_deep_places(engine, plain_engine, random_formula(np.random.default_rng(seed)), seed)


@pytest.mark.parametrize(
    ("term", "seed"),
    [
        ("mod(floor(5z), 3)", 1),
        ("mod(round(1.01*z), 0.91)", 2),
        ("floor(exp(round(2z)))", 1),
        ("mod(z*conj(z), 0.56)", 0),
        ("acos(round(1.7z))", 0),
        ("sqrt(floor(2z))", 0),
        ("sqrt(z > 0 ? 0 : 1)", 0),
        ("sqrt(max(re(z), 0))", 1),
        ("ceil(1.48*atan(re(z)))", 0),
        ("floor(3*asin(im(z)/2))", 0),
        ("(round(z) == 0 ? 0 : 1/round(z))", 0),
    ],
)
def test_a_value_that_lies_exactly_on_a_jump_or_a_pole_is_exact(engine, plain_engine, term, seed):
    check_deep_places(engine, plain_engine, {"step": f"z^2 + 0.1*{term} + c", "bailout": 8}, seed)


def test_an_orbit_may_leave_the_range_of_doubles_by_a_hair(engine):
    """Both parts of its start are doubles, but their modulus is not."""
    scene = make_scene(step="z^2 + c", start="z = 1.3e308*(1 + i)", zoom="1e30", iter=9)
    assert (engine.compute(scene, GRID, Job()).counts == 1).all()


def test_samples_fall_onto_a_flat_of_exp_that_the_reference_misses(engine, plain_engine):
    place = {
        "re": "1.49555651192857367619669731",
        "im": "0.87980140275110523497798670",
        "zoom": "2.8e19",
    }
    scene = make_scene(step="c*exp(z)", until="re(z) > 50", iter=200, **place)
    assert not wrong_counts(engine, plain_engine, scene, np.random.default_rng(0))


def needle(digits, **flags):
    """Beside i, where counts stay low at any depth."""
    return make_scene(re=f"3e-{digits + 1}", im=1, zoom=f"1e{digits}", iter=20 * digits, **flags)


@pytest.mark.parametrize("digits", [30, 305, 700])
@pytest.mark.parametrize("effect", [{}, {"texture": "stripes"}, {"lighting": 1}])
def test_a_built_in_formula_is_the_same_when_typed(engine, digits, effect):
    built_in, typed = (
        engine.compute(needle(digits, **effect, **flags), GRID, Job())
        for flags in ({}, {"step": "z^2 + c"})
    )
    assert len(np.unique(typed.counts)) > 5
    assert (typed.counts == built_in.counts).mean() > 0.999
    assert np.quantile(abs(typed.fractions - built_in.fractions), 0.99) < 0.01
    assert not effect or np.quantile(abs(typed.extras - built_in.extras), 0.95) < 0.05


def test_a_block_skips_most_of_its_work_by_a_series(engine, plain_engine):
    re, im = SEAHORSE
    scene = make_scene(step="z^2 + c", re=re, im=im, zoom="1e12", iter=5000)
    tiles = GRID.tiles(96)
    fast, plain = (
        e.start(scene, GRID, RenderOptions.for_still(scene), Job(), lambda *_: None, tiles)[
            0
        ].result()
        for e in (engine, plain_engine)
    )
    assert fast * 4 < plain


def test_the_logistic_map_has_the_minibrots_of_the_square(engine):
    scene = needle(15)
    found = engine.find_minibrot(scene, scene.view.point_at(0.3, 0.2), 0.2, Job())
    scene = found.framed(scene)
    with gmpy2.context(precision=500):
        nucleus = gmpy2.mpc(*(gmpy2.mpfr(str(x)) for x in (found.nucleus.re, found.nucleus.im)))
        rate = 1 + gmpy2.sqrt(1 - 4 * nucleus)
        place = {"re": str(rate.real), "im": str(rate.imag), "zoom": scene.view.zoom}
    logistic = make_scene(formula="logistic", iter=20_000, **place)
    own = engine.find_minibrot(logistic, logistic.view.point_at(0.01, 0.02), 0.1, Job())
    assert own.period == found.period
    assert float(own.size / found.size) == pytest.approx(2 / abs(complex(rate) - 1), 1e-3)


def test_a_minibrot_is_found_where_the_start_is_a_critical_value(engine):
    scene = make_scene(formula="magnet-2", iter=LIMIT)
    scene = beside_a_minibrot(engine, descended(engine, scene, np.random.default_rng(0), "1e6"))
    assert engine.compute(scene, Grid(9, 9), Job()).counts[0, 4, 4] < 0


def test_a_typed_ship_is_unskewed_as_the_built_in_one_is(engine):
    scene = make_scene(formula="burning-ship", re="-1.7385", im="-0.028", zoom=2000)
    built_in, typed = (
        engine.unskewed(formula, scene.view, 2000, Job())
        for formula in (scene.formula, scene.formula.as_typed())
    )
    assert built_in.stretch > 1.2
    assert typed.stretch == pytest.approx(built_in.stretch, 0.3)


def test_newtons_fractal_repeats_itself_round_a_repelling_point(engine):
    """For z^3 - 1 that is a pole's image, infinity. Round 0 it is scaled by the root of 3/2."""
    deep, deeper = (
        engine.compute(make_scene(formula="newton", re=0, im=0, zoom=zoom, iter=2000), GRID, Job())
        for zoom in (Decimal("1e40"), Decimal("1.5e40"))
    )
    assert (deeper.counts == deep.counts + 2).mean() > 0.99
    assert (deeper.extras == deep.extras).mean() > 0.99
    assert len(np.unique(deep.extras)) == 3


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("z^2 + c + 0.01/n", "depends on n"),
        ("; ".join(["z = z^2 + c/2 + z/9"] * 150), "operations"),
    ],
)
def test_what_cannot_be_perturbed_says_why(engine, step, reason):
    scene = make_scene(step=step, zoom="1e13")
    assert reason in scene.precision_notice
    assert make_scene(scene, zoom="1e11").precision_notice is None
    with pytest.raises(InputError, match=reason):
        engine.find_minibrot(scene, scene.view.centre, 0.1, Job())


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ({"formula": "phoenix"}, "several variables"),
        ({"step": "z^2 + c", "start": "z = 0.3", "re": 0, "im": 1}, "critical point"),
        ({"formula": "mandelbrot-ship", "re": 0.2, "im": -1.16}, "try nearer"),
    ],
)
def test_a_fruitless_search_gives_advice_that_fits(engine, flags, advice):
    scene = make_scene(zoom="1e6", iter=100, **flags)
    with pytest.raises(QtbrotError, match=advice):
        engine.find_minibrot(scene, scene.view.centre, 0.5, Job())


def test_the_middle_of_a_pattern_that_two_bases_double_is_exact(engine, plain_engine):
    """Its orbit passes both critical points, so the offsets there grow as a fourth power."""
    centre = {"re": "1.6294565053485848708776946", "im": "-1.5724108800308566529204149"}
    scene = make_scene(formula="magnet-1", zoom="4.131e17", iter=1460, **centre)
    assert not wrong_counts(engine, plain_engine, scene, np.random.default_rng(0), samples=30)
