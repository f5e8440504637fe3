"""Cutting to music in the window: beats, markers, pulses and the sound's place in the film."""

import numpy as np
import pytest
from gui.user import LEFT, PLAIN
from PySide6.QtCore import QMimeData, QPoint, QUrl
from PySide6.QtTest import QTest
from sound import sounds

from qtbrot import Caption, InputError, Key, Project, Pulse, Timeline, make_scene
from qtbrot.files.project import decode_project
from qtbrot.gui.timeline import player as player_module
from qtbrot.gui.timeline.music import tempo as tempo_module
from qtbrot.gui.timeline.time_entry import parse_time
from qtbrot.gui.work.preview_cache import _identify
from qtbrot.motion.music import Music, SoundPlacement
from qtbrot.motion.output import Output
from qtbrot.scene.grid import Grid

# Beats at 0.22, 0.72 and so on. Each is nearer the frame after the one in which it is heard.
MUSIC = Music(12).at_tempo(120, 0.22)
KEYS = tuple(Key(time, make_scene(zoom=zoom, iter=100)) for time, zoom in ((0, 1), (3, 4), (8, 16)))


@pytest.fixture
def bare(user):
    user.window.renderer.request = lambda *_: None  # No picture is needed.
    user.window.resize(1300, 860)
    return user


@pytest.fixture
def film(bare):
    bare.document.set_timeline(Timeline(KEYS, music=MUSIC), "Film")
    bare.window.scoring.show_music()
    bare.wait(lambda: bare.window.animating.track.width() > 900)
    return bare


@pytest.fixture(scope="module")
def drums(tmp_path_factory):
    path = tmp_path_factory.mktemp("sounds") / "drums.wav"
    return str(sounds.write(path, sounds.drums(sounds.beats_at(120, count=20))))


def on_lane(user, lane, time):
    lanes = user.window.animating.track.lanes
    return QPoint(round(lanes.scale.x(time)), round(lanes.areas[lane].top() + 8))


def drag(user, lane, start, end):
    user.drag(user.window.animating.track, on_lane(user, lane, start), on_lane(user, lane, end))


def act(user, title):
    user.window.menus.actions[title].trigger()


def listen_to(user, name):
    listener = user.window.scoring.listener
    with user.qtbot.waitSignal(listener.chosen):
        user.window.animating.set_soundtrack(str(name))
    user.wait(lambda: not listener.task.progress)


def test_a_dropped_song_gets_its_beats_in_the_same_undo_step(bare, drums):
    data, document, panel = QMimeData(), bare.document, bare.window.scoring.panel
    data.setUrls([QUrl.fromLocalFile(drums)])
    assert bare.drop(bare.window, data)
    bare.wait(lambda: document.timeline.music)
    found = document.timeline
    assert panel.isVisible()
    assert float(panel.tempo.text()) == pytest.approx(120, abs=0.2)
    assert document.history.count() == 1
    bare.press("Ctrl+Z")
    bare.qtbot.wait(20)
    assert document.timeline == Timeline()
    bare.press("Ctrl+Shift+Z")
    assert document.timeline == found
    act(bare, "Remove Soundtrack")
    bare.wait(lambda: not document.timeline.music)
    bare.press("Ctrl+Z")
    assert document.timeline == found


def test_an_edit_made_while_listening_is_kept(bare, drums):
    with bare.qtbot.waitSignal(bare.window.scoring.listener.chosen):
        bare.window.animating.set_soundtrack(drums)
    bare.document.set_scene(scene := make_scene(zoom=7), "Zoom")
    bare.wait(lambda: bare.document.timeline.music)
    assert (bare.scene, bare.document.history.undoText()) == (scene, "Find Beats")


def test_silence_a_bad_file_and_a_cancel_say_so_and_leave_no_old_beats(bare, drums, tmp_path):
    scoring, document = bare.window.scoring, bare.document
    listen_to(bare, sounds.write(tmp_path / "silence.wav", np.zeros(sounds.RATE)))
    assert scoring.panel.status.text() == scoring.lanes.notice == "The soundtrack is silent."
    listen_to(bare, __file__)
    assert "not sound" in scoring.panel.status.text()
    assert document.timeline.music is None
    scoring.listener.chosen.connect(scoring.panel.cancel.click)
    listen_to(bare, drums)
    assert "Use Find Beats" in scoring.panel.status.text()
    bare.click(scoring.panel.find_beats)
    bare.wait(lambda: document.timeline.beats)


def test_opening_a_project_keeps_its_corrections_and_does_not_change_it(bare, drums, tmp_path):
    scoring, document, path = bare.window.scoring, bare.document, tmp_path / "a.qtbrot"
    document.set_timeline(Timeline(KEYS), "Film")
    listen_to(bare, drums)
    for title in "Halve Tempo", "Add Marker":
        act(bare, title)
    scoring.pulses_panel.starters["Kick"].click()
    bare.type(scoring.panel.offset, "-0:01.5")
    document.save(path)
    saved = document.timeline
    assert (saved.markers, len(saved.pulses), saved.sound.offset) == ((0,), 1, -1.5)
    document.start(Project(bare.scene), "New")
    document.load(decode_project(path.read_text(encoding="utf-8")), path)
    bare.wait(lambda: not scoring.listener.task.progress)
    assert document.timeline == saved
    assert (saved.music.tempo, document.modified) == (pytest.approx(60, abs=0.2), False)
    # One from before there were beats is left alone, also when its opening is made again.
    document.start(Project(bare.scene), "New")
    document.load(Project(bare.scene, Timeline(KEYS, Output(soundtrack=drums))), path)
    bare.qtbot.wait(20)
    assert (scoring.listener.task.progress, document.modified) == (None, False)
    document.history.undo()
    document.history.redo()
    bare.qtbot.wait(20)
    bare.wait(lambda: not scoring.listener.task.progress)
    assert document.path == path


def test_keys_captions_and_the_playhead_snap_until_that_is_switched_off(film):
    document, player = film.document, film.window.animating.player
    document.set_timeline(
        document.timeline.replace(captions=(Caption("A", 1, 2),), markers=(5.5,)), "Add"
    )
    drag(film, "colour", 3, 4.25)
    assert document.timeline.tracks["colour"][1].time == 126 / 30  # The frame that hears 4.22.
    drag(film, "captions", 2, 6.53)
    assert document.timeline.captions[0].time == 5.5
    film.click(film.window.animating.track, on_lane(film, "beats", 1.75))
    assert player.time == 1.72
    film.press("Shift+PgDown")
    assert player.time == 2.22
    film.press("Shift+B")
    drag(film, "colour", 4.2, 6.265)
    assert document.timeline.tracks["colour"][1].time == 188 / 30
    film.press("Ctrl+A")
    act(film, "Move Keys to Beats")
    assert [round(key.time * 30, 6) for key in document.timeline.keys] == [0, 96, 186, 246]


def test_the_tempo_and_the_bars_are_corrected_step_by_step(film):
    panel, document = film.window.scoring.panel, film.document
    film.click(panel.later)
    assert document.timeline.bars[:2] == [0.72, 2.72]
    film.choose(panel.beats_in_bar, "3")
    assert document.timeline.bars[:2] == [0.72, 2.22]
    film.type(film.window.animating.panel.time, "0:01.3")
    film.click(panel.here)
    assert document.timeline.bars[0] == 1.22
    film.click(panel.double)
    assert panel.tempo.text() == "240"
    film.type(panel.tempo, "5")
    assert "from 10 to" in panel.tempo.problem
    film.type(panel.tempo, "90")
    assert document.timeline.music.tempo == pytest.approx(90)
    while document.history.undoText() != "Film":
        film.press("Ctrl+Z")
    assert document.timeline.music == MUSIC


def test_taps_and_markers_follow_the_playing_film(film, monkeypatch):
    now, document, player = [100.0], film.document, film.window.animating.player
    for module in player_module, tempo_module:
        monkeypatch.setattr(module, "monotonic", lambda: now[0])
    film.press("Space")
    for tap in range(6):
        now[0] = 101 + 0.6 * tap
        film.press("Shift+T")
    assert document.timeline.bars[:2] == pytest.approx([1, 3.4])
    film.wait(lambda: player.time == 4)
    film.press("Shift+M")
    assert (document.timeline.markers, player.playing) == ((4,), True)
    film.press("Space")
    film.press("Ctrl+Z")
    film.press("Ctrl+Z")
    assert document.timeline.music == MUSIC


def test_a_marker_is_added_dragged_and_deleted(film):
    track, document = film.window.animating.track, film.document
    QTest.mouseDClick(track, LEFT, PLAIN, on_lane(film, "beats", 2))
    QTest.mouseRelease(track, LEFT, PLAIN, on_lane(film, "beats", 2))
    assert document.timeline.markers == (2,)
    drag(film, "beats", 2, 5.25)
    assert document.timeline.markers == (5.22,)
    act(film, "Delete Marker or Pulse")
    assert (document.timeline.markers, document.timeline.keys) == ((), KEYS)
    film.press("Ctrl+Z")
    film.press("Ctrl+Z")
    assert document.timeline.markers == (2,)


def test_a_pulse_is_added_changed_trimmed_and_seen(film):
    panel, document = film.window.scoring.pulses_panel, film.document
    act(film, "Pulses")
    film.window.animating.player.seek(1.22)
    film.click(panel.starters["Flash"])
    assert document.picture.effects.brightness == pytest.approx(0.12)
    film.click(panel.starters["Flash"])
    film.choose(panel.setting, "Rotation")
    film.choose(panel.source, "Bar")
    film.type(panel.decay, "0,5")
    film.type(panel.start, "2")
    film.type(panel.end, "1")
    assert panel.end.problem == "A pulse must end after it begins."
    film.type(panel.end, "0:05")
    assert document.timeline.pulses[1] == Pulse("rotation", "bar", 3, 0.5, 2, 3)
    end = film.window.animating.track.lanes.pulse_bars[1]
    grip = QPoint(round(end.right()) - 2, round(end.center().y()))
    film.drag(film.window.animating.track, grip, QPoint(on_lane(film, "pulses", 6.22).x(), 0))
    assert document.timeline.pulses[1].seconds == pytest.approx(186 / 30 - 2)
    film.type(panel.end, "")
    film.type(panel.start, "9")
    assert "not within the film" in panel.notice.text()
    film.click(panel.remove)
    assert (document.timeline.pulses, document.timeline.keys) == (
        (Pulse("brightness", amount=0.12),),
        KEYS,
    )
    assert panel.amount.text() == "0.12"


def test_fit_to_song_makes_a_dive_in_one_step_and_the_length_can_be_typed(bare):
    document, scoring, bar = bare.document, bare.window.scoring, bare.window.animating.panel
    document.set_scene(make_scene(re=-0.7436, im=0.1318, zoom=3000, iter=300), "Go")
    document.set_timeline(before := Timeline(music=MUSIC), "Music")
    act(bare, "Fit to Song")
    bare.wait(lambda: document.timeline.keys)
    assert (document.timeline.keys[-1].time, bar.length.text()) == (pytest.approx(10.22), "0:12.00")
    assert document.timeline.keyed_at(12).view.zoom == 3000
    bare.type(bar.length, "0")
    assert bar.length.problem
    bare.type(bar.length, "7")
    assert bare.window.animating.selection.empty
    act(bare, "Fit Within Length")
    bare.wait(lambda: not scoring.fitter.task.progress)
    assert (document.timeline.keys[-1].time, document.timeline.duration) == pytest.approx((6.22, 7))
    for _ in range(3):
        bare.press("Ctrl+Z")
    assert document.timeline == before


def test_the_offset_and_the_fades_are_drawn_and_played(bare, tmp_path):
    sound, panel = bare.window.animating.sound, bare.window.scoring.panel
    bare.document.set_timeline(Timeline(KEYS), "Film")
    listen_to(bare, sounds.write(tmp_path / "level.wav", np.full(10 * sounds.RATE, 0.5)))
    bare.wait(lambda: not sound.notice)
    for field, text in (panel.offset, "-1"), (panel.fade_in, "2"), (panel.fade_out, "4"):
        bare.type(field, text)
    times, wanted = np.array([0.5, 2, 3.5, 7]), pytest.approx([0, 0.5, 1, 0.25], abs=0.03)
    assert [sound.loudness([time, time + 0.01])[0] for time in times] == wanted
    samples, rate, _ = sound._decoded
    played = sound._placed(samples, rate, (times * rate).astype(int))
    assert list(played[:, 0] / samples[rate, 0]) == wanted


def test_only_what_changes_a_frame_spoils_its_preview():
    film = Timeline(KEYS, music=MUSIC, pulses=(Pulse("brightness", time=4),))

    def spoils(time, **fields):
        return _identify(film, time, Grid(8, 6)) != _identify(
            film.replace(**fields), time, Grid(8, 6)
        )

    assert not spoils(5, sound=SoundPlacement(fade_out=2), markers=(1,))
    assert not spoils(3, music=MUSIC.halved())
    assert spoils(4.8, music=MUSIC.halved())
    assert spoils(5, sound=SoundPlacement(offset=0.1))


def test_times_are_read_as_clocks_or_seconds():
    texts = "65.5", " 1:05,5 ", "1:00:01", "-0:02", "1e1"
    assert [parse_time(text) for text in texts] == [65.5, 65.5, 3601, -2, 10]
    for text in "", "1:", "1:-5", "1:2:3:4", "soon", "nan":
        with pytest.raises(InputError, match="write a time"):
            parse_time(text)
