"""Random use. QTBROT_TEST_SEED and QTBROT_TEST_ACTIONS choose other and longer trials.

pytest-qt fails the test on any exception in a slot or an event handler, and on any Qt warning.
"""

import os
from functools import partial
from random import Random

import pytest
from cachetools import LRUCache
from export.clips import write_wav
from gui.census import take_census
from gui.monkey import Monkey
from PySide6.QtWidgets import QApplication

from qtbrot import make_scene
from qtbrot.engine import orbits
from qtbrot.files.project import Project
from qtbrot.film import colour_maps
from qtbrot.gui import theme
from qtbrot.gui.colours import colours, gradient_editor
from qtbrot.gui.colours.layers import thumbnails as layer_thumbnails
from qtbrot.gui.colours.looks import browsing, previews
from qtbrot.gui.theme import ThemeChoice
from qtbrot.gui.work import range_surveys, sample_cache, surveyor, thumbnails
from qtbrot.scene.colouring_catalogue import colouring_named
from qtbrot.scene.grid import Grid
from qtbrot.scene.looks import look_names
from qtbrot.scene.scene import Scene

SEED = int(os.environ.get("QTBROT_TEST_SEED", "1"))
ACTIONS = int(os.environ.get("QTBROT_TEST_ACTIONS", "2000"))


@pytest.fixture
def monkey(launch, tmp_path, monkeypatch):
    """Its exports are tiny, and can go neither to another folder nor to another computer."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(thumbnails, "GRID", Grid(16, 9))
    monkeypatch.setattr(layer_thumbnails, "GRID", Grid(16, 9))
    monkeypatch.setattr(previews, "GRID", Grid(16, 9))
    monkeypatch.setattr(browsing, "look_names", lambda: look_names()[:3])  # Each is compiled.
    # Small caches are soon full, and then whatever still grows is a leak.
    monkeypatch.setattr(thumbnails, "_MAX_CACHED", 16)
    monkeypatch.setattr(surveyor, "_MAX_CACHED", 8)
    monkeypatch.setattr(range_surveys, "_MAX_CACHED", 8)
    monkeypatch.setattr(sample_cache, "_MAX_FIELDS", 4)
    monkeypatch.setattr(orbits, "_MOST_ORBITS", 4)
    monkeypatch.setattr(colour_maps, "_surveyed", LRUCache(8))
    monkeypatch.setattr(colour_maps, "_maps", LRUCache(2))
    user = launch()
    dialog = user.set_up_export("MP4", tmp_path / "random.mp4", 48, 32, fps=2)
    for field in dialog.form.file, dialog.form.extras.scheduler:
        field.setReadOnly(True)
    dialog.close()
    write_wav(tmp_path / "silence.wav", [0] * 8000)
    for keys in "K", "+", "K", "E", "K":
        user.press(keys)
    user.window.animating.set_soundtrack(str(tmp_path / "silence.wav"))
    user.wait(lambda: user.document.timeline.music)
    user.window.scoring.tempo.set_tempo(200)
    user.window.scoring.add_marker()
    user.window.scoring.pulses_panel.starters["Flash"].click()
    for name in "stripes", "ring-trap":  # The trap is selected, so that its controls exist.
        user.window.layers.selection.add(colouring_named(name).layer())
    for title in "Add Bookmark", "Gallery", "Edit Gradient", "Looks", "Layers":
        user.window.menus.actions[title].trigger()
    monkeypatch.setattr(colours, "Random", partial(Random, SEED))
    monkeypatch.setattr(gradient_editor, "Random", partial(Random, SEED))
    user.window.resize(640, 480)
    yield (monkey := Monkey(user, SEED, tmp_path)), user
    print(f"Seed {SEED} ended at step {len(monkey.journal)}:", *monkey.journal[-20:], sep="\n")
    theme.choose(ThemeChoice.SYSTEM)


def come_to_rest(monkey, user):
    """Switch everything off, wait for every job to end, and let go of what the user made."""
    while top := QApplication.activePopupWidget() or next(iter(monkey.dialogs()[::-1]), None):
        top.close()
    for title, action in user.window.menus.actions.items():
        if action.isChecked() and not title.endswith("Theme"):
            action.trigger()
    user.document.start(Project(Scene()), "Clear")  # The last saved timeline goes too.

    def idle():
        user.window.exporting.exporter.cancel()
        user.window.renderer.pause()
        user.window.looks.previews.stop()
        return not user.window.workers._jobs and not user.window.workers.tiles.active_threads

    user.wait(idle)
    user.document.history.clear()
    # These hold whole timelines on purpose, of however many keys the user happened to have.
    for path in list(user.window.exporting.exporter.tickets):
        user.window.exporting.exporter.remove(path)
    user.wait(idle)
    surveyor_ = user.window.renderer._passes._surveyor
    surveyor_._exported = type(surveyor_._exported)(surveyor_._engine, None)


def test_random_actions_break_and_leak_nothing(monkey, caplog):
    monkey, user = monkey
    # A census holds every object, which breaks any tuple that another thread is still building.
    user.wait(lambda: not (user.window.renderer.busy or user.window.workers._jobs))
    counts, at_start = [], take_census(user.window)
    for _ in range(2):
        for _ in range(ACTIONS // 2):
            monkey.act()
        come_to_rest(monkey, user)
        counts.append(take_census(user.window))

    assert not [record for record in caplog.records if record.levelname == "ERROR"]
    assert set(monkey.journal) >= set(user.window.menus.actions)
    # The first half builds the dialogs and fills the caches. No bound follows the trial's length.
    half_way, at_end = counts
    grown = at_end.objects - half_way.objects
    allowed = 50 + 2 * grown["Bookmark"]  # Bookmarks are kept on purpose, each with its scene.
    assert {kind: count for kind, count in grown.items() if count > allowed} == {}
    assert at_end.qt_objects - half_way.qt_objects < 100
    assert at_end.buffer_mb - at_start.buffer_mb < 100
    assert at_end.other_heap_mb - half_way.other_heap_mb < 80  # A late kernel may be loaded.
    assert at_end.resident_mb - at_start.resident_mb < 900
    user.window.renderer.resume()
    assert user.settle().std() > 10


def make_a_morph(user):
    user.document.set_scene(make_scene(re=-0.10109636, im=0.95628651, zoom=2000), "Go")
    sculptor = user.window.tools.morphing.sculptor
    sculptor.start()
    sculptor.click(0.2 + 0.1j)
    user.wait(lambda: not sculptor.unfinished)


def test_every_action_runs_where_it_is_enabled(monkey):
    """A random step may find its action disabled."""
    monkey, user = monkey
    window, project = user.window, Project(user.scene, user.document.timeline)
    for title, action in window.menus.actions.items():
        user.document.start(project, "Again")
        # Not by keys: an earlier action's job may end in a message box, which takes the keyboard.
        window.menus.actions["Add Bookmark"].trigger()
        window.menus.actions["Zoom In"].trigger()
        user.document.history.undo()
        window.animating.selection.select_all()
        window.animating.player.mark(0, 1)
        if not action.isEnabled():  # Keys and a bookmark are never highlighted together.
            user.click_bookmark(0)
        if not action.isEnabled():
            window.scoring.editor.highlight_pulse(0)
        if not action.isEnabled():
            make_a_morph(user)
        assert action.isEnabled(), title
        action.trigger()
        for dialog in monkey.dialogs():
            dialog.close()
