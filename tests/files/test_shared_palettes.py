"""Palettes as people share them."""

import contextlib
import random
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import qtbrot
from qtbrot.cli.main import main
from qtbrot.colour.gradient import swatch
from qtbrot.errors import InputError
from qtbrot.files.opening import file_entries, is_photograph, open_file, open_palette, text_entries
from qtbrot.files.palettes.named import WELL_KNOWN
from qtbrot.scene.palette import builtin_palette

SAMPLES = Path(__file__).parent / "samples"
NAVY, TEAL, SAND = COLOURS = ["#102a54", "#2a9d8f", "#f0d296"]
LEVELS = [(16, 42, 84), (42, 157, 143), (240, 210, 150)]
EVEN = tuple((k / 3, colour) for k, colour in enumerate(COLOURS))
PLACED = ((0, NAVY), (0.4, TEAL), (1, SAND))


def read(text):
    (entry,) = text_entries(text, "pasted")
    return entry.read()


def rows(row, between="\n", scale=1):
    return between.join(row.format(*(each / scale for each in levels)) for levels in LEVELS)


INTEGERS = rows("{:.0f} {:.0f} {:.0f}")


@pytest.mark.parametrize(
    "text",
    [
        "#102a54\n#2A9D8F\n#f0d296",
        "102a54, 2a9d8f, f0d296",
        "By the sea\n102A54\n2A9D8F\nF0D296",
        '["#102a54","#2a9d8f","#f0d296"]',
        '{"Navy": "102a54", "Teal": "2a9d8f", "Sand": "f0d296"}',
        ":root { --navy-100: #102a54ff; --teal-200: #2a9d8fff; --sand-300: #f0d296ff; }",
        "0xFF102A54, 0xFF2A9D8F, 0xFFF0D296",
        "Palette #123\n1. #102a54\n2. #2a9d8f\n3. #f0d296",
        "#102a54 rgb(16, 42, 84)\n#2a9d8f hsl(173, 58%, 39%)\n#f0d296 rgb(240 210 150)",
        "rgb(16 42 84) hsl(172.7 57.8% 39%) color(srgb 0.941 0.824 0.588)",
        "https://coolors.co/102a54-2a9d8f-f0d296",
        "Try coolors.co/palette/102a54-2a9d8f-f0d296?ref=1.",
        "https://colorhunt.co/palette/102a542a9d8ff0d296",
        INTEGERS,
        f"Exported 2025-03-01 10:30\n{INTEGERS}\nMade in 2025",
        f"JASC-PAL\n0100\n3\n{INTEGERS}",
        f"GIMP Palette\nName: Sea\nColumns: 3\n{rows('{:.0f} {:.0f} {:.0f} 50 #fff')}",
        INTEGERS.replace("16", "\N{FULLWIDTH DIGIT ONE}\N{FULLWIDTH DIGIT SIX}"),
        INTEGERS + "  1) and a remark that begins with a number",
        rows("{:.0f},{:.0f},{:.0f},255"),
        rows("{:.6e}\t{:.6e}\t{:.6e}", scale=255),
        rows("{:.4f};{:.4f};{:.4f}", scale=255).replace(".", ","),
        rows('"{:.4f}"|"{:.4f}"|"{:.4f}"', scale=255).replace(".", ",").replace("|", ","),
        rows("{:.2f}% {:.2f}% {:.2f}%", scale=2.55),
        "name;B;G;R\n" + rows("Some blue;{2:.0f};{1:.0f};{0:.0f}"),
        "Hex,R,G,B\n102a54,16,42,84\n2a9d8f,42,157,143\nf0d296,240,210,150",
        "1 16 42 84\n2 42 157 143\n3 240 210 150",
        f"data = np.array([{rows('[{:.4f}, {:.4f}, {:.4f}]', ', ', 255)}], np.float32)",
        "uint8_t map[3][3] = {\n" + rows("{{{:.0f}, {:.0f}, {:.0f}}}, // 1 of 3") + "\n};",
        "[" + rows("[\n{:.0f},\n{:.0f},\n{:.0f}\n]", ",\n") + "]",
        "[" + rows('{{"r": {:.0f}, "g": {:.0f}, "b": {:.0f}}}', ", ") + "]",
        f"map = [{rows('{:.4f} {:.4f} {:.4f}', '; ', 255)}];",
    ],
)
def test_a_list_or_table_lies_evenly_round_the_ring(text):
    contents = read(text)
    assert (contents.scene, contents.palette.stops, contents.palette.opacities) == (None, EVEN, ())


@pytest.mark.parametrize(
    "text",
    [
        "background: linear-gradient(45deg, rgba(16,42,84,1) 0%, #2a9d8f 40%, #F0D296 100%);",
        "a { b: -webkit-linear-gradient(left, #102a54, #2a9d8f 40%, #f0d296);\n"
        "b: linear-gradient(to right,\n#102a54, /* teal */ #2a9d8f 40%, #f0d296) }",
        "radial-gradient(circle at 10% 20%, #102a54, #2a9d8f 40%, #f0d296)",
        "conic-gradient(from 90deg, #102a54 0deg, #2a9d8f 144deg, #f0d296 1turn)",
        "repeating-linear-gradient(#102a54 0, #2a9d8f 8px, #f0d296 20px)",
        "[[0, '#102a54'], [0.4, '#2a9d8f'], [1, '#f0d296']]",
        "#102a54 0%, #2a9d8f 40%, #f0d296 100%",
        '<g x="0" y="0"><stop offset="0" stop-color="#102a54"/><stop offset="40%" '
        'stop-color="#2a9d8f"/><stop offset="1" stop-color="#f0d296"/></g>',
        "0.0 16 42 84\n0.4 42 157 143\n1.0 240 210 150",
        "position,red,green,blue\n0,16,42,84\n40,42,157,143\n100,240,210,150",
        "Position = 0 Color = (16, 42, 84)\nPosition = 0.4 Color = (42, 157, 143)\n"
        "Position = 1 Color = (240, 210, 150)",
        "0 16 42 84 2 42 157 143\n2 42 157 143 5 240 210 150",
        "0 16 42 84 2 42 157 143\n2 42 157 143 5 240 210 150\nB 0 0 0\nF 9 9 9\nN 5 5 5",
        "-200 16/42/84 0 42/157/143 L\n0 #2a9d8f 300 240/210/150 ; land",
    ],
)
def test_positions_are_kept(text):
    assert read(text).palette.stops == PLACED


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0 16 42 84\n128 42 157 143\n255 240 210 150", "a position and a colour, or"),
        ("0.0 0.1 0.2 0.3\n0.5 0.6 0.1 0.2\n1.0 0.9 0.9 0.9", "a position and a colour, or"),
        ("80 50 0 67\n73 0 9 38", "or the inks of CMYK"),
        ("1 0 0\n0 1 0", "out of 1 or out of 255"),
        ("1,0,0\n0,1,0", "out of 1 or out of 255"),
        ("0.1 0.2 0.3\n200 100 50", "write them all in one way"),
        ("6.5 16.5 33\n16.5 61.5 56", "out of 100 or out of 255"),
        ("0.25 0.5 0.75", "one colour, or a place"),
        ("0.25 0.5 1000\n0.3 0.1 20", "if the rows are places"),
        ("0.25 0.5 10.5\n0.3 0.1 20", "if the rows are places"),
        ("-0.75 0.1 10\n-0.5 0.6 20", "if the rows are places"),
        ("0.1 0.2\n0.3 0.4", "too few numbers"),
        ("0.1,0.2,0.3,0.4,0.5,0.6", "one colour to a row"),
        ("h,s,l\n200,37,24\n173,58,39", "must be red, green and blue"),
        *(
            (INTEGERS.replace(level, damage), "must have 3 numbers")
            for level in ("16", "157", "240")
            for damage in ("", "NaN", "#DIV/0!")
        ),
        (INTEGERS.replace("157", "1S7"), "must have 3 numbers"),
        ("#102a54\n#2a9d8g\n#f0d296", "'#2a9d8g' is not a colour"),
        ("102a54\n2a9d8\nf0d296", "'2a9d8' is not a colour"),
        ("80102a54 402a9d8f", "RRGGBBAA or AARRGGBB"),
        ("linear-gradient(red 10px, blue 50%)", "mix px"),
        ("linear-gradient(var(--a), blue)", "is not a colour"),
        ("linear-gradient(90deg, red, blue", "cut short"),
        ("0 0/0/0 1 9/9/9\n1 9/9/9 2", "in line 2"),
        ("0 0/0/0 1 9/9/9\n0 9/9/9 0.5 0/0/0", "must rise"),
    ],
)
def test_what_is_ambiguous_or_damaged_is_refused_and_never_a_place(tmp_path, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=reason):
        open_file(path)


@pytest.mark.parametrize(
    "text",
    [
        "Re = 0.25 Im = 0.125, zoom 100, in #102a54 and #2a9d8f",
        "(0.25, 0.125) at zoom 100, in #102a54 and #2a9d8f",
        "x: 0.25 y: 0.125 zoom: 100\nx: 0.3 y: 0.1 zoom: 20",
        "0.25 0.125 100",
        "0.250 000 000\n0.125 000 000",
        "(0.250 000 000, 0.125 000 000)",
    ],
)
def test_a_place_is_still_a_place(text):
    centre = read(text).scene.view.centre
    assert (centre.re, centre.im) == (0.25, 0.125)


def test_levels_of_three_digits_are_not_a_coordinates_groups():
    assert read("0.000 128 128 128\n1.000 255 255 255").palette.stops[1] == (1, "#ffffff")


def test_a_gradients_stripes_hints_opacities_and_hues():
    stripes = read("linear-gradient(red 20% 40%, blue 30%, white, black 80%)").palette
    assert [position for position, _ in stripes.stops] == [0, 0.2, 0.4, 0.4, 0.6, 0.8, 1]
    assert read("linear-gradient(black, 25%, white)").palette.stops[1] == (0.25, "#808080")
    fading = read("linear-gradient(red, transparent)").palette
    assert (fading.stops[-1][1], fading.opacities) == ("#ff0000", ((0, 1), (1, 0)))
    rainbow = read("linear-gradient(in hsl longer hue, red, red)").palette
    assert dict(rainbow.stops)[0.5] == "#00ffff"
    entries = text_entries("linear-gradient(red, blue); linear-gradient(teal, gold)", "sheet")
    assert [each.read().palette.stops[0][1] for each in entries] == ["#ff0000", "#008080"]


@pytest.mark.parametrize(
    ("text", "colours"),
    [
        ("# COLOR_MODEL = +HSV\n0 60 1 1 1 0 1 1", "#ffff00 #ff8000 #ff0000"),
        ("# COLOR_MODEL = CMYK\n0 100 0 0 0 1 0 0 0 100", "#00ffff #000000"),
        ("0 120-1-1 1 0/100/100/0", "#00ff00 #ff0000"),
        ("0 black 1 gray20\n1 128 2 teal", "#000000 #333333 #808080 #008080"),
        ("1 red ; forest\n7 0/0/255 ; water", "#ff0000 #0000ff"),
    ],
)
def test_a_colour_table_in_each_of_gmts_notations(tmp_path, text, colours):
    (path := tmp_path / "relief.cpt").write_text(text)
    assert [colour for _, colour in open_palette(path).stops] == colours.split()


def ase_block(kind, name="", model=b"", channels=()):
    body = struct.pack(">H", len(name) + 1) + f"{name}\0".encode("utf-16-be") if name else b""
    body += model and model + struct.pack(f">{len(channels)}fH", *channels, 2)
    return struct.pack(">HI", kind, len(body)) + body


def test_swatches_come_by_group_and_a_cut_file_is_refused(tmp_path):
    blocks = [
        ase_block(1, "Grey", b"Gray", [0.2]),
        ase_block(0xC001, "Mer é"),
        *(ase_block(1, "x", b"RGB ", np.divide(levels, 255)) for levels in LEVELS),
        ase_block(0xC002),
        ase_block(1, "Ink", b"CMYK", [1, 0, 0, 0]),
        ase_block(1, "Red", b"LAB ", [0.5429, 80.81, 69.89]),
    ]
    data = b"ASEF" + struct.pack(">HHI", 1, 0, len(blocks)) + b"".join(blocks)
    (path := tmp_path / "swatches.ase").write_bytes(data)
    loose, group = (entry.read() for entry in file_entries(path))
    assert [colour for _, colour in loose.palette.stops] == ["#333333", "#00ffff", "#ff0000"]
    assert "CMYK" in loose.notices[0]
    assert (group.palette.name, group.palette.stops) == ("Mer é", EVEN)
    assert open_palette(f"{path}#2") == group.palette
    for length in range(0, len(data), 7):
        path.write_bytes(data[:length])
        with pytest.raises(InputError, match="cut short"):
            open_palette(path)


def test_scientific_maps_by_name_run_there_and_back():
    viridis = dict(open_palette("Viridis").stops)
    assert (viridis[0], viridis[0.5]) == ("#440154", "#fde725")
    assert viridis[0.25] == viridis[0.75] == "#21918c"
    assert open_palette("viridis_r").stops[0][1] == "#fde725"
    assert [colour for _, colour in open_palette("tab10").stops[:2]] == ["#1f77b4", "#ff7f0e"]
    assert read("magma").palette == open_palette("magma")
    assert open_palette("Copper") == builtin_palette("copper") != open_palette("matlab:copper")
    for name in WELL_KNOWN:
        ring = swatch(open_palette(name), 512).astype(int)
        assert abs(ring - np.roll(ring, 1, axis=0)).max() < 12, name
    with pytest.raises(InputError, match="did you mean viridis"):
        open_palette("virdis")


def test_a_built_in_palette_loads_neither_library():
    script = (
        "import sys, qtbrot; qtbrot.make_scene(palette='ember');"
        "sys.exit(bool({'cmap', 'coloraide'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def bands():
    return np.repeat(np.array([LEVELS] * 48, np.uint8), 32, axis=1)


def levels_of(palette):
    return np.array(sorted(list(bytes.fromhex(colour[1:])) for _, colour in palette.stops))


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".webp", ".tif", ".gif", ".bmp"])
def test_a_photograph_gives_its_colours(tmp_path, suffix):
    Image.fromarray(bands()).save(path := tmp_path / f"sea{suffix}", quality=95, subsampling=0)
    assert is_photograph(path)
    found = levels_of(open_palette(path))
    assert all(abs(found - levels).max(axis=1).min() <= 3 for levels in LEVELS)
    with pytest.raises(InputError, match="give it as the palette"):
        open_file(path)
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match="damaged"):
        open_palette(path)


def test_a_photographs_noise_clear_parts_and_depth_do_not_mislead(tmp_path):
    path = tmp_path / "sea.png"
    noisy = bands() + np.random.default_rng(1).integers(-3, 4, bands().shape)
    Image.fromarray(noisy.astype(np.uint8)).save(path)
    assert levels_of(open_palette(path)) == pytest.approx(np.array(LEVELS), abs=3)
    cut_out = np.dstack([bands(), np.tile(np.repeat([0, 255, 255], 32), (48, 1))])
    Image.fromarray(cut_out.astype(np.uint8)).save(path)
    assert [colour for _, colour in open_palette(path).stops] == [TEAL, SAND]
    Image.fromarray(np.array([[0x2020, 0xC0C0]], np.uint16)).save(path)
    assert [colour for _, colour in open_palette(path).stops] == ["#202020", "#c0c0c0"]


def test_a_picture_that_holds_a_scene_opens_as_that(tmp_path):
    place = SAMPLES / "place.kfr"
    Image.fromarray(bands()).save(path := tmp_path / "place.jpg", comment=place.read_bytes())
    assert not is_photograph(path)
    assert open_file(path) == open_file(place)
    qtbrot.save_image(qtbrot.make_scene(palette="ember"), path := tmp_path / "own.png", (8, 8))
    assert not is_photograph(path)
    assert open_palette(path) == builtin_palette("ember")


@pytest.mark.parametrize(
    "palette",
    ["#102a54,#2a9d8f,#f0d296", "https://coolors.co/102a54-2a9d8f-f0d296", "sea", "a.map"],
)
def test_the_flag_takes_colours_links_and_files_of_any_name(tmp_path, monkeypatch, palette):
    monkeypatch.chdir(tmp_path)
    Path("sea").write_text(INTEGERS)
    Path("a.map").write_text(rows("{:.4f} {:.4f} {:.4f}", scale=255))
    assert main(["render", "--palette", palette, "-o", "out.qtbrot"]) == 0
    assert open_file(Path("out.qtbrot")).scene.colouring.palette.stops == EVEN


def test_any_other_text_gives_contents_or_a_clear_refusal():
    chance, opened = random.Random(2), 0
    words = [*"\n\n\n   ,,;()[]%/-@", "0", "1", "0.5", "255", "1e999", "#2a9d8f", "f0d296", "red"]
    words += ["linear-gradient(", "rgb(", "in hsl", "r,g,b\n", "# COLOR_MODEL = HSV\n", "9 9 9"]
    for _ in range(1500):
        text = chance.choice([" ", ""]).join(chance.choices(words, k=chance.randrange(1, 16)))
        with contextlib.suppress(InputError):
            opened += bool(text_entries(text, "")[0].read())
    assert 30 < opened < 1000
