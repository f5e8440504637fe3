from decimal import Decimal

import pytest
from PySide6.QtCore import QMimeData, QPoint


@pytest.fixture
def animated(user):
    """Keys at 0 and 3 seconds: home, then 16 times closer and two turns round."""
    user.press("K")
    user.type(user.parts.location.zoom, "24")
    user.type(user.parts.location.rotation, "720")
    user.click_action("Add Key", "timeline")
    return user


def times(user):
    return [key.time for key in user.document.timeline.keys]


def at(user, time, y=5):
    return QPoint(round(user.parts.timeline.track.ruler.x(time)), y)


def test_a_longer_dive_is_given_more_time(animated):
    animated.type(animated.parts.location.zoom, str(24 * 2**30))
    animated.press("K")
    assert times(animated) == [0, 3, 23]


def test_a_key_dragged_past_another_stays_selected_and_is_one_step(animated):
    user, before = animated, animated.document.timeline
    start = user.key_place(0)
    user.drag(user.parts.timeline.track, start, at(user, 6, start.y()))
    assert times(user) == [3, 6]
    assert user.parts.keys.selected.scene == before.keys[0].scene
    assert user.parts.timeline.time.text() == "6"
    user.press("Ctrl+Z")
    assert user.document.timeline == before
    assert user.parts.timeline.time.text() == "0"


def test_time_hold_easing_and_delete(animated):
    user, panel = animated, animated.parts.timeline
    user.click(panel.track, user.key_place(0))
    assert user.scene == user.document.timeline.keys[0].scene
    user.type(panel.time, "0,5")
    user.type(panel.hold, "1")
    user.type(panel.hold, "-1")
    user.choose(panel.easing, "Linear")
    key = user.document.timeline.keys[0]
    assert (key.time, key.hold, key.easing) == (0.5, 1, "linear")
    assert panel.hold.problem
    user.press("Del", panel.track)
    assert times(user) == [3]
    user.press("Ctrl+Z")
    assert user.parts.keys.selected == key


def test_scrubbing_shows_the_timeline_and_undoes_in_one_step(animated):
    user, before = animated, animated.scene
    user.drag(user.parts.timeline.track, at(user, 0.2), at(user, 1.5))
    time = user.parts.player.time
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
    user, player = animated, animated.parts.player
    user.type(user.parts.timeline.time, "0.2")
    user.press("Space")
    assert user.scene == user.document.timeline.keys[0].scene
    user.wait(lambda: not player.playing)
    assert user.scene == user.document.timeline.keys[1].scene

    user.type(user.parts.timeline.time, "1000")
    user.press("Space")
    assert player.playing
    user.wheel(QPoint(50, 50), 1)
    assert not player.playing


def test_a_key_goes_in_at_the_playhead(animated):
    animated.parts.player.seek(1)
    animated.press("Left")
    animated.press("I")
    assert times(animated) == [0, 1, 3]
    assert animated.document.timeline.keys[1].scene == animated.scene


def test_a_bookmark_can_be_dropped_at_a_time(animated):
    user, library, track = animated, animated.parts.library, animated.parts.timeline.track
    user.press("Left")
    user.press("B")
    assert not user.drop(track, QMimeData())
    assert user.drop(track, library.mimeData([library.index(0)]), at(user, 7, 40))
    assert times(user) == [0, 3, 7]
    assert user.document.timeline.keys[2].scene == library.bookmarks[0].scene
