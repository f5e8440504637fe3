"""The timeline that `qtbrot video` makes of its file and flags."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import qtbrot
from qtbrot.cli.main import main
from qtbrot.export.video import saving
from qtbrot.motion.speed import speed_at

OLDER = Path(__file__).parents[1] / "files" / "version-2" / "paths" / "cruise.qtbrot"


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def filmed(monkeypatch):
    """Runs the command up to the point of rendering, and gives the timeline."""
    timelines = []
    monkeypatch.setattr(saving, "export_video", lambda _, timeline, *__: timelines.append(timeline))

    def run(flags, *files):
        assert main(["video", *map(str, files), *shlex.split(flags), "-o", "a.mp4"]) == 0
        return timelines.pop()

    return run


def place(**flags):
    qtbrot.save(qtbrot.Project(qtbrot.make_scene(**flags)), "place.qtbrot")
    return "place.qtbrot"


@pytest.mark.parametrize(("easing", "seconds"), [("smooth", 11), ("linear", 10)])
def test_a_speed_sets_the_length(filmed, easing, seconds):
    timeline = filmed(f"--zoom {2**30} --from-zoom 1024 --speed 2 --easing {easing}")
    assert (timeline.duration, speed_at(timeline, 5)) == pytest.approx((seconds, 2))


@pytest.mark.parametrize(
    ("stretch", "flags", "first"), [(4, "", 1), (1.02, "", 1.02), (4, "--stretch 3", 3)]
)
def test_a_files_stretch_grows_as_the_dive_goes_on(filmed, stretch, flags, first):
    assert filmed(flags, place(zoom=1e6, stretch=stretch)).at(0).view.stretch == first


def test_a_files_place_takes_a_length_that_suits_its_depth(filmed):
    assert filmed("", place(zoom=100)).duration == 10
    deep = filmed("", file := place(zoom=2**90))
    assert (deep.duration, deep.keys[0].scene.view.zoom, deep.keys[-1].hold) == (60, 1, 0)
    assert filmed(f"--from-zoom {2**60}", file).duration == 20
    assert filmed("--duration 4", file).duration == 4


@pytest.mark.parametrize(
    ("flags", "told"),
    [("--zoom 1e30", True), ("--zoom 1e12", False), ("--zoom 1e30 --duration 10", False)],
)
def test_flags_alone_dive_for_ten_seconds_and_say_if_that_is_hasty(filmed, capsys, flags, told):
    assert filmed(flags).duration == 10
    assert ("--speed" in capsys.readouterr().err) == told


def test_only_a_cycle_length_that_is_asked_for_applies_from_the_start(filmed):
    file = place(zoom=1e6, cycle_length=80, density=2, offset=0.25)
    for flags, expected in ("", (None, 1, 0.25)), ("--cycle-length 50", (50, 2, 0.25)):
        first = filmed(flags, file).keys[0].scene.colouring
        assert (first.cycle_length, first.density, first.offset) == expected


def test_an_older_timeline_changes_only_when_asked_to(filmed):
    stored = qtbrot.load(OLDER).timeline
    assert filmed("", OLDER) == stored
    assert filmed("--steady", OLDER) == stored.replace(steady_camera=True, fixed_colours=True)
    assert filmed("--flow -0.5 --duration 3", OLDER) == stored.lasting(3).replace(flow=-0.5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--speed 2 --duration 3", "either duration or speed"),
        ("--speed -1", "speed in doublings a second must be"),
        ("--speed fast", "speed must be a number"),
        ("--zoom 1 --speed 1", "no zoom"),
        ("--flow 1e9", "flow in palette cycles a second must be"),
        ("--flow nan", "flow must be a number"),
    ],
)
def test_bad_motion_is_refused(capsys, flags, words):
    assert main(["video", *shlex.split(flags), "-o", "a.mp4"]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(("flow", "frames"), [(1, 4), (0.5, 8)])
def test_a_loop_with_flow_goes_back_only_if_the_palette_ends_elsewhere(flow, frames):
    still = "--zoom 1 --size 32x18 --duration 1 --fps 4"
    assert main(shlex.split(f"video {still} --flow {flow} --loop -o %d.png")) == 0
    assert len(list(Path().glob("*.png"))) == frames


def test_the_flow_reaches_the_frames():
    still = "--zoom 1 --size 32x18 --duration 1 --fps 3 --samples 1 --exact"
    assert main(shlex.split(f"video {still} --flow 1 -o %d.png")) == 0
    first, middle, last = (np.asarray(Image.open(f"{n}.png"), int) for n in range(3))
    assert abs(first - last).max() <= 1
    assert abs(first - middle).mean() > 20
