"""The canvas, the playhead and the selection agree, and keys take only what the user changed."""

import os
from random import Random

import pytest
from gui.user import LEFT, PLAIN
from PySide6.QtTest import QTest

from qtbrot import Key, Project, Pulse, Timeline, make_scene, save
from qtbrot.files.gallery import gallery_entries
from qtbrot.gui.model.film_scene import scene_to_explore
from qtbrot.motion.key import TRACK_FIELDS, TRACKS
from qtbrot.motion.music import Music

PLACE = {"re": "-0.743643887", "im": "0.131825904", "iter": 50}
KEYS = tuple(Key(3.0 * n, make_scene(**PLACE, zoom=4**n, offset=n / 8)) for n in range(3))
FILM = Timeline(KEYS)
BOOKMARK = make_scene(re="0.3", im="0.5", zoom=77, offset=0.9, iter=50)


@pytest.fixture
def start(launch):
    def started():
        user = launch()
        user.window.renderer.request = lambda *_: None  # No picture is needed.
        user.window.thumbnails.get = lambda _: None
        return user

    return started


@pytest.fixture
def film(start):
    user = start()
    user.document.start(Project(KEYS[0].scene, FILM), "Open")
    return user


def run(user, *titles):
    for title in titles:
        user.window.menus.actions[title].trigger()


def state(user):
    """The playhead's time and the selected keys, given that the canvas shows that frame."""
    animating = user.window.animating
    timeline, time = user.document.timeline, animating.player.time
    assert user.scene == scene_to_explore(timeline, time)
    assert user.document.picture.for_any_view() == timeline.undimmed_at(time).for_any_view()
    return animating.player.time, sorted(animating.selection.parts)


def recolour_all(user):
    run(user, "Select All Keys")
    user.choose(user.window.colours.panel.palettes, "Ember")
    run(user, "Update Key from View")
    assert [key.scene for key in user.document.timeline.keys] == [
        make_scene(key.scene, palette="ember") for key in KEYS
    ]


def test_a_project_reopens_at_its_playhead_and_a_palette_changes_nothing_else(film, tmp_path):
    run(film, "Next Key")
    film.document.save(path := tmp_path / "tour.qtbrot")
    run(film, "New")
    film.window.files.open(path)
    assert state(film) == (3, [1])
    recolour_all(film)


def test_a_view_from_before_selecting_is_not_passed_on(film):
    film.document.set_scene(BOOKMARK, "Go to Bookmark")
    recolour_all(film)
    assert state(film) == (0, [0, 1, 2])


def test_nor_is_it_passed_on_to_pasted_keys(film):
    run(film, "Copy Keys")
    film.window.animating.player.seek(8)
    film.document.set_scene(BOOKMARK, "Go to Bookmark")
    run(film, "Paste Keys")
    film.choose(film.window.colours.panel.palettes, "Ember")
    run(film, "Update Key from View")
    assert film.document.timeline.keys[3].scene == make_scene(KEYS[0].scene, palette="ember")
    assert state(film) == (8, [3])


def test_update_with_no_change_does_nothing_wherever_the_playhead_is(film):
    film.window.animating.player.seek(4)
    run(film, "Update Key from View")
    assert film.document.timeline == FILM


def test_a_new_place_goes_to_the_selected_key_under_the_playhead(film):
    film.window.animating.player.seek(3)
    run(film, "Select All Keys", "Zoom In", "Update Key from View")
    kept = [a == b for a, b in zip(film.document.timeline.keys, KEYS, strict=True)]
    assert (kept, state(film)) == ([True, False, True], (3, [0, 1, 2]))


def test_a_file_with_no_playhead_opens_on_its_key_or_offers_its_view(film, tmp_path):
    for name, scene, expected in ("a", KEYS[2].scene, (6, [2])), ("b", BOOKMARK, (0, [0])):
        save(Project(scene, FILM), path := tmp_path / f"{name}.qtbrot")
        film.window.files.open(path)
        assert state(film) == expected
    film.wait(film.window.offer.isVisible)
    film.click(film.window.offer.button)
    assert film.scene == BOOKMARK
    run(film, "Undo", "Undo")
    assert (state(film), film.document.path.name) == ((6, [2]), "a.qtbrot")


def test_the_gallerys_films_open_on_their_first_key(film):
    samples = [each.project() for each in gallery_entries() if each.project().timeline.keys]
    assert samples
    for sample in samples:
        film.window.files.open_sample(sample)
        time, (index,) = state(film)
        assert time == sample.timeline.keys[index].time == 0


def test_the_last_project_comes_back_and_a_lost_one_is_named(film, start, tmp_path):
    film.document.save(path := tmp_path / "tour.qtbrot")
    run(film, "Next Key", "Quit")
    (again := start()).window.resume()
    assert (again.document.path, again.document.timeline) == (path, FILM)
    assert state(again) == (3, [1])
    assert not (again.document.modified)
    assert not (again.document.history.canUndo())
    run(again, "Quit")
    path.unlink()
    last = start()
    with last.qtbot.waitSignal(last.window.autosave.failed) as said:
        last.window.resume()
    assert "tour.qtbrot" in said.args[0]
    assert (last.document.path, last.scene) == (None, KEYS[1].scene)


def test_after_new_the_next_start_is_untitled(film, start, tmp_path):
    film.document.save(tmp_path / "tour.qtbrot")
    film.window.autosave.save()
    run(film, "New", "Quit")
    (again := start()).window.resume()
    assert (again.document.path, again.document.timeline.keys) == (None, ())


def dressed(timeline):
    pulses = tuple(map(Pulse, ("brightness", "zoom", "rotation", "offset", "density")))
    music = Music(20.0, beats=tuple(n / 2 for n in range(40)))
    return timeline.replace(fade_in=2, fade_out=2, flow=0.3, pulses=pulses, music=music)


def test_keys_take_in_no_fade_and_no_pulse(film):
    film.document.set_timeline(timeline := dressed(FILM), "Dress")
    film.window.animating.player.seek(1)
    assert film.scene.view != timeline.keyed_at(1).view
    run(film, "Insert Key at Playhead")
    assert film.document.timeline.keys[1].scene == timeline.keyed_at(1)
    run(film, "Previous Key")
    film.type(film.window.location.re, "-0.7")
    run(film, "Update Key from View")
    assert film.document.timeline.keys[0].scene == make_scene(KEYS[0].scene, re="-0.7")
    film.type(film.window.location.zoom, "1e9")
    run(film, "Add Key")
    assert film.document.timeline.keys[-1].scene.colouring == KEYS[0].scene.colouring
    assert state(film)[1] == [4]


def test_a_key_made_in_a_palette_fade_is_small_and_shown(film):
    ember = KEYS[1].replace(scene=make_scene(KEYS[1].scene, palette="ember"))
    film.document.set_timeline(FILM.changed(1, ember), "Recolour")
    for time in 2, 1, 1.5:
        film.window.animating.player.seek(time)
        run(film, "Insert Key at Playhead")
    palette = film.document.timeline.keys[2].scene.colouring.palette
    assert (palette.name.count(" to "), state(film)) == (1, (1.5, [2]))
    assert len(palette.stops) < 40


def by_track(keys):
    """What each key says on each of its tracks."""
    return [
        (track, key.time, key.hold, key.easing, key.transition, *fields(key.scene, track))
        for key in keys
        for track in key.tracks
    ]


def fields(scene, track):
    return [getattr(scene, name) for name in TRACK_FIELDS[track]]


CHANGES = {
    "palette": lambda random: random.choice(["ember", "ink", "glacier"]),
    "zoom": lambda random: random.randint(2, 900),
    "density": lambda random: random.randint(2, 9),
    "bailout": lambda random: random.randint(4, 99),
}


class RandomEditor:
    """Selects, looks about and edits at random, and checks each step by a record of its own."""

    def __init__(self, user, random, folder):
        self.user, self.random, self.folder = user, random, folder
        self.document, self.animating = user.document, user.window.animating
        self.selection, self.player = self.animating.selection, self.animating.player
        self.changed = set()
        """The settings that were changed since keys were selected, or the playhead was moved."""

    def step(self):
        steps = self.select, self.select, self.change, self.update, self.edit, self.add
        self.random.choice([*steps, self.change, self.scrub, self.reopen, self.undo])()
        if moment := self.document.moment:
            assert moment.time == self.player.time
            state(self.user)

    def select(self):
        keys, track = self.document.timeline.keys, self.animating.track
        if self.random.random() < 0.3:
            run(self.user, "Select All Keys")
        else:
            key = self.random.choice(keys)
            place = track.lanes.areas[self.random.choice(key.tracks)].center()
            place.setX(track.ruler.x(key.time))
            self.selection.clear()
            QTest.mouseClick(track, LEFT, PLAIN, place.toPoint())
            assert self.selection.key.time == self.player.time
        state(self.user)
        self.changed.clear()

    def scrub(self):
        self.player.seek(self.random.randint(0, 90) / 10)
        self.changed.clear()

    def change(self):
        name = self.random.choice([*CHANGES])
        scene = make_scene(self.user.scene, **{name: CHANGES[name](self.random)})
        self.document.set_scene(scene, "Change")
        self.changed.add(name)

    def update(self):
        before, parts = self.document.timeline.keys, self.selection.parts
        run(self.user, "Update Key from View")
        moved = 0
        for index, (old, new) in enumerate(zip(before, self.document.timeline.keys, strict=True)):
            assert old.replace(scene=new.scene) == new
            for track in {*TRACKS} - {*parts.get(index, ())}:
                assert fields(old.scene, track) == fields(new.scene, track)
            a, b = old.scene.colouring, new.scene.colouring
            differing = {
                "palette": a.palette != b.palette,
                "zoom": old.scene.view != new.scene.view,
                "density": a.density != b.density,
                "bailout": old.scene.formula != new.scene.formula,
                "offset or effects": (a.offset, a.effects) != (b.offset, b.effects),
            }
            assert {name for name, differs in differing.items() if differs} <= self.changed
            moved += differing["zoom"]
        assert moved <= 1

    def edit(self):
        random, timing, keys = self.random, self.animating.timing, self.animating.keys
        selected = by_track(self.selection.keys())
        others = by_track(self.document.timeline.keys)
        for each in selected:
            others.remove(each)
        edits = [
            lambda: timing.set_hold(random.randint(0, 2) / 2),
            lambda: timing.set_time(random.randint(0, 90) / 10),
            lambda: timing.set_transition(random.choice(["cut", "cross-fade", "through-black"])),
            lambda: keys.change("Change Easing", easing=random.choice(["linear", "smooth"])),
            lambda: keys.nudge(random.choice([-9, 9])),
            lambda: run(self.user, "Separate Tracks"),
            lambda: run(self.user, "Give Keys This Palette"),
        ]
        if len(others) > 6:
            edits.append(lambda: run(self.user, "Delete from Timeline"))
        random.choice(edits)()
        after = by_track(self.document.timeline.keys)
        assert all(each in after for each in others)

    def add(self):
        before = by_track(self.document.timeline.keys)
        titles = ["Insert Key at Playhead", "Key the Colour", "Key the Camera"]
        run(self.user, self.random.choice(titles))
        after, time = by_track(self.document.timeline.keys), self.player.time
        assert all(each in after for each in before if abs(each[1] - time) > 1e-6)
        assert all(key.scene.effects.brightness == 0 for key in self.document.timeline.keys)

    def reopen(self):
        timeline, time = self.document.timeline, self.player.time
        self.document.save(path := self.folder / "film.qtbrot")
        self.user.window.files.open(path)
        shown, selected = state(self.user)
        assert (self.document.timeline, shown) == (timeline, time)
        assert all(timeline.keys[index].time == time for index in selected)
        self.changed.clear()

    def undo(self):
        """It may bring any earlier view back, so keys are then selected afresh."""
        run(self.user, "Undo")
        self.select()


@pytest.mark.parametrize("seed", range(int(os.environ.get("QTBROT_EDITING_SEEDS", "2"))))
def test_in_random_use_no_edit_changes_what_was_not_selected(film, seed, tmp_path):
    if seed % 2:
        film.document.set_timeline(dressed(FILM), "Dress")
    film.document.history.clear()
    editor = RandomEditor(film, Random(seed), tmp_path)
    for _ in range(200):
        editor.step()


def test_scrubbing_away_from_the_selected_keys_deselects_them(film):
    animating, (first, second, *_, last) = film.window.animating, FILM.keys
    film.click(animating.track, film.key_place(1))
    film.press("Right", animating.track)
    assert not state(film)[1]
    run(film, "Select All Keys")
    for time in (first.time + second.time) / 2, last.time + 1:
        film.type(animating.panel.time, str(time))
        assert state(film) == (time, list(range(len(FILM.keys))))


def test_a_new_place_goes_to_no_key_that_is_away_from_the_playhead(film):
    animating, told = film.window.animating, []
    animating.told.connect(told.append)
    run(film, "Select All Keys")
    film.type(animating.panel.time, str(FILM.keys[1].time / 2))
    film.document.set_view(film.scene.view.zoomed(2), "Zoom")
    run(film, "Update Key from View")
    assert film.document.timeline == FILM
    assert told[-1].startswith("No selected key is at the playhead")


def test_updating_is_suggested_for_a_new_palette_and_not_for_a_new_project(film):
    told = []
    film.window.animating.told.connect(told.append)
    film.document.start(Project(make_scene(film.scene, palette="ember")), "New")
    film.qtbot.wait(1)
    assert not told
    film.document.start(Project(KEYS[0].scene, FILM), "Open")
    film.choose(film.window.colours.panel.palettes, "Ember")
    film.wait(lambda: told == ["Press U to give this change to 1 key."])
