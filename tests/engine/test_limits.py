"""The automatic iteration limit: what it must not lose, and what it may not cost."""

import numpy as np
import pytest
from oracle import SEAHORSE, place

from qtbrot.engine import survey
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.scene.effects import Effects
from qtbrot.scene.field import INTERIOR, UNDECIDED, Field
from qtbrot.scene.grid import Grid

# Each has a line of pixels, down the middle, on which alone samples escape.
THIN = {
    "cusp": (place("0.25", "0", "1e6", 20_000), Grid(320, 181)),
    "neck": (place("-0.75", "0", "500", 20_000), Grid(321, 180)),
    "narrower neck": (place("-0.75", "0", "2e4", 100_000), Grid(321, 180)),
    "second neck": (place("-1.25", "0", "3000", 20_000), Grid(321, 180)),
    "minibrot's cusp": (place("-1.75", "0", "1e6", 20_000), Grid(320, 181)),
    "perturbed cusp": (place("0.25", "0", "3e8", 100_000), Grid(161, 31)),
}


@pytest.mark.parametrize("name", THIN)
def test_detail_between_the_surveys_samples_is_kept(engine, name):
    scene, grid = THIN[name]
    expected = engine.compute(scene, grid, Job()).counts
    found = engine.compute(scene.replace(iterations=None), grid, Job()).counts
    outside = expected >= 0
    assert outside.sum() > 50
    assert (found[outside] == expected[outside]).mean() > 0.95


def test_a_picture_with_effects_keeps_it_too(engine):
    scene, grid = THIN["cusp"]
    scene = scene.replace(iterations=None).with_effects(Effects(texture="stripes", lighting=0.3))
    assert render_picture(engine, scene, grid, Job())[90, 200:].any(axis=1).all()


def test_nothing_overruns_a_limit_that_was_chosen_or_an_engines_ceiling(engine):
    scene, grid = THIN["cusp"]
    assert engine.compute(scene.replace(iterations=3000), grid, Job()).counts.max() <= 3000
    with Engine(ceiling=5000) as capped:
        assert (
            4000 < capped.compute(scene.replace(iterations=None), grid, Job()).counts.max() <= 5000
        )


def looks(work_per_iteration, first_escape):
    """A valley: escapes thin out as 1 / sqrt(n), and a third of it is never decided."""
    limits = []
    shares = np.linspace(1, -0.5, survey.GRID.width * survey.GRID.height)
    counts = np.where(shares > 0, first_escape / np.maximum(shares, 1e-9) ** 2, np.inf)

    def look_at(limit):
        limits.append(limit)
        field = Field.empty(1, survey.GRID.height, survey.GRID.width)
        field.counts.flat = np.where(counts <= limit, counts, UNDECIDED)
        work = work_per_iteration * np.minimum(counts, limit).sum() / 32
        return survey.LimitTrial(limit, field, int(work), 2_000_000_000)

    return survey.survey(look_at, 2_000_000_000, chaotic=False)[0], limits


def test_the_survey_stops_when_detail_costs_too_much():
    chosen, tried = looks(1, 100_000)
    assert chosen == tried[-1] == 4_096_000


def test_it_goes_far_where_iterations_are_cheap():
    assert looks(1e-4, 100_000)[0] > 200_000_000


def test_it_gives_up_when_nothing_escapes_for_much_work():
    chosen, tried = looks(1, 1e12)
    assert (chosen, tried[-1]) == (64_000, 1_024_000)


def test_a_close_up_of_a_deep_minibrot_gets_the_limit_that_it_needs(engine):
    whole = place(*SEAHORSE, "1e32")
    scene = whole.replace(view=whole.view.panned(0.01, 0.02).zoomed(3))
    limit = engine.resolve(scene, Job()).iterations
    generous = engine.compute(scene.replace(iterations=2_000_000_000), Grid(96, 54), Job()).counts
    assert (generous > limit).mean() < 0.003 < (generous == INTERIOR).mean()


@pytest.mark.parametrize(
    ("scene", "hides"),
    [
        (place("-0.6", "0", "1.5", 20), True),
        (place("-0.6", "0", "1.5"), False),
        (place(*SEAHORSE, "1e25", 10_000), True),
        (place(*SEAHORSE, "1e25", 16_200), True),
        (place(*SEAHORSE, "1e25"), False),
        (place("0", "0", "100", 20), False),
    ],
)
def test_it_is_known_when_the_limit_hides_detail(engine, scene, hides):
    scene = engine.resolve(scene, Job())
    counts = engine.compute(scene, Grid(160, 90), Job()).counts
    assert survey.hides_detail(counts, scene.iterations) == hides
