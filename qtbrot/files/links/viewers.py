"""The web viewers whose links are known from their sources. Each has a reader and a table row."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.places import lacking, place, zoom_for
from qtbrot.files.links.link import WebLink, links_in
from qtbrot.files.palettes.named import find_named
from qtbrot.scene.formula import MAX_POWER, MIN_POWER, TYPED, Formula
from qtbrot.scene.numbers import MAX_DEPTH, check_range, digits, parse_small
from qtbrot.scene.view import View

_ZOOM_DIGITS = 20  # Far more than a picture can show.
_UNSIGNED = r"[\d.]++(?:e[-+]?\d++)?"
_COMPLEX = re.compile(rf"([-+]?{_UNSIGNED}(?!i))?(?:([-+ ]?{_UNSIGNED})i)?")
_PANE = re.compile(r"[/#]([mj])@([^/]*+)")

_SITE_WHOLE_SET_LEVEL = 3  # The tile level at which 1,024 pixels span 4 in the plane: our zoom 1.
_SITE_LIMIT = 200  # Iterations, where a link gives none.
_SITE_RADIUS = 3.0  # Its escape radius.
_PAGE_WIDTH = Decimal(3)  # The least that it shows of the plane at its zoom 1.
_PAGE_HEIGHT = Decimal("2.5")  # The same upwards.
_FRACTAL_JS_LIMIT = 50  # Iterations, where a link gives none.
_FRACTAL_JS_POWERS = {"mandelbrot": 2, "mandelbrot3": 3, "mandelbrot4": 4}


def read_known_link(text: str) -> Contents | None:
    """The place in the first link of a known viewer."""
    places = (read(link) for link in links_in(text) for read in _VIEWERS)
    return next(filter(None, places), None)


def mandelbrot_of_power(power: Decimal) -> Formula:
    if power in range(MIN_POWER, MAX_POWER + 1):
        return Formula(power=int(power))
    # From z = 0, a negative power would divide by zero.
    return Formula(TYPED, steps=(f"z^({power:f}) + c",), start="z = c" if power < 0 else "")


def _mandelbrot_site(link: WebLink) -> Contents | None:
    """rosslh/Mandelbrot.site. `z` is a tile level, as on a map, and each one doubles the zoom."""
    values = link.values
    is_copy = values.keys() >= {"re", "im", "z", "i", "e"}  # Under another host's name.
    if not (is_copy or (link.host == "mandelbrot.site" and values.keys() & {"re", "im"})):
        return None
    level = values.decimal("z", _SITE_WHOLE_SET_LEVEL)
    check_range(level, -MAX_DEPTH, MAX_DEPTH * math.log2(10), "the tile level z")
    with digits(_ZOOM_DIGITS):
        view = View(values.point("re", "im"), 2 ** (level - _SITE_WHOLE_SET_LEVEL))
    palette = find_named(values.get("c", "") + ("_r" if values.get("r") == "true" else ""))
    notices = [
        "how much that viewer shows depends on the browser; this is for a height of 1,024 pixels",
        *link.unused(["re", "im", "z", "i", "e", *(["c", "r"] if palette else [])]),
    ]
    formula, limit = mandelbrot_of_power(values.decimal("e", 2)), values.whole("i", _SITE_LIMIT)
    return place(formula, view, limit, radius=_SITE_RADIUS, palette=palette, notices=notices)


def _mandelbrot_js(link: WebLink) -> Contents | None:
    """cslarsen/mandelbrot-js. `zoom` is the width and the height, and the picture is mirrored."""
    values = link.values
    if "lookat" not in values or "," not in values.get("zoom", ""):
        return None
    centre = _parts(values["lookat"], "lookAt", "re", "im").point("re", "im")
    height = _parts(values["zoom"], "zoom", "width", "height").decimal("height")
    return place(
        Formula(),
        View(centre, zoom_for(height), mirror=True),
        values.whole("iterations") or None,
        radius=values.number("escaperadius") or None,
        # Its samples in a pixel belong to a picture, and not to the place.
        notices=link.unused(["lookat", "zoom", "iterations", "escaperadius", "supersamples"]),
    )


def _mandelbrot_maps(link: WebLink) -> Contents | None:
    """JMaio/mandelbrot-maps. A pane is 2 / z high, and is turned by an angle in radians."""
    panes = dict(_PANE.findall(link.rest))
    if panes.get("m", "").count(",") != 3:
        return None
    pane = _parts(panes["m"], "the place after m@", "x", "y", "z", "angle")
    with digits(_ZOOM_DIGITS):
        zoom = 2 * pane.decimal("z")
    view = View(pane.point("x", "y"), zoom, math.degrees(parse_small(pane["angle"], "the angle")))
    notices = ["that viewer also shows this centre's Julia set, which is left out"]
    return place(Formula(), view, None, notices=notices if "j" in panes else ())


def _mandelbrot_page(link: WebLink) -> Contents | None:
    """davidbau/mandelbrot. `c` lists centres, each for a deeper view, and `a` is their shape."""
    values = link.values
    if link.host != "mandelbrot.page" or not values.get("c"):
        return None
    first, *deeper = values["c"].split(",")
    if not (found := _COMPLEX.fullmatch(first)):
        raise InputError("the link's c must be a complex number, such as -0.14-0.65i")
    centre = Fields([("re", found[1] or ""), ("im", found[2] or "")]).point("re", "im", 0)
    shape = _parts(values.text("a", "1:1").replace(":", ","), "a", "width", "height")
    across, up, zoom = shape.decimal("width"), shape.decimal("height"), values.decimal("z", 1)
    if min(across, up, zoom) <= 0:
        raise InputError("the link's z and both parts of its a must be more than 0")
    with digits(_ZOOM_DIGITS):
        if "s" in values:
            height = values.decimal("s") * up / across
        else:
            height = max(_PAGE_WIDTH * up / across, _PAGE_HEIGHT) / zoom
    notices = link.unused(["c", "z", "s", "a", "exponent", "grid", "pixelratio", "lang"])
    if deeper:
        notices.insert(0, "it has several places, of which this is the first")
    formula = mandelbrot_of_power(values.decimal("exponent", 2))
    return place(formula, View(centre, zoom_for(height)), None, notices=notices)


def _fractal_js(link: WebLink) -> Contents | None:
    """solendil/FractalJS. After #B come pairs such as x_0.25. `w` is the view's shorter side."""
    values = Fields(re.findall(r"(?:#b|&)([a-z]++)_([^&]*+)", link.rest))
    if "#b" not in link.rest or not values.keys() >= {"x", "y", "w"}:
        return None
    kind = values.text("t", "mandelbrot")
    if kind not in _FRACTAL_JS_POWERS:
        raise lacking("FractalJS formula", kind)
    return place(
        Formula(power=_FRACTAL_JS_POWERS[kind]),
        View(values.point("x", "y"), zoom_for(values.decimal("w"))),
        values.whole("i", _FRACTAL_JS_LIMIT),
        notices=link._replace(values=values).unused(["t", "x", "y", "w", "i"]),
    )


def _parts(text: str, what: str, *names: str) -> Fields:
    parts = text.split(",")
    if len(parts) != len(names):
        raise InputError(f"in the link, {what} must have {len(names)} numbers, not {len(parts)}")
    return Fields(zip(names, parts, strict=True))


_VIEWERS: tuple[Callable[[WebLink], Contents | None], ...] = (
    _mandelbrot_site,
    _mandelbrot_js,
    _mandelbrot_maps,
    _mandelbrot_page,
    _fractal_js,
)
