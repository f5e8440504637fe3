"""Deep places for any typed formula, and their counts by plain iteration in gmpy2."""

import cmath
import contextlib
import math
from decimal import Decimal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from typed_oracle import true_count

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.scene.grid import Grid

GRID = Grid(96, 64)
_GLANCE = Grid(32, 32)
_BASES = "z", "z", "z", "conj(z)", "fold(z)", "(z - 0.2)", "(|re(z)| + i*im(z))"
_WRAPPERS = (
    *(f"{name}({{}})" for name in ("sin", "cos", "exp", "sinh", "tanh", "conj", "fold", "re")),
    *(f"{name}({{k}}*{{}})" for name in ("floor", "ceil", "round", "trunc", "tan", "asinh")),
    *("mod({}, {k})", "mod(c, {k} + {})"),
    *("log({k} + {})", "sqrt({k} + {})", "({} + {k})^1.5", "({})^2", "|{}|"),
    *("(z*{})", "(c*{})", "({} + {k}*z)", "(1/({k} + {}))", "({}/(z + {k}))"),
)


def wrong_counts(engine, plain_engine, scene, rng, samples=6, grid=GRID):
    """Among some samples anywhere, and some that differ when nothing is skipped.

    Only those count whose true count stays the same for a thousandth of a pixel around.
    """
    counts, plain = (e.compute(scene, grid, Job()).counts[0] for e in (engine, plain_engine))
    disputed = rng.permutation(np.argwhere(counts.clip(-1) != plain.clip(-1)))[:samples]
    wrong = []
    for row, column in [*disputed.tolist(), *rng.integers(0, counts.shape, (samples, 2)).tolist()]:
        x, y = grid.position(column + 0.5, row + 0.5)
        if (true := true_count(scene, x, y)) != max(counts[row, column], -1):
            ways = 4 if true >= 0 else 32  # In chaos, a few orbits can all last by luck.
            near = (cmath.rect(1e-3 / grid.height, math.tau * k / ways) for k in range(ways))
            if all(true_count(scene, x + d.real, y + d.imag) == true for d in near):
                wrong.append((column, row, true, int(counts[row, column])))
    return wrong


def descended(engine, scene, rng, zoom, to_edge=False):
    """Ever further into detail, but not the slowest. Or else onto an edge between two counts."""
    while scene.view.zoom < Decimal(zoom):
        counts = engine.compute(scene, _GLANCE, Job()).counts[0]
        windows = np.sort(sliding_window_view(counts, (3, 3)).reshape(30, 30, 9))
        kinds, middle = (np.diff(windows) > 0).sum(-1), windows[..., 4]
        kinds[middle <= 0] = 0
        if not kinds.any():
            break
        fit = kinds == 1 if to_edge and (kinds == 1).any() else kinds > 0.7 * kinds.max()
        best = np.argwhere(fit & (middle <= np.quantile(middle[fit], 0.3)))
        row, column = best[rng.integers(len(best))] + 1.5
        scene = scene.replace(view=scene.view.panned(*_GLANCE.position(column, row)).zoomed(6))
    return scene


def beside_a_minibrot(engine, scene):
    """The scene of one near the centre, at a limit of many periods; or None."""
    with contextlib.suppress(QtbrotError):
        found = engine.find_minibrot(scene, scene.view.centre, 0.5, Job())
        return found.framed(scene).replace(iterations=30 * found.period + scene.iterations)
    return None


def random_formula(rng):
    """Flags for one or two steps, each a power with a smaller term of any kind beside it."""

    def step():
        term = "z"
        for _ in range(rng.integers(1, 4)):
            term = rng.choice(_WRAPPERS).format(term, k=round(rng.uniform(0.3, 2), 2))
        base, power = rng.choice(_BASES), rng.choice([2, 2, 3, 4])
        return f"{base}^{power} + {rng.uniform(-0.2, 0.2):.3f}*{term} + c"

    return {"step": [step() for _ in range(rng.choice([1, 1, 2]))], "bailout": 8}
