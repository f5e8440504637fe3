import wave
from decimal import Decimal

import numpy as np
import pytest
from gui.user import pixels
from PySide6.QtCore import QMimeData, QPoint
from PySide6.QtGui import QImage, QPainter, QPalette

from qtbrot.engine.job import Job
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.gui.timeline.ruler import HEIGHT, TimeRuler
from qtbrot.gui.widgets.action import Area
from qtbrot.motion.key import Key
from qtbrot.motion.opening import dive_from_whole_set
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.scene import Scene


@pytest.fixture
def animated(user):
    """Keys at 0 and 3 seconds: home, then 16 times closer and two turns round."""
    user.press("K")
    user.type(user.window.location.zoom, "24")
    user.type(user.window.location.rotation, "720")
    user.click_action("Add Key", Area.TIMELINE)
    return user


def times(user):
    return [key.time for key in user.document.timeline.keys]


def at(user, time, y=5):
    return QPoint(round(user.window.animating.panel.track.ruler.x(time)), y)


def test_a_longer_dive_is_given_more_time(animated):
    animated.type(animated.window.location.zoom, str(24 * 2**30))
    animated.press("K")
    assert times(animated) == [0, 3, 23]


def test_the_playhead_follows_an_added_key_so_that_the_first_is_not_overwritten(animated):
    user, first = animated, animated.document.timeline.keys[0]
    assert (user.window.animating.player.time, user.document.history.undoText()) == (3, "Add Key")
    user.press("R")
    user.press("2")
    assert user.document.timeline.keys[0] == first
    assert user.document.timeline.at(3).colouring.palette == user.scene.colouring.palette


def test_a_key_dragged_past_another_stays_selected_and_is_one_step(animated):
    user, before = animated, animated.document.timeline
    start = user.key_place(0)
    user.drag(user.window.animating.panel.track, start, at(user, 6, start.y()))
    assert times(user) == [3, 6]
    assert user.window.animating.selection.key.scene == before.keys[0].scene
    assert user.window.animating.inspector.time.text() == "6"
    user.press("Ctrl+Z")
    assert user.document.timeline == before
    assert user.window.animating.inspector.time.text() == "0"


def test_a_paused_preview_is_the_frame_that_an_export_makes(animated, engine):
    resolved = []
    animated.window.renderer.resolved.connect(resolved.append)
    animated.window.animating.player.seek(1.3)
    animated.settle()
    exported = SteadyScenes(engine, Job()).at(Moment(animated.document.timeline, 1.3))
    assert resolved[-1] == exported != engine.resolve(animated.scene, Job())


def test_keys_can_be_pasted_past_the_end(animated):
    user, track = animated, animated.window.animating.panel.track
    user.click(track, user.key_place(0))
    user.press("Ctrl+C", track)
    user.click(track, at(user, 7))
    assert user.scene == user.document.timeline.keys[-1].scene
    user.press("Ctrl+V", track)
    assert times(user) == pytest.approx([0, 3, 7], abs=0.05)


@pytest.mark.parametrize("bookmarks", [True, False])
def test_the_timeline_stays_clear_of_the_settings_in_the_narrowest_window(animated, bookmarks):
    window = animated.window
    window.bookmarks.panel.parent().setVisible(bookmarks)
    animated.wait(lambda: window.resize(1, 660) or window.width() == window.minimumWidth())
    window.layout().activate()
    assert window.animating.panel.parent().geometry().right() < window.fractal.parent().x()


def test_time_hold_easing_and_delete(animated):
    user, panel = animated, animated.window.animating.inspector
    user.click(user.window.animating.track, user.key_place(0))
    assert user.scene == user.document.timeline.keys[0].scene
    user.type(panel.time, "0,5")
    user.type(panel.hold, "1")
    user.type(panel.hold, "-1")
    user.choose(panel.easing, "Linear")
    key = user.document.timeline.keys[0]
    assert (key.time, key.hold, key.easing) == (0.5, 1, "linear")
    assert panel.hold.problem
    user.press("Del")
    assert times(user) == [3]
    user.press("Ctrl+Z")
    assert user.window.animating.selection.key == key


def test_scrubbing_shows_the_timeline_and_undoes_in_one_step(animated):
    animated.press("Left")
    user, before = animated, animated.scene
    user.drag(user.window.animating.panel.track, at(user, 0.2), at(user, 1.5))
    time = user.window.animating.player.time
    assert time == pytest.approx(1.5, abs=0.02)
    assert user.scene == user.document.timeline.at(time)
    assert float(user.scene.view.zoom) == pytest.approx(6, rel=0.05)
    user.press("Ctrl+Z")
    assert user.scene == before


def test_whole_turns_survive_editing_a_key(animated):
    user = animated
    for keys in "PgUp", "PgDown", "E", "+", "U":
        user.press(keys)
    view = user.document.timeline.keys[1].scene.view
    assert (view.rotate, view.zoom) == (725, Decimal(36))


def test_playing_runs_to_the_last_key_and_input_stops_it(animated):
    user, player = animated, animated.window.animating.player
    user.type(user.window.animating.inspector.time, "0.2")
    user.press("Space")
    assert user.scene == user.document.timeline.keys[0].scene
    user.wait(lambda: not player.playing)
    assert user.scene == user.document.timeline.keys[1].scene

    user.type(user.window.animating.inspector.time, "1000")
    user.press("Space")
    assert player.playing
    user.wheel(QPoint(50, 50), 1)
    assert not player.playing


def test_a_key_goes_in_at_the_playhead(animated):
    animated.window.animating.player.seek(1)
    animated.press("Left")
    animated.press("I")
    assert times(animated) == [0, 1, 3]
    assert animated.document.timeline.keys[1].scene == animated.scene


def test_a_bookmark_can_be_dropped_at_a_time(animated):
    user, library, track = (
        animated,
        animated.window.bookmarks.library,
        animated.window.animating.panel.track,
    )
    user.press("Left")
    user.press("B")
    assert not user.drop(track, QMimeData())
    assert user.drop(track, library.mimeData([library.index(0)]), at(user, 7, 40))
    assert times(user) == [0, 3, 7]
    assert user.document.timeline.keys[2].scene == library.bookmarks[0].scene


def test_a_box_selects_and_the_selection_moves_stretches_and_pastes(animated):
    user, track = animated, animated.window.animating.panel.track
    lane, graph = (round(track.lanes.areas[name].center().y()) for name in ("camera", "depth"))
    user.drag(track, at(user, 5, lane), at(user, -0.3, lane))
    user.drag(track, at(user, 3, lane), at(user, 4, lane))
    assert times(user) == [1, 4]
    user.drag(track, at(user, 4, graph), at(user, 7, graph))
    assert times(user) == [1, 7]
    for keys in "Ctrl+Right", "Ctrl+C", "Home", "Right", "Right", "Right", "Ctrl+V":
        user.press(keys, track)
    assert times(user) == [3 / 30, 31 / 30, 183 / 30, 211 / 30]
    assert set(user.window.animating.selection.parts) == {0, 2}
    for _ in range(4):
        user.press("Ctrl+Z")
    assert times(user) == [0, 3]
    user.press("Ctrl+A", track)
    user.press("Ctrl+Shift+Right", track)
    assert times(user) == pytest.approx([0, 3.15])


def test_a_colour_key_takes_over_one_track_and_tracks_separate(animated):
    user, keys = animated, animated.window.animating.keys
    user.press("Home", user.window.animating.panel.track)
    user.press("2")
    assert keys.selection.keys() == [Key(0, user.scene, tracks=("colour",), transition="dissolve")]
    assert keys.timeline.keys[0].tracks == ("camera", "formula")
    user.press("PgDown")
    user.press("S", user.window.animating.panel.track)
    parted = keys.selection.keys()
    assert [key.tracks for key in parted] == [("camera",), ("colour",), ("formula",)]


def test_a_camera_keys_picture_has_the_colours_that_the_colour_track_gives_it(animated):
    user, drawn = animated, []
    user.window.thumbnails.ready.connect(lambda scene, _: drawn.append(scene))
    user.press("R")
    user.press("2")
    palette = user.scene.colouring.palette
    # Other keys' pictures may be ready before or after this one.
    user.wait(lambda: any(scene.colouring.palette == palette for scene in drawn))
    assert user.document.timeline.at(3) in drawn


def test_the_export_shape_is_the_projects_and_its_whole_frame_shows(animated, tmp_path):
    user, stage = animated, animated.window.animating.holder
    for width, height in (90, 160), (400, 100):
        user.set_up_export("MP4", tmp_path / "a.mp4", width, height, fps=12).close()
        assert user.document.timeline.output == Output(width, height, 12)
        assert user.canvas.rect().contains(stage.frame)
        assert stage.frame.height() == user.canvas.height()
        assert stage.frame.width() / stage.frame.height() == pytest.approx(width / height, rel=0.02)
    user.press("Ctrl+Z")
    assert user.window.exporting.dialog.form.down.text() == "160"

    before = user.document.timeline
    user.press("Ctrl+Shift+D")
    dive = dive_from_whole_set(user.scene, 10, 400 / 160, hold=True)
    assert user.window.exporting.dialog.form.order().timeline == dive
    assert user.document.timeline == before


def test_the_waveform_shows_where_the_beat_is(user, tmp_path):
    samples = np.zeros(16000, "<i2")
    samples[8000:8400] = 9000 * np.sin(np.arange(400) / 2)
    with wave.open(str(tmp_path / "beat.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(samples.tobytes())
    waveform = user.window.animating.sound
    user.window.animating.set_soundtrack(str(tmp_path / "beat.wav"))
    user.wait(lambda: not waveform.notice)
    assert waveform.loudness([0, 1, 1.1, 5, 6]) == pytest.approx([0, 1, 0, 0], abs=0.1)
    user.window.animating.set_soundtrack(__file__)
    user.wait(lambda: "not sound" in waveform.notice)


def test_scrolling_past_a_thousand_keys_asks_only_for_the_pictures_at_rest(user, monkeypatch):
    asked, track = [], user.window.animating.panel.track
    monkeypatch.setattr(user.window.thumbnails, "get", asked.append)
    keys = tuple(Key(float(i), Scene(iterations=10 + i)) for i in range(1000))
    user.document.set_timeline(Timeline(keys), "Open")
    for _ in range(12):
        track.zoom(1.4, 500)
        track.grab()
    user.wait(lambda: asked)
    assert asked[::-1] == [key.scene for _, key in track.lanes.cards]
    assert 450 < asked[-1].iterations - 10 < 500 < asked[0].iterations - 10 < 550


@pytest.mark.parametrize(("room", "labelled"), [(20, False), (60, True)])
def test_the_ruler_leaves_out_a_label_that_would_be_cut_short(themed, room, labelled):
    ruler = TimeRuler(100)
    mark = round(ruler.x(2))
    image = QImage(mark + room, HEIGHT, QImage.Format.Format_RGB32)
    image.fill("red")
    with QPainter(image) as painter:
        ruler.paint(painter, image.width(), QPalette())
    assert (pixels(image)[: HEIGHT - 5, mark + 3 :] != (255, 0, 0)).any() == labelled
