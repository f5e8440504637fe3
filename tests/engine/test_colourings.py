"""Colourings against plain iteration in arbitrary precision, by each way of iterating."""

import cmath
import math
import random
from itertools import pairwise

import gmpy2
import numpy as np
import pytest
from oracle import SEAHORSE, orbit, place, point, smooth_count, stable_count

from qtbrot import Layer, make_scene
from qtbrot.colour.layer_ranges import values_in
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.scene.grid import Grid

GRID = Grid(64, 48)
PLACES = {
    "whole": place("-0.6", "0", "1.5", 200),
    "cubic tricorn": place("0", "0", "1.3", 200, name="tricorn", power=3),
    "julia": place("0", "0", "1.3", 200, julia=point("-0.12", "0.75")),
    "seahorse": place(*SEAHORSE, "1e12", 4000),
    "tip": place("-2", "1e-42", "1e40", 300),  # Here few iterations follow the skipped ones.
    "deep": place("0", "1", "1e320", 1000),
    "deep ship": place("-2", "1e-42", "1e40", 300, name="burning-ship"),
    "deep julia": place("0", "0", "1e60", 600, julia=point("0", "1")),
}


def mean(values):
    return sum(values) / len(values) if values else math.nan


def stripes(o):
    return mean([math.sin(3 * cmath.phase(z)) for z in o[1:-1][-20:]])


def fading(o):
    return sum(z.real * 0.1 * 0.9**age for age, z in enumerate(o[-2:0:-1]))


def curvature(o):
    steps = zip([0, *o], o, o[1:-1], strict=False)
    return mean([abs(z - 2 * previous + earlier) for earlier, previous, z in steps][-6:])


# Each is given the orbit from z_0 to the iterate that escaped, and c.
TRUTHS = {
    "n + re(z) / |z|": lambda o, c: len(o) - 1 + math.cos(cmath.phase(o[-1])),
    "im(previous)": lambda o, c: o[-2].imag,
    "least(|z - 0.3 - 0.4i|)": lambda o, c: min(abs(z - 0.3 - 0.4j) for z in o[1:-1]),
    "least(|im(z) - 0.1|)": lambda o, c: min(abs(z.imag - 0.1) for z in o[1:-1]),
    "total(exp(-|z - previous|))": lambda o, c: sum(
        math.exp(-abs(z - before)) for before, z in pairwise(o[:-1])
    ),
    "total(|z - 1| < 0.4)": lambda o, c: sum(abs(z - 1) < 0.4 for z in o[1:-1]),
    "total(sin(arg(previous)))": lambda o, c: sum(math.sin(cmath.phase(z)) for z in o[:-2]),
    "mean(|z - c| < 3 ? |z - c| : 3)": lambda o, c: mean([min(abs(z - c), 3) for z in o[1:-1]]),
    "mean(sin(3 arg(z)), 20)": lambda o, c: stripes(o),
    "mean(|z - 2previous + earlier|, 6)": lambda o, c: curvature(o),
    "fading(re(z), 0.9)": lambda o, c: fading(o),
    "when_most(im(z) / (1 + norm(z)) - k / 1e4, 9)": lambda o, c: max(
        range(1, len(o) - 1)[-9:], key=lambda k: o[k].imag / (1 + abs(o[k]) ** 2) - k / 1e4
    ),
    "first(|z| > 3, re(z))": lambda o, c: next((z.real for z in o[1:-1] if abs(z) > 3), math.nan),
    "last(im(z) < -0.2, k)": lambda o, c: next(
        (k for k in range(len(o) - 2, 0, -1) if o[k].imag < -0.2), math.nan
    ),
    "last(|z| < 1.2, age, 200)": lambda o, c: next(
        (age for age, z in enumerate(o[-2:0:-1][:200], 1) if abs(z) < 1.2), math.nan
    ),
    "when_least(|z - 3|)": lambda o, c: min(range(1, len(o) - 1), key=lambda k: abs(o[k] - 3)),
    "im(where_least(|z - 3|))": lambda o, c: min(o[1:-1], key=lambda z: abs(z - 3)).imag,
}
# A reduction over the whole orbit that reads k keeps all the others from skipping.
SKIPPING = [text for text in TRUTHS if text != "last(im(z) < -0.2, k)"]
SMOOTH = ["total(exp(-|z - previous|))", "fading(re(z), 0.9)", "mean(sin(3 arg(z)), 20)"]


@pytest.fixture(scope="module")
def typed_engine():
    with Engine(recognises=False) as engine:
        yield engine


@pytest.fixture(scope="module")
def plain_engine():
    with Engine(shortcuts=False) as engine:
        yield engine


def as_typed(scene):
    return scene.replace(formula=scene.formula.as_typed())


def measured(engine, scene, texts, region="outside", grid=GRID, options=None):
    """The counts, and each text's values."""
    layers = [Layer(text, region=region) for text in texts]
    scene = scene.with_layers(layers)
    field = engine.compute(scene, grid, Job(), options)
    return field.counts[0], {each.text: values_in(field, scene, each)[0] for each in layers}


def at_a_minibrot(engine, re="0", im="1", zoom="1e20", limit=20_000):
    near = place(re, im, zoom, limit)
    minibrot = engine.find_minibrot(near, near.view.centre, 1, Job())
    return near.replace(view=minibrot.framed(near).view), minibrot.period


def errors(engine, scene, texts, typed=False, samples=6):
    counts, values = measured(engine, as_typed(scene) if typed else scene, texts)
    pixels = np.argwhere(counts > 2).tolist()
    random.Random(0).shuffle(pixels)
    stable = (each for each in pixels if stable_count(scene, GRID, each[1], each[0]))
    wrong = []
    for _, (row, column) in zip(range(samples), stable, strict=False):
        orbits = [
            list(map(complex, orbit(scene, GRID, column + x, row + y)))
            for x, y in ((0, 0), (1e-3, 0), (0, 1e-3))
        ]
        c = complex(scene.formula.julia or orbits[0][1])
        for text in texts:
            true, *nearby = (TRUTHS[text](each, c) for each in orbits)
            slack = 1e-3 + 1e-6 * abs(true) + sum(abs(each - true) for each in nearby)
            if values[text][row, column] != pytest.approx(
                true, abs=np.nan_to_num(slack), nan_ok=True
            ):
                wrong.append((text, column, row, true, values[text][row, column]))
    return wrong


@pytest.mark.parametrize("texts", [list(TRUTHS), SKIPPING, SMOOTH], ids=["all", "skips", "smooth"])
@pytest.mark.parametrize("name", PLACES)
def test_built_in_formulas_match_plain_iteration(engine, name, texts):
    assert errors(engine, PLACES[name], texts) == []


@pytest.mark.parametrize("texts", [SKIPPING, SMOOTH], ids=["skips", "smooth"])
@pytest.mark.parametrize("name", PLACES)
def test_typed_formulas_match_plain_iteration(typed_engine, name, texts):
    assert errors(typed_engine, PLACES[name], texts, typed=True) == []


@pytest.mark.parametrize("typed", [False, True], ids=["built-in", "typed"])
def test_values_survive_rebasing_round_a_minibrot(typed_engine, typed):
    scene, _ = at_a_minibrot(typed_engine)
    assert errors(typed_engine, scene, SKIPPING, typed, samples=10) == []


@pytest.mark.parametrize("typed", [False, True], ids=["built-in", "typed"])
@pytest.mark.parametrize("text", SKIPPING)
def test_skipping_changes_no_part_of_a_picture(typed_engine, plain_engine, text, typed):
    """A series is fitted to few probes, and must miss no thin line or small spot between them."""
    scene, grid = place(*SEAHORSE, "1e11", 3000), Grid(96, 64)
    true_counts, true = measured(plain_engine, scene, [text], grid=grid)
    counts, found = measured(typed_engine, as_typed(scene) if typed else scene, [text], grid=grid)
    nudged_counts, nudged = measured(
        plain_engine, scene.replace(view=scene.view.panned(2e-6, 1e-6)), [text], grid=grid
    )
    slack = 2e-3 * np.nanstd(true[text]) + 1e-6 + 2 * abs(nudged[text] - true[text])
    agree = (abs(found[text] - true[text]) <= slack) | (
        np.isnan(found[text]) & np.isnan(true[text])
    )
    is_stable = (counts == true_counts) & (nudged_counts == true_counts)
    assert is_stable.mean() > 0.7
    assert np.mean(~agree[is_stable]) < 0.001


@pytest.mark.parametrize("typed", [False, True], ids=["built-in", "typed"])
@pytest.mark.parametrize("text", ["when_least(|z - 3|)", "when_most(re(z))", "when_least(|z|)"])
def test_skipping_does_not_change_which_period_has_the_least(
    typed_engine, plain_engine, text, typed
):
    scene, _ = at_a_minibrot(typed_engine)
    true_counts, true = measured(plain_engine, scene, [text])
    counts, found = measured(typed_engine, as_typed(scene) if typed else scene, [text])
    escaped = (counts == true_counts) & (counts > 0)
    assert escaped.mean() > 0.8
    assert np.mean(found[text][escaped] != true[text][escaped]) < 0.001


@pytest.mark.parametrize(
    "text", ["total(exp(-|z|))", "least(|z - 1|)", "when_least(|z - 1|)", "mean(re(z), 12)"]
)
def test_iterations_are_still_skipped(engine, plain_engine, text):
    scene = PLACES["deep"].with_layers([Layer(text)])
    options, tiles = RenderOptions.for_still(scene), GRID.tiles(64)
    fast, plain = (
        each.start(scene, GRID, options, Job(), lambda *_: None, tiles)[0].result()
        for each in (engine, plain_engine)
    )
    assert fast * 4 < plain


@pytest.mark.parametrize("window", ["", ", 20"])
@pytest.mark.parametrize("name", ["whole", "seahorse"])
def test_smoothing_blends_by_the_fraction(engine, name, window):
    scene, text = PLACES[name], f"smooth(mean(sin(3 arg(z)){window}))"
    counts, values = measured(engine, scene, [text])
    lowest = np.argsort(np.where(counts > 3, counts, 1e9), axis=None)[:200:40]
    for row, column in zip(*np.unravel_index(lowest, counts.shape), strict=True):
        iterates = orbit(scene, GRID, int(column), int(row))
        terms = [math.sin(3 * cmath.phase(complex(z))) for z in iterates[1:-1]]
        before, now = (mean(each[-20:] if window else each) for each in (terms[:-1], terms))
        fraction = smooth_count(scene, iterates) - (len(iterates) - 1)
        assert values[text][row, column] == pytest.approx(
            before + (now - before) * fraction, abs=1e-3
        )


def test_a_large_value_keeps_its_small_differences(engine):
    counts, values = measured(engine, PLACES["whole"], ["1e9 + count"])
    _, (smooth,) = (None, measured(engine, PLACES["whole"], ["count"])[1].values())
    assert abs(values["1e9 + count"] - 1e9 - smooth)[counts >= 0].max() < 1e-4


def test_the_logarithm_of_an_iterate_holds_beyond_the_range_of_doubles(engine):
    scene, _ = at_a_minibrot(engine, "-2", "0", "1e200", 5000)
    counts, values = measured(engine, scene, ["least(log(|z|))"], "both")
    for row, column in (np.argwhere(counts > 0)[0], np.argwhere(counts < 0)[0]):
        least = min(map(abs, orbit(scene, GRID, int(column), int(row))[1:-1]))
        assert least < 1e-190
        assert values["least(log(|z|))"][row, column] == pytest.approx(
            float(gmpy2.log(least)), abs=0.02
        )


INSIDE = ["period", "re(multiplier)", "im(multiplier)", "re(z)", "mean(re(z))", "n"]


@pytest.mark.parametrize("typed", [False, True], ids=["built-in", "typed"])
def test_the_two_largest_components_have_their_known_cycles(typed_engine, typed):
    scene = PLACES["whole"].replace(iterations=3000)
    _, values = measured(
        typed_engine, as_typed(scene) if typed else scene, [*INSIDE, "re(c)", "im(c)"], "both"
    )
    c = values["re(c)"] + 1j * values["im(c)"]
    multipliers = values["re(multiplier)"] + 1j * values["im(multiplier)"]
    fixed, other = (1 - np.sqrt(1 - 4 * c)) / 2, (-1 + np.sqrt(-3 - 4 * c)) / 2
    cardioid, disc = abs(2 * fixed) < 0.97, abs(4 * (c + 1)) < 0.97
    assert cardioid.sum() > 200
    assert disc.sum() > 30
    for inside, period, multiplier, z, middle in (
        (cardioid, 1, 2 * fixed, fixed, fixed.real),
        (disc, 2, 4 * (c + 1), other, np.full(c.shape, -0.5)),
    ):
        assert set(values["period"][inside]) == set(values["n"][inside]) == {period}
        assert abs(multipliers - multiplier)[inside].max() < 2e-3
        assert abs(values["re(z)"] - z.real)[inside].max() < 1e-3
        assert abs(values["mean(re(z))"] - middle)[inside].max() < 1e-3


@pytest.mark.parametrize("typed", [False, True], ids=["built-in", "typed"])
@pytest.mark.parametrize("zoom", ["1e8", "1e50", "1e200"])
def test_a_deep_minibrot_has_the_cycles_of_the_whole_set(typed_engine, zoom, typed):
    scene, period = at_a_minibrot(typed_engine, "-2", "0", zoom, 200_000)
    counts, values = measured(
        typed_engine, as_typed(scene) if typed else scene, INSIDE[:3], "inside", Grid(48, 32)
    )
    periods = values["period"][counts < 0] / period
    shares = [np.mean(periods == multiple) for multiple in (1, 2)]
    assert shares == pytest.approx([0.78, 0.13], abs=0.06)  # These are their areas.
    # Over the cardioid, c is m/2 - m^2/4 in the minibrot's own units.
    rows, columns = np.nonzero(values["period"] == period)
    m = (values["re(multiplier)"] + 1j * values["im(multiplier)"])[rows, columns]
    clear = abs(m) < 0.95
    positions = np.column_stack([columns - 1j * rows, np.ones(len(m))])[clear]
    c = (m / 2 - m * m / 4)[clear]
    assert abs(positions @ np.linalg.lstsq(positions, c)[0] - c).max() < 2e-3


def test_cycles_through_zero_and_symmetric_cycles_are_found(engine):
    texts = ["period", "|multiplier - c|", "re(z)", "|c|", "|c + 1.55|"]
    scene = make_scene(formula="sine", re=-1, im=0, zoom=2, iter=1000)
    _, values = measured(engine, scene, texts, "both")
    central, beside = values["|c|"] < 0.97, values["|c + 1.55|"] < 0.4
    assert set(values["period"][central]) == {1}
    assert values["|multiplier - c|"][central].max() < 0.01
    assert set(values["period"][beside]) == {2}
    assert len(set(np.sign(values["re(z)"][beside]))) == 1


def test_what_has_no_meaning_on_one_side_is_not_a_number_there(engine):
    counts, values = measured(engine, PLACES["whole"], ["period", "log_distance", "inside"], "both")
    assert np.isnan(values["period"][counts >= 0]).all()
    assert np.array_equal(np.isnan(values["log_distance"]), counts < 0)
    assert np.array_equal(values["inside"], counts < 0)


def test_pixel_is_the_mapped_point_and_c_the_julia_constant(engine):
    scene = make_scene(
        plane="1/c", julia_re=-0.8, julia_im=0.156, re=0.1, im=0, zoom=1, rotate=30, iter=100
    )
    _, values = measured(engine, scene, ["re(pixel)", "im(c)"], "both")
    true = 1 / complex(scene.view.point_at(*GRID.position(10.5, 7.5)))
    assert values["re(pixel)"][7, 10] == pytest.approx(true.real)
    assert values["im(c)"] == pytest.approx(0.156)


@pytest.mark.parametrize("zoom", [1, "1e20"])
def test_newtons_orbits_end_at_their_roots(engine, zoom):
    scene = make_scene(formula="newton", re=-(2 ** (-1 / 3)), im=0, zoom=zoom, iter=400)
    counts, values = measured(engine, scene, ["|z^3 - 1|", "most(|z|)"])
    assert np.mean(counts >= 0) > 0.9
    assert np.nanmax(values["|z^3 - 1|"]) < 1e-6
    assert np.nanmedian(values["most(|z|)"]) > float(zoom)


def test_lyapunovs_fractal_leaves_clear_what_needs_an_orbit(engine):
    scene = make_scene(formula="lyapunov", iter=100)
    counts, values = measured(engine, scene, ["least(|z|)", "re(pixel)"])
    assert np.isnan(values["least(|z|)"]).all()
    assert np.ptp(values["re(pixel)"][counts >= 0]) > 1


@pytest.mark.parametrize("name", ["whole", "seahorse"])
def test_kept_samples_and_overruns_have_the_same_values(engine, name):
    scene = PLACES[name]
    counts, exact = measured(engine, scene, SMOOTH)
    overrun = RenderOptions.for_still(scene.replace(iterations=None))
    for options in RenderOptions.for_kept_samples(), overrun:
        other_counts, values = measured(engine, scene, SMOOTH, options=options)
        same = (counts == other_counts) & (counts >= 0)
        for text in SMOOTH:
            assert np.median(abs(values[text] - exact[text])[same]) < 2e-3
