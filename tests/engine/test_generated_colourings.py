"""Colourings and slopes with every shortcut against the same with none, at places made from seeds.

For a long run, name the seeds: QTBROT_SEEDS=0-499 packaging/test -k generated_colourings
"""

import os

import numpy as np
import pytest
from generated_places import generated_place

from qtbrot import Layer
from qtbrot.colour.layer_ranges import values_in
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.scene.grid import Grid

FIRST_SEED, LAST_SEED = map(int, os.environ.get("QTBROT_SEEDS", "0-11").split("-"))
GRID = Grid(64, 36)
NUDGE = 1e-3 / GRID.height  # A value that changes within this is allowed that change.
MOST_DISPUTED = 0.01  # Of the pixels. One nudge does not show all the chaos.
SLOPES = "log_distance", "re(slope)"
STACKS = (
    ["total(exp(-|z - previous|))", "smooth(mean(sin(3 arg(z)), 20))", *SLOPES],
    ["least(|im(z) - 0.1|)", "least(log(|z|))", "last(|z| < 1.2, re(z))"],
)


@pytest.fixture(scope="module")
def plain_engine():
    with Engine(shortcuts=False) as engine:
        yield engine


@pytest.fixture(scope="module")
def typed_engine():
    with Engine(recognises=False) as engine:
        yield engine


def measured(engine, scene, texts):
    layers = list(map(Layer, texts))
    scene = scene.with_layers(layers)
    field = engine.compute(scene, GRID, Job())
    return field.counts[0], [values_in(field, scene, layer)[0] for layer in layers]


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_generated_colourings(typed_engine, plain_engine, seed):
    with Engine() as searching:  # A kept orbit could lead a seed to another place.
        scene, words = generated_place(searching, seed)
    texts, is_typed = STACKS[seed % 2], seed % 3 == 2
    if is_typed:  # Its fractions and its slopes are found in other ways.
        texts = [text for text in texts if text.startswith(("total", "least", "last"))]
    elif scene.formula.folds:  # Its slopes come from differences, which chaos upsets sooner.
        texts = [text for text in texts if text not in SLOPES]
    fast = scene.replace(formula=scene.formula.as_typed()) if is_typed else scene
    counts, found = measured(typed_engine, fast, texts)
    true_counts, true = measured(plain_engine, scene, texts)
    moved = scene.replace(view=scene.view.panned(NUDGE, NUDGE / 3))
    moved_counts, nearby = measured(plain_engine, moved, texts)
    is_stable = (counts >= 0) & (counts == true_counts) & (counts == moved_counts)
    for text, values, exact, other in zip(texts, found, true, nearby, strict=True):
        slack = 2 * abs(other - exact) + 2e-3 * np.minimum(abs(exact), 1) + 1e-7 * abs(exact) + 2e-6
        if text in SLOPES:
            slack += 0.02
        agree = (abs(values - exact) <= slack) | (np.isnan(values) & np.isnan(exact))
        assert np.mean(is_stable & ~agree) < MOST_DISPUTED, f"{text} at {words}"
