"""Whole pictures by the typed engine against the built-in one, at places made from seeds.

Seeds take the powers in turn, and every other one is a Julia set. For a long run, name them:
QTBROT_SEEDS=0-599 packaging/test -k typed_place
"""

import cmath
import os
import random

import gmpy2
import numpy as np
import pytest
from generated_places import KINDS, generated_place
from oracle import orbit, orbits_part, stable_count
from typed_oracle import true_count

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.formula import MAX_POWER, MIN_POWER
from qtbrot.scene.grid import Grid

FIRST_SEED, LAST_SEED = map(int, os.environ.get("QTBROT_SEEDS", "0-4").split("-"))
POWERS = range(MIN_POWER, MAX_POWER + 1)
GRID = Grid(96, 54)
NUDGE = 1e-3  # pixels. A count that changes within this says nothing.
PROMISE = 1e-4  # pixels
MOST_DISPUTED = 0.01  # of the pixels
MOST_JUDGED = 6


@pytest.fixture(scope="module")
def typed_engine():
    with Engine(recognises=False) as engine:
        yield engine


def counts_of(engine, scene):
    return engine.compute(scene, GRID, Job()).escape_counts()


def disputes(engine, scene, found):
    """The pixels at which the built-in engine has another count, and is steady about it.

    Where orbits are chaotic and few escape, four nudges often agree by chance that none does. So
    while many pixels are disputed, nudges in other directions are tried too.
    """
    expected = counts_of(engine, scene)
    disputed = found != expected

    def drop_unsteady(way):
        nudge = way * NUDGE / GRID.height
        nudged = scene.replace(view=scene.view.panned(nudge.real, nudge.imag))
        disputed[counts_of(engine, nudged) != expected] = False

    for way in 1, -1, 1j, -1j:
        if disputed.any():
            drop_unsteady(way)
    for radians in range(1, 65):
        if disputed.mean() > MOST_DISPUTED:
            drop_unsteady(cmath.rect(1, radians))
    return np.argwhere(disputed).tolist()


def is_wrong(scene, column, row, count):
    """In arbitrary precision. A pixel passes if orbits within the promise part ways."""
    if stable_count(scene, GRID, column, row) in (None, count):
        return False
    places = (column, row), (column + PROMISE, row), (column, row + PROMISE)
    centre, *near = (orbit(scene, GRID, *place) for place in places)
    return not any(orbits_part(centre, moved) for moved in near)


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_typed_place(engine, typed_engine, seed):
    rng = random.Random(seed)
    kind = "Julia" if seed % 2 == 0 else rng.choice(KINDS[:-1])
    with Engine() as searching:  # A kept orbit could lead a seed to another place.
        scene, words = generated_place(searching, seed, kind, POWERS[seed % len(POWERS)])
    print(words, scene.formula, scene.view, scene.iterations, sep="\n")
    found = counts_of(typed_engine, scene.replace(formula=scene.formula.as_typed()))
    disputed = disputes(engine, scene, found)
    assert len(disputed) <= MOST_DISPUTED * found.size, words
    anywhere = rng.randrange(GRID.height), rng.randrange(GRID.width)  # Both engines could err.
    for row, column in [*rng.sample(disputed, min(len(disputed), MOST_JUDGED)), anywhere]:
        assert not is_wrong(scene, column, row, found[row, column]), f"{words}: {len(disputed)}"


@pytest.mark.parametrize(
    ("power", "constant", "centre", "zoom"),
    [
        (9, ("-0.8040811485023119305237", "-0.1940737451082108171012"), (0.4752, -0.7051), 2.778),
        (16, ("-0.9492493446410274438", "-0.0901735532938793821"), (-0.95017, -0.05894), 91.2),
    ],
)
def test_no_escape_is_missed_where_the_high_terms_of_an_offset_are_the_largest(
    engine, typed_engine, power, constant, centre, zoom
):
    place = dict(zip(("julia_re", "julia_im", "re", "im"), (*constant, *centre), strict=True))
    scene, grid = make_scene(power=power, zoom=zoom, bailout=4, iter=40, **place), Grid(320, 180)
    expected, found = (
        each.compute(shown, grid, Job()).escape_counts()
        for each, shown in (
            (engine, scene),
            (typed_engine, scene.replace(formula=scene.formula.as_typed())),
        )
    )
    assert len(np.unique(expected)) > 10
    assert np.array_equal(found, expected)


def julia_at_its_critical_point(power, **flags):
    """The orbit of 0 lands on a repelling fixed point, so counts stay low at any depth."""
    with gmpy2.context(precision=2000):
        # Then c^p + c is c times a pth root of 1, which the next step leaves where it is.
        turn = gmpy2.exp(gmpy2.mpc(0, 2 * gmpy2.const_pi() * (power // 2) / power))
        c = (turn - 1) ** (gmpy2.mpfr(1) / (power - 1))
        constant = {"julia_re": f"{c.real:.500f}", "julia_im": f"{c.imag:.500f}"}
    return make_scene(**{"re": 0, "im": 0, "rotate": 7, "iter": 900} | constant | flags)


@pytest.mark.parametrize("power", POWERS)
@pytest.mark.parametrize("zoom", ["30", "1000", "1e20"])
def test_a_julia_set_of_any_power_at_its_critical_point(engine, typed_engine, power, zoom):
    scene = julia_at_its_critical_point(power, zoom=zoom)
    scene = make_scene(scene, power=power)
    found = counts_of(typed_engine, scene.replace(formula=scene.formula.as_typed()))
    assert len(np.unique(found)) > 3
    assert not disputes(engine, scene, found)


@pytest.mark.parametrize("power", [3, 8])
@pytest.mark.parametrize("zoom", ["600", "1e12"])
def test_the_same_with_the_critical_point_moved(engine, power, zoom):
    scene = make_scene(julia_at_its_critical_point(power, zoom=zoom), power=power)
    moved = julia_at_its_critical_point(
        power, zoom=zoom, step=f"(z - 0.3)^{power} + c + 0.3", until="|z - 0.3| > bailout", re="0.3"
    )
    assert not disputes(engine, scene, counts_of(engine, moved))


@pytest.mark.parametrize(
    ("step", "place"),
    [
        ("z^2 + (c - 1)*1e40", {"re": 1, "im": 0, "zoom": "1e40"}),
        ("z^2 + (c - 1)*1e40", {"re": 1, "im": "1e-40", "zoom": "1e60"}),
        ("z^2 + (c/1e20 + i)", {"re": 0, "im": 0, "zoom": 1}),
        ("z^2 + c/1e50 + i", {"re": 0, "im": 0, "zoom": 1}),
        ("z^2 + c/1e50 + i", {"re": 0, "im": 0, "zoom": "1e30"}),
        ("z^2 + ((c + 1e20) - 1e20)", {"re": 0, "im": 0, "zoom": 1}),
    ],
)
def test_a_formula_that_scales_the_pixel_by_itself(engine, step, place):
    scene = make_scene(step=step, iter=300, rotate=7, **place)
    found, rng = counts_of(engine, scene), random.Random(0)
    assert len(np.unique(found)) > 5
    for row, column in ((rng.randrange(54), rng.randrange(96)) for _ in range(40)):
        x, y = GRID.position(column + 0.5, row + 0.5)
        near = {true_count(scene, x + d, y + d, spare_bits=200) for d in (0, 1e-6, -1e-6)}
        assert len(near) > 1 or found[row, column] in near


def test_a_cut_that_is_crossed_beside_a_critical_point(engine):
    """There the step is so flat that the jump is smaller than the offsets were before it."""
    scene = make_scene(
        step="z^1.5 + c",
        start="z = c",
        re="0.01745304674676144338227988797197835589718509624626994307568078",
        im="-0.55545259347197115497494291750298961178706065055806820281158123",
        zoom="1e44",
        iter=2207,
    )
    grid = Grid(160, 90)
    found = engine.compute(scene, grid, Job()).escape_counts()
    for column, row in (112, 82), (130, 12), (37, 37), (156, 37), (101, 13):
        assert found[row, column] == true_count(scene, *grid.position(column + 0.5, row + 0.5))
