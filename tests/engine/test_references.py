"""Where a reference may end, and how precise it is."""

import math
import random
from itertools import product

import numpy as np
import pytest
from gmpy2 import context, mpc
from oracle import _step, exact_count, mistakes, place, point, random_place, stable_count

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.precise import PreciseOrbit, to_mpc
from qtbrot.kernels.reference.reach import OrbitState
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.grid import Grid, Tile


def precise_orbit(formula, c, bits, length):
    orbit = PreciseOrbit(formula, c, bits, OrbitState(slack=math.inf))
    orbit.extend(length, -math.inf, Job(), "")
    return orbit


@pytest.mark.parametrize("name", ESCAPE_FAMILIES)
@pytest.mark.parametrize("power", [2, 3, 7, 16])
@pytest.mark.parametrize("bits", [64, 600, 2700, 10_700, 17_000, 200_000])
def test_iterates_are_right_to_the_last_bit_asked_for(name, power, bits):
    rng, formula = random.Random(bits), Formula(name, power)
    with context(precision=bits + 64):
        # Repeating digits make the largest sums of limbs.
        c = mpc(-1, rng.choice([1, -1])) / rng.choice([3, 7]) + mpc(rng.getrandbits(bits)) / 2 ** (
            bits + 3
        )
        z = mpc(0)
        for _ in range(6):
            last, z = z, _step(formula, z) + c
        orbit = precise_orbit(formula, c, bits, 6)
        assert abs(orbit.following - z) * 2 ** (bits - 2) < 1
    assert orbit.rounded.Z.values[5] == pytest.approx(complex(last), rel=1e-15)


def test_precision_is_dropped_only_as_the_orbit_spreads_errors_anyway(engine):
    centre = random_place(engine, Formula(), 200, seed=5).view.centre
    short, long = (
        precise_orbit(Formula(), to_mpc(centre, 800), bits, 10**6) for bits in (800, 4000)
    )
    assert short.length == long.length > 200
    np.testing.assert_allclose(*(o.rounded.Z.values[: o.length] for o in (short, long)), rtol=1e-14)


def test_parts_too_small_for_a_double_are_kept():
    orbit = precise_orbit(Formula(), to_mpc(point("-2", "1e-400"), 2000), 2000, 3)
    values, shifts = orbit.rounded.Z
    assert math.log2(values[1].imag) + shifts[1, 1] == pytest.approx(-400 * math.log2(10))


def test_no_block_inside_a_short_minibrot_seen_off_its_nucleus(engine):
    scene, grid = place("-1.999999986212321530967221", "0", "3e16", 3000), Grid(160, 90)
    with Engine(shortcuts=False) as plain:
        expected = plain.compute(scene, grid, Job()).escape_counts()
    assert (engine.compute(scene, grid, Job()).escape_counts() == expected).mean() > 0.995
    assert not mistakes(engine, scene, grid, pixels=60)


def test_a_settled_reference_ends_at_a_dip(engine):
    """Samples that outlast it would be thrown out of their minibrot anywhere else."""
    centre = "-0.830889201231125204502966230503049", "0.051295169090386722733844428245883"
    scene = place(*centre, "1.01234144681477E+19", 60_000, name="celtic", power=3, bailout=4.0)
    view = scene.view.replace(stretch=13.207883796475615, stretch_angle=-5.974060802347265)
    scene, grid = scene.replace(view=view), Grid(128, 72)
    assert engine.compute(scene, grid, Job()).escape_counts()[34, 64] == -1
    assert exact_count(scene, grid, 64, 34) == -1


def test_a_julia_reference_ends_at_its_start_if_the_view_holds_0(engine):
    """One step later, its samples are too close together for doubles."""
    constant = point("0.319030336408208", "-0.6959709906566789")
    scene, grid = place("0.0005", "0.0006", "620", 1250, power=5, julia=constant), Grid(1152, 648)
    counts = engine.compute(scene, grid, Job()).escape_counts()
    for column, row in product(range(560, 593, 8), range(308, 341, 8)):
        assert stable_count(scene, grid, column, row) in (counts[row, column], None)
    assert len(np.unique(counts[308:341, 560:593])) > 5


def test_a_julia_reference_that_starts_outside_ends_there(engine):
    assert not mistakes(engine, place("7", "-3", "1e20", 50, julia=point("0", "1")), Grid(24, 14))


def test_offsets_that_grow_slowly_gather_no_error(engine):
    """At "layers" from rust-fractal's locations, linear steps gave one iteration too many."""
    scene = place(
        "-1.749433536323170482632430316709504034077519158202764999999999999999999",
        "0.0000000951300061685171801418798003094524406837695329999999999999999999",
        "4.821157430160e47",
        2_000_000,
    )
    found = []
    engine.run(
        scene,
        Grid(1280, 720),
        RenderOptions.for_still(scene),
        Job(),
        lambda _, f: found.append(f),
        [Tile(512, 0, 256, 256)],
    )
    assert found[0].counts[0, 30, 698 - 512] == 413_684
