"""Each effect's channel against plain iteration in arbitrary precision."""

import random
from itertools import islice
from typing import NamedTuple

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpc
from oracle import SEAHORSE, orbit, place, point, smooth_count, stable_count, texture_value

from qtbrot.engine.job import Job
from qtbrot.scene.effects import Effects
from qtbrot.scene.field import INTERIOR
from qtbrot.scene.grid import Grid

GRID = Grid(48, 32)
PLACES = {
    "whole": place("-0.6", "0", "1.5", 200),
    "small bailout": place("-0.6", "0", "1.5", 200, bailout=2.0),
    "cubic tricorn": place("0", "0", "1.3", 200, name="tricorn", power=3),
    "celtic": place("-0.7", "0", "1", 200, name="celtic"),
    "buffalo": place("-0.7", "-0.6", "1.4", 200, name="buffalo"),
    "julia": place("0", "0", "1.3", 200, julia=point("-0.12", "0.75")),
    "seahorse": place(*SEAHORSE, "1e9", 1500),
    "deep": place("0", "1", "1e320", 1000),
    "deep ship": place("-2", "1e-42", "1e40", 300, name="burning-ship"),
    "deep julia": place("0", "0", "1e60", 600, julia=point("0", "1")),
}


class Sample(NamedTuple):
    extras: np.ndarray
    iterates: list


def escaping(engine, scene, count=8):
    """Some stable, escaping samples of a turned and mirrored view, with their true orbits."""
    scene = scene.replace(view=scene.view.replace(rotate=25.0, mirror=True))
    field = engine.compute(scene, GRID, Job())
    pixels = np.argwhere(field.counts[0] > 0).tolist()
    random.Random(0).shuffle(pixels)
    stable = islice(((j, i) for j, i in pixels if stable_count(scene, GRID, i, j)), count)
    samples = [Sample(field.extras[0, :, j, i], orbit(scene, GRID, i, j)) for j, i in stable]
    assert len(samples) == count
    return samples


def gradient(formula, iterates):
    """Of ln ln |z| at escape, by the chain rule, as x + iy."""
    by = [mpc(1), mpc(1j)] if formula.julia else [mpc(0), mpc(0)]

    def flipped(d, x, y):
        return mpc(-d.real if x else d.real, -d.imag if y else d.imag)

    for z in iterates[:-1]:
        before = {"burning-ship": (z.real < 0, z.imag < 0), "tricorn": (False, True)}
        flips = before.get(formula.name, (False, False))
        z = flipped(z, *flips)
        raised = z**formula.power
        after = {"celtic": (raised.real < 0, False), "buffalo": (raised.real < 0, raised.imag < 0)}
        by = [flipped(d, *flips) * formula.power * z ** (formula.power - 1) for d in by]
        by = [flipped(d, *after.get(formula.name, (False, False))) for d in by]
        if not formula.julia:
            by = [by[0] + 1, by[1] + 1j]
    last = iterates[-1]
    return mpc(*((d / last).real for d in by)) / gmpy2.log(abs(last))


@pytest.mark.parametrize("name", PLACES)
def test_distance_and_normal_match_the_derivative(engine, name):
    scene = PLACES[name].with_effects(Effects(lighting=1))
    smooth = scene.replace(formula=scene.formula.replace(bailout=256.0))
    view = scene.view.replace(rotate=25.0, mirror=True)
    field = engine.compute(scene.replace(view=view), GRID, Job())
    pixel = float(gmpy2.log2(gmpy2.mpfr(str(view.height)) / GRID.height))
    # A difference is a derivative only where the set is further off than the nudge.
    clear = (field.counts[0] > 0) & (field.extras[0, 0] > pixel - 1)
    errors = []
    for row, column in random.Random(0).sample(np.argwhere(clear).tolist(), 8):
        true = gradient(scene.formula, orbit(smooth.replace(view=view), GRID, column, row))
        distance, x, y = field.extras[0, :, row, column].tolist()
        errors.append(abs(distance + float(gmpy2.log2(abs(true)))))
        errors.append(abs(complex(x, y) + complex(true / abs(true))))
    assert max(errors) < 0.1
    assert np.median(errors) < 0.02


@pytest.mark.parametrize("texture", ["stripes", "point", "cross", "ring"])
@pytest.mark.parametrize("name", [name for name in PLACES if name != "small bailout"])
def test_textures_match_a_plain_loop(engine, name, texture):
    scene = PLACES[name].with_effects(Effects(texture=texture))
    for extras, iterates in escaping(engine, scene, 4):
        assert extras[0] == pytest.approx(texture_value(scene, iterates), abs=2e-3)


@pytest.mark.parametrize("name", [name for name in PLACES if name != "small bailout"])
def test_smooth_counts_match_a_plain_loop(engine, name):
    scene = PLACES[name]
    field = engine.compute(scene, GRID, Job())
    for row, column in random.Random(0).sample(np.argwhere(field.counts[0] > 0).tolist(), 4):
        found = int(field.counts[0, row, column]) + float(field.fractions[0, row, column])
        true, *nearby = (
            smooth_count(scene, orbit(scene, GRID, column + x, row + y))
            for x, y in ((0, 0), (1e-4, 0), (0, 1e-4))  # Exact means within 1e-4 pixels.
        )
        assert abs(found - true) < 1e-5 + sum(abs(each - true) for each in nearby)


@pytest.mark.parametrize("texture", ["stripes", "ring"])
def test_textures_survive_rebasing_and_parking(engine, texture):
    """Round a minibrot, orbits pass near 0 once in each period, and then part ways."""
    near = place("0", "1", "1e20", 2000)
    view = engine.find_minibrot(near, near.view.centre, 1, Job()).framed(near).view
    scene = near.replace(view=view).with_effects(Effects(texture=texture))
    for extras, iterates in escaping(engine, scene, 12):
        assert extras[0] == pytest.approx(texture_value(scene, iterates), abs=2e-3)


@pytest.mark.parametrize(
    "scene",
    [
        PLACES["whole"],
        PLACES["julia"],
        place("-1.7548776662", "0", "60", 300, name="burning-ship"),
        place("0", "1", "1e20", 5000),
    ],
    ids=["whole", "julia", "ship", "deep"],
)
def test_interior_shading_is_the_least_modulus(engine, scene):
    if scene.view.zoom > 1e6:
        minibrot = engine.find_minibrot(scene, scene.view.centre, 1, Job())
        scene = scene.replace(view=minibrot.framed(scene).view)
    scene = scene.with_effects(Effects(interior_shading=1))
    field = engine.compute(scene, GRID, Job())
    for row, column in random.Random(0).sample(
        np.argwhere(field.counts[0] == INTERIOR).tolist(), 8
    ):
        iterates = orbit(scene, GRID, column, row)[0 if scene.formula.julia else 1 : -1]
        least = float(gmpy2.log2(min(map(abs, iterates))))
        least = max(least, -10) if scene.formula.julia else least
        assert field.extras[0, 0, row, column] == pytest.approx(least, abs=0.01)


@pytest.mark.parametrize("name", ["whole", "deep", "deep julia"])
def test_effects_change_neither_the_counts_nor_each_other(engine, name):
    def field(**effects):
        return engine.compute(PLACES[name].with_effects(Effects(**effects)), GRID, Job())

    each = {"texture": "ring"}, {"interior_shading": 1}, {"outline": 1}
    together, plain = field(**each[0], **each[1], **each[2]), field()
    assert np.array_equal(together.escape_counts(), plain.escape_counts())
    apart = np.concatenate([field(**one).extras[0] for one in each])
    outside = plain.counts[0] >= 0
    agree = np.isclose(together.extras[0], apart, atol=0.02, equal_nan=True)
    assert np.isfinite(apart[[0, 2, 3, 4]][:, outside]).all()  # Only the interior has channel 1.
    assert agree[:, outside].mean() > 0.99
    assert agree[1].mean() > 0.99
