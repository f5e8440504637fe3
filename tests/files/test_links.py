"""Web viewers' links, and formulas that are named in words."""

import math
from decimal import Decimal

import pytest

from qtbrot.errors import InputError
from qtbrot.files.foreign.free_text import find_place
from qtbrot.files.opening import text_entries

CENTRE = Decimal("-0.1011"), Decimal("0.9563")


def read(text):
    return text_entries(text, "pasted")[0].read()


@pytest.mark.parametrize(
    ("link", "zoom", "limit", "power"),
    [
        ("https://a.test/#zoom=0.008,0.005&lookAt=-0.1011,0.9563&iterations=700", 800, 700, 2),
        ("https://a.test/#zoom=0.008%2C0.005&amp;lookAt=-0.1011%2C0.9563", 800, None, 2),
        ("https://mandelbrot.site/?re=-0.1011&im=0.9563&z=13&i=450&e=4", 1024, 450, 4),
        ("See (mandelbrot.site?im=0.9563&re=-0.1011&z=2).", Decimal("0.5"), 200, 2),
        ("https://a.test/#/m@-0.1011,0.9563,150,0/j@0.4,0.1,2,0", 300, None, 2),
        ("https://mandelbrot.page/?c=-0.1011+0.9563i&z=3e3&exponent=3", 4000, None, 3),
        ("https://mandelbrot.page/?c=-0.1011+0.9563i&z=5&a=16:9", 8, None, 2),
        ("https://a.test/#Bt_mandelbrot3&x_-0.1011&y_0.9563&w_0.002&i_400", 2000, 400, 3),
        ("https://a.test/?x=-0.1011&y=0.9563&z=12&i=500&power=5", 12, 500, 5),
        ("https://a.test/#center=-0.1011%2C0.9563&size=1e-3&max_iter=900", 4000, 900, 2),
        ("https://a.test/?r=-0.1011&i=0.9563&zoom=7", 7, None, 2),
        ("https://a.test/view/@-0.1011,0.9563,300", 10, None, 2),
    ],
)
def test_a_link_gives_its_centre_zoom_limit_and_power(link, zoom, limit, power):
    scene = read(link).scene
    assert (scene.view.centre.re, scene.view.centre.im) == CENTRE
    assert (scene.view.zoom, scene.iterations, scene.formula.power) == (zoom, limit, power)
    assert find_place(link).centre == scene.view.centre


def test_a_links_other_settings_are_kept():
    spans = read("https://a.test/#zoom=4,2&lookAt=0,0&escapeRadius=10.0&superSamples=1")
    assert (spans.scene.view.mirror, spans.scene.formula.bailout, spans.notices) == (True, 10, ())
    turned = read("https://a.test/#/m@0.1,0.2,1,0.5").scene
    assert turned.view.rotate == pytest.approx(math.degrees(0.5))
    tiles = read("https://mandelbrot.site/?re=0&im=0&z=3003&e=20&c=turbo&r=true")
    assert tiles.palette.name == "turbo_r"
    assert tiles.scene.view.zoom.adjusted() == 903
    assert (tiles.scene.formula.steps, tiles.scene.formula.bailout) == (("z^(20) + c",), 3)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("https://mandelbrot.site/?re=0&im=0&z=5", "depends on the browser"),
        ("https://mandelbrot.site/?re=0&im=0&m=atomDomain", "m=atomdomain"),
        ("https://a.test/?x=0.1&y=0.2&z=12", "counts zoom in its own way"),
        ("https://a.test/?x=0.1&y=0.2&n=3&julia=1", "n=3, julia=1"),
        ("https://a.test/@0.1,0.2,300", "meaning is not known: 300"),
        ("https://a.test/?x=0.1&y=0.2&fractal=zubieta", "mentions 'zubieta'"),
        ("A magnet fractal at (1.1, 0.8), zoom 40", "mentions 'magnet'"),
        ("A Multibrot set at (0.1, 0.8), zoom 40", "no power"),
        ("A Julia set at (0.1, 0.8), zoom 40", "mentions a Julia set"),
    ],
)
def test_what_cannot_be_known_is_said(text, notice):
    assert notice in " ".join(read(text).notices)


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("https://mandelbrot.site/?re=0.1&z=5", "no im"),
        ("https://mandelbrot.site/?re=0&im=0&z=1e9", "tile level"),
        ("https://a.test/#zoom=1,0&lookAt=0,0", "more than 0"),
        ("https://a.test/#zoom=1,1&lookAt=0.5", "lookAt must have 2 numbers"),
        ("https://a.test/#Bt_tippetts&x_0&y_0&w_1", "lacks the FractalJS formula"),
        ("https://a.test/about", "not a place"),
    ],
)
def test_a_damaged_link_is_refused(link, reason):
    with pytest.raises(InputError, match=reason):
        read(link)


@pytest.mark.parametrize(
    ("words", "title", "power"),
    [
        ("A Nova fractal, at 500 times magnification", "Nova", 2),
        ("Formula: celtic, power 3, zoom 500", "Celtic", 3),
        ("The Perpendicular Burning Ship, zoom 500", "Perpendicular Burning Ship", 2),
        ("The Spider, in the Mandelbrot set, zoom 500", "Mandelbrot", 2),
        ("z^3 + c, zoom 500", "Mandelbrot", 3),
    ],
)
def test_a_formula_is_named_in_words(words, title, power):
    scene = read(f"{words}, at the point (-0.1011, 0.9563)").scene
    assert (scene.formula.title, scene.formula.power, scene.view.zoom) == (title, power, 500)
