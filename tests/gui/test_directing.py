"""Speed, flow, keys that follow the dive, and older timelines, in the window."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from qtbrot import Key, Timeline, load, make_scene
from qtbrot.motion.speed import speed_at

OLDER = Path(__file__).parents[1] / "files" / "version-2" / "paths" / "cruise.qtbrot"
PLACE = {"re": "-1.7687788", "im": "0.0017389", "iter": 100}
HOME, END = make_scene(iter=100), make_scene(**PLACE, zoom=1.5 * 2**18)


@pytest.fixture
def diving(user):
    """Eighteen doublings in ten seconds, so two a second between the ramps."""
    user.document.set_timeline(Timeline.dive(HOME, END, 10), "Open")
    return user


def offsets(user):
    return [key.scene.colouring.offset for key in user.document.timeline.keys]


def click_key(user, index):
    user.click(user.window.animating.track, user.key_place(index))


def test_the_speed_is_shown_and_can_be_typed(diving):
    user, animating = diving, diving.window.animating
    animating.player.seek(5)
    assert animating.panel.speed.text().endswith("2.00 doublings/s in")
    click_key(user, 0)
    assert animating.inspector.speed.text() == "2"
    user.type(animating.inspector.speed, "0")
    assert "must be from" in animating.inspector.speed.problem
    user.type(animating.inspector.speed, "3")
    assert (user.document.timeline.duration, animating.selection.index) == (pytest.approx(7), 0)
    user.press("Ctrl+Z")
    assert user.document.timeline.duration == 10
    click_key(user, 1)
    assert not animating.inspector.speed.isEnabled()


def test_a_turn_is_keyed_without_pinning_the_centre(diving):
    user, animating = diving, diving.window.animating
    with user.qtbot.waitSignal(animating.told) as refusal:
        user.press("4")
    assert "between the first and the last key" in refusal.args[0]
    assert len(user.document.timeline.keys) == 2
    animating.player.seek(5)
    user.type(user.window.location.rotation, "90")
    user.press("4")
    timeline = user.document.timeline
    assert (timeline.keys[1].follows_dive, timeline.at(5).view.rotate) == (True, 90)
    assert [speed_at(timeline, time) for time in (2, 5, 8)] == pytest.approx([2, 2, 2], 1e-4)

    click_key(user, 2)
    other = make_scene(END, re="-0.1011", im="0.9563")
    user.document.set_scene(other, "Move")
    user.press("U")
    click_key(user, 1)
    assert user.scene.view.centre == other.view.centre
    assert "Not keyed" not in animating.inspector.summary.text()

    user.click(animating.inspector.follows)
    pinned = user.document.timeline.keys[1]
    assert (pinned.follows_dive, pinned.scene.view.centre) == (False, other.view.centre)


def test_the_checkbox_acts_on_all_selected_inner_keys(user):
    keys = [Key(n, make_scene(**PLACE, zoom=4**n), follows_dive=n == 1) for n in range(4)]
    user.document.set_timeline(Timeline(tuple(keys)), "Open")
    user.press("Ctrl+A")
    box = user.window.animating.inspector.follows
    assert box.checkState() == Qt.CheckState.PartiallyChecked
    for on in True, False, True:
        user.click(box)
        assert [key.follows_dive for key in user.document.timeline.keys] == [False, on, on, False]
        assert box.isChecked() == on


def test_keys_do_not_take_in_the_flow(diving):
    user, animating = diving, diving.window.animating
    user.type(animating.panel.flow, "0.3")
    animating.player.seek(5)
    assert user.scene.colouring.offset == 1.5
    user.press("I")
    click_key(user, 2)
    assert "Not keyed" not in animating.inspector.summary.text()
    user.press("U")
    user.type(user.window.location.rotation, "90")
    user.press("U")
    user.type(user.window.location.zoom, "1e7")
    user.press("K")
    assert offsets(user) == [0, 0, 0, 0]
    assert "Not keyed" not in animating.inspector.summary.text()

    click_key(user, 1)
    user.type(user.window.colours.panel.offset, "0.75")
    user.press("U")
    assert offsets(user) == [0, 0.25, 0, 0]
    assert user.scene == user.document.timeline.at(5)


def test_a_bad_flow_is_refused_and_a_good_one_can_be_undone(diving):
    entry = diving.window.animating.panel.flow
    diving.type(entry, "500")
    assert "must be from -100 to 100" in entry.problem
    diving.type(entry, "-0.5")
    assert diving.document.timeline.flow == -0.5
    diving.press("Ctrl+Z")
    assert (diving.document.timeline.flow, entry.text()) == (0, "0")


def test_an_older_timeline_offers_the_steady_camera_and_fixed_colours(user):
    def chosen():
        user.window.menus.refresh()
        actions = user.window.menus.actions
        timeline = user.document.timeline
        checked = actions["Steady Camera"].isChecked(), actions["Fixed Colours"].isChecked()
        assert checked == (timeline.steady_camera, timeline.fixed_colours)
        return checked

    user.window.resume((load(OLDER), OLDER))
    user.wait(user.window.offer.isVisible)
    assert (chosen(), user.document.modified) == ((False, False), False)
    user.click(user.window.offer.button)
    assert chosen() == (True, True)
    user.press("Ctrl+Z")
    user.window.menus.actions["Fixed Colours"].trigger()
    assert chosen() == (False, True)
    user.window.menus.actions["Steady Camera"].trigger()
    assert chosen() == (True, True)


def test_a_film_begun_afresh_is_steady_but_pasted_keys_play_as_they_did(user):
    older = Timeline.dive(HOME, END, 10).replace(flow=0.5, steady_camera=False, fixed_colours=False)
    user.document.set_timeline(older, "Open")
    for keys in "Ctrl+A", "Ctrl+X", "Ctrl+V":
        user.press(keys, user.window.animating.track)
    assert user.document.timeline == older
    for keys in "Ctrl+A", "Ctrl+X", "K":
        user.press(keys, user.window.animating.track)
    assert user.document.timeline.with_keys(older.keys) == Timeline(older.keys)


def test_the_export_dialog_links_a_dives_length_and_speed(user):
    user.document.set_scene(end := make_scene(**PLACE, zoom=1.5 * 2**30), "Move")
    user.press("Ctrl+Shift+D")
    form = user.window.exporting.dialog.form
    assert (form.length.text(), form.speed.text()) == ("22", "1.58")
    user.type(form.speed, "3", "Tab")
    assert form.length.text() == "13"
    user.type(form.length, "18", "Tab")
    user.type(form.flow, "0.25", "Tab")
    timeline = form.order().timeline
    assert (form.speed.text(), timeline.duration, timeline.flow) == ("2", 18, 0.25)
    assert (timeline.keyed_at(0).view, timeline.keyed_at(16)) == (HOME.view, end)

    user.choose(form.sizes, "Portrait")
    assert abs(form.order().timeline.at(0).view.locate(make_scene(re=-2).view.centre)[0]) < 9 / 32
    user.click(form.extras.loop)
    assert [(key.time, key.hold) for key in form.order().timeline.keys] == [(0, 0), (18, 0)]
