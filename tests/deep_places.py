"""Deep places for any typed formula, and their counts by plain iteration in gmpy2."""

import contextlib
from decimal import Decimal

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.typed.precise import Precise
from qtbrot.errors import QtbrotError
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

GRID = Grid(48, 32)
_GLANCE = Grid(32, 32)


def true_count(scene, x, y):
    bits = 128 + 3 * max(int(log2(scene.view.zoom)), 0)
    pixel = to_mpc(scene.view.point_at(x, y), bits)
    precise = Precise(scene.formula, scene.formula.program, pixel, bits)
    with precise.context():
        states, ended = precise.run(precise.start, 0, scene.iterations, Job())
    return len(states) - 1 if ended else -1


def wrong_counts(engine, scene, rng, samples=12, grid=GRID):
    """Among samples whose true count stays the same for a thousandth of a pixel around."""
    counts, wrong = engine.compute(scene, grid, Job()).counts[0], []
    for row, column in rng.integers(0, counts.shape, (samples, 2)).tolist():
        x, y = grid.position(column + 0.5, row + 0.5)
        if (true := true_count(scene, x, y)) != max(counts[row, column], -1):
            near = (1e-3 / grid.height * 1j**k for k in range(4))
            if all(true_count(scene, x + d.real, y + d.imag) == true for d in near):
                wrong.append((column, row, true, int(counts[row, column])))
    return wrong


def descended(engine, scene, rng, zoom):
    """Ever further into detail, but never into the slowest, so that counts stay low."""
    while scene.view.zoom < Decimal(zoom):
        counts = engine.compute(scene, _GLANCE, Job()).counts[0]
        rough = sum(
            abs(np.diff(counts, 2, axis)[np.s_[:, 1:-1] if axis == 0 else np.s_[1:-1]])
            for axis in (0, 1)
        )
        inner = counts[1:-1, 1:-1]
        rough = np.where((inner > 0) & (inner < 0.7 * scene.iterations), rough, 0)
        if not rough.any():
            break
        best = np.argwhere(rough >= np.quantile(rough[rough > 0], 0.8))
        row, column = best[rng.integers(len(best))] + 1.5
        scene = scene.replace(view=scene.view.panned(*_GLANCE.position(column, row)).zoomed(8))
    return scene


def beside_a_minibrot(engine, scene):
    """The scene of one near the centre, at a limit of many periods; or None."""
    with contextlib.suppress(QtbrotError):
        found = engine.find_minibrot(scene, scene.view.centre, 0.5, Job())
        return found.framed(scene).replace(iterations=30 * found.period + scene.iterations)
    return None


def home_scene(formula, limit):
    return Scene(formula=formula, view=formula.home, iterations=limit)
