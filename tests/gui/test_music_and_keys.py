"""The commands for keys, on a timeline that has music."""

from qtbrot import Key, Timeline, make_scene
from qtbrot.motion.music import Music

MUSIC = Music(12).at_tempo(120, 0.22)
KEYS = Key(0, make_scene(iter=100)), Key(4, make_scene(zoom=4, iter=100))


def test_del_takes_the_highlighted_marker_and_a_key_goes_on_its_beats_frame(user):
    user.document.set_timeline(Timeline(KEYS, music=MUSIC), "Film")
    for keys in "Ctrl+A", "Shift+M", "Del", "Shift+PgDown", "I":
        user.press(keys)
    timeline = user.document.timeline
    assert (timeline.markers, [key.time for key in timeline.keys]) == ((), [0, 6 / 30, 4])


def test_pasting_the_first_keys_keeps_the_music(user):
    user.document.set_timeline(Timeline(music=MUSIC, markers=(1,)), "Music")
    user.window.animating.keys.paste(Timeline(KEYS), 0)
    assert (user.document.timeline.music, user.document.timeline.markers) == (MUSIC, (1,))
