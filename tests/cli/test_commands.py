import os
import shlex
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import qtbrot
from qtbrot.cli.main import main
from qtbrot.motion.easing import EASINGS
from qtbrot.scene.formula import FAMILIES


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    return main(shlex.split(line))


def shows(name, scene):
    with Image.open(name) as image:
        return np.array_equal(image, qtbrot.render(scene, (32, 18), samples=1))


def test_negative_numbers_are_taken_in_any_spelling():
    assert run("render --re -0,75 --im=-1e-5 --rotate -90 --size 32x18 --samples 1 -o -y.png") == 0
    scene = qtbrot.load("-y.png").scene
    assert scene == qtbrot.make_scene(re="-0.75", im="-0.00001", rotate=-90)
    assert shows("-y.png", scene)


def test_flags_override_a_file():
    assert run("render --formula tricorn --mirror --zoom 3 --size 8x8 -o a.png") == 0
    assert run("render a.png --no-mirror --power 3 --size 8x8 --threads 1 -o a.png") == 0
    scene = qtbrot.load("a.png").scene
    assert (scene.formula.name, scene.formula.power) == ("tricorn", 3)
    assert (scene.view.zoom, scene.view.mirror) == (Decimal(3), False)


def test_a_place_is_saved_with_the_limit_that_its_picture_has():
    assert run("render --re -0.75 --im 0.1 --zoom 50 --rotate 30 -o a.KFR") == 0
    scene, saved = qtbrot.make_scene(re=-0.75, im=0.1, zoom=50, rotate=30), qtbrot.load("a.KFR")
    assert f"Iterations: {saved.scene.iterations}" in Path("a.KFR").read_text()
    assert np.array_equal(*(qtbrot.escape_counts(each, (32, 18)) for each in (scene, saved.scene)))


def test_a_palette_is_saved_as_a_map():
    Path("two.map").write_text("0 0 255\n255 128 0\n")
    assert run("render --formula newton --palette two.map -o a.map") == 0
    colours = np.loadtxt("a.map")
    assert (len(colours), *colours[[0, 128]].tolist()) == (256, [0, 0, 255], [255, 128, 0])


def test_a_project_saved_over_itself_keeps_its_timeline():
    tour = qtbrot.Project(qtbrot.Scene(), qtbrot.dive(qtbrot.make_scene(zoom=5)))
    qtbrot.save(tour, "a.qtbrot")
    assert run("render a.qtbrot --zoom 7 -o a.qtbrot") == 0
    assert qtbrot.load("a.qtbrot") == tour.replace(scene=qtbrot.make_scene(zoom=7))


def test_a_minibrot_is_printed_and_saved(capsys):
    assert run("minibrot --re -1.75 --im 0 --zoom 20 -o -y.kfr") == 0
    assert capsys.readouterr().out.startswith("period: 3\nre: -1.75487766")
    assert float(qtbrot.load("-y.kfr").scene.view.centre.re) == pytest.approx(-1.75487766)


@pytest.mark.parametrize(
    "name", ["<b>x</b>", "[red]x", "[/]", "-y", "a:b%d", "../x", "*x*", "\x1bc"]
)
@pytest.mark.parametrize(
    "line",
    [
        "render ./{}.kfr -o a.png",
        "render --palette={} -o a.png",
        "render -o a.png a.kfr {}",
        "video --output={}/no/a.mp4",
        "maker -mode={}",
        "--completion {}",
    ],
)
def test_names_stay_plain_text(capsys, line, name):
    assert main([word.format(name) for word in line.split()]) == 2
    err = capsys.readouterr().err
    assert repr(name)[1:-1].replace("/", os.sep) in err.replace("/", os.sep)
    assert err[:-1].isprintable()


def test_a_dive_starts_from_the_same_centre_at_zoom_1():
    place = "--re -0.75 --im 0.1 --zoom 4 --iter 100 --cycle-length 30"
    assert (
        run(f"video {place} --duration 1 --fps 3 --size 32x18 --quality draft --exact -o %d.png")
        == 0
    )
    assert sorted(path.name for path in Path().iterdir()) == ["0.png", "1.png", "2.png"]
    for name, zoom in ("0.png", 1), ("2.png", 4):
        assert shows(
            name, qtbrot.make_scene(re=-0.75, im=0.1, zoom=zoom, iter=100, cycle_length=30)
        )


def test_a_files_timeline_plays_with_the_flags_applied():
    start, end = qtbrot.make_scene(), qtbrot.make_scene(re=-1, zoom=5, rotate=30)
    tour = qtbrot.dive(end, 60, start=start).replace(fixed_colours=False)
    qtbrot.save(qtbrot.Project(start, tour), "tour.qtbrot")
    flags = "--palette ember --zoom 6 --from-rotate -45 --duration 1 --fps 2 --samples 1 --exact"
    assert run(f"video tour.qtbrot {flags} --size 32x18 -o %d.png") == 0
    assert shows("0.png", qtbrot.make_scene(start, palette="ember", rotate=-45))
    assert shows("1.png", qtbrot.make_scene(end, palette="ember", zoom=6))


def test_a_project_gives_its_video_a_size_and_a_rate():
    end = qtbrot.make_scene(zoom=5)
    dive = qtbrot.dive(end, 1)
    output = dive.output.replace(width=18, height=32, fps=2, soundtrack="unused.wav")
    qtbrot.save(qtbrot.Project(end, dive.replace(output=output)), "tall.qtbrot")
    assert run("video tall.qtbrot -o %d.png") == 0
    assert sorted(path.name for path in Path().glob("*.png")) == ["0.png", "1.png"]
    with Image.open("1.png") as image:
        assert image.size == (18, 32)


def test_notices_and_progress_go_to_standard_error(capsys):
    assert run("video --size 33x18 --duration 0.1 -o a.mp4") == 0
    out, err = capsys.readouterr()
    assert out == ""
    assert "33x18 becomes 34x18" in err
    assert "100%" in err


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("render --zoom nan -o a.png", "zoom must be a number"),
        ("render --zoom 0 -o a.png", "zoom must be from"),
        ("render --size 0x10 -o a.png", "width must be from"),
        ("render --size 100 -o a.png", "1920x1080"),
        ("render --samples 1.5 -o a.png", "whole number"),
        ("render --quality 101 -o a.jpg", "quality"),
        ("render --threads 0 -o a.png", "threads"),
        ("render --formula mandlebrot -o a.png", "choose from mandelbrot"),
        ("render --zoon 2 -o a.png", "--zoon"),
        ("render", "--output"),
        ("render -o a.bmp", ".npy, .qtbrot, .kfr, .map"),
        ("render --julia-re 0.3 -o a.kfr", "cannot hold a Julia"),
        ("minibrot -o a.png", "must end in"),
        ("render -o missing/a.png", "folder does not exist"),
        ("render 'two\nlines.qtbrot' -o a.png", r"two\nlines.qtbrot: "),
        ("video --fps 0 -o a.mp4", "frame rate"),
        ("video --duration -1 -o a.mp4", "duration"),
        ("video --duration 0.01 -o a.mp4", "less than one frame"),
        ("video --easing bounce -o a.mp4", "unknown easing"),
        ("video --quality great -o a.mp4", "unknown quality"),
        ("video --from-zoom x -o a.mp4", "--from"),
        ("video --size 20000x2 -o a.mp4", "at most 16384"),
        ("video -o frames.png", "%05d"),
        ("video -o missing/deeper/%d.png", "folder does not exist"),
        ("rendr", "not a file or a command"),
        (". --zoom 2", "no flags"),
        ("--zoom 2", "--zoom"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, line, reason):
    assert run(line) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), list(Path().iterdir())) == ("", 1, [])
    assert reason in err


def test_help_names_every_formula_and_easing(capsys):
    assert run("video --help") == 0
    out = capsys.readouterr().out
    assert [name for name in (*FAMILIES, *EASINGS) if name not in out] == []
