"""Whole pictures with every shortcut against the same with none, at places made from seeds.

For a long run, name the seeds: QTBROT_SEEDS=0-1999 packaging/test -k generated_place
"""

import os
import random

import numpy as np
import pytest
from generated_places import generated_place
from oracle import orbit, orbits_part, smooth_count, stable_count

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.grid import Grid

FIRST_SEED, LAST_SEED = map(int, os.environ.get("QTBROT_SEEDS", "0-55").split("-"))
PLAIN = Grid(128, 72)
PROMISE = 1e-4  # pixels
ROUNDING = 2e-6  # of a smooth count
CHAOS = 0.05  # A smooth count that changes by more within the promise says nothing.
MOST_DISPUTES = 4


@pytest.fixture(scope="module")
def plain_engine():
    with Engine(shortcuts=False) as engine:
        yield engine


def smooth_counts(engine, scene, grid):
    field = engine.compute(scene, grid, Job())
    counts, fractions = field.counts[0], field.fractions[0].astype(float)
    return np.where(counts >= 0, counts + fractions, -1.0), field.escape_counts()


def disputes(plain_engine, scene, found, nudge):
    """The pixels, worst first, where `found` differs by more than a move of `nudge` explains."""
    expected, _ = smooth_counts(plain_engine, scene, PLAIN)
    difference = abs(found - expected)
    if difference.max() <= ROUNDING:
        return []
    views = scene.view.panned(nudge, 0), scene.view.panned(0, nudge)
    nudged = (smooth_counts(plain_engine, scene.replace(view=view), PLAIN)[0] for view in views)
    change = sum(abs(each - expected) for each in nudged)
    excess = np.where(change < CHAOS, difference / (change + ROUNDING), 0)
    worst = np.argsort(-excess, axis=None)[: np.count_nonzero(excess > 1)]
    return [divmod(int(index), PLAIN.width) for index in worst]


def is_wrong(scene, grid, column, row, count, smooth):
    """In arbitrary precision. A pixel passes if orbits within the promise part ways."""
    near = [
        orbit(scene, grid, column + x, row + y) for x, y in ((0, 0), (PROMISE, 0), (0, PROMISE))
    ]
    centre = near[0]
    if abs(abs(centre[-1]) / scene.formula.bailout - 1) < 1e-14:
        return False  # It escapes by a hair, and the bailout test is sharp to only 16 digits.
    if any(orbits_part(centre, moved) for moved in near[1:]):
        return False
    counts = {len(each) - 1 if len(each) - 1 <= scene.iterations else -1 for each in near}
    if counts != {count}:
        return len(counts) == 1 and stable_count(scene, grid, column, row) is not None
    if count < 0 or any(abs(each[-1]) > 1e150 for each in near):  # Fractions overflow there.
        return False
    true, *nearby = (smooth_count(scene, each) for each in near)
    change = sum(abs(each - true) for each in nearby)
    return change < CHAOS and abs(smooth - true) > change + ROUNDING


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_generated_place(engine, plain_engine, seed):
    with Engine() as searching:  # A kept orbit could lead a seed to another place.
        scene, words = generated_place(searching, seed)
    print(words, scene.formula, scene.view, scene.iterations, sep="\n")
    # Larger pictures have larger blocks and smaller pixels. Odd factors keep the pixels' centres.
    rng = random.Random(seed)
    factor = rng.choice([1, 3, 9])
    grid, middle = Grid(PLAIN.width * factor, PLAIN.height * factor), factor // 2
    smooth, counts = (a[middle::factor, middle::factor] for a in smooth_counts(engine, scene, grid))
    disputed = disputes(plain_engine, scene, smooth, PROMISE / grid.height)
    anywhere = rng.randrange(PLAIN.height), rng.randrange(PLAIN.width)  # Both engines could err.
    wrong = [
        (x, y, smooth[y, x])
        for y, x in [*disputed[:MOST_DISPUTES], anywhere]
        if is_wrong(
            scene, grid, x * factor + middle, y * factor + middle, counts[y, x], smooth[y, x]
        )
    ]
    assert not wrong, f"{words}: {len(disputed)} pixels in dispute"
