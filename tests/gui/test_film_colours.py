"""The window shows a film's real colours, and keeps the colours that a motion stops on."""

import numpy as np
import pytest
from gui.user import pixels

from qtbrot import Timeline, load, make_scene, render
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frame_maker import FrameMaker
from qtbrot.motion.timeline import Moment
from qtbrot.scene.palette import builtin_palette

END = make_scene(re="-1.7687788", im="0.0017389", zoom="1e7", iter=3000)
DIVE = Timeline.dive_to(END, 10)


def exported(engine, moment, picture):
    height, width, _ = picture.shape
    maker = FrameMaker(engine, VideoSettings(width, height, exact=True), Job())
    return maker.start(moment).finish()


def fly(user):
    """Fly for a few doublings and stop. Returns the levels of the last picture in flight."""
    user.document.set_scene(make_scene(END, zoom=30), "Go")
    user.settle()
    flight = user.window.pointer.flight
    flight.start(4)
    user.wait(lambda: user.document.on_canvas.view.zoom > 300)
    in_flight = user.document.on_canvas.levels
    flight.stop()
    return in_flight


def test_the_colours_that_a_flight_stops_on_stay_and_are_saved(user, engine, tmp_path):
    in_flight, later = fly(user), set()
    user.window.renderer.tile_rendered.connect(lambda tile: later.add(tile.resolved))
    picture = user.settle()
    assert {scene.levels for scene in later if scene} == {in_flight}
    assert user.document.resolved.levels == in_flight
    assert in_flight != engine.resolve(user.scene.for_any_view(), Job()).levels
    user.document.save(tmp_path / "stop.qtbrot")
    again = render(load(tmp_path / "stop.qtbrot").scene, picture.shape[1::-1])
    assert abs(again - picture).mean() < 3


def test_they_are_not_locked_and_the_flight_is_still_one_step(user):
    fly(user)
    stopped, lock = user.scene, user.window.colours.panel.lock
    user.wait(lambda: not user.document.in_motion)
    assert not lock.isChecked()
    user.window.navigator.frame(2, 0, 0)
    assert user.scene.colouring.levels is None
    user.document.history.undo()
    assert user.scene == stopped
    user.document.history.undo()
    assert user.scene == make_scene(END, zoom=30)
    assert make_scene(stopped, zoom=5).colouring.levels is None
    assert make_scene(stopped, offset=0.5).colouring.levels == stopped.colouring.levels


@pytest.fixture
def paused(user):
    user.window.animating.previews.toggle()
    user.document.set_timeline(DIVE, "Dive")
    user.window.animating.player.seek(6)
    user.settle()
    return user


def test_the_playhead_and_a_picture_of_it_have_the_films_colours(paused, engine):
    picture = paused.settle()
    frame = exported(engine, Moment(DIVE, 6), picture)
    assert abs(frame - picture).mean() < 3
    assert abs(render(paused.document.picture, picture.shape[1::-1]) - frame.astype(int)).mean() < 1
    assert abs(render(paused.scene, picture.shape[1::-1]) - frame.astype(int)).mean() > 10


def test_another_palette_is_tried_in_the_films_colours_and_another_density_is_not(paused):
    film_map, scene = paused.document.resolved.levels.colour_map, paused.scene
    for change, kept in ({"palette": builtin_palette("ember")}, True), ({"density": 2.0}, False):
        paused.document.set_scene(scene.replace(colouring=scene.colouring.replace(**change)), "Try")
        paused.settle()
        assert (paused.document.resolved.levels.colour_map == film_map) == kept


def test_a_paused_frame_is_turned_in_the_films_colours(paused):
    levels = paused.document.resolved.levels
    paused.press("E")
    paused.settle()
    assert paused.document.resolved.view.rotate != 0
    assert paused.document.resolved.levels == levels


def test_updating_a_key_from_another_frame_shows_that_key(paused):
    animating = paused.window.animating
    animating.selection.select(animating.selection.whole(1))
    animating.player.seek(6)
    paused.press("R")
    palette = paused.scene.colouring.palette
    animating.keying.update()
    assert paused.document.moment.time == 10
    assert paused.scene == END.replace(colouring=END.colouring.replace(palette=palette))


def test_the_films_colours_can_be_locked_and_saved(paused, tmp_path):
    before = paused.settle()
    paused.window.colours.panel.lock.click()
    paused.document.save(tmp_path / "frame.qtbrot")
    again = render(load(tmp_path / "frame.qtbrot").scene, before.shape[1::-1])
    assert abs(again - before).mean() < 3


def test_the_exports_crop_shows_the_films_frame(paused, engine):
    paused.press("Ctrl+Shift+E")
    crop = paused.window.exporting.dialog.crop
    paused.wait(lambda: crop.image is not None and not crop._renders.busy)
    shown = pixels(crop.image)
    assert np.abs(exported(engine, Moment(DIVE, 6), shown) - shown).mean() < 4
