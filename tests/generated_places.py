"""Places made from a seed, of the kinds at which shortcuts go wrong."""

import cmath
import math
import random
from decimal import Decimal

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

KINDS = "centred", "off centre", "edge", "neck", "cusp", "embedded Julia", "Julia"

_LONGEST_PERIOD = 2000
_MOST_ITERATIONS = 60_000
_LOOK = Grid(24, 24)


def generated_place(engine, seed, kind=None, power=None):
    """A scene near a minibrot, and words for it. Seeds take the kinds and formulas in turn."""
    rng = random.Random(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    names = ["mandelbrot"] * 4 + ESCAPE_FAMILIES[1:]
    formula = Formula(
        names[seed % len(names)],
        power or rng.choice([2] * 8 + [3, 3, 4, 5, 8, 16]),
        bailout=rng.choice([256.0] * 5 + [2.0, 4.0, 1e10]),
    )
    minibrot = _minibrot(engine, formula, rng)
    limit = min(minibrot.period * rng.choice([30, 100, 1000]) + 500, _MOST_ITERATIONS)
    scene = minibrot.framed(Scene(formula)).replace(iterations=limit)
    if kind == "Julia":
        scene = _julia_set(engine, scene, minibrot, rng)
    elif kind == "embedded Julia":
        scene = scene.replace(view=_embedded_julia_set(scene, rng))
    elif kind in ("neck", "cusp") and not formula.folds:
        turn = 0 if kind == "cusp" else rng.choice([1 / 2, 1 / 2, 1 / 3, 2 / 5, 1 / 7])
        centre = _parabolic_point(formula.power, minibrot, turn)
        scene = scene.replace(view=scene.view.replace(centre=centre).zoomed(_factor(rng, 0, 4)))
    elif kind not in ("centred", "off centre"):  # With folds, necks and cusps are found as edges.
        scene = _descended(engine, scene, rng.randrange(1, 12), rng)
    view = scene.view.zoomed(_factor(rng, -0.5, 0.5))
    if kind != "centred":
        view = view.panned(rng.uniform(-0.6, 0.6), rng.uniform(-0.4, 0.4) * rng.randrange(2))
    if rng.randrange(3) == 0 and view.stretch == 1:
        view = view.replace(rotate=rng.uniform(0, 360), mirror=rng.random() < 0.5)
    words = f"{kind}, {formula.name} {formula.power}, period {minibrot.period}, {view.zoom:.1e}"
    return scene.replace(view=view), words


def _factor(rng, least_decades, most_decades):
    return 10 ** rng.uniform(least_decades, most_decades)


def _minibrot(engine, formula, rng):
    """One of a chain of minibrots, each found in the pattern round the one before."""
    longest = 2 * (_LONGEST_PERIOD / 2) ** (rng.random() ** 0.5)
    found = None
    for attempt in range(200):
        if found is None and rng.random() < 0.3 and formula.power == 2:
            # Periods grow slowly towards the tip of the needle, so these are deep for theirs.
            decades = rng.randrange(1, max(2, min(round(longest / 2), 200)))
            near = Decimal(f"-1.{'9' * (decades - 1)}{rng.randrange(10**6):06}")
            scene = Scene(formula, View(Point(near, Decimal(0)), Decimal(10) ** (decades + 1)))
        elif found is None:
            scene = _descended(engine, Scene(formula, formula.home), rng.randrange(1, 12), rng)
        else:
            scene = found.framed(Scene(formula))
            scene = scene.replace(view=_embedded_julia_set(scene, rng))
            scene = _descended(engine, scene, rng.randrange(1, 8), rng, found.period)
        scene = scene.replace(iterations=_LONGEST_PERIOD)
        try:
            deeper = engine.find_minibrot(scene, scene.view.centre, 0.25, Job())
        except QtbrotError:
            deeper = None
        if (
            deeper
            and 2 <= deeper.period <= longest + 2 * attempt
            and deeper.size > Decimal("1e-600")
        ):
            found = deeper
        if found and (found is not deeper or 3 * found.period > longest):
            return found
    return found


def _descended(engine, scene, levels, rng, period=20):
    """Zoomed fourfold so many times, each time on a sample that is slow to escape."""
    for _ in range(levels):
        limit = scene.iterations or 20 * period + 300
        counts = engine.compute(scene.replace(iterations=limit), _LOOK, Job()).counts[0]
        if (counts >= 0).sum() < 30:
            break
        slowest = np.argsort(counts, axis=None, kind="stable")[-round(30 ** rng.random())]
        row, column = divmod(int(slowest), _LOOK.width)
        view = scene.view.panned(*_LOOK.position(column + 0.5, row + 0.5))
        scene = scene.replace(view=view.zoomed(4))
    return scene


def _embedded_julia_set(framed, rng):
    """A view from halfway to all the way down to a minibrot, where patterns double."""
    return framed.view.replace(zoom=framed.view.zoom ** Decimal(rng.uniform(0.45, 1)))


def _julia_set(engine, framed, minibrot, rng):
    """Of a constant in or near the minibrot: at the critical point, its value, or anywhere."""
    constant = _descended(engine, framed, rng.randrange(4), rng).view.centre
    formula, zoom = framed.formula.replace(julia=constant), framed.view.zoom
    origin = Point(Decimal(0), Decimal(0))
    view, levels = rng.choice(
        [
            (View(origin, zoom ** (Decimal(rng.uniform(0.5, 1)) / formula.power)), 8),
            (View(constant, zoom ** Decimal(rng.uniform(0.5, 1))), 8),
            (formula.home, 30),
        ]
    )
    return _descended(
        engine, framed.replace(formula=formula, view=view), rng.randrange(levels), rng
    )


def _parabolic_point(power, minibrot, turn):
    """Where the minibrot's cycle has the multiplier e^(2 pi i turn), by Newton's method."""
    bits = 128 + math.ceil(-minibrot.size.adjusted() * math.log2(10))
    with gmpy2.context(precision=bits):
        z, c = mpc(0), mpc(mpfr(str(minibrot.nucleus.re)), mpfr(str(minibrot.nucleus.im)))
        slope, w = mpc(1), c
        for _ in range(minibrot.period - 1):
            slope, w = slope * power * w ** (power - 1), w**power + c
        # There the minibrot is a copy of z^power + c with z scaled by this, so a guess is known.
        scale = slope ** (-1 / mpfr(power - 1))
        multiplier = mpc(cmath.exp(2j * math.pi * turn))
        z = scale * (multiplier / power) ** (1 / mpfr(power - 1))
        for _ in range(8):
            w, by_z, by_c, by_zz, by_zc = z, mpc(1), mpc(0), mpc(0), mpc(0)
            for _ in range(minibrot.period):
                first, second = power * w ** (power - 1), power * (power - 1) * w ** (power - 2)
                by_zz, by_zc = (
                    first * by_zz + second * by_z**2,
                    first * by_zc + second * by_z * by_c,
                )
                w, by_z, by_c = w**power + c, first * by_z, first * by_c + 1
            determinant = (by_z - 1) * by_zc - by_c * by_zz
            z_step = ((w - z) * by_zc - by_c * (by_z - multiplier)) / determinant
            c_step = ((by_z - 1) * (by_z - multiplier) - by_zz * (w - z)) / determinant
            if not abs(c_step) < 10 * mpfr(str(minibrot.size)):
                break
            z, c = z - z_step, c - c_step
        return Point(Decimal(str(c.real)), Decimal(str(c.imag)))
