"""An edit goes to what is highlighted, and says what it did."""

import numpy as np
import pytest
from export.clips import write_wav
from gui.user import LEFT, PLAIN
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import qtbrot
from qtbrot import Caption, Key, Timeline, make_scene
from qtbrot.gui.timeline import player as player_module
from qtbrot.gui.timeline import sound as sound_module
from qtbrot.motion.output import Output


@pytest.fixture
def film(user):
    """Keys at 0, 3 and 6 seconds, each closer than the last."""
    user.window.resize(1100, 900)
    for keys in "K", "+", "K", "+", "K":
        user.press(keys)
    return user


def hit(*keys):
    """Whatever has the focus gets them, as from a keyboard."""
    for each in keys:
        QTest.keySequence(QApplication.focusWidget(), each)


def keys_of(user):
    return user.document.timeline.keys


def on_lane(user, lane, time):
    lanes = user.window.animating.track.lanes
    return QPoint(round(lanes.scale.x(time)), round(lanes.areas[lane].top() + 8))


def click_lane(user, lane, time):
    user.focus(track := user.window.animating.track)
    user.click(track, on_lane(user, lane, time))


def offer(user):
    return user.window.offer.words.text() if user.window.offer.isVisible() else None


def test_del_deletes_the_new_key_and_not_the_bookmark_and_offers_undo(user):
    user.press("B")
    user.focus(user.window.bookmarks.panel.cards)
    user.click_bookmark(0)
    hit("K", "Del")
    assert (len(user.window.bookmarks.library.shown), keys_of(user)) == (1, ())
    assert offer(user) == "Deleted 1 key."
    user.click(user.window.offer.button)
    assert (len(keys_of(user)), offer(user)) == (1, None)
    user.click_bookmark(0)
    hit("Del", "Del")
    assert (len(user.window.bookmarks.library.shown), len(keys_of(user))) == (0, 1)
    assert offer(user).startswith("Deleted the bookmark")


def test_update_gives_all_keys_the_palette_and_leaves_their_cameras(film):
    before = keys_of(film)
    click_lane(film, "camera", 6)
    hit("Ctrl+A")
    film.choose(film.window.colours.panel.palettes, "Ember")
    assert "Not keyed yet: colour" in film.window.animating.inspector.summary.text()
    hit("U")
    assert [key.scene.view for key in keys_of(film)] == [key.scene.view for key in before]
    assert {key.scene.colouring.palette.name for key in keys_of(film)} == {"ember"}
    assert offer(film) == "Updated the colour of 3 keys."
    hit("+", "U")
    assert [a.scene.view == b.scene.view for a, b in zip(before, keys_of(film), strict=True)] == [
        True,
        True,
        False,
    ]


def test_update_off_the_key_does_not_give_it_the_playheads_camera(film):
    view = keys_of(film)[2].scene.view
    film.window.animating.player.seek(1)
    hit("R", "U")
    assert keys_of(film)[2].scene.view == view
    assert keys_of(film)[2].scene.colouring != keys_of(film)[1].scene.colouring


def test_a_change_goes_to_all_keys_on_its_own_track(film):
    before, window = keys_of(film), film.window
    hit("Ctrl+A")
    film.choose(window.colours.panel.palettes, "Ember")
    film.type(window.location.rotation, "30")
    hit("U")
    ember = make_scene(palette="ember").colouring
    expected = [make_scene(key.scene, rotate=30).replace(colouring=ember) for key in before]
    assert [key.scene for key in keys_of(film)] == expected
    assert film.scene == expected[-1]
    click_lane(film, "colour", 3)
    film.type(window.location.rotation, "60")
    film.type(window.colours.panel.density, "2")
    hit("U")
    assert keys_of(film)[1].scene == make_scene(expected[1], density=2)
    click_lane(film, "camera", 3)
    film.type(hold := window.animating.inspector.hold, "1")
    hit("Ctrl+A")
    assert (hold.text(), hold.placeholderText()) == ("", "Mixed")


def test_a_diamond_is_deleted_or_moved_without_the_rest_of_its_key(film):
    click_lane(film, "colour", 3)
    hit("Del")
    assert [key.tracks for key in keys_of(film)][1] == ("camera", "formula")
    assert offer(film) == "Deleted the colour of 1 key."
    hit("Ctrl+Z")
    track = film.window.animating.track
    film.drag(track, on_lane(film, "formula", 3), on_lane(film, "formula", 4))
    moved = [(key.time, key.tracks) for key in keys_of(film)[1:3]]
    assert moved == [(3, ("camera", "colour")), (4, ("formula",))]
    assert film.window.animating.selection.parts == {2: ("formula",)}


def test_a_look_that_was_not_keyed_is_offered_back(film):
    click_lane(film, "camera", 3)
    hit("R")
    palette = film.scene.colouring.palette
    click_lane(film, "camera", 6)
    assert offer(film) == "Your change of colour at 0:03.0 was not keyed."
    film.click(film.window.offer.button)
    assert [key.scene.colouring.palette == palette for key in keys_of(film)] == [False, True, False]


def test_f2_names_the_new_bookmark_and_the_name_runs_no_shortcut(user):
    user.press("B")
    hit("F2")
    QTest.keyClicks(QApplication.focusWidget(), "hack")
    hit("Return")
    user.wait(lambda: user.window.bookmarks.library.shown[0].name == "hack")
    assert keys_of(user) == ()


@pytest.mark.parametrize(("text", "key", "angle"), [("90", "Return", 90), ("90", "Esc", 0)])
def test_enter_and_esc_hand_the_keyboard_back(user, text, key, angle):
    user.type(user.window.location.rotation, text, key)
    hit("K")
    assert keys_of(user)[0].scene.view.rotate == angle


def test_a_bad_entry_keeps_the_keyboard(user):
    user.type(user.window.location.rotation, "x")
    assert user.window.location.rotation.hasFocus()


def test_the_wheel_passes_over_controls_without_the_focus(user):
    user.focus(user.canvas)
    for control in user.window.fractal.formula, user.window.colours.panel.density_slider:
        user.wheel(QPoint(5, 5), -1, control)
    assert not user.document.history.canUndo()


def test_an_edit_leaves_a_playhead_past_the_end_and_replacing_a_key_is_said(film):
    film.window.animating.player.seek(8)
    film.choose(film.window.animating.inspector.easing, "Linear")
    hit("I")
    assert ([key.time for key in keys_of(film)], offer(film)) == ([0, 3, 6, 8], None)
    hit("E", "I")
    assert (len(keys_of(film)), offer(film)) == (4, "Replaced what was keyed at that time.")


def test_a_gif_leaves_the_project_alone(film, tmp_path):
    dialog = film.set_up_export("Animated GIF", tmp_path / "a.gif", 100, 50, fps=12)
    assert film.document.timeline.output == Output()
    film.choose(dialog.form.format, "MP4")
    assert (dialog.form.across.text(), dialog.form.fps.text()) == ("1920", "30")


def test_the_curve_is_dragged_in_one_step(film):
    curve, before = film.window.animating.inspector.curve, film.document.timeline
    film.drag(curve, curve.handle(0).toPoint(), QPoint(-50, -50))
    assert keys_of(film)[2].easing == "cubic-bezier(0, 1, 0.667, 1)"
    hit("Ctrl+Z")
    assert film.document.timeline == before


def test_playing_loops_between_the_marks(film, monkeypatch):
    player, now = film.window.animating.player, [100.0]
    monkeypatch.setattr(player_module, "monotonic", lambda: now[0])
    for time, key in (1, "["), (2, "]"):
        player.seek(time)
        hit(key)
    hit("Space")
    assert player.time == 1
    now[0] += 3.25
    film.wait(lambda: player.time == 37 / 30)  # The frame that 1.25 falls in.
    hit("L")
    now[0] += 5
    film.wait(lambda: not player.playing)
    assert player.time == 2


def test_the_sound_starts_at_the_playhead_and_keeps_to_the_clock(film, monkeypatch, tmp_path):
    import miniaudio

    streams, now, animating = [], [100.0], film.window.animating

    class Device:
        def __init__(self, **_):
            self.start, self.close = streams.append, streams.clear

    monkeypatch.setattr(miniaudio, "PlaybackDevice", Device)
    for module in player_module, sound_module:
        monkeypatch.setattr(module, "monotonic", lambda: now[0])
    write_wav(tmp_path / "ramp.wav", np.arange(48_000) / 2)  # Its level tells the time.
    animating.set_soundtrack(str(tmp_path / "ramp.wav"))
    film.wait(lambda: not animating.sound.notice)
    per_second = animating.sound._decoded.samples[48_000, 0]

    def heard():
        return np.frombuffer(streams[0].send(480), np.int16)[0] / per_second

    animating.player.seek(2)
    hit("Space")
    assert [heard(), heard()] == pytest.approx([2, 2.01], abs=0.003)
    now[0] += 1.5
    assert heard() == pytest.approx(3.56, abs=0.003)
    hit("Space")
    assert streams == []


def test_a_title_is_typed_dragged_trimmed_and_deleted(film):
    click_lane(film, "camera", 0)
    hit("Ctrl+T")
    QTest.keyClicks(QApplication.focusWidget(), "Hi {k}")
    hit("Return")
    track = film.window.animating.track
    film.drag(track, on_lane(film, "captions", 2), on_lane(film, "captions", 3))
    film.drag(
        track,
        on_lane(film, "captions", 5) - QPoint(2, 0),
        on_lane(film, "captions", 4) - QPoint(2, 0),
    )
    (title,) = film.document.timeline.captions
    assert (title.text, title.time, title.seconds, len(keys_of(film))) == ("Hi {k}", 1, 3, 3)
    hit("Del")
    assert (film.document.timeline.captions, len(keys_of(film))) == ((), 3)


def test_a_dissolve_and_a_caption_preview_as_they_export(user, tmp_path):
    keys = Key(0, make_scene(), "linear", transition="dissolve"), Key(1, make_scene(power=3))
    title = Caption("Zoom {zoom}", 0, 1, 0.8, "centre", 20)
    user.document.set_timeline(Timeline(keys, Output(4, 3), (title,)), "Film")
    user.window.animating.player.seek(0.8)
    user.settle()
    user.even_out_margins()
    user.window.animating.player.seek(0.4)
    frame = user.window.animating.holder.frame
    shown = user.settle()[:, frame.left() : frame.right() + 1]
    size = frame.width(), frame.height()
    options = {"fps": 6, "frames": range(2, 3), "exact": True}
    qtbrot.save_video(user.document.timeline, tmp_path / "%d.png", size, **options)
    assert abs(shown - np.asarray(Image.open(tmp_path / "2.png"))).mean() < 1.5


def test_a_julia_path_is_dragged_bent_led_round_the_edge_and_shared(user, engine):
    user.window.resize(1100, 900)
    user.press("J")
    user.click(user.window.fractal.map)
    panel = user.window.animating.julia_panel
    user.wait(panel.isVisible)

    def on_map(re, im):
        return panel.map.place_of(make_scene(re=re, im=im).view.centre).toPoint()

    def interior_share():
        constants = [user.document.timeline.at(t / 10).formula.julia for t in range(100)]
        return np.mean([qtbrot.depth(complex(c), 500) == 0 for c in constants])

    for place in (0.3, 0.6), (-0.76, 0.25):
        user.click(panel.map, on_map(*place))
        user.press("K")
    assert complex(user.scene.formula.julia) == pytest.approx(-0.76 + 0.25j, abs=0.03)
    assert interior_share() > 0.5
    user.drag(panel.map, on_map(-0.23, 0.425), on_map(-0.3, 0))
    assert [complex(c) for c in keys_of(user)[0].via] == pytest.approx([-0.3], abs=0.03)
    user.click(panel.hug)
    user.wait(lambda: len(keys_of(user)[0].via) > 3)
    assert interior_share() < 0.05
    via = keys_of(user)[0].via
    user.window.animating.player.seek(5)
    user.press("I")
    first, second, _ = keys_of(user)
    assert (first.via + second.via, bool(first.via), bool(second.via)) == (via, True, True)
    QTest.mouseDClick(panel.map, LEFT, PLAIN, panel.map.place_of(second.via[-2]).toPoint())
    QTest.mouseRelease(panel.map, Qt.MouseButton.LeftButton)
    assert len(keys_of(user)[1].via) == len(second.via) - 1


def test_the_playhead_goes_along_with_the_key_that_it_stands_on(film):
    click_lane(film, "camera", 3)
    animating, scene = film.window.animating, film.scene
    animating.keys.move_to(2)
    assert (animating.player.time, film.scene) == (2, scene)
    hit("Ctrl+Z")
    assert (animating.player.time, film.scene) == (3, scene)


def test_keying_a_forgotten_look_acts_on_all_that_is_highlighted(film):
    click_lane(film, "camera", 3)
    hit("Ctrl+A", "R")
    palette = film.scene.colouring.palette
    film.window.animating.player.seek(1)
    film.click(film.window.offer.button)
    assert {key.scene.colouring.palette for key in keys_of(film)} == {palette}


def test_the_film_stays_framed_through_an_undone_deletion_and_a_new_look(film):
    click_lane(film, "camera", 3)
    hit("Del", "Ctrl+Z")
    assert film.document.moment.time == 3
    hit("R")
    assert (film.document.moment, film.document.framed.time) == (None, 3)
    hit("+")
    assert film.document.framed is None


def test_an_export_is_named_after_the_project(film, tmp_path):
    film.document.save(tmp_path / "tour.qtbrot")
    (tmp_path / "tour-1.gif").touch()
    film.press("Ctrl+Shift+E")
    assert film.window.exporting.dialog.form.file.text() == str(tmp_path / "tour-2.mp4")
