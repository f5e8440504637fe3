"""Plain iteration in arbitrary precision, sharing no code with the engine."""

import cmath
import math
import random
from decimal import Decimal

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

SEAHORSE = "-0.743643887037158704752191506114774", "0.131825904205311970493132056385139"

_GLOWS = {
    "point": lambda z: 1 / (1 + (abs(z - 1) / 0.3) ** 2),
    "cross": lambda z: 1 / (1 + (min(abs(z.real), abs(z.imag)) / 0.06) ** 2),
    "ring": lambda z: 1 / (1 + ((abs(z) - 1) / 0.06) ** 2),
}


def point(re, im):
    return Point(Decimal(re), Decimal(im))


def place(re, im, zoom, iterations=None, **formula):
    return Scene(Formula(**formula), View(point(re, im), Decimal(zoom)), iterations)


def exact_count(scene, grid, column, row):
    """The count at a pixel's centre, or -1."""
    return _iterate(scene, grid, column, row)[0]


def stable_count(scene, grid, column, row):
    """The count, or None if moving a thousandth of a pixel changes it or scrambles the orbit."""
    count, last = _iterate(scene, grid, column, row)
    for across, down in (1e-3, 0), (-1e-3, 0), (0, 1e-3), (0, -1e-3):
        moved_count, moved_last = _iterate(scene, grid, column + across, row + down)
        # In chaos, five orbits can all outlast the limit by luck.
        if moved_count != count or (count < 0 and abs(moved_last - last) > 0.01):
            return None
    return count


def orbits_part(centre, moved):
    """Whether two orbits draw apart before they end, so that equal counts would be luck."""
    return any(abs(a - b) > abs(a) / 10 for a, b in zip(centre[:-1], moved[:-1], strict=False))


def mistakes(engine, scene, grid, pixels=24, seed=0):
    """Randomly chosen stable pixels that the engine gets wrong. Most must be right outright."""
    counts = engine.compute(scene, grid, Job()).escape_counts()
    rng, wrong, right = random.Random(seed), [], 0
    for _ in range(pixels):
        column, row = rng.randrange(grid.width), rng.randrange(grid.height)
        found = int(counts[row, column])
        if found == exact_count(scene, grid, column, row):
            right += 1
        elif (true := stable_count(scene, grid, column, row)) is not None:
            wrong.append((column, row, true, found))
    assert wrong or right >= pixels // 2, "too chaotic a place to tell"
    return wrong


def random_place(engine, formula, decades, seed):
    """A view with detail, reached by zooming on slow points and backing out of dull ones.

    Formulas with folds have wide regions of pure noise, where no count can be checked.
    """
    rng, grid = random.Random(seed), Grid(32, 32)
    path = [Scene(formula, formula.home.rotated(rng.uniform(0, 360)), 200)]
    for attempt in range(1, 2000 + 50 * decades):
        if attempt % 150 == 0:  # Some dead ends are long.
            del path[max(1, len(path) - 15) :]
        scene = path[-1]
        counts, nudged = (
            engine.compute(scene.replace(view=view), grid, Job()).counts[0]
            for view in (scene.view, scene.view.panned(1e-6, 1e-6))
        )
        clear = (counts == nudged) & (counts >= 0)
        murky = (counts != nudged) | (counts == UNDECIDED)
        if len(path) > 1 and (murky.mean() > 0.4 or len(np.unique(counts)) < 6):
            del path[max(1, len(path) - rng.choice([1, 1, 1, 1, 2, 2, 3, 6])) :]
        elif scene.view.zoom.adjusted() >= decades:
            return scene.replace(iterations=scene.iterations + 300)
        else:
            slowest = np.argsort(np.where(clear, counts, -1), axis=None, kind="stable")
            row, column = divmod(int(slowest[-round(40 ** rng.random())]), grid.width)
            view = scene.view.panned(*grid.position(column + 0.5, row + 0.5)).zoomed(4)
            path.append(Scene(formula, view, int(counts[clear].min()) + 200))
    raise AssertionError("found no clear way down")


def _iterate(scene, grid, column, row):
    iterates = orbit(scene, grid, column, row)
    count = len(iterates) - 1
    return count if count <= scene.iterations else -1, complex(iterates[-1])


def orbit(scene, grid, column, row):
    """A pixel's iterates, up to the one that escapes or the one after the limit."""
    formula, view = scene.formula, scene.view
    depth = max(view.zoom.adjusted() + 4, 0) * 10 // 3
    with gmpy2.context(precision=160 + depth * (formula.power if formula.julia else 1)):
        pixel = _number(view.centre) + _offset(view, grid, column, row)
        z, c = (pixel, _number(formula.julia)) if formula.julia else (mpc(0), pixel)
        iterates = [z]
        while len(iterates) <= scene.iterations + 1 and not abs(complex(z)) > formula.bailout:
            z = _step(formula, z) + c
            iterates.append(z)
    return iterates


def smooth_count(scene, iterates):
    """Of an orbit that escapes."""
    formula = scene.formula
    return len(iterates) - math.log(math.log(abs(iterates[-1]), formula.bailout), formula.power)


def texture_value(scene, iterates):
    """Of an orbit that escapes: its last two values, blended by the count's fraction."""
    texture, previous, latest = scene.effects.texture, 0.0, 0.0
    for exact in iterates[0 if scene.formula.julia else 1 : -1]:
        previous, z = latest, complex(exact)
        if texture == "stripes":
            latest += (math.cos(6 * cmath.phase(z)) - latest) / 16
        else:
            latest = max(latest * 15 / 16, _GLOWS[texture](z))
    fraction = smooth_count(scene, iterates) - (len(iterates) - 1)
    return previous + (latest - previous) * fraction


def _number(exact):
    return mpc(mpfr(str(exact.re)), mpfr(str(exact.im)))


def _offset(view, grid, column, row):
    def turn(degrees):
        return gmpy2.exp(mpc(0, gmpy2.const_pi() * degrees / 180))

    up = (grid.height / 2 - row - 0.5) * (-1 if view.mirror else 1)
    along = mpc(column + 0.5 - grid.width / 2, up) / turn(view.stretch_angle)
    stretched = mpc(along.real * view.stretch, along.imag / view.stretch) * turn(view.stretch_angle)
    return stretched * turn(view.rotate) * 4 / (mpfr(str(view.zoom)) * grid.height)


def _step(formula, z):
    if formula.name == "burning-ship":
        z = mpc(abs(z.real), abs(z.imag))
    if formula.name == "tricorn":
        z = z.conjugate()
    z = z * z if formula.power == 2 else z**formula.power
    if formula.name in ("celtic", "buffalo"):
        z = mpc(abs(z.real), abs(z.imag) if formula.name == "buffalo" else z.imag)
    return z
