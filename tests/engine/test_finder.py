from decimal import Decimal

import pytest
from oracle import mistakes, place, point, random_place

from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.opening import open_file
from qtbrot.scene.field import INTERIOR
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid


def find(engine, scene):
    return engine.find_minibrot(scene, scene.view.centre, 0.125, Job())


@pytest.mark.parametrize(
    ("near", "period", "nucleus", "size"),
    [
        (("-1.75", "0.01", "10"), 3, ("-1.75487766624669276", "0"), 0.0190355),
        (("-0.16", "1.03", "10"), 4, ("-0.156520166833755062", "1.032247108922831802"), 0.00848286),
    ],
)
def test_well_known_minibrots(engine, near, period, nucleus, size):
    found, expected = find(engine, place(*near)), point(*nucleus)
    assert found.period == period
    assert abs(found.nucleus.re - expected.re) + abs(found.nucleus.im - expected.im) < 1e-17
    assert float(found.size) == pytest.approx(size, rel=1e-5)


def test_the_command_finds_the_pattern_that_was_aimed_at(tmp_path, capsys):
    near = ["--re=-0.743643887037151", "--im=0.131825904205330", "--zoom=2e7"]
    assert main(["minibrot", *near, "--halfway", "-o", str(tmp_path / "half.qtbrot")]) == 0
    printed = dict(line.split(": ") for line in capsys.readouterr().out.splitlines())
    assert printed["period"] == "998"
    assert printed["re"].startswith("-0.743643887037158870778064543")
    assert abs(Decimal(printed["im"]) - Decimal("0.131825904205312292821097355")) < 1e-27
    assert 1e11 < open_file(tmp_path / "half.qtbrot").scene.view.zoom < 2e11


@pytest.mark.parametrize(
    ("name", "power", "decades"),
    [("mandelbrot", 2, 170), ("mandelbrot", 5, 12), ("tricorn", 2, 12), ("burning-ship", 3, 12)],
)
def test_going_there_shows_a_minibrot_of_a_good_size(engine, name, power, decades):
    scene = random_place(engine, Formula(name, power), decades, seed=1)
    found, grid = find(engine, scene), Grid(81, 45)
    there = found.framed(scene)
    inside = engine.compute(there, grid, Job()).counts[0] == INTERIOR
    assert inside[22, 40]
    assert 0.003 < inside.mean() < 0.3
    assert not mistakes(engine, there.replace(iterations=10 * found.period), grid, pixels=6)


def test_a_root_of_a_divisor_is_not_passed_off_with_the_longer_period(engine):
    for re, im in ("1", "1"), ("0.1", "-0.2"), ("-0.9", "0.1"):
        found = find(engine, place(re, im, "1.5"))
        assert (found.period, float(found.size)) in [(1, 1), (2, 0.5)] or found.size < 0.2


def test_a_minibrot_is_preferred_to_a_bulb(engine):
    scene = place("-0.743643887037151", "0.131825904205330", "2e7")
    found = engine.find_minibrot(scene, scene.view.point_at(0.001, 0.001), 0.125, Job())
    assert found.period % 78  # The bulbs here lie on a minibrot of period 78.


def test_where_there_is_none_it_says_so(engine):
    with pytest.raises(QtbrotError, match="no minibrot"):
        find(engine, place("1", "1", "1000"))
    with pytest.raises(InputError, match="Julia"):
        find(engine, place("0", "0", "1", julia=point("0", "1")))
