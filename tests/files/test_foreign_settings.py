"""Every setting of another program's file is honoured, harmless, or named in a notice."""

from pathlib import Path

import pytest

import qtbrot
from qtbrot.errors import InputError
from qtbrot.files.opening import file_entries, text_entries

UPR = """a {
fractal:
  title="A" width=400 height=300 numlayers=1 HERE
layer:
  caption="One" visible=yes opacity=100
mapping:
  center=-1/0.25 magn=3 numtransforms=0
formula:
  filename="Standard.ufm" entry="Mandelbrot" maxiter=90 p_power=2/0
gradient:
  smooth=yes numnodes=2 index=0 color=9 index=100 color=99
}"""
PLACES = sorted(Path(__file__).with_name("samples").glob("place.*"))
FCT = "gnofract4d parameter file\nversion=3.6\nantialias=1\n"
FILES = {
    "a.par": ("a { reset=2004 type=julia float=y passes=1 sound=off HERE }", "wobble=7"),
    "colours.par": ("a { colors=000zzz HERE }", "wobble=7"),
    "a.frm": ("a[float=y HERE] { z = 0: z = z*z + pixel, |z| < 4 }", "wobble=7"),
    "a.xpf": ("(initstate)(formula 'mandel)(range 3)(filter 'edge #f)HERE", "(wobble 7)"),
    "a.upr": (UPR, "wobble=7"),
    "formula.upr": (UPR.replace("HERE", "").replace("p_power", "HERE p_power"), "p_wobble=7"),
    "a.ugr": ('a {\ngradient:\n title="A" smooth=no HERE index=0 color=9\n}', "wobble=7"),
    "a.fct": (f"{FCT}HERE\n[function]\nfunction=Mandelbrot\n[endsection]", "wobble=7"),
    "function.fct": (f"{FCT}[function]\nfunction=Mandelbrot\nHERE\n[endsection]", "@wobble=7"),
    "a.kfr": ("Re: 0\nIm: 0\nZoom: 1\nPeriod: 3\nreal: 1\nHERE", "Wobble: 7"),
    "a.kfp": ("Re: 0\nIm: 0\nZoom: 1\nColors: 1,2,3,\nHERE", "Wobble: 7"),
    "a.f3.toml": ('program = "fraktaler-3"\nimage.width = 9\nHERE', "image.wobble = 7"),
    "step.f3.toml": ("[[formula]]\npower = 3\nHERE", "wobble = 7"),
    "a.ini": ("[location]\nreal = 0\nzoom = 2\n[video]\nbitrate = 1\nHERE", "wobble = 7"),
    "a.toml": ('real = "0"\nimag = "0"\njitter = true\nHERE', "wobble = 7"),
}


def read(text):
    return text_entries(text, "a")[0].read()


def ignored(contents):
    return [each for each in contents.notices if each.startswith("ignored settings")]


@pytest.mark.parametrize("name", FILES)
def test_an_invented_setting_is_named_and_harmless_ones_are_not(tmp_path, name):
    def opened(setting):
        (tmp_path / name).write_text(FILES[name][0].replace("HERE", setting))
        return file_entries(tmp_path / name)[0].read()

    plain, with_it = opened(""), opened(FILES[name][1])
    assert not ignored(plain)
    (notice,) = ignored(with_it)
    assert notice.lower().endswith("wobble=7")
    assert "," not in notice
    assert with_it.scene == plain.scene


@pytest.mark.parametrize(
    ("text", "harmless", "harmful"),
    [
        ("a { reset=2004 HERE }", "periodicity=0", "periodicity=show"),
        ("a { reset=2004 HERE }", "passes=g", "passes=g2"),
        ("a { reset=2004 fillcolor=3 HERE }", "passes=1", "passes=t"),
        ("(formula 'mandel)(filter 'edge HERE)(filter 'anti #t)", "#f", "#t"),
        ("Re: 0\nIm: 0\nZoom: 1\nimag: HERE", "1.0", "0"),
        ("location.zoom = '2'\ntransform.vertical_flip = HERE", "false", "true"),
        ('real = "0"\nimag = "0"\nlighting = HERE', "false", "true"),
    ],
)
def test_some_settings_are_harmless_only_while_they_are_off(text, harmless, harmful):
    assert not ignored(read(text.replace("HERE", harmless)))
    assert ignored(read(text.replace("HERE", harmful)))


def test_a_list_is_a_setting_too_and_a_notice_has_a_bounded_length():
    assert "wobble" in ignored(read("location.zoom = '2'\nwobble = [1]"))[0]
    many = " ".join(f"key{k}={'9' * 99}" for k in range(1000))
    (notice,) = ignored(read(f"a {{ reset=2004 {many} }}"))
    assert notice.endswith("and 960 more")
    assert len(notice) < 1500


@pytest.mark.parametrize("path", PLACES, ids=lambda path: path.name)
def test_a_readers_scene_is_whole(path):
    contents = file_entries(path)[0].read()
    assert contents.scene == contents.over(qtbrot.Scene()).scene


def test_a_map_that_is_elsewhere_gives_the_usual_colours_and_is_named():
    contents = read(f"{FCT}[function]\nfunction=Mandelbrot\n[colors]\nfile=/maps/reef.map")
    assert contents.scene.colouring == qtbrot.Scene().colouring
    assert contents.notices == ("ignored colouring: the map reef.map",)


def test_gnofracts_numbered_colourings_are_its_named_ones():
    rest = "[function]\nfunction=Mandelbrot\n[endsection]\n[colors]\ncolordata=000000ff00000000ff\n"
    named = read(f"{FCT}{rest}[outer]\nfunction=decomposition\n[inner]\nfunction=zero")
    assert read(f"{FCT}outer=4\ninner=2\n{rest}") == named
    assert named.scene.colouring.layers


TRANSFORM = 'transform:\n  filename="Standard.uxf" entry="Lake"\nformula:'


@pytest.mark.parametrize("count", ["numtransforms=1", "transforms=1", ""])
def test_an_ultra_fractal_transform_is_refused_however_it_is_counted(count):
    with pytest.raises(InputError, match="Lake"):
        read(UPR.replace("numtransforms=0", count).replace("formula:", TRANSFORM))


def test_a_second_layer_is_named_and_its_transform_is_not_the_firsts():
    contents = read(UPR.replace("}", f"layer:\nmapping:\n  magn=9\n{TRANSFORM}\n}}"))
    assert contents.scene == read(UPR).scene
    assert "other layers" in contents.notices[0]


def test_an_animated_value_is_that_of_its_first_key():
    text = UPR
    for value in "-1/0.25", "3", "90", "99":
        text = text.replace(f"={value}", f'="{value}@#0SS7@#4800E"')
    assert read(text).scene == read(UPR).scene
    assert "first key" in read(text).notices[0]
