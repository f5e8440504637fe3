import math
import threading

import numpy as np
import pytest

from qtbrot import InputError, make_scene
from qtbrot.colour.shader import Shader
from qtbrot.engine.direct import METHODS
from qtbrot.engine.job import Job
from qtbrot.engine.tiles import compute_tile
from qtbrot.errors import CancelledError
from qtbrot.export.picture import render_picture
from qtbrot.kernels.iteration.lyapunov import START
from qtbrot.motion.blend import blend
from qtbrot.scene.colouring import Levels
from qtbrot.scene.field import CHAOTIC, COUNTS_PER_EXPONENT, INTERIOR, UNDECIDED, Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.polynomial import roots

GRID = Grid(23, 14)


def points(scene):
    for row, column in np.ndindex(GRID.height, GRID.width):
        yield (row, column), complex(scene.view.point_at(*GRID.position(column + 0.5, row + 0.5)))


def at(engine, re, im, **flags):
    return engine.compute(make_scene(re=re, im=im, **flags), Grid(1, 1), Job())


def exponent(engine, a, b, **flags):
    field = at(engine, a, b, formula="lyapunov", **flags)
    strength = (field.counts.item() + field.fractions.item()) / COUNTS_PER_EXPONENT
    return strength if field.extras.item() == CHAOTIC else -strength


@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"power": 7},
        {"coefficients": "1,0,-2,2"},
        {"coefficients": "2i,1,0.5-i,0,-3", "relaxation": "1.2+0.3i"},
    ],
)
def test_newton_finds_the_root_that_a_plain_loop_does_in_as_many_steps(engine, flags):
    scene = make_scene(formula="newton", iter=60, rotate=10, **flags)
    field = engine.compute(scene, GRID, Job())
    p = np.poly1d([complex(*pair) for pair in scene.formula.polynomial])
    for pixel, z in points(scene):
        n = 0
        while n <= 60 and abs(step := p(z) / p.deriv()(z)) >= 1e-5:
            z, n = z - complex(*scene.formula.relaxation) * step, n + 1
        assert field.counts[0][pixel] == (n if n <= 60 else UNDECIDED)
        if n <= 60:
            assert abs(roots(scene.formula.polynomial)[int(field.extras[0, 0][pixel])] - z) < 1e-4


def test_newtons_steps_are_smooth_across_bands(engine):
    field = engine.compute(make_scene(formula="newton", re=3, zoom=3000), Grid(2000, 1), Job())
    assert len(np.unique(field.counts)) >= 3
    assert abs(np.diff(field.counts + field.fractions)).max() < 0.01


def test_a_cycle_and_a_flat_place_find_no_root(engine):
    assert at(engine, 0.01, 0, formula="newton", coefficients="1,0,-2,2").counts == UNDECIDED
    assert at(engine, 0, 0, formula="newton").counts == UNDECIDED


def test_repeated_roots_and_huge_leaps_still_arrive(engine):
    repeated = make_scene(formula="newton", coefficients=np.poly([1] * 6).tolist())
    assert (engine.compute(repeated, GRID, Job()).counts >= 0).all()
    # The first step is 1e45 / 16 long, and each later one takes a sixteenth off.
    steps = at(engine, 0.001, 0, formula="newton", power=16, iter=5000).counts.item()
    assert steps == pytest.approx(math.log(1e45 / 16) / math.log(16 / 15), abs=5)


def test_root_colours_never_jump_as_the_polynomial_changes():
    # On the way, two roots meet, one passes through 0, and numpy reorders them.
    start, end = (make_scene(formula="newton", coefficients=c) for c in ("1,0,1,-1", "1,0,-3,1"))
    field = Field.empty(1, 1, 3, channels=1)
    field.counts[:], field.fractions[:], field.extras[:] = 10, 0, range(3)
    colouring, before = start.colouring.replace(levels=Levels(0, 5)), None
    for t in np.linspace(0, 1, 200):
        scene = blend(start, end, t).replace(iterations=99, colouring=colouring)
        found = np.array(roots(scene.formula.polynomial))
        colours = Shader(scene).shade(field)[0].astype(int)
        if before:
            moves = abs(found[:, None] - before[0])
            changes = abs(colours - before[1][moves.argmin(axis=1)]).max(axis=1)
            assert (changes <= 5 + 1000 * moves.min(axis=1)).all()
        before = found, colours


def test_powers_morph_and_cancelling_polynomials_stay_valid():
    cubic, quartic = make_scene(formula="newton"), make_scene(formula="newton", power=4)
    halfway = make_scene(formula="newton", coefficients="0.5,0.5,0,0,-1").formula
    assert blend(cubic, quartic, 0.5).formula.polynomial == halfway.polynomial
    opposite = make_scene(cubic, coefficients="-1,0,0,1")
    assert blend(cubic, opposite, 0.5) == opposite


@pytest.mark.parametrize(
    ("rate", "known", "within"),
    [(4, math.log(2), 1e-3), (2.5, -math.log(2), 1e-8), (3.2, math.log(0.16) / 2, 1e-8)],
)
def test_known_exponents(engine, rate, known, within):
    assert exponent(engine, rate, rate, iter=10_000) == pytest.approx(known, abs=within)


@pytest.mark.parametrize(("a", "b"), [(3.7, 2.6), (2.6, 3.7), (3.9, 3.6), (0.6, 0.7)])
def test_exponents_follow_the_sequence(engine, a, b):
    x, logs = START, []
    for rate in [a, a, b, a, b] * 10:
        logs.append(math.log(abs(rate * (1 - 2 * x))))
        x = rate * x * (1 - x)
    assert exponent(engine, a, b, iter=40) == pytest.approx(np.mean(logs[10:]), abs=1e-6)


def test_runaway_and_superstable_orbits(engine):
    assert at(engine, 4.5, 4.5, formula="lyapunov").counts == INTERIOR
    assert exponent(engine, 2, 2) < -30


def test_order_is_warm_and_chaos_is_blue(engine):
    scene = engine.resolve(make_scene(formula="lyapunov"), Job())
    order, chaos = (
        render_picture(engine, make_scene(scene, re=r, im=r), Grid(1, 1), Job())[0, 0]
        for r in (2.9, 3.9)
    )
    assert order[0] > order[2]
    assert chaos[2] > chaos[0]


@pytest.mark.parametrize("flags", [{"formula": "lyapunov"}, {"coefficients": "1,0,-2,2"}])
def test_an_endless_tile_can_be_cancelled(engine, flags):
    scene = make_scene(**{"formula": "newton", "zoom": 1e3} | flags)
    engine.compute(scene.replace(iterations=1), GRID, Job())
    job, method = Job(), METHODS[scene.formula.kind](scene.formula, scene.view, 2_000_000_000)
    threading.Timer(0.05, job.cancel).start()
    with pytest.raises(CancelledError):
        compute_tile(method, GRID, GRID.tiles()[0], job)


def test_beyond_doubles_there_is_a_notice_and_a_flat_picture(engine):
    scene = make_scene(formula="lyapunov", re=3, zoom="1e5000")
    assert "double precision" in scene.precision_notice
    assert make_scene(scene, zoom="9e11").precision_notice is None
    assert len(np.unique(render_picture(engine, scene, GRID, Job()).reshape(-1, 3), axis=0)) == 1
    with pytest.raises(InputError, match="no minibrots"):
        engine.find_minibrot(scene, scene.view.centre, 0.1, Job())
