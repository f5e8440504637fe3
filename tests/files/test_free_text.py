"""Places as people publish them."""

import base64
import random
import zlib
from decimal import Decimal

import pytest

import qtbrot
from qtbrot.errors import InputError
from qtbrot.files.opening import text_entries

RE, IM = Decimal("-0.7436"), Decimal("0.1318")


def read(text):
    return text_entries(text, "pasted")[0].read()


@pytest.mark.parametrize(
    ("text", "zoom"),
    [
        ("IM: 0.1318\nRE: -0.7436\nMagnification: 2.5 x 10^4", 25_000),
        ("Re: my find\n\nTry x=-0.7436, y=0.1318 at a zoom of 50,000. Enjoy!", 50_000),
        ("The real part is \N{MINUS SIGN}0.7436 and the imaginary part is 0.1318; zoom 10⁶", 10**6),
        ("**Real:** -0.7436\n**Imag:** 0.1318i\n**Zoom:** 1,000,000x", 10**6),
        ("Zentrum: -0,7436 + 0,1318i, Zoom 50.000", 50_000),
        ("(-0,7436; 0,1318) radius 0,001", 2000),
        ("R = -0.7436 I = 0.1318 size = 4e-3", 1000),
        ("c = -0.7436 + i*0.1318, r = 1e-3", 2000),
        ("$c = -0.7436 - -0.1318i$, width $2 \\times 10^{-3}$", 2000),
        ("A 3 million times zoom into [-0.7436, 0.1318], in 1920x1080", 3 * 10**6),
        ('{"centerX": -0.7436, "centerY": 0.1318, "zoom": 1e3, "width": 800}', 1000),
        ("https://example.org/?re=-0.7436&im=0.1318&zoom=2^10", 1024),
        ("-0.7436 0.1318 500", 500),
        ("-0.7436+0.1318j @ 0.004", 1000),
        ("real = -0.7436\nimaginary = 0.1318\nzoom = 1e6", 10**6),
        ("Re: -0.7436\nIm: 0.1318\nEscape radius: 2\nSize: 640\nDepth: 1e4", 10**4),
        ("See https://xaos.app?%28view%20-0.7436%200.1318%200.002%200.002%29 today", 2000),
    ],
)
def test_a_published_place_is_read_whole(text, zoom):
    view = read(text).scene.view
    assert (view.centre.re, view.centre.im, view.zoom) == (RE, IM, zoom)


def test_a_missing_zoom_is_inferred_from_the_digits_and_that_is_said():
    contents = read("(-0.7436438, 0.1318259)")
    assert contents.scene.view.zoom == 10_000
    assert "inferred from its digits" in contents.notices[0]


def test_the_fractal_and_the_limit_are_read_too():
    ship = read("Burning Ship at -1.762 - 0.028i, zoom 60, 5,000 iterations").scene
    assert (ship.formula.name, ship.iterations) == ("burning-ship", 5000)
    assert ship.view.centre.im == Decimal("-0.028")
    assert read("The Julia set of c = -0.8 + 0.156i").scene.formula.julia.im == Decimal("0.156")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Re = -0.7436\nZoom = 5", "no imaginary part"),
        ("Re: -0.7436\nIm: 0.13O8\nZoom: 5", "no imaginary part"),
        ("real = -0.74.36\nimag = 0.1318", "no real part"),
        ("FractalType: 0\nRe: -0.7436", "no Im"),
        ("x = 0, y = 1, zoom = 50,000", "50000 or 50.000"),
        ("Meet me at 10, 12 at the latest (640, 480).", "not a place"),
        ("-0,75", "not a place"),
        ("-t1500 -i246", "not a place"),
    ],
)
def test_nothing_is_half_read(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def written(value, chance, comma):
    whole, _, fraction = f"{value:f}".partition(".")
    if size := chance.choice([0, 0, 3, 5]):
        fraction = " ".join(fraction[at : at + size] for at in range(0, len(fraction), size))
    return whole.replace("-", chance.choice("-\N{MINUS SIGN}")) + ".,"[comma] + fraction


@pytest.mark.parametrize("seed", range(10))
def test_any_place_in_any_style_reads_back_exactly(seed):
    chance = random.Random(seed)
    for _ in range(100):
        places, comma = chance.choice([10, 11, 12, 14, 40, 300]), chance.random() < 0.3
        re, im = (
            Decimal(f"{chance.randrange(-2 * 10**places, 2 * 10**places)}e-{places}") for _ in "xy"
        )
        a, b, size = (written(each, chance, comma) for each in (re, im, im.copy_abs()))
        power = chance.randrange(1, 300)
        zoom = chance.choice(["2.5e{}", "2.5E+{}", "2.5 x 10^{}", "2.5*10**{}"]).format(power)
        point = chance.choice(
            [
                f"Re = {a}\nIm = {b}",
                f"imaginary: {b}, real: {a}",
                f'Center X: "{a}"\nCenter Y: "{b}"',
                f"{a} {'-' if im < 0 else '+'} {size}i",
                f"({a}; {b})",
            ]
        )
        parts = [point, f"{chance.choice(['Zoom: ', 'magnification '])}{zoom}", "Took 3 days."]
        chance.shuffle(parts)
        text = chance.choice([str, str.upper])("\n".join(parts))
        view = read(text).scene.view
        assert (view.centre.re, view.centre.im) == (re, im), text
        assert view.zoom == Decimal(f"2.5e{power}"), text


def test_any_other_text_gives_a_place_or_a_clear_refusal():
    chance, refused = random.Random(1), 0
    words = [*"=:,()+-ie^.@\n02", "re", "im", "x", "zoom", "radius", "iter", "10", "0.5"]
    words += ["1,000", "9e999999"]
    for _ in range(3000):
        try:
            read(chance.choice([" ", ""]).join(chance.choices(words, k=chance.randrange(1, 14))))
        except InputError:
            refused += 1
    assert 2000 < refused < 3000


@pytest.mark.parametrize("name", ["a.txt", "a", "a.kfr", "a.toml", "a.map"])
def test_content_decides_the_format(tmp_path, name):
    (path := tmp_path / name).write_text("Real part: -0.7436\nImaginary part: 0.1318", "utf-16")
    assert qtbrot.load(path).scene.view.centre.im == IM
    path.write_text("(initstate)\n(view 0.25 0.5 1 1)")
    assert qtbrot.load(path).scene.view.zoom == 4
    qtbrot.save_image(qtbrot.make_scene(zoom=7), tmp_path / "b.png", (8, 8))
    assert qtbrot.load((tmp_path / "b.png").replace(path)).scene.view.zoom == 7


LAYER = """
fractal:
  title="A spot" width=600 height=600 layers=1
mapping:
  center=-0.7436/0.1318 magn=250
formula:
  maxiter=900 filename="Standard.ufm" entry="Julia" p_seed=-0.8/0.156
  p_power=3/0 p_bailout=16
gradient:
  index=0 color=255 index=200 color=16711680
"""


def compressed(text):
    data = bytes(4) + zlib.compress(text.encode(), 9)
    return "::" + base64.b64encode((data + bytes(-len(data) % 3))[::-1])[::-1].decode()


@pytest.mark.parametrize("body", [LAYER, compressed(LAYER)], ids=["plain", "compressed"])
def test_an_ultra_fractal_place_opens(body):
    contents = read(f"Spot {{\n{body}\n}}")
    formula, view = contents.scene.formula, contents.scene.view
    assert (view.centre.re, view.centre.im, view.zoom) == (RE, IM, 250)
    assert (formula.power, formula.bailout, formula.julia.re) == (3, 4, Decimal("-0.8"))
    assert (contents.scene.iterations, contents.palette.stops[0][1]) == (900, "#ff0000")


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (LAYER.replace("Julia", "Phoenix"), "lacks the formula 'Phoenix"),
        (LAYER.replace("/0.1318", ""), "no center 2"),
        (compressed(LAYER)[:-40], "cut short"),
    ],
    ids=["formula", "centre", "cut"],
)
def test_another_ultra_fractal_place_is_refused_by_name(body, reason):
    with pytest.raises(InputError, match=reason):
        read(f"Spot {{\n{body}\n}}")


def test_a_comma_that_could_mean_either_is_decided_or_refused():
    with pytest.raises(InputError, match=r"50000 or 50\.000"):
        qtbrot.make_scene(zoom="50,000")
    view = qtbrot.make_scene(re="-1,401", im="-0,743", zoom="1,000,000").view
    assert (str(view.centre.re), str(view.centre.im), view.zoom) == ("-1.401", "-0.743", 10**6)


@pytest.mark.parametrize("unit", [":111 111 ", "(1,", "re is ", "https://xaos?("])
def test_a_long_repetitive_text_is_refused(unit):
    with pytest.raises(InputError):
        read(unit * 30_000)


@pytest.mark.parametrize(
    ("text", "re", "im", "zoom"),
    [
        ("Zoom: 10^50\nreal number: 0.36\nimaginary number: -0.64", "0.36", "-0.64", "1e50"),
        ("-0.75\n0.1\n1000", "-0.75", "0.1", "1000"),
        ("0.1318i - 0.7436", "-0.7436", "0.1318", "10"),
        ("Center X: -0.75 Center Y: 0.1 Scale: 1e-5", "-0.75", "0.1", "4e5"),
        ("x=-0.75 y=0.1 scale=2500", "-0.75", "0.1", "2500"),
        ("magnification 25000, x -0.7436; y 0.1318", "-0.7436", "0.1318", "25000"),
        ("xmin=-0.75 xmax=-0.74 ymin=0.13 ymax=0.14", "-0.745", "0.135", "400"),
    ],
)
def test_rarer_spellings(text, re, im, zoom):
    view = text_entries(text, "")[0].read().scene.view
    assert (view.centre.re, view.centre.im, view.zoom) == tuple(map(Decimal, (re, im, zoom)))


@pytest.mark.parametrize(
    ("text", "zoom"),
    [
        ("Center: -0.101 096 363 845 + 0.956 286 510 809 i\nWidth (and height): 0.000 000 5", 8e6),
        ('Center X: "-0.101096363845"\nCenter Y: "0.956286510809"\nzoomFactor: "700"', 700),
        ("Re = -0.101096363845\nIm = 0.956286510809", 1e9),
        ("\N{MINUS SIGN}0.101096363845 + 0.956286510809i", 1e9),
        ("-0.101096363845 +0.956286510809 i @ 0.005", 800),
        ("https://xaos.app?(maxiter 300)(view -0.101096363845 0.956286510809 0.01 0.01)", 400),
    ],
)
def test_a_loose_file_opens_at_its_place(tmp_path, text, zoom):
    (path := tmp_path / "place.txt").write_text(text, "utf-8")
    view = qtbrot.load(path).scene.view
    assert (str(view.centre.re), str(view.centre.im)) == ("-0.101096363845", "0.956286510809")
    assert view.zoom == zoom
