"""Typed formulas inside deep minibrots, where whole periods are taken at once."""

from functools import cache
from itertools import accumulate

import gmpy2
import numpy as np
import pytest
from deep_places import GRID, beside_a_minibrot, descended, wrong_counts
from typed_oracle import true_count

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.typed.plans import plan_for
from qtbrot.engine.typed.reference_cache import ReferenceCache
from qtbrot.engine.typed.renormalising import _cycles
from qtbrot.scene.field import INTERIOR, UNDECIDED

FORMULAS = {
    "a critical point made by a sum": {"step": "c*z*(1 - z)", "start": "z = 0.5"},
    "a fourth power": {"step": "z^4 + 0.1z^5 + c"},
    "a critical point that moves": {"step": "z^3 - 3c^2*z + c", "start": "z = c"},
    "a start that is a critical value": {"step": "z^2 + 0.1z^3 + c", "start": "z = c"},
    "a hybrid": {"step": ["z^2 + c", "z^3 + c"]},
    "a sine": {"step": "c*sin(z)", "start": "z = pi/2", "until": "|im(z)| > 50"},
    "an odd function": {"step": "c*(z - z^3/3)", "start": "z = 1"},
}


@pytest.fixture(scope="module")
def engine():
    with Engine(recognises=False) as engine:
        yield engine


@pytest.fixture(scope="module")
def plain_engine():
    with Engine(shortcuts=False, recognises=False) as engine:
        yield engine


@cache
def deep_minibrot(engine, name, seed=0):
    home = make_scene(iter=600, **FORMULAS[name])
    # The higher the power, the larger a minibrot's orbits are, and the more other terms show.
    zoom = "1e45" if name in ("a fourth power", "a hybrid") else "1e17"
    return beside_a_minibrot(engine, descended(engine, home, np.random.default_rng(seed), zoom))


def references_of(scene):
    return ReferenceCache().references(plan_for(scene.formula, scene.view), scene.iterations, Job())


def on_the_edge(engine, scene, levels):
    """Ever closer to where the interior meets the outside."""
    for _ in range(levels):
        inside = engine.compute(scene, GRID, Job()).counts[0] < 0
        edges = np.argwhere(inside[:, 1:] != inside[:, :-1])
        row, column = edges[len(edges) // 2]
        scene = scene.replace(
            view=scene.view.panned(*GRID.position(column + 1, row + 0.5)).zoomed(8)
        )
    return scene


def assert_exact(engine, plain_engine, scene):
    fast, plain = (e.compute(scene, GRID, Job()).escape_counts() for e in (engine, plain_engine))
    assert len(np.unique(fast)) > 5
    assert (fast == plain).mean() > 0.98  # Counts in dust are not stable, and so differ.
    assert not wrong_counts(engine, plain_engine, scene, np.random.default_rng(0), samples=4)


@pytest.mark.parametrize("name", FORMULAS)
def test_a_minibrot_is_renormalised_and_exact(engine, plain_engine, name):
    scene = deep_minibrot(engine, name)
    assert references_of(scene).return_maps.size
    assert_exact(engine, plain_engine, scene)


@pytest.mark.parametrize("name", ["a critical point made by a sum", "a critical point that moves"])
def test_a_close_up_needs_only_one_period_of_reference(engine, plain_engine, name):
    whole = deep_minibrot(engine, name)
    close = on_the_edge(engine, whole, levels=5)
    references = references_of(close)
    assert references.extra_bits > 5
    assert references.longest == references_of(whole).longest
    assert_exact(engine, plain_engine, close)


def test_a_minibrot_that_goes_round_two_critical_points(engine, plain_engine):
    """With c negated every other iterate is, so an odd period leads from 1 to -1."""
    scenes = (deep_minibrot(engine, "an odd function", seed) for seed in range(8))
    scene = next(each for each in scenes if references_of(each).return_maps["length"][0] % 2)
    centre = scene.view.centre
    scene = make_scene(scene, re=centre.re.copy_negate(), im=centre.im.copy_negate())
    assert references_of(scene).return_maps["next_base"].tolist() == [1, 0]
    assert_exact(engine, plain_engine, scene)


def test_the_interior_is_known_long_before_a_huge_limit(engine):
    scene = deep_minibrot(engine, "a critical point made by a sum")
    low, high = (
        engine.compute(scene.replace(iterations=limit), GRID, Job()).counts[0]
        for limit in (scene.iterations * 100, 2_000_000_000)
    )
    assert (high == INTERIOR).mean() > 0.01
    assert (high == UNDECIDED).mean() < 0.001
    assert (high[low >= 0] == low[low >= 0]).all()


@pytest.mark.parametrize("spare", [-1, 0])
def test_a_limit_cuts_off_exactly_the_counts_above_it(engine, spare):
    scene = deep_minibrot(engine, "a critical point made by a sum")
    counts = engine.compute(scene, GRID, Job()).escape_counts()
    limit = int(np.quantile(counts[counts > 0], 0.99, method="lower")) + spare
    cut = engine.compute(scene.replace(iterations=limit), GRID, Job()).escape_counts()
    assert (cut == np.where(counts > limit, -1, counts)).all()


def test_return_maps_are_taken_only_on_round_trips():
    assert _cycles({0: 1, 1: 2, 2: 1, 3: 3, 4: 5}) == [[1, 2], [3]]


@pytest.mark.parametrize("sizes", [1, 300, 1e5])
def test_a_branch_that_samples_meet_only_in_a_later_period(engine, sizes):
    """The nucleus's orbit just misses it, so the view's own reference never crosses it."""
    home = make_scene(iter=600)
    around = descended(engine, home, np.random.default_rng(0), "1e17")
    found = engine.find_minibrot(around, around.view.centre, 0.5, Job())
    with gmpy2.context(precision=400):
        c = gmpy2.mpc(*(gmpy2.mpfr(str(x)) for x in (found.nucleus.re, found.nucleus.im)))
        orbit = accumulate(range(found.period), lambda z, _: z * z + c, initial=gmpy2.mpc(0))
        edge = max(z.real for z in orbit) + gmpy2.mpfr("1e-22")
    scene = found.framed(home)
    scene = make_scene(
        scene.replace(view=scene.view.zoomed(1 / sizes)),
        step=f"z^2 + c + (re(z) > {edge:.90f} ? 1e-3 : 0)",
        iter=30 * found.period,
    )
    counts, rng = engine.compute(scene, GRID, Job()).escape_counts(), np.random.default_rng(0)
    for row, column in rng.integers(0, counts.shape, (60, 2)).tolist():
        x, y = GRID.position(column + 0.5, row + 0.5)
        near = {true_count(scene, x + d, y + d) for d in (0, 1e-6, -1e-6)}
        assert len(near) > 1 or counts[row, column] in near
