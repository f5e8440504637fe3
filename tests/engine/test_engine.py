from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracle import SEAHORSE, place

from qtbrot.engine import precise
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.errors import CancelledError, QtbrotError
from qtbrot.scene.field import UNDECIDED
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene

CUSP = place("0.25", "0", "1e3000", 2_000_000_000)  # Its orbit neither escapes nor settles.


@pytest.mark.parametrize("zoom", ["100", "1e14"])
def test_the_number_of_threads_changes_nothing(engine, zoom):
    scene, grid = place(*SEAHORSE, zoom, 8000), Grid(300, 260, 2)
    with ThreadPoolExecutor(1) as one, Engine(one) as first, Engine() as second:
        expected, found = (each.compute(scene, grid, Job()) for each in (first, second))
    np.testing.assert_array_equal(found.counts, expected.counts)


def test_smooth_counts_are_continuous_across_bands(engine):
    for scene in place("0.6", "0", "10", 100), place("0", "1", "1e20", 500):
        field = engine.compute(scene, Grid(600, 600), Job())
        times = (field.counts + field.fractions)[0]
        at_band_edges = abs(np.diff(times))[np.diff(field.counts[0]) != 0]
        assert np.quantile(at_band_edges, 0.1) < 0.1  # It would be 1 without the fractions.


@pytest.mark.parametrize("zoom", ["1.5", "1e10", "1e25", "3e31"])
def test_the_automatic_limit_loses_next_to_nothing(engine, zoom):
    scene, grid = place(*SEAHORSE, zoom), Grid(160, 90)
    chosen = engine.resolve(scene, Job()).iterations
    generous = engine.compute(scene.replace(iterations=30 * chosen), grid, Job()).counts
    assert (generous > chosen).mean() < 0.003


@pytest.mark.parametrize("zoom", ["20", "272"])
def test_the_automatic_limit_does_not_chase_a_chaotic_interior(engine, zoom):
    scene = place("-1.34317281252201", "-0.23316504961184", zoom).replace(
        formula=Formula("burning-ship")
    )
    chosen = engine.resolve(scene, Job()).iterations
    assert chosen < 600_000  # The last 0.1% would take over ten million.
    generous = engine.compute(scene.replace(iterations=8 * chosen), Grid(80, 45), Job()).counts
    assert (generous > chosen).mean() < 0.03


def test_a_view_of_nothing_but_chaotic_interior_gets_a_low_limit(engine):
    scene = place("-0.45", "-0.55", "200").replace(formula=Formula("burning-ship"))
    assert (engine.compute(scene.replace(iterations=50_000), Grid(40, 24), Job()).counts < 0).all()
    assert engine.resolve(scene, Job()).iterations == 1000


def test_what_the_user_chose_is_not_resolved_away(engine):
    resolved = engine.resolve(Scene(iterations=77), Job())
    assert resolved.iterations == 77
    assert engine.resolve(resolved, Job()) is resolved


def test_a_kernel_stops_when_cancelled(engine):
    # The middle row lies on the chaotic real axis, and would take the whole limit.
    scene, job = place("-1.9", "0", "1000", 2_000_000_000, name="burning-ship"), Job()
    quick, endless = Grid(256, 3).tiles(1)[0], Grid(256, 3).tiles(256)[0]
    with pytest.raises(CancelledError):
        engine.run(
            scene,
            Grid(256, 3),
            RenderOptions.for_still(scene),
            job,
            lambda *_: job.cancel(),
            [quick, endless],
        )


def test_a_long_orbit_reports_progress_and_can_be_cancelled(engine):
    reports = []

    def note(progress):
        reports.append(progress)
        if len(reports) == 60:
            job.cancel()

    job = Job(note)
    with pytest.raises(CancelledError):
        engine.compute(CUSP, Grid(8, 8), job)
    assert "reference orbit" in reports[-1].stage
    assert 0 < reports[-2].fraction <= reports[-1].fraction < 1


def test_an_orbit_past_the_memory_limit_is_refused(monkeypatch):
    monkeypatch.setattr(precise, "MAX_ORBIT_LENGTH", 2000)
    with Engine() as engine:
        for limit in 1999, 2000:  # The second extends the orbit by its last allowed step.
            field = engine.compute(CUSP.replace(iterations=limit), Grid(4, 4), Job())
            assert (field.counts == UNDECIDED).all()
        with pytest.raises(QtbrotError, match="lower the iteration limit"):
            engine.compute(CUSP, Grid(4, 4), Job())


def test_a_failing_sink_is_reported(engine):
    with pytest.raises(ZeroDivisionError):
        engine.run(
            Scene(iterations=10), Grid(300, 300), RenderOptions.for_frame(), Job(), lambda *_: 1 / 0
        )
