from decimal import Decimal

import pytest

from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.gui.work.passes import Passes
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

DIVE = Timeline.dive_to(Scene(view=View(Point(Decimal(0), Decimal(1)), Decimal(1000))), 6)


def test_a_playing_preview_has_the_exports_limits_and_colours(engine):
    passes, exported = Passes(engine, lambda _: None), SteadyScenes(engine, Job())
    for time in 1.0, 1.1, 2.7:
        passes.moment, job = Moment(DIVE, time), Job()
        assert passes.sketch(PictureRequest(DIVE.at(time), Grid(64, 36)), job) == exported.at(
            Moment(DIVE, time)
        )
        job.cancel()  # The next frame must not depend on this one's job.


@pytest.mark.parametrize("fixed", [True, False])
def test_the_colours_of_a_playing_preview_stay_when_it_stops(engine, fixed):
    passes, film = Passes(engine, lambda _: None), DIVE.replace(fixed_colours=fixed)
    for time in 1.0, 1.5, 4.0:
        passes.moment, request = Moment(film, time), PictureRequest(film.at(time), Grid(64, 36))
        playing = passes.sketch(request, Job())
    assert passes.resolve(request, Job()) == playing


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
