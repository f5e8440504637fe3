"""Ripple edits, dives, cross-fades, fades and the style of captions, in the window."""

from importlib.resources import files

import numpy as np
import pytest
from gui.user import pixels
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from qtbrot import Caption, Key, Project, Timeline, make_scene
from qtbrot.colour.gradient import swatch
from qtbrot.gui.widgets.palette_picker import PalettePicker
from qtbrot.motion.output import Output

HOME = make_scene(iter=50)
SEAHORSE = make_scene(re="-0.743643887", im="0.131825904", zoom=2e5)
ELSEWHERE = make_scene(re="-0.1011", im="0.9563", zoom=1e4, iter=50)
KEYS = tuple(Key(3.0 * n, make_scene(HOME, zoom=2 + n)) for n in range(3))


@pytest.fixture
def quiet(user):
    user.window.renderer.request = lambda *_: None  # No picture is needed.
    user.window.thumbnails.get = lambda _: None
    return user


@pytest.fixture
def film(quiet):
    timeline = Timeline(KEYS, captions=(Caption("End", 6, 1),))
    quiet.document.start(Project(KEYS[1].scene, timeline), "Open")
    return quiet


def times(user):
    timeline = user.document.timeline
    return [each.time for each in (*timeline.keys, *timeline.captions)]


def take_offer(user, title):
    assert user.window.offer.isVisible()
    assert user.window.offer.button.text() == title
    user.click(user.window.offer.button)


def test_a_typed_time_that_reorders_keys_says_so(film):
    film.type(film.window.animating.inspector.time, "5")
    assert not film.window.offer.isVisible()
    film.type(film.window.animating.inspector.time, "7")
    assert "another order" in film.window.offer.words.text()
    take_offer(film, "Undo")
    assert times(film) == [0, 5, 6, 6]


def test_ripple_edits_keep_the_selection_and_the_playhead_on_their_key(film):
    animating, inspector = film.window.animating, film.window.animating.inspector
    film.click(inspector.ripple)
    film.type(inspector.hold, "2")
    assert times(film) == [0, 3, 8, 8]
    film.type(inspector.time, "4")
    film.type(inspector.move_length, "5")
    assert times(film) == [0, 4, 11, 11]
    assert (list(animating.selection.parts), animating.player.time) == ([1], 4)
    film.type(inspector.move_length, "-1")
    assert "less than 0" in inspector.move_length.problem


def test_a_hold_that_swallows_the_move_offers_to_push(film):
    film.type(film.window.animating.inspector.hold, "4")
    assert times(film) == [0, 3, 6, 6]
    take_offer(film, "Push Later Keys")
    assert (times(film), film.document.timeline.keys[1].hold) == ([0, 3, 10, 10], 4)


def test_a_far_key_offers_a_cross_fade_and_so_does_the_inspector(quiet):
    user, inspector = quiet, quiet.window.animating.inspector
    for scene in SEAHORSE, ELSEWHERE:
        user.document.set_scene(scene, "Go")
        user.press("K")
    take_offer(user, "Cross-fade Instead")
    faded = user.document.timeline
    assert (times(user), len(faded.shots), user.scene) == ([0, 2], 2, ELSEWHERE)
    for keys in "Ctrl+Z", "PgUp":
        user.press(keys)
    user.click(inspector.cross_fade)
    assert user.document.timeline == faded
    assert (inspector.flight.isVisible(), inspector.overlap.isVisible()) == (False, True)
    user.type(inspector.move_length, "20")
    user.choose(inspector.transition, "Through black")
    take_offer(user, "Make It 2 s")
    assert user.document.timeline.at(1).effects.brightness == -1


def test_the_film_fades_from_and_to_black(film):
    inspector = film.window.animating.inspector
    film.type(inspector.fade_in, "1")
    film.type(inspector.fade_out, "2")
    assert [film.document.timeline.at(t).effects.brightness for t in (0, 1, 5)] == [-1, 0, -0.5]
    film.type(inspector.fade_out, "-2")
    assert inspector.fade_out.problem


def test_a_title_keys_the_dive_which_is_joined_at_its_minibrot_to_the_next(quiet):
    user, actions = quiet, quiet.window.menus.actions
    user.document.set_scene(SEAHORSE, "Go")
    user.press("Ctrl+T")
    timeline = user.document.timeline
    assert (timeline.keys[-1].scene, timeline.captions[0].time) == (SEAHORSE, 0)
    actions["Join at Minibrot"].trigger()
    user.wait(lambda: user.document.timeline is not timeline)
    assert user.scene == user.document.timeline.keys[2].scene
    actions["Join at Minibrot"].trigger()
    assert "must end with a dive" in user.answer("Ok")
    user.document.set_scene(ELSEWHERE, "Go")
    user.press("Shift+K")
    timeline = user.document.timeline
    assert (len(timeline.keys), len(timeline.shots), user.scene) == (4, 2, ELSEWHERE)


def test_colour_keys_show_their_palettes_and_the_inspector_has_no_box_for_one(film):
    animating = film.window.animating
    film.choose(film.window.colours.panel.palettes, "Ember")
    film.press("U")
    lanes, picture = animating.track.lanes, pixels(animating.track.grab().toImage())
    for key in film.document.timeline.keys:
        left, y = round(lanes.scale.x(key.time)) + 7, round(lanes.areas["colour"].center().y())
        strip = picture[y, left : left + 56]
        assert abs(strip - swatch(key.scene.colouring.palette, 56)).mean() < 12
    assert not animating.inspector.findChildren(PalettePicker)
    film.press("Ctrl+A")
    film.window.menus.actions["Give Keys This Palette"].trigger()
    assert {key.scene.colouring.palette.name for key in film.document.timeline.keys} == {"ember"}


def test_a_caption_takes_a_colour_a_backing_and_a_font(film, tmp_path):
    rows = film.window.animating.inspector.caption
    film.press("Ctrl+T")
    film.click(rows.colour)
    (dialog := film.dialog(QColorDialog)).setCurrentColor(QColor("#ff0000"))
    dialog.accept()
    film.choose(rows.backing, "Box")
    assert np.all(film.look() == (255, 0, 0), axis=-1).sum() > 50
    (damaged := tmp_path / "damaged.ttf").write_text("no font")
    film.click(rows.font_file)
    film.pick_file(damaged)
    assert "damaged.ttf" in film.answer("Ok")
    film.click(rows.font_file)
    film.pick_file(font := files("font_source_sans_pro") / "files" / "SourceSansPro-Black.ttf")
    title = film.document.timeline.captions[-1]
    assert (title.colour, title.backing, title.font) == ("#ff0000", "box", str(font))
    assert (rows.font.currentText(), title.in_safe_area) == (font.name, True)


def test_only_a_vertical_frame_shows_a_safe_area(film):
    holder = film.window.animating.holder
    assert holder.safe_area == holder.frame
    film.document.set_timeline(film.document.timeline.replace(output=Output(1080, 1920)), "Shape")
    area = holder.safe_area
    assert area.width() == pytest.approx(0.76 * holder.frame.width(), abs=1)
    assert film.look()[area.top(), area.left() : area.right()].min(axis=1).max() > 200


def test_a_fade_darkens_the_frame_but_not_the_exploring_that_begins_there(user):
    user.document.start(Project(HOME, Timeline(KEYS, fade_out=2), 6.0), "Open")
    assert user.settle().max() == 0
    user.press("H")
    assert user.settle().max() > 200
    assert user.window.animating.keying.changes.tracks == ["camera"]


def test_the_export_dialog_hands_its_dive_to_the_timeline(quiet):
    quiet.document.set_scene(SEAHORSE, "Go")
    quiet.press("Ctrl+Shift+D")
    dialog = quiet.window.exporting.dialog
    for entry, text in (dialog.form.across, "600"), (dialog.form.flow, "0.5"):
        quiet.type(entry, text)
    quiet.type(dialog.form.length, "25")
    exported = dialog.form.setup.video()[0]
    quiet.click(dialog.make_keys)
    timeline = quiet.document.timeline
    assert (timeline.duration, timeline.output.width, dialog.isVisible()) == (25, 600, False)
    assert all(timeline.at(time) == exported.at(time) for time in (0, 9, 25))
    quiet.press("Ctrl+Shift+E")
    assert not dialog.make_keys.isVisible()
    quiet.document.history.undo()
    assert quiet.document.timeline == Timeline()
