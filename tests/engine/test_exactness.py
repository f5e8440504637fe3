"""The engine against plain iteration in arbitrary precision."""

from decimal import Decimal

import numpy as np
import pytest
from oracle import SEAHORSE, exact_count, mistakes, place, point, random_place

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.field import INTERIOR
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

GRID = Grid(301, 170)


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [2, 3, 7, 16])
@pytest.mark.parametrize("julia", [None, point("-0.6", "0.45")], ids=["set", "julia"])
def test_the_whole_set(engine, name, power, julia):
    formula = Formula(name, power, julia, bailout=2.0)
    assert not mistakes(engine, Scene(formula, formula.home.rotated(20), 60), GRID, pixels=60)


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize(
    ("power", "decades"), [(2, 4), (2, 15), (2, 40), (3, 25), (6, 12), (13, 20)]
)
def test_random_places(engine, name, power, decades):
    scene = random_place(engine, Formula(name, power), decades, seed=decades)
    assert not mistakes(engine, scene, GRID)


@pytest.mark.parametrize(("power", "bailout"), [(8, 1e30), (16, 256.0), (16, 1e100)])
def test_huge_escaping_lanes_do_not_harm_their_neighbours(engine, power, bailout):
    scene = random_place(engine, Formula(power=power, bailout=bailout), 10, seed=4)
    assert not mistakes(engine, scene, GRID, pixels=400)


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
def test_random_places_past_the_range_of_doubles(engine, name):
    scene = random_place(engine, Formula(name), 320, seed=1)
    assert not mistakes(engine, scene, GRID, pixels=10)


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [2, 3])
def test_random_julia_sets(engine, name, power):
    near_set = random_place(engine, Formula(name, power), 20, seed=2)
    formula = Formula(name, power, near_set.view.centre)
    assert not mistakes(engine, random_place(engine, formula, 20, seed=3), GRID)
    at_zero = near_set.view.replace(centre=point(0, 0), zoom=Decimal(10) ** (20 // power))
    assert not mistakes(engine, Scene(formula, at_zero, near_set.iterations + 200), GRID)


@pytest.mark.parametrize(
    "scene",
    [
        place(*SEAHORSE, "1e25", 20_000),
        place(*SEAHORSE, "3e31", 60_000),
        place("0", "1", "1e160", 1000, bailout=2.0),
        place("0", "1", "1e310", 1000, bailout=1e100),
        place("0", "1", "1e5000", 14_000),
        place("0", "0", "1e200", 2000, julia=point("0", "1")),
        place("-2", "0", "1e400", 1000),
        place("-2", "1e-405", "1e400", 1000, name="burning-ship"),
        place("-2", "0", "1e50", 200, bailout=2.0),
        place("5", "5", "1e30", 100),
        place("-1", "0", "1e30", 100, bailout=0.5),
    ],
    ids=lambda scene: f"{scene.formula.name}-{scene.view.zoom}",
)
def test_hard_places(engine, scene):
    assert not mistakes(engine, scene, GRID, pixels=8)


@pytest.mark.parametrize("zoom", ["300", "1e20"])
def test_a_mirrored_stretched_and_turned_view(engine, zoom):
    scene = place("0", "1", zoom, 500)
    view = scene.view.replace(rotate=33.0, mirror=True, stretch=3.0, stretch_angle=70.0)
    assert not mistakes(engine, scene.replace(view=view), GRID)


def test_the_limit_is_the_last_count_allowed(engine):
    for zoom in "100", "1e30":
        scene = place("0", "1", zoom, 1000)
        counts = engine.compute(scene, GRID, Job()).escape_counts()
        limit = int(np.median(counts))
        capped = engine.compute(scene.replace(iterations=limit), GRID, Job()).escape_counts()
        assert (capped == np.where(counts <= limit, counts, -1)).mean() > 0.999


@pytest.mark.parametrize(
    "scene",
    [
        place("-0.75", "-0.0021", "2.2e5", 3000),
        place("-0.75", "-0.0021", "1e9", 3000),
        place("0.2500001", "0", "1e11", 20_000),
        place("0.5", "0", "1e4", 5000, julia=point("0.250001", "0")),
    ],
)
def test_slow_passages_are_not_taken_for_interior(engine, scene):
    assert not mistakes(engine, scene, GRID, pixels=16)
    assert engine.compute(scene, GRID, Job()).counts.max() > 1400


def test_a_deep_minibrot_is_known_to_be_interior_long_before_a_huge_limit(engine):
    scene = place(*SEAHORSE, "1e32", 2_000_000_000)
    grid = Grid(64, 36)
    counts = engine.compute(scene, grid, Job()).counts[0]
    inside = np.argwhere(counts == INTERIOR)
    assert len(inside) > 20
    assert ((counts >= 0) | (counts == INTERIOR)).all()
    for row, column in inside[[0, -1]]:
        assert exact_count(scene.replace(iterations=300_000), grid, column, row) == -1


def test_no_seam_where_doubles_give_way_to_perturbation(engine):
    scenes = [place(*SEAHORSE, zoom, 8000) for zoom in ("134217727.999", "134217728.001")]
    scenes.append(scenes[0].replace(view=scenes[0].view.panned(1e-4 / GRID.height, 0)))
    shallow, deep, nudged = (engine.compute(scene, GRID, Job()) for scene in scenes)
    same = shallow.counts == deep.counts
    assert same.mean() > (shallow.counts == nudged.counts).mean() > 0.5
    assert np.median(abs(shallow.fractions - deep.fractions)[same]) < 1e-4


def test_a_reused_orbit_gives_the_counts_of_a_fresh_one(engine):
    scene = place("0", "1", "1e400", 2000)
    engine.compute(scene, GRID, Job())
    for view in scene.view.panned(3, -2), scene.view.zoomed(1e-30), scene.view.zoomed(9, 0.3, 0.2):
        moved = scene.replace(view=view)
        with Engine() as fresh:
            expected = fresh.compute(moved, GRID, Job()).counts
        assert (engine.compute(moved, GRID, Job()).counts == expected).mean() > 0.999
