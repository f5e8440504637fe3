import math

import numpy as np
import pytest

from qtbrot import make_scene
from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.film.upright import framed_upright
from qtbrot.scene.grid import Grid

ISLAND = make_scene(re="-1.768778833", im="0.001738996", zoom="6e6", iter=20_000)


def counts(engine, scene, side=96):
    return engine.compute(scene, Grid(side, side), Job()).escape_counts()


@pytest.mark.parametrize("miss", [0, 0.004, -0.004j, 0.005 + 0.005j])
@pytest.mark.parametrize(
    ("period", "lobe"), [(119, -0.0628 + 0.0157j), (116, -0.3043 - 0.0588j), (119, 0.0072 - 0.293j)]
)
def test_a_click_on_a_lobe_finds_it_and_not_a_larger_neighbour(engine, period, lobe, miss):
    """Each has a neighbour of period 110 or 113 within the radius."""
    click = ISLAND.view.point_at((lobe + miss).real, (lobe + miss).imag)
    assert engine.find_minibrot(ISLAND, click, 0.125, Job()).period == period


def test_a_rough_click_in_the_open_middle_of_a_pattern_still_finds_that(engine):
    for x, y in (0.09, -0.1), (0.0, -0.13), (0.05, -0.17):
        assert engine.find_minibrot(ISLAND, ISLAND.view.point_at(x, y), 0.125, Job()).period == 107


@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_named_stop_repeats_the_whole_pattern(engine, times):
    found = engine.find_minibrot(ISLAND, ISLAND.view.point_at(0.2, 0.05), 0.05, Job())
    stop = found.repeating(ISLAND, times)
    # The island's body holds the highest counts, which each repetition raises by a period.
    body = np.percentile(counts(engine, ISLAND), 85) + times * found.period
    rows, columns = np.nonzero(counts(engine, stop) > body)
    reach = np.percentile(np.hypot(rows - 47.5, columns - 47.5), 99) / 96
    assert 0.35 < reach < 0.5


def test_any_share_of_the_way_is_that_share_of_the_doublings(engine):
    found = engine.find_minibrot(ISLAND, ISLAND.view.centre, 0.125, Job())
    whole = math.log(found.framed(ISLAND).view.zoom / ISLAND.view.zoom)
    for share in 0, 0.3, 0.75, 1:
        there = found.part_way(ISLAND, share)
        assert math.log(there.view.zoom / ISLAND.view.zoom) == pytest.approx(
            share * whole, abs=0.01
        )
        assert found.share_of_way(ISLAND, there) == pytest.approx(share, abs=0.001)


@pytest.mark.parametrize(
    "flags",
    [
        {"re": "-0.1565", "im": "1.0322", "zoom": 100, "rotate": 400},
        {"re": "-0.10109636", "im": "0.95628651", "zoom": "2e3", "mirror": True},
        {"re": "-0.1565", "im": "1.0322", "zoom": 100, "step": "z^2 + c + 1e-9 z^3"},
        {"re": "-1.9408", "im": "0", "zoom": 1000, "formula": "burning-ship", "rotate": 100},
    ],
)
def test_upright_it_lies_as_the_whole_set_does(engine, flags):
    start = make_scene(**flags)
    found = engine.find_minibrot(start, start.view.centre, 0.125, Job())
    scene = framed_upright(engine, found, start, Job()).replace(iterations=100 * found.period)
    assert abs(scene.view.rotate - start.view.rotate) <= 180
    rows, columns = np.nonzero(counts(engine, scene) < 0)
    x, y = scene.view.locate(found.nucleus)
    lean = complex(columns.mean() / 96 - 0.5 - x, 0.5 - rows.mean() / 96 - y)
    home = start.formula.home.replace(mirror=False) if "step" in flags else start.formula.home
    rows, columns = np.nonzero(counts(engine, start.replace(view=home, iterations=100)) < 0)
    x, y = home.locate(make_scene(re=0, im=0).view.centre)
    usual = complex(columns.mean() / 96 - 0.5 - x, 0.5 - rows.mean() / 96 - y)
    assert abs(np.angle(lean / usual, deg=True)) < 12


def test_the_command_takes_a_share_or_turns_upright(capsys):
    near = ["minibrot", "--re=-0.1565", "--im=1.0322", "--zoom=10"]

    def printed(*flags):
        assert main([*near, *flags]) == 0
        return dict(line.split(": ") for line in capsys.readouterr().out.splitlines())

    assert printed("--share=0.5") == printed("--halfway")
    assert printed("--share=0")["zoom"] == "10"
    assert abs(float(printed("--upright")["rotate"])) > 10
    assert main([*near, "--share=2"]) == 2
    assert main([*near, "--share=0.5", "--upright"]) == 2


def test_a_click_in_the_eye_of_a_spiral_finds_a_minibrot_there(engine):
    spiral = make_scene(re="-0.77568377", im="0.13646737", zoom="3e4")
    for x, y in (0.002, 0.001), (-0.01, 0.004), (0.0, -0.02):
        found = engine.find_minibrot(spiral, spiral.view.point_at(x, y), 0.125, Job())
        assert math.dist(spiral.view.locate(found.nucleus), (x, y)) < 0.05
