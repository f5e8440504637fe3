"""What a typed formula may cost: its size, its references' memory, and the wait to cancel it."""

import threading
from decimal import Decimal

import gmpy2
import numpy as np
import pytest
from deep_places import GRID, wrong_counts

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.tiles import compute_tile
from qtbrot.engine.typed import reference_cache
from qtbrot.engine.typed.chunks import ChunkMaker
from qtbrot.engine.typed.compiling import compiled
from qtbrot.engine.typed.direct import Typed
from qtbrot.engine.typed.plans import plan_for
from qtbrot.errors import CancelledError, InputError, QtbrotError
from qtbrot.language.operations.in_gmpy2 import IN_GMPY2
from qtbrot.language.program import Op
from qtbrot.scene.grid import Grid

MAC_STACK_BYTES = 512 * 1024


def test_the_condition_counts_once_for_each_step():
    until = "w = z;" + "w = sin(w) + c;" * 100 + "|w| > 9"
    make_scene(step="z^2 + c", until=until)
    with pytest.raises(InputError, match="instructions"):
        make_scene(step=["z^2 + c"] * 32, until=until)


def test_too_many_values_at_once_are_refused():
    terms = [f"(z+{k})" for k in range(1, 700)]
    with pytest.raises(InputError, match="values at once"):
        make_scene(step=f"{'+'.join(terms)}+{'*'.join(terms)}")


def test_a_long_formula_runs_in_a_small_stack(engine):
    terms = [f"(z+{k})" for k in range(1, 590)]
    scene = make_scene(step=f"w={'+'.join(terms)};z=w+{'*'.join(terms)}", iter=3)
    engine.compile("typed", Job())
    method, grid, fields = Typed(scene.formula, scene.view, 3, Job()), Grid(8, 8), []
    compute_tile(method, grid, grid.tiles()[0], Job())  # This loads the kernel.
    usual = threading.stack_size(MAC_STACK_BYTES)
    try:
        thread = threading.Thread(
            target=lambda: fields.append(compute_tile(method, grid, grid.tiles()[0], Job())[0])
        )
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    assert (fields[0].counts == 1).all()


def test_a_formula_whose_deep_steps_are_too_long_says_so():
    scene = make_scene(step="z^c + c;" * 100, zoom="1e13")
    assert "too long to compile" in scene.precision_notice


def test_a_cancelled_job_does_not_wait_for_the_compiler():
    job, released, finished = Job(), threading.Event(), threading.Event()

    def slowly(program):
        job.cancel()
        released.wait()
        finished.set()

    with pytest.raises(CancelledError):
        compiled(slowly, make_scene(step="z^2 + c").formula.program, job)
    released.set()
    assert finished.wait(60)


def test_the_search_for_critical_points_stops_at_the_next_operation(monkeypatch):
    job, calls, sine = Job(), [], IN_GMPY2[Op.SIN]

    def cancelling(z):
        if z.precision[0] > 10_000:
            calls.append(z)
            job.cancel()
        return sine(z)

    monkeypatch.setitem(IN_GMPY2, Op.SIN, cancelling)
    scene = make_scene(formula="sine", re=0.99999, im=0.0001, zoom="1e4000")
    with pytest.raises(CancelledError):
        reference_cache.ReferenceCache().references(plan_for(scene.formula, scene.view), 1000, job)
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("step", "re", "im", "zoom"),
    [
        ("floor(exp(z)) + c", -0.75, 0.1, "1e10"),
        ("z^2 + c + (z == 0 ? 0 : mod(c, z))", -0.75, 0.1, "1e10"),
        ("z^2 + c + trunc(z)^8", 1, 0, "1e15"),
        ("z^2 + c + ceil(1/z)/9 + round(log(z))/9", -0.75, 0.1, "1e20"),
    ],
)
def test_rounding_what_is_not_finite_or_is_huge(engine, step, re, im, zoom):
    scene = make_scene(step=step, re=re, im=im, zoom=zoom, iter=200)
    assert not wrong_counts(engine, engine, scene, np.random.default_rng(0))


def test_the_finder_passes_over_an_orbit_that_forgets_its_start(engine):
    scene = make_scene(
        step="z*exp(z) + c",
        start="z = -1",
        until="re(z) > 50",
        re="0.798528302083333336303",
        im="-0.734216795416663637030",
        zoom="1e9",
        iter=610,
    )
    with pytest.raises(QtbrotError, match="found no minibrot"):
        engine.find_minibrot(scene, scene.view.centre, 2, Job())


def test_the_finder_takes_the_critical_point_of_a_fractional_power_as_exact():
    """Found by a search instead, it was searched for again at each step of Newton's method."""
    scene = make_scene(step="fold(z)^2.5 + c", start="z = c", re=0.0323859, im=0.494386, zoom=1e9)
    found = reference_cache.ReferenceCache().references(
        plan_for(scene.formula, scene.view), 100, Job()
    )
    assert [base.state for base in found.bases] == [[0]]


def logistic(zoom, **flags):
    """At a Misiurewicz point, where counts rise with depth."""
    return make_scene(formula="logistic", re=4, im="1e-120", zoom=zoom, **{"iter": 900} | flags)


@pytest.fixture
def traced_steps(monkeypatch):
    """The lengths of the pieces of orbit that are computed precisely."""
    lengths, chunk = [], ChunkMaker._describe

    def counting(self, states, turn):
        lengths.append(states.length)
        return chunk(self, states, turn)

    monkeypatch.setattr(ChunkMaker, "_describe", counting)
    return lengths


def test_a_dive_computes_its_orbit_once_and_frames_do_not_depend_on_each_other(traced_steps):
    end = logistic("1e100")
    frames = [logistic(Decimal(10) ** decades) for decades in range(10, 101, 6)]
    anchored = RenderOptions.for_frame((end.view,))
    with Engine() as engine:
        engine.compute(end, GRID, Job())
        alone = sum(traced_steps)
    with Engine() as engine:
        traced_steps.clear()
        fields = [engine.compute(each, GRID, Job(), anchored) for each in frames]
        assert sum(traced_steps) < 2 * alone
        unshared = engine.compute(frames[3], GRID, Job())
    with Engine() as engine:
        again = engine.compute(frames[3], GRID, Job(), anchored)
    assert (again.counts == fields[3].counts).all()
    assert (again.fractions == fields[3].fractions).all()
    assert (unshared.counts == again.counts).mean() > 0.999


def test_a_dive_into_a_pole_does_not_share_the_orbit_beside_it(engine):
    end, frame = (
        make_scene(formula="newton", re=0, im=0, zoom=z, iter=900) for z in ("1e60", "1e20")
    )
    shared = engine.compute(frame, GRID, Job(), RenderOptions.for_frame((end.view,)))
    own = engine.compute(frame, GRID, Job())
    assert (shared.counts == own.counts).mean() > 0.999


def test_a_higher_limit_goes_on_from_the_orbit_so_far(traced_steps):
    scene = make_scene(formula="logistic", re="3.00000001", im=0, zoom="1e30")
    plan, kept = plan_for(scene.formula, scene.view), reference_cache.ReferenceCache()
    for limit in 4000, 8000, 16_000:
        found = kept.references(plan, limit, Job())
    assert found.longest < sum(traced_steps) < 1.3 * found.longest
    fresh = reference_cache.ReferenceCache().references(plan, 16_000, Job())
    assert np.array_equal(found.rows, fresh.rows, equal_nan=True)


def test_kept_references_stay_within_their_memory(monkeypatch):
    monkeypatch.setattr(reference_cache, "_MOST_BYTES", 3_000_000)
    kept = reference_cache.ReferenceCache()
    for re in "3.00000001", "3.00000002":
        scene = make_scene(formula="logistic", re=re, im=0, zoom="1e30")
        for limit in 1000, 2000, 4000:
            found = kept.references(plan_for(scene.formula, scene.view), limit, Job())
            assert kept._points.bytes <= max(3_000_000, found.bytes)


@pytest.mark.parametrize("op", [Op.SIN, Op.COS, Op.TAN, Op.EXP, Op.LOG])
def test_a_references_functions_avoid_mpc_which_cannot_be_cancelled(op, monkeypatch):
    """MPC can take minutes over one value whose parts differ vastly in size."""
    with gmpy2.context(precision=300):
        z, exact = gmpy2.mpc("1.25-0.5j"), getattr(gmpy2, op)
        expected = exact(z)

        def of_reals_only(x):
            assert isinstance(x, gmpy2.mpfr)
            return exact(x)

        monkeypatch.setattr(gmpy2, op, of_reals_only)
        assert abs(IN_GMPY2[op](z) - expected) < 2.0**-295


def test_an_angle_is_not_resolved_beyond_the_working_precision():
    """To find the cosine of such an angle to all its bits takes a time that cannot be cancelled."""
    with gmpy2.context(precision=20_000):
        right_angle = gmpy2.const_pi() / 2
    with gmpy2.context(precision=200):
        assert 2.0**-400 < abs(IN_GMPY2[Op.COS](right_angle)) < 2.0**-200
