import colorsys
import errno
import io
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import qtbrot
from qtbrot.cli.main import main

RAMP = " .:-=+*#%@"
UPPER, LOWER, FULL = "\N{UPPER HALF BLOCK}", "\N{LOWER HALF BLOCK}", "\N{FULL BLOCK}"
CODE = re.compile(r"\x1b\[([\d;]+)m")


@pytest.fixture
def draw(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def draw(flags="", *, terminal=False):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
        assert main(["ascii", *shlex.split(flags)]) == 0
        return capsys.readouterr().out

    return draw


def counts(left, right, top, columns, rows, limit):
    """At the centre of each cell of a frame that is even about the real axis."""

    def count(column, row):
        c = complex(
            left + (right - left) * (column + 0.5) / columns, top * (1 - (2 * row + 1) / rows)
        )
        z = 0j
        for n in range(1, limit + 1):
            if abs(z := z * z + c) > 256:
                return n
        return -1

    return np.array([[count(column, row) for column in range(columns)] for row in range(rows)])


def levels(text):
    return np.array([[RAMP.index(cell) for cell in line] for line in text.splitlines()])


def colours(text, layer=38):
    """The colour that a terminal would give each cell."""
    rows = []
    for line in text.splitlines():
        assert line.endswith("\x1b[0m")
        parts, now, row = CODE.split(line), {}, []
        for code, cells in zip(parts[1::2], parts[2::2], strict=True):
            numbers = [int(number) for number in code.split(";")]
            now[numbers[0]] = numbers[2:]
            row += [now.get(layer)] * len(cells)
        rows.append(row)
    return np.array(rows)


def test_a_pipe_gets_80x24_of_the_classic_frame(draw, monkeypatch):
    monkeypatch.setenv("COLUMNS", "33")
    drawn, expected = levels(draw()), counts(-2, 1, 1, 80, 24, 250)
    assert np.array_equal(drawn == 9, expected < 0)
    by_count = drawn[expected >= 0][np.argsort(expected[expected >= 0])]
    assert (np.diff(by_count) >= 0).all()
    assert set(by_count) == set(range(9))


@pytest.mark.parametrize(("flags", "limit"), [("", 250), ("--iter 37", 37)])
def test_colour_follows_the_hue_rule(draw, flags, limit):
    def hue(count):
        return colorsys.hsv_to_rgb(255 * count / limit / 360, 1, 255 * (count >= 0))

    text = draw(f"--color --size 61x20 {flags}")
    expected = [[hue(count) for count in row] for row in counts(-2, 1, 1, 61, 20, limit)]
    assert np.abs(colours(text) - expected).max() <= 0.5 + 1e-9
    assert CODE.sub("", text) == draw(f"--size 61x20 {flags}")


def test_invert_reverses_the_ramp_and_keeps_the_colours(draw):
    assert np.array_equal(levels(draw("--invert")), 9 - levels(draw()))
    assert CODE.sub("", draw("--invert --color")) == draw("--invert")
    assert np.array_equal(colours(draw("--invert --color")), colours(draw("--color")))


def test_a_cell_of_any_other_view_is_twice_as_high_as_wide(draw):
    drawn = levels(draw("--re -0.5 --zoom 2 --iter 60 --size 72x20"))
    assert np.array_equal(drawn == 9, counts(-2.3, 1.3, 1, 72, 20, 60) < 0)


def test_blocks_show_the_pixels_of_a_render(draw):
    text = draw("--blocks --color --size 40x12 --palette ember --formula burning-ship")
    scene = qtbrot.make_scene(palette="ember", formula="burning-ship")
    picture = qtbrot.render(scene, (40, 24), samples=1)
    assert CODE.sub("", text) == f"{UPPER * 40}\n" * 12
    assert np.array_equal(colours(text, 38), picture[::2])
    assert np.array_equal(colours(text, 48), picture[1::2])


def test_blocks_without_colour_light_the_upper_half_of_the_ramp(draw):
    lit = levels(draw("--size 80x48")) >= 5
    cells = np.array([list(line) for line in draw("--blocks").splitlines()])
    assert np.array_equal(np.isin(cells, [UPPER, FULL]), lit[::2])
    assert np.array_equal(np.isin(cells, [LOWER, FULL]), lit[1::2])


def test_a_terminal_is_filled_and_no_color_is_respected(draw, monkeypatch):
    for name, value in {"COLUMNS": "50", "LINES": "11", "TERM": "xterm", "NO_COLOR": ""}.items():
        monkeypatch.setenv(name, value)
    assert levels(draw(terminal=True)).shape == (10, 50)
    assert colours(draw("--blocks", terminal=True)).shape == (10, 50, 3)
    assert "\x1b" not in draw("--blocks --no-color", terminal=True)
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in draw("--blocks --palette ember", terminal=True)
    assert "\x1b" in draw("--color", terminal=True)


def test_a_file_gets_what_a_pipe_gets(draw):
    assert draw("--blocks -o set.txt", terminal=True) == ""
    assert Path("set.txt").read_text(encoding="utf-8") == draw("--blocks")


def test_a_deep_place_from_a_file_shows_its_detail(draw):
    scene = qtbrot.make_scene(re=0, im=1, zoom="1e400")
    qtbrot.save(qtbrot.Project(scene), "deep.qtbrot")
    assert len(set(draw("deep.qtbrot"))) >= 8
    picture = qtbrot.render(scene, (20, 20), samples=1)
    assert np.array_equal(colours(draw("deep.qtbrot --blocks --color --size 20x10")), picture[::2])


@pytest.mark.parametrize("formula", ["newton", "lyapunov"])
def test_the_other_families_keep_their_colours_and_are_spelled_by_lightness(draw, formula):
    picture = qtbrot.render(qtbrot.make_scene(formula=formula), (30, 20), samples=1)
    blocks = draw(f"--formula {formula} --blocks --color --size 30x10")
    assert np.array_equal(colours(blocks), picture[::2])
    text = draw(f"--formula {formula} --color")
    drawn, brightness = levels(CODE.sub("", text)), colours(text).sum(axis=2)
    assert brightness[drawn == 0].max() < brightness[drawn == 9].min()


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "qtbrot", "ascii"]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (run.returncode, "Error" in run.stderr) == (0, False)


@pytest.mark.parametrize(
    ("flags", "reason"),
    [("--size 0x5", "columns"), ("--size 5x9999", "rows"), ("-o missing/a.txt", "folder")],
)
def test_bad_input_gets_one_line_and_status_2(capsys, flags, reason):
    assert main(["ascii", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), reason in err) == ("", 1, True)


def test_blocks_go_down_a_pipe_as_utf_8_whatever_the_code_page():
    command = [sys.executable, "-m", "qtbrot", "ascii", "--blocks"]
    out = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert FULL in out.decode()


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_each_systems_closed_pipe_is_no_failure(monkeypatch, number):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(number, "closed")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["ascii"]) == 0


def test_terminal_app_gets_256_colours(draw, monkeypatch):
    monkeypatch.setenv("TERM_PROGRAM", "Apple_Terminal")
    monkeypatch.delenv("COLORTERM", raising=False)
    codes = set(CODE.findall(draw("--color --blocks", terminal=True))) - {"0"}
    assert len(codes) > 8
    assert all(re.fullmatch(r"[34]8;5;\d+", code) for code in codes)
    assert "38;2;" in draw("--color")
