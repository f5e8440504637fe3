"""Newton's method shows the interior early, and never takes an escaping point for part of it."""

import numpy as np
import pytest
from oracle import SEAHORSE, place

from qtbrot.engine.direct import Direct
from qtbrot.engine.job import Job
from qtbrot.engine.tiles import compute_tile
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.grid import Grid, Tile

PLACES = {
    "minibrot": (*SEAHORSE, "6e6"),
    "cusp of a minibrot": ("-1.75", "0", "1e4"),
    "neck of a minibrot": ("-1.76852915", "0.00005", "5e4"),
    "neck of a bulb": ("-1.25", "0.002", "2e3"),
    "root of a third bulb": ("-0.125", "0.649519", "1e3"),
    "period doubling": ("-1.4011551891", "0", "1e7"),
    "siegel disc": ("-0.3905408702", "0.5867879073", "1e5"),
}


def both(where, limit=100_000, stretch=1.0):
    scene, grid = place(*where), Grid(96, 64)
    scene = scene.replace(view=scene.view.replace(stretch=stretch))
    methods = (Direct(scene.formula, scene.view, limit, searches=on) for on in (False, True))
    return [compute_tile(method, grid, Tile(0, 0, 96, 64), Job()) for method in methods]


@pytest.mark.parametrize("name", PLACES)
def test_every_count_stays_the_same(name):
    (plain, _), (searched, _) = both(PLACES[name])
    np.testing.assert_array_equal(searched.escape_counts(), plain.escape_counts())
    assert 0 < np.mean(plain.counts >= 0) < 1


def test_points_that_creep_through_a_cusp_are_not_taken_for_interior():
    (plain, _), (searched, _) = both(("-1.75", "0", "1e8"), stretch=30.0)
    np.testing.assert_array_equal(searched.escape_counts(), plain.escape_counts())
    assert np.mean(plain.counts > 1000) > 0.05


def test_a_minibrot_takes_a_small_part_of_the_work():
    (plain, plain_work), (searched, work) = both(PLACES["minibrot"])
    assert work < plain_work / 2
    assert np.sum(searched.counts == UNDECIDED) < np.sum(plain.counts == UNDECIDED) / 5
