"""Typed formulas, mapped planes, and colouring by the last z."""

from itertools import islice

import numpy as np
import pytest
from oracle import SEAHORSE

import qtbrot
from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.kernels.typed.emitting import compile_program
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.catalogue import catalogue, planes
from qtbrot.scene.formula import ESCAPE_FAMILIES
from qtbrot.scene.grid import Grid

GRID = Grid(48, 32)


@pytest.fixture(scope="module")
def engine():
    """It runs every typed formula as one, even if the built-in kernels could."""
    with Engine(recognises=False) as engine:
        yield engine


def counts(engine, scene, grid=GRID):
    return engine.compute(scene, grid, Job()).escape_counts()


def plain_counts(scene):
    """By Python's own arithmetic, one pixel at a time."""
    program, inputs = scene.formula.program, scene.formula.inputs
    found = np.empty((GRID.height, GRID.width), int)
    for row, column in np.ndindex(found.shape):
        pixel = complex(scene.view.point_at(*GRID.position(column + 0.5, row + 0.5)))
        orbit = list(islice(orbit_of(program, inputs | {PIXEL: pixel}), scene.iterations + 2))
        found[row, column] = len(orbit) - 1 if len(orbit) <= scene.iterations + 1 else -1
    return found


@pytest.mark.parametrize("name", catalogue())
def test_each_of_the_catalogue_has_true_counts_and_a_home_with_detail(engine, name):
    scene = make_scene(formula=name, iter=25, rotate=7)
    found = counts(engine, scene)
    assert np.mean(found != plain_counts(scene)) < 0.01
    assert len(np.unique(found)) > 8
    assert scene.formula.title == catalogue()[name].title


@pytest.mark.parametrize(
    "step",
    [
        "tan(z)^2 + c*asinh(z) + c",
        "if |z| < 1 then z = sqrt(z) + c else z = z^(1.5 + 0.2i) - arg(z) + c end",
        "z^2 + c + floor(3z)/9 + (n == 3)",
        "log(z^2 + c)*conj(c) + 1/(z - 9)",
    ],
)
def test_other_operations_are_compiled_truly(engine, step):
    scene = make_scene(step=step, start="z = c", iter=12, bailout=3, rotate=7)
    assert np.mean(counts(engine, scene) != plain_counts(scene)) < 0.01


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [2, 3])
def test_a_built_in_formula_as_text_draws_the_same(engine, name, power):
    scene = make_scene(formula=name, power=power, iter=60)
    typed = scene.replace(formula=scene.formula.as_typed())
    ours, theirs = (engine.compute(each, GRID, Job()) for each in (scene, typed))
    same = ours.escape_counts() == theirs.escape_counts()
    assert same.mean() > 0.99
    late = same & (ours.counts[0] > 4)
    assert np.median(abs(ours.fractions - theirs.fractions)[0][late]) < 0.02


@pytest.mark.parametrize(
    "flags",
    [
        {"formula": "logistic", "re": 1, "im": 3, "zoom": 1.5},
        {"formula": "nova", "re": 0.3, "im": 0, "zoom": 14},
        {"formula": "magnet-1", "re": 2.3, "im": 0, "zoom": 9},
        {"step": "z/2 + 1e-9 c", "start": "z = c", "until": "|z| < 1e-3", "re": 5, "zoom": 0.8},
    ],
)
def test_escapes_and_convergence_colour_without_steps(engine, flags):
    field = engine.compute(make_scene(**flags, iter=200), Grid(800, 800), Job())
    whole, smooth = field.counts[0], field.counts[0] + field.fractions[0]
    crossings = np.diff(whole) != 0
    assert crossings.sum() > 100
    assert np.quantile(abs(np.diff(smooth))[crossings], 0.9) < 0.08


@pytest.mark.parametrize("step", ["1/z + c", "exp(exp(exp(z + 9))) + c", "log(z)*c", "z/0"])
def test_a_pole_or_an_overflow_ends_an_orbit(engine, step):
    field = engine.compute(
        make_scene(step=step, until="re(z) < -1e300", iter=2e9, zoom=9), GRID, Job()
    )
    assert 0 < field.counts.min() <= field.counts.max() < 4
    assert ((field.fractions >= 0) & (field.fractions <= 1)).all()


def test_a_cycle_is_seen_but_a_slow_approach_is_not_taken_for_one(engine):
    assert (
        counts(engine, make_scene(step=["z^2 + c", "z^2 + c/2", "z + c"], zoom=90, iter=2e9)) == -1
    ).all()
    shrinking = make_scene(step="z/2", start="z = 1", until="|z| < 1e-100", iter=999)
    assert (counts(engine, shrinking) == 333).all()


def test_moving_a_parameter_compiles_nothing_and_keys_blend_it(engine):
    first, last = (
        make_scene(formula="phoenix", param=f"p={p}", iter=30) for p in ("-0.5+0i", "0.1+0.2i")
    )
    middle = qtbrot.dive(last, 2, start=first, easing="linear").at(1)
    assert complex(middle.formula.parameters[0]) == pytest.approx(-0.2 + 0.1j)
    before = counts(engine, first)
    compiled = compile_program.cache_info().misses
    assert (counts(engine, middle) != before).any()
    assert compile_program.cache_info().misses == compiled


@pytest.mark.parametrize("formula", ["mandelbrot", "newton", "lyapunov", "spider"])
def test_any_formula_takes_a_plane(engine, formula):
    plain = make_scene(formula=formula, iter=40)
    mapped = make_scene(plain, plane="c + 1", re=plain.view.centre.re - 1)
    assert np.mean(abs(counts(engine, mapped) - counts(engine, plain)) > 1) < 0.05
    assert all(make_scene(formula=formula, plane=name).formula.plane for name in planes())


def test_the_last_z_is_the_same_by_perturbation(engine):
    scene = make_scene(re=0, im=1, zoom=1e5, iter=200, colour_by="angle")
    with Engine(shortcuts=False) as perturbing:
        deep, typed = (each.compute(scene, GRID, Job()).extras for each in (perturbing, engine))
    assert np.ptp(typed) > 0.9
    assert np.median(abs(deep - typed)) < 1e-4


@pytest.mark.parametrize(
    "effect",
    [
        *({"colour_by": name} for name in ("angle", "decomposition", "real", "imaginary")),
        {"colouring": "potential"},
        {"lighting": 1},
        {"outline": 9},
        {"texture": "stripes"},
        {"interior_shading": 1},
    ],
)
def test_each_effect_shows_on_a_typed_formula(effect):
    scene = make_scene(formula="magnet-1")
    plain, changed = (
        qtbrot.render(each, (48, 32), samples=1) for each in (scene, make_scene(scene, **effect))
    )
    assert np.mean(abs(plain.astype(int) - changed).max(axis=2) > 12) > 0.05


def test_a_typed_formula_is_stored_whole(tmp_path):
    re, im = SEAHORSE
    scene = make_scene(
        step=["z^2 + c*k", "z^2 + c"], param={"k": "1.000000000000000000001"}, re=re, im=im
    )
    qtbrot.save(qtbrot.Project(scene), tmp_path / "a.qtbrot")
    assert qtbrot.load(tmp_path / "a.qtbrot").scene == scene
