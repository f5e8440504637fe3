"""Escape counts by plain iteration in arbitrary precision, sharing no code with the engine."""

import random
from decimal import Decimal

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View


def point(re, im):
    return Point(Decimal(re), Decimal(im))


def place(re, im, zoom, iterations=None, **formula):
    return Scene(Formula(**formula), View(point(re, im), Decimal(zoom)), iterations)


def exact_count(scene, grid, column, row):
    """The count at a pixel's centre, or -1."""
    formula, view = scene.formula, scene.view
    depth = max(view.zoom.adjusted() + 1, 0) * 10 // 3
    with gmpy2.context(precision=160 + depth * (formula.power if formula.julia else 1)):
        pixel = _number(view.centre) + _offset(view, grid, column, row)
        z, c = (pixel, _number(formula.julia)) if formula.julia else (mpc(0), pixel)
        for n in range(scene.iterations + 1):
            if abs(complex(z)) > formula.bailout:
                return n
            z = _step(formula, z) + c
    return -1


def stable_count(scene, grid, column, row):
    """The count, or None if moving a thousandth of a pixel changes it."""
    count = exact_count(scene, grid, column, row)
    for across, down in (1e-3, 0), (-1e-3, 0), (0, 1e-3), (0, -1e-3):
        if exact_count(scene, grid, column + across, row + down) != count:
            return None
    return count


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
    """A view with detail, reached by zooming again and again on a boundary between counts."""
    rng, grid = random.Random(seed), Grid(32, 32)
    scene = Scene(formula, formula.home.rotated(rng.uniform(0, 360)), 200)
    while scene.view.zoom.adjusted() < decades:
        counts = engine.compute(scene, grid, Job()).escape_counts()
        escaped = np.argwhere(counts >= 0)
        assert len(escaped), "lost inside the set"
        ranked = escaped[np.argsort(counts[counts >= 0], kind="stable")]
        row, column = ranked[-rng.randint(1, min(6, len(ranked)))]
        view = scene.view.panned(*grid.position(column + 0.5, row + 0.5)).zoomed(4)
        scene = Scene(formula, view, int(counts[counts >= 0].min()) + 200)
    return scene.replace(iterations=scene.iterations + 300)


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
