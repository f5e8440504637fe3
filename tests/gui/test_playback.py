import math
from decimal import Decimal

import pytest

from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.gui.work import surveyor
from qtbrot.gui.work.passes import Passes
from qtbrot.gui.work.shot import Shot
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

DIVE = Timeline.dive_to(Scene(view=View(Point(Decimal(0), Decimal(1)), Decimal(1000))), 6)


def test_a_playing_preview_has_the_exports_limits_and_colours(engine, monkeypatch):
    monkeypatch.setattr(surveyor, "_LONGEST_PAUSE_S", math.inf)
    passes, exported = Passes(engine, lambda _: None), SteadyScenes(engine, Job())
    for time in 1.0, 1.1, 2.7:
        passes.moment, job = Moment(DIVE, time), Job()
        assert passes.sketch(Shot(DIVE.at(time), Grid(64, 36)), job) == exported.at(
            Moment(DIVE, time)
        )
        job.cancel()  # The next frame must not depend on this one's job.


def test_surveys_that_cannot_keep_up_give_way_to_drifting_colours(engine, monkeypatch):
    monkeypatch.setattr(surveyor, "_LONGEST_PAUSE_S", 0)
    monkeypatch.setattr(surveyor, "_MOST_SHARE", 1e-9)
    surveys, exported = surveyor.Surveyor(engine), SteadyScenes(engine, Job())
    first, second = (surveys.in_motion(DIVE.at(t), Moment(DIVE, t), Job()) for t in (1.0, 1.5))
    assert first == exported.at(Moment(DIVE, 1.0))
    assert second.view == DIVE.at(1.5).view
    assert second.colouring.levels != exported.at(Moment(DIVE, 1.5)).colouring.levels


def test_slow_surveys_give_way_too_where_only_the_colours_play(engine, monkeypatch):
    monkeypatch.setattr(surveyor, "_LONGEST_PAUSE_S", 0)
    monkeypatch.setattr(surveyor, "_MOST_SHARE", 1e-9)
    times, at = [], SteadyScenes.at
    monkeypatch.setattr(SteadyScenes, "at", lambda own, m: times.append(m.time) or at(own, m))
    passes, still = Passes(engine, lambda _: None), DIVE.at(0)
    for time in 0.0, 0.1, 0.2:
        passes.moment = Moment(DIVE, time)
        scene = still.replace(colouring=still.colouring.replace(offset=time))
        passes.sketch(Shot(scene, Grid(64, 36)), Job())
    assert times == [0]


@pytest.mark.parametrize("interrupted", [False, True])
def test_the_panels_catch_up_when_playing_ends(user, interrupted):
    user.document.set_timeline(DIVE, "Dive")
    user.window.animating.player.seek(0 if interrupted else 5.9)
    user.window.animating.player.toggle()
    assert user.document.in_motion
    if interrupted:
        user.window.navigator.frame(2, 0, 0)
    user.wait(lambda: not user.window.animating.player.playing)
    assert not user.document.in_motion
    zoom = pytest.approx(float(user.scene.view.zoom), rel=1e-5)
    user.wait(lambda: float(user.window.location.zoom.text()) == zoom)
