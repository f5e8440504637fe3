"""Frames made from kept samples, against frames computed by themselves."""

from pathlib import Path

import numpy as np
import pytest
from oracle import SEAHORSE, place, point

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.subdivision import subdivided
from qtbrot.engine.tiles import compute_tile
from qtbrot.export.reuse.pyramid import Pyramid
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video import estimate
from qtbrot.export.video.frames import render_frames
from qtbrot.export.video.plan import plan_video
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.effects import Effects
from qtbrot.scene.grid import Grid
from qtbrot.scene.palette import builtin_palette

SHALLOW, DEEP = place(*SEAHORSE, "2000", 1000), place("0", "1", "1e400", 2000)


def moved(scene, zoom=1.0, x=0.0, y=0.0, **view):
    return scene.replace(view=scene.view.panned(x, y).zoomed(zoom).replace(**view))


def recoloured(scene):
    colouring = scene.colouring.replace(palette=builtin_palette("ember"), offset=0.5, density=2.0)
    return scene.replace(colouring=colouring)


SKEWED = moved(SHALLOW, stretch=3.0, stretch_angle=25.0, mirror=True)
MOVES = {
    "dive": (SHALLOW, moved(SHALLOW, 5)),
    "zoom out": (moved(SHALLOW, 5), SHALLOW),
    "pan and turn": (SHALLOW, moved(SHALLOW, 1.2, 0.7, 0.3, rotate=100.0)),
    "deep flight": (DEEP, moved(DEEP, 2, 3, 1)),
    "stretched": (SKEWED, moved(SKEWED, 3, 0.2)),
    "unskewing": (moved(SKEWED, stretch=1.0), moved(SKEWED, 3, stretch=1.6)),
    "colours": (SHALLOW, recoloured(SHALLOW)),
    "effects": (
        SKEWED.with_effects(Effects(1, outline=3, texture="stripes", interior_shading=1)),
        moved(SKEWED, 3).with_effects(Effects(1, 300, texture="stripes", dither=True)),
    ),
    "rising limit": (SHALLOW.replace(iterations=50), moved(SHALLOW, 2)),
    "automatic limit": (place(*SEAHORSE, "1e12"), place(*SEAHORSE, "6e12")),
    "julia": tuple(
        place("0", "0", "1.5", 200, julia=point(re, "0.156")) for re in ("-0.8", "-0.7")
    ),
    "limits of zoom": (place("0", "0", "1e-6", 50), place("0", "0", "1", 50)),
}


def plan_of(timeline, fps=10.0, **settings):
    return plan_video(timeline, VideoSettings(160, 90, fps, **settings), Path("clip.mp4"))


def frames(engine, move, numbers=None, **settings):
    plan = plan_of(Timeline.dive(*move, 1.0, "linear"), **settings)
    return np.array(list(render_frames(engine, plan, numbers or range(plan.frames), Job())))


def estimate_seconds(engine, plan, job):
    """Those of one core."""
    return sum(estimate.estimate(engine, plan, job).parts) * engine.cores * estimate._BUSY_SHARE


def errors(found, true):
    return ((found.astype(float) - true) ** 2).mean(axis=(1, 2, 3))


@pytest.fixture(autouse=True)
def _in_a_writable_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def computed(monkeypatch):
    """The number of samples in each batch of tiles that frames ask the engine for."""
    counts, compute = [], Pyramid._square

    def counting(self, name, column, row, tiles, samples):
        counts.append(sum(tile.width * tile.height for tile in tiles))
        return compute(self, name, column, row, tiles, samples)

    monkeypatch.setattr(Pyramid, "_square", counting)
    return counts


@pytest.mark.parametrize("name", MOVES)
def test_every_frame_is_at_least_as_true_as_one_sample(engine, name):
    true, plain = (frames(engine, MOVES[name], exact=True, samples=n) for n in (16, 1))
    assert (errors(frames(engine, MOVES[name]), true) <= errors(plain, true) + 1).all()


@pytest.mark.parametrize("name", ["dive", "zoom out", "pan and turn", "automatic limit"])
def test_standard_frames_are_as_true_as_stills(engine, name):
    true, stills = (frames(engine, MOVES[name], exact=True, samples=n) for n in (64, 4))
    assert errors(frames(engine, MOVES[name]), true).mean() < errors(stills, true).mean()


def test_more_samples_are_always_truer(engine):
    true = frames(engine, MOVES["dive"], exact=True, samples=64)
    found = [errors(frames(engine, MOVES["dive"], samples=n), true).mean() for n in (1, 2, 3, 4, 8)]
    assert found == sorted(found, reverse=True)


@pytest.mark.parametrize(
    ("where", "share"),
    [
        (("0.25", "0", "3000", 2000), 1),
        ((*SEAHORSE, "1e7", 8000), 0.5),
        ((*SEAHORSE, "1e7", 50000), 0.5),  # Its cycle of 998 is seen, but only after many rounds.
    ],
)
def test_what_the_interior_surrounds_is_left_out(engine, where, share):
    scene, grid = place(*where), Grid(256, 256)
    works = []
    plain = engine._method(scene, grid, RenderOptions.for_frame(), Job())
    for method in plain, subdivided(plain, plain, scene, Job()):
        tiles = [compute_tile(method, grid, tile, Job()) for tile in grid.tiles(64)]
        counts = np.array([np.maximum(field.counts, -1) for field, _ in tiles])
        works.append((counts, sum(work for _, work in tiles)))
    (true, full_work), (found, work) = works
    assert np.mean(true != found) < 2e-4  # Specks on threads thinner than a sample.
    assert work <= share * full_work


def test_better_quality_is_truer(engine):
    true = frames(engine, MOVES["dive"], exact=True, samples=64)
    draft, standard, best = (
        errors(frames(engine, MOVES["dive"], quality=quality), true).mean()
        for quality in ("draft", "standard", "best")
    )
    assert best < standard / 1.5 < draft / 2


@pytest.mark.parametrize(
    "name", ["dive", "zoom out", "deep flight", "automatic limit", "unskewing"]
)
def test_a_frame_does_not_depend_on_those_before_it(engine, name):
    with Engine() as fresh:
        alone = frames(fresh, MOVES[name], range(6, 8))
    np.testing.assert_array_equal(frames(engine, MOVES[name])[6:8], alone)


def test_nothing_pops_when_the_level_changes(engine):
    clip = frames(engine, (SHALLOW, moved(SHALLOW, 2.2)), fps=200.0)
    changes = errors(clip[1:], clip[:-1])
    assert changes.max() < 1.6 * np.median(changes)


@pytest.mark.parametrize("name", ["dive", "unskewing"])
def test_more_frames_cost_no_more_samples(engine, computed, name):
    frames(engine, MOVES[name], fps=20.0)
    few = sum(computed)
    frames(engine, MOVES[name], fps=100.0)
    assert sum(computed) - few < 1.25 * few


def test_a_headlong_dive_is_made_frame_by_frame(engine, computed):
    headlong = SHALLOW, moved(SHALLOW, 1000)
    found, exact = (frames(engine, headlong, range(9), exact=each) for each in (False, True))
    np.testing.assert_array_equal(found, exact)
    assert not computed


def test_the_frame_that_leaves_a_hold_headlong_does_not_depend_on_the_hold(engine):
    film = Timeline((Key(0, SHALLOW, "linear", hold=1), Key(2, moved(SHALLOW, 1000))))
    plan = plan_of(film, fps=5.5)  # Of its 11 frames, the sixth is at the end of the hold.
    after_hold, alone = (list(render_frames(engine, plan, range(n, 6), Job()))[-1] for n in (3, 5))
    np.testing.assert_array_equal(after_hold, alone)


def test_changing_only_colours_computes_one_frame(engine, computed):
    frames(engine, MOVES["colours"], range(1))
    first = sum(computed)
    clip = frames(engine, MOVES["colours"])
    assert sum(computed) == 2 * first
    assert errors(clip[:1], clip[-1:]) > 1000


def test_motion_blur_follows_the_movement_and_spares_a_hold(engine):
    end = moved(SHALLOW, x=0.9)
    timeline = Timeline((Key(0, SHALLOW, "linear"), Key(1, end, hold=1)))
    sharp, blurred = (
        np.array(list(render_frames(engine, plan_of(timeline, motion_blur=blur), range(20), Job())))
        for blur in (0.0, 1.0)
    )
    across, down = (
        abs(np.diff(blurred[5].astype(float), axis=axis)).mean()
        / abs(np.diff(sharp[5].astype(float), axis=axis)).mean()
        for axis in (1, 0)
    )
    assert across < 0.7 * down
    np.testing.assert_array_equal(blurred[15], sharp[15])


@pytest.mark.parametrize("quality", ["draft", "standard", "best"])
@pytest.mark.parametrize("name", ["dive", "zoom out", "pan and turn", "colours", "julia"])
def test_the_estimate_expects_about_as_many_samples_as_are_computed(
    engine, computed, monkeypatch, name, quality
):
    monkeypatch.setattr(estimate, "_try", lambda *_: estimate._Trial(1.0, 0.0, 0.0))
    timeline = Timeline.dive(*MOVES[name], 2.0, "linear")
    plan = plan_video(timeline, VideoSettings(640, 360, 10.0, quality), Path("clip.mp4"))
    list(render_frames(engine, plan, plan.numbers, Job()))
    assert 1 / 1.5 < estimate_seconds(engine, plan, Job()) / sum(computed) < 1.5


def test_the_estimate_follows_the_work(engine, monkeypatch):
    monkeypatch.setattr(estimate, "_try", lambda *_: estimate._Trial(1e-6, 0.0, 0.0))
    dive, hold = (
        Timeline.dive(SHALLOW, end, 4.0, "linear") for end in (moved(SHALLOW, 4), SHALLOW)
    )
    exact = estimate_seconds(engine, plan_of(dive, exact=True, samples=3), Job())
    assert exact == pytest.approx(40 * 160 * 90 * 3 * 1e-6)
    assert 0 < estimate_seconds(engine, plan_of(dive), Job()) < exact / 5
    assert estimate_seconds(engine, plan_of(hold), Job()) < exact / 15
