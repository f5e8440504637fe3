"""Frames rendered while the window is idle play at full quality."""

import numpy as np
import pytest
from gui.user import pixels

from qtbrot import Key, Timeline, make_scene
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frame_maker import FrameMaker
from qtbrot.gui.work import preview_cache
from qtbrot.gui.work.preview_cache import PreviewCache
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import Moment
from qtbrot.scene.grid import Grid

KEYS = tuple(Key(float(n), make_scene(re=-0.75, im=0.1, zoom=1.5**n, iter=200)) for n in range(6))
FILM, GRID = Timeline(KEYS, Output(160, 90, 2.0)), Grid(160, 90)
TIMES = [n / 2 for n in range(10)]


def fill(cache, engine, timeline=FILM, times=TIMES):
    told = []
    cache.fill(timeline, times, GRID, told.append, engine, Job())
    return told


def test_a_ready_frame_is_the_exports(qapp, engine):
    fill(cache := PreviewCache(), engine)
    exported = FrameMaker(engine, VideoSettings(160, 90), Job()).start(Moment(FILM, 2.5)).finish()
    assert abs(pixels(cache.image(Moment(FILM, 2.5), GRID)) - exported).mean() < 2
    assert cache.image(Moment(FILM, 2.6), GRID) is None
    assert cache.image(Moment(FILM, 2.5), Grid(161, 90)) is None


def test_an_edit_spoils_only_the_frames_near_it_and_an_undo_finds_them(qapp, engine):
    # The steady camera aims at the last key all the way, and fixed colours end on its look.
    film = FILM.replace(steady_camera=False, fixed_colours=False)
    fill(cache := PreviewCache(), engine, film)
    edited = film.changed(5, KEYS[5].replace(scene=make_scene(zoom=2)))
    told = fill(cache, engine, edited)
    assert (told[0], told[-1]) == (TIMES[:6], TIMES)
    assert fill(cache, engine, film) == [TIMES]


def test_an_edit_spoils_all_the_frames_whose_colours_it_changes_and_no_others(qapp, engine):
    film = FILM.replace(steady_camera=False)
    fill(cache := PreviewCache(), engine, film)
    assert fill(cache, engine, film.changed(5, KEYS[5].replace(time=6.0)))[0] == TIMES[:6]
    assert fill(cache, engine, film.changed(5, KEYS[5].replace(scene=make_scene(zoom=2))))[0] == []


def test_the_first_frames_asked_for_are_kept_within_the_limit(qapp, engine, monkeypatch):
    monkeypatch.setattr(preview_cache, "MAX_BYTES", 20_000)
    cache = PreviewCache()
    for times in TIMES, TIMES[::-1]:
        ready = fill(cache, engine, times=times)[-1]
        assert set(times[:2]) <= set(ready) < set(times)
        assert ready == [time for time in TIMES if cache.image(Moment(FILM, time), GRID)]
        assert cache._frames.currsize <= 20_000


@pytest.fixture
def rendered(user):
    animating = user.window.animating
    animating.previews._idle.setInterval(0)
    user.document.set_timeline(FILM.with_keys(KEYS[:2]), "Open")
    user.wait(lambda: animating.track.ready == [(0, 1)])
    return user


def test_a_ready_frame_shows_at_once_and_is_drawn_afresh_at_rest(rendered):
    user, drawn = rendered, []
    user.settle()
    user.window.renderer.drawn.connect(lambda: drawn.append(user.scene))
    user.window.animating.player.seek(0.5)
    at_once = user.look()
    user.wait(lambda: drawn)
    assert drawn == [user.scene]
    assert np.abs(user.settle() - at_once).mean() < 3


def test_turning_it_off_empties_the_bar(rendered):
    rendered.window.menus.actions["Render When Idle"].trigger()
    assert rendered.window.animating.track.ready == []
    assert not rendered.window.animating.previews._cache._frames
