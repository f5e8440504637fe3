import base64
import gzip
import os
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from PIL import Image
from PIL.PngImagePlugin import putchunk

import qtbrot
from qtbrot.cli.main import main
from qtbrot.errors import InputError
from qtbrot.files.names import stem_for
from qtbrot.files.opening import file_entries, open_file, open_palette, text_entries
from qtbrot.files.saving import location_text
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import Point

SAMPLES = Path(__file__).with_name("samples")
FILES = sorted(SAMPLES.iterdir())
DEEP = Point(Decimal("-0.743643887037158704752191506114774"), Decimal("0.125"))
NEAR = Point(Decimal("0.25"), Decimal("0.125"))
SEED = Point(Decimal("0.5"), Decimal("-0.25"))
FCT = "gnofract4d parameter file\n[function]\n"
SHIP = Formula("burning-ship", 3)


def edited(folder, name, old, new):
    text = (SAMPLES / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new))
    return folder / name


def spans(view):
    """The plane vectors of one picture height rightwards and upwards, in thousandths."""
    return pytest.approx([axis * float(view.height) * 1000 for axis in view.axes()])


@pytest.mark.parametrize(
    ("name", "formula", "centre", "right", "up"),
    [
        ("place.kfr", SHIP, DEEP, 0.5j, 2),
        ("place.f3.toml", SHIP, DEEP, -2j, -0.5),
        ("rust.toml", Formula(), DEEP, 1j, 1),
        ("place.ini", Formula(), DEEP, 1, 1j),
        ("place.xpf", Formula(power=3, julia=SEED, bailout=2), NEAR, -1j, -1),
        ("places.par#skewed", Formula(bailout=2), DEEP, -0.5j, 1 - 1j),
        ("place.fct", Formula("tricorn", 2, SEED, 4), NEAR, -3j, 3),
    ],
)
def test_a_place_is_framed_as_its_program_shows_it(name, formula, centre, right, up):
    scene = open_file(SAMPLES / name).scene
    assert (scene.formula, scene.view.centre, scene.iterations) == (formula, centre, 900)
    assert spans(scene.view) == [right, up]


def test_corners_may_mirror_and_stretch():
    view = open_file(SAMPLES / "places.par#3").scene.view
    assert (complex(view.centre), view.mirror) == (0.5 + 0.5j, True)
    assert spans(view) == [-750, 1000j]


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("(formula 'newton4)", Formula("newton", 4)),
        ("""(formula 'user)(usrform "Z^3 + C")(usrformInit "")""", Formula(power=3, bailout=2)),
        ("""(formula 'user)(usrform "(abs(re(z))+i*abs(im(z)))^3+c")""", SHIP.replace(bailout=2)),
        (f"{FCT}function=Cubic Burning Ship", SHIP),
        (f"{FCT}function=Cubic Mandelbrot", Formula(power=3)),
        (f"{FCT}function=Quadratic\n@b=(0,0)", Formula()),
        (f"{FCT}function=ManZPower\na=(5,0)", Formula(power=5)),
        (f"{FCT}function=NewtBasin\n[endsection]\nxz=1.5708\nyw=1.5708", Formula("newton", 3)),
    ],
)
def test_our_formulas_open_under_other_names(text, formula):
    assert text_entries(text, "")[0].read().scene.formula == formula


def test_a_formula_file_is_not_trusted_for_its_name():
    (entry,) = text_entries("a { reset=1 type=formula formulaname=mandel formulafile=x.frm }", "")
    with pytest.raises(InputError, match="'mandel' was not found"):
        entry.read()


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("0/1|0,0,0,1,2,1,0;0,0,0,0,0,0,0;0", Formula("tricorn")),
        ("0/1|0,0,0,0,2,1,0;0,0,0,0,1,1,0;2|1,0,0,0,1,1,0;0,0,0,0,0,0,0;0", Formula("celtic", 3)),
    ],
)
def test_a_hybrid_that_is_a_plain_formula_opens(text, formula):
    (entry,) = text_entries(f"FractalType: 0\nUseHybridFormula: 1\nHybridFormula: {text}", "")
    assert entry.read().scene.formula == formula


@pytest.mark.parametrize(
    "name", ["palette.kfp", "palette.map", "palette.ugr", "place.kfr", "rust.toml"]
)
def test_colours_are_read_in_each_formats_order(name):
    assert open_palette(SAMPLES / name).stops == ((0, "#0000ff"), (0.5, "#ff8000"))


def test_blends_between_colours_are_worked_out():
    stops = dict(open_palette(SAMPLES / "palette.ggr").stops)
    assert [stops[at] for at in (0, 0.25, 0.5, 0.75)] == [
        "#0000ff",
        "#804080",
        "#ff0000",
        "#00ffff",
    ]
    assert dict(open_palette(SAMPLES / "place.fct").stops)[0.75] == "#804080"
    colours = [colour for _, colour in open_palette(SAMPLES / "places.par#2").stops]
    assert colours == ["#ff0000", "#800080", "#0000ff"]


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("place.kfr", "Type: 1", "Type: 7", "FractalType 7 of power 3"),
        ("place.kfr", "Im: 0.125", "Im: 0.12\n5", "join it to the one above"),
        ("place.f3.toml", "absx ", "twist ", "opcode twist"),
        ("place.f3.toml", "[[formula]]", "[[formula]]\n" * 40, "hybrid of 40"),
        ("place.f3.toml", "reflect", "exponential_map", "exponential map"),
        ("place.xpf", ";(plane", "(plane 9", "plane 9"),
        ("place.xpf", "mandel3", "koch", "koch"),
        ("places.par", "reset", "3d=y", "none of its 3 entries.*ifs"),
        ("place.fct", "yw=1.5708", "yw=1", "oblique slice"),
        ("place.fct", "Mandelbar", "Jm_25", "Jm_25"),
        ("place.xpf", "mandel3", 'user)(usrform "RAND(Z) + C"', "'rand' has no meaning"),
        ("rust.toml", "90\n", "[" * 99 + "]" * 99 + "\n", "nested too deeply"),
        ("rust.toml", "rotate", "a." * 99 + "b", "nested too deeply"),
        ("place.ini", "0.125", "0." + "1" * 200_001, "more than 200000 digits"),
        ("places.par", "frm:", "a {}\n" * 20_000, "more than 20000 entries"),
        ("palette.map", "a comment", " " * 2**23, "larger than 8 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_shown_is_refused_by_name(tmp_path, name, old, new, reason):
    with pytest.raises(InputError, match=reason):
        open_file(edited(tmp_path, name, old, new))


def test_a_compressed_file_opens_unless_it_unpacks_too_far(tmp_path):
    def packed(data):
        block = base64.encodebytes(gzip.compress(data)).decode()
        (path := tmp_path / "place.fct").write_text(
            f"gnofract4d parameter file\ncompressed=[\n{block}]\n"
        )
        return path

    plain = SAMPLES / "place.fct"
    assert open_file(packed(plain.read_bytes())) == open_file(plain)
    with pytest.raises(InputError, match="unpacks to more than 8 MB"):
        open_file(packed(bytes(2**23 + 1)))


@pytest.mark.parametrize(
    ("key", "name"),
    [("Comment", "place.kfr"), ("comment", "place.f3.toml"), ("Metadata", "place.xpf")],
)
def test_another_programs_picture_opens_wherever_its_text_is(tmp_path, key, name):
    Image.new("RGB", (2, 2)).save(path := tmp_path / "place.png")
    picture = path.read_bytes()
    for at in 33, len(picture) - 12:  # After the header, and after the pixels.
        with path.open("wb") as file:
            file.write(picture[:at])
            putchunk(file, b"tEXt", key.encode() + b"\0" + (SAMPLES / name).read_bytes())
            file.write(picture[at:])
        assert open_file(path) == open_file(SAMPLES / name)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_reads_the_same_however_it_was_saved_or_pasted(tmp_path, path):
    text, clean = path.read_text(), open_file(path)
    for data in (
        text.encode("utf-8-sig"),
        text.encode("utf-16"),
        text.replace("\n", "\r\n").encode() + b"\x1a",
        text.replace("\n", " \t\n\n  ").encode(),
        text.replace("4752191", "4752\n191").encode(),
        text.replace("comment", "caf\xe9").replace("A spiral", "caf\xe9").encode("cp1252"),
    ):
        (copy := tmp_path / (path.stem + path.suffix.upper())).write_bytes(data)
        assert open_file(copy) == clean
    if path.suffix not in (".par", ".kfp"):
        pasted = f"```text\n{text}```\n".replace(" ", "\N{NO-BREAK SPACE}")
        assert text_entries(pasted, path.stem)[0].read().over(qtbrot.Scene()) == clean


@pytest.mark.parametrize("mirror", [False, True])
def test_an_exported_place_and_palette_come_back(tmp_path, mirror):
    flags = {"rotate": 30, "stretch": 4, "stretch_angle": 10, "bailout": 5, "iter": 77}
    scene = qtbrot.make_scene(formula="celtic", re=DEEP.re, zoom="1e400", mirror=mirror, **flags)
    for name in "a.kfr", "a.map":
        qtbrot.save(qtbrot.Project(scene), tmp_path / name)
    assert qtbrot.load(tmp_path / "a.kfr").scene.uncoloured() == scene.uncoloured()
    palette = open_palette(tmp_path / "a.map")
    assert palette == open_palette(tmp_path / "a.kfr")
    assert palette.stops[0] == scene.colouring.palette.stops[0]
    with pytest.raises(InputError, match="cannot hold a Julia"):
        qtbrot.save(qtbrot.Project(qtbrot.make_scene(julia_re=0)), tmp_path / "b.kfr")


def test_the_command_line_tells_what_it_chose_and_left_out(tmp_path, capsys):
    rest = "--size", "8x6", "-o", str(tmp_path / "a.png")
    palette = "--palette", str(edited(tmp_path, "place.kfr", "Type: 1", "Type: 7\nSlopes: 1"))
    assert main(["render", str(SAMPLES / "places.par"), *palette, *rest]) == 0
    told = capsys.readouterr().err
    assert "opened 'Skewed'" in told
    assert "place.kfr: ignored colouring: slopes" in told
    assert main(["render", f"{SAMPLES / 'places.par'}#\x1b[2J", *rest]) == 2
    told = capsys.readouterr().err
    assert "choose from Leaf, Skewed, Corners" in told
    assert "\x1b" not in told


@pytest.mark.parametrize("name", ["<b>x<b>", "[red]-y", "a:b%d", "..x"])
def test_a_name_is_only_text_on_the_command_line(tmp_path, monkeypatch, capsys, name):
    monkeypatch.chdir(tmp_path)
    Path("-y.par").write_text(f"{name} {{ reset center-mag=0/0/4 }}\n../x {{ reset }}")
    output = f"{name if os.name == 'posix' else stem_for(name)}.kfr"
    assert main(["render", "./-y.par", "-o", output]) == 0
    assert f"opened '{name}'" in capsys.readouterr().err
    assert {path.name for path in tmp_path.iterdir()} == {"-y.par", output}
    assert open_file(Path(output)).scene.view.zoom == 8


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_place_takes_no_colours_from_the_one_before(path):
    earlier = qtbrot.make_scene(
        palette="neon", colouring="banded", cycle_length=9, colour_by="real", layer="stripes"
    )
    for entry in (*file_entries(path), *text_entries(path.read_text(), "pasted")):
        with suppress(InputError):
            if (contents := entry.read()).scene:
                assert contents.over(earlier) == contents.over(qtbrot.Scene())


def test_pasted_coordinates_keep_the_colours_but_a_file_of_them_does_not(tmp_path):
    earlier, text = qtbrot.make_scene(palette="neon"), "Re: -0.75\nIm: 0.1\nZoom: 9"
    (path := tmp_path / "bare.kfr").write_text(text)
    assert text_entries(text, "")[0].read().over(earlier).scene.colouring == earlier.colouring
    for place in qtbrot.make_scene(iter=50, rotate=30, stretch=2), qtbrot.make_scene(step="z^2/c"):
        copied = text_entries(location_text(place), "")[0].read()
        assert copied.keeps_colours is not place.formula.is_typed  # That is a whole project.
    assert not text_entries(f"{text}\nFractalType: 0", "")[0].read().keeps_colours
    assert file_entries(path)[0].read().over(earlier).scene.colouring == qtbrot.Scene().colouring
