"""Remakes the manual's samples and figures: `python packaging/manual_pictures.py [NAME ...]`."""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gmpy2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

import qtbrot
from qtbrot.colour.shader import Shader
from qtbrot.engine.direct import Direct
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.morphs import morph_near, real_place
from qtbrot.engine.precise import to_mpc
from qtbrot.engine.tiles import compute_tile
from qtbrot.export.picture import render_picture
from qtbrot.files.atomic import replacing
from qtbrot.files.gallery import gallery_entries
from qtbrot.scene.catalogue import catalogue, planes
from qtbrot.scene.colouring import MODES
from qtbrot.scene.colouring_catalogue import offered_colourings
from qtbrot.scene.effects import SOURCES, TEXTURES
from qtbrot.scene.formula import FAMILIES, TYPED
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.looks import look_names
from qtbrot.scene.morph import MorphStack
from qtbrot.scene.palette import builtin_palettes

_FOLDER = Path(__file__).parents[1] / "docs" / "images"
_WIDTH, _HEIGHT, _LABEL, _GAP, _COLUMNS = 200, 126, 22, 4, 4
_SPIRAL = {"re": "-0.74364", "im": "0.13183", "zoom": "3e3"}
_BULB = {"re": "-0.16", "im": "1.035", "zoom": "90"}
_DEEP = {"re": "-0.743643887037158704752", "im": "0.131825904205311970493", "zoom": "1.5e15"}
_TWIG = {"re": "-0.10109636", "im": "0.95628651", "zoom": "3e6"}
_SLOW_SPIRAL = {"re": "-0.77568377", "im": "0.13646737", "zoom": "3e4"}
_MORPH_CLICK = 0.26 + 0.26j  # In picture heights from the middle.
_MORPHS_SHOWN = 0, 1, 3, 7
_PAPER, _INK, _FONT = "#22262e", "#e4e6eb", ImageFont.load_default(14)
_EFFECTS = {"lighting": 1, "outline": 4, "interior_shading": 1}
_BRANCH = {"re": "-0.53", "im": "0.6", "zoom": "19", "rotate": 35}
_JULIA = {"julia_re": -0.123, "julia_im": 0.745, "re": 0, "im": 0, "zoom": 1.4, "rotate": -40}

_SHEETS: dict[str, dict[str, dict[str, object]]] = {
    "formulas": {name: {"formula": name} for name in FAMILIES if name != TYPED},
    "catalogue": {name: {"formula": name} for name in list(catalogue())[1::2]},
    "planes": {each.title: {"plane": name} for name, each in planes().items()},
    "last-z": {name: {"colour_by": name, "bailout": 4} for name in list(SOURCES)[1:5]},
    "colourings": {mode: {"colouring": mode, "zoom": "1.2"} for mode in MODES},
    "effects": {name.replace("_", "-"): {**_BULB, name: value} for name, value in _EFFECTS.items()}
    | {f"texture {name}": {**_BULB, "texture": name} for name in TEXTURES},
    "palettes": {name: {**_SPIRAL, "palette": name, "iter": 1000} for name in builtin_palettes()},
    "looks": {name: {**_BRANCH, "look": name} for name in look_names()},
    "colourings-catalogue": {
        each.name: {**(_JULIA if each.trap else _BRANCH), "layers": [each.layer()]}
        for each in offered_colourings()
    },
}
_SHOWCASE = {
    "lantern-festival": "Layers",
    "pearl-brooch": "An orbit trap",
    "gold-scroll": "Lighting",
    "three-eyes": "Six morphs",
    "leaves": "A deep zoom",
    "armada": "The Burning Ship",
}
"""The README's places from the gallery, and their labels."""
_SHOWCASE_SIZE = 400, 225  # Pixels, of each place.
_SHOWCASE_COLUMNS = 3
_SHOWCASE_FONT = ImageFont.load_default(19)  # The README shows the figure at about two thirds.
_SHOWCASE_LABEL = 30  # Pixels of height for that font.
_LONG_SHEETS = "looks", "colourings-catalogue"
"""These are compressed harder, to keep each under 400 KB."""


def _sheet(samples: dict[str, dict[str, object]]) -> Image.Image:
    across, down = _WIDTH + _GAP, _HEIGHT + _LABEL + _GAP
    size = min(len(samples), _COLUMNS) * across + _GAP, math.ceil(len(samples) / _COLUMNS) * down
    sheet = Image.new("RGB", size, _PAPER)
    for index, (label, flags) in enumerate(samples.items()):
        left, top = index % _COLUMNS * across + _GAP, index // _COLUMNS * down + _GAP
        picture = qtbrot.render(qtbrot.make_scene(**flags), (_WIDTH, _HEIGHT), samples=16)
        sheet.paste(Image.fromarray(picture), (left, top))
        ImageDraw.Draw(sheet).text((left + 2, top + _HEIGHT + 2), label, _INK, _FONT)
    return sheet


def _showcase_figure() -> Image.Image:
    entries = {each.name: each for each in gallery_entries()}
    width, height = _SHOWCASE_SIZE
    across, down = width + _GAP, height + _SHOWCASE_LABEL + _GAP
    rows = math.ceil(len(_SHOWCASE) / _SHOWCASE_COLUMNS)
    figure = Image.new("RGB", (_SHOWCASE_COLUMNS * across + _GAP, rows * down + _GAP), _PAPER)
    for index, (name, label) in enumerate(_SHOWCASE.items()):
        row, column = divmod(index, _SHOWCASE_COLUMNS)
        left, top = column * across + _GAP, row * down + _GAP
        picture = qtbrot.render(entries[name].project().scene, _SHOWCASE_SIZE, samples=16)
        figure.paste(Image.fromarray(picture), (left, top))
        ImageDraw.Draw(figure).text((left + 4, top + height + 3), label, _INK, _SHOWCASE_FONT)
    return figure


def _precision_figure() -> Image.Image:
    """One deep view in plain doubles, and by perturbation."""
    scene, grid = qtbrot.make_scene(**_DEEP, iter=20_000), Grid(2 * _WIDTH, 2 * _HEIGHT, 4)
    with Engine() as engine:
        scene = engine.resolve(scene, Job())
        exact = engine.compute(scene, grid, Job())
    whole = Tile(0, 0, grid.width, grid.height)
    plain, _ = compute_tile(Direct(scene.formula, scene.view, 20_000), grid, whole, Job())
    shade = Shader(scene).shade
    return _side_by_side({"doubles": shade(plain), "perturbation": shade(exact)})


def _typed_deep_figure() -> Image.Image:
    """The ends of the gallery's deepest dives."""
    dives = (each for each in gallery_entries() if each.name in ("sample-sine", "sample-hybrid"))
    ends = (each.project().timeline.keys[-1].scene for each in dives)
    size = 2 * _WIDTH, 2 * _HEIGHT
    return _side_by_side({each.formula.title: qtbrot.render(each, size) for each in ends})


def _side_by_side(pictures: dict[str, NDArray[np.uint8]]) -> Image.Image:
    across, height = 2 * _WIDTH + _GAP, 2 * _HEIGHT
    figure = Image.new("RGB", (len(pictures) * across + _GAP, height + _LABEL + 2 * _GAP), _PAPER)
    for column, (label, picture) in enumerate(pictures.items()):
        left = _GAP + column * across
        figure.paste(Image.fromarray(picture), (left, _GAP))
        ImageDraw.Draw(figure).text((left + 2, height + _GAP + 2), label, _INK, _FONT)
    return figure


def _orbit_figure() -> Image.Image:
    """log |Z| along the orbit of a point near a minibrot, beside that of a neighbour's offset."""
    figure = Image.new("RGB", (1624, 560), _PAPER)
    draw, font = ImageDraw.Draw(figure), ImageFont.load_default(26)
    twig = qtbrot.make_scene(**_TWIG)
    with Engine() as engine:
        found = engine.find_minibrot(twig, twig.view.centre, 0.25, Job())
    plotted = round(4.5 * found.period)
    with gmpy2.context(precision=200):
        centre, size = to_mpc(found.nucleus, 200), float(found.size)
        centre += size * (-0.3 + 0.4j)
        z, w, lines = gmpy2.mpc(0), gmpy2.mpc(0), ([], [])
        for m in range(1, plotted + 1):
            z, w = z * z + centre, w * w + centre + size / 1000
            for line, value in zip(lines, (z, w - z), strict=True):
                line.append((90 + m * 1500 / plotted, 50 - 25 * math.log10(abs(value))))
    for decade in range(0, -19, -6):
        draw.line([(90, 50 - 25 * decade), (1590, 50 - 25 * decade)], "#3d424d", 2)
        draw.text((80, 50 - 25 * decade), f"1e{decade}" if decade else "1", _INK, font, "rm")
    for line, colour in zip(lines, ("#7fb8f5", "#f5b544"), strict=True):
        draw.line(line, colour, 3)
    draw.text((90, 520), "the reference, |Z|", "#7fb8f5", font)
    draw.text((360, 520), "a sample's offset, |z|", "#f5b544", font)
    draw.text((1590, 520), f"iterations 1 to {plotted}", _INK, font, "ra")
    return figure.reduce(2)


def _morphs_figure() -> Image.Image:
    """One click, repeated as Morph mode repeats it."""
    scene, pictures = qtbrot.make_scene(**_SLOW_SPIRAL), {}
    with Engine() as engine:
        for count in range(max(_MORPHS_SHOWN) + 1):
            scene = engine.resolve(scene.replace(iterations=None), Job())
            if count in _MORPHS_SHOWN:
                grid = Grid(2 * _WIDTH, 2 * _HEIGHT, samples=9)
                label = f"zoom {scene.view.zoom:.0e}".replace("+", "")
                pictures[label] = render_picture(engine, scene, grid, Job())
            morph = morph_near(engine, MorphStack(scene), _MORPH_CLICK, Job())
            scene = real_place(engine, scene, morph, Job())
    return _side_by_side(pictures)


def main(names: list[str]) -> None:
    makers: dict[str, Callable[[], Image.Image]] = {
        **{name: partial(_sheet, samples) for name, samples in _SHEETS.items()},
        "showcase": _showcase_figure,
        "precision": _precision_figure,
        "orbit": _orbit_figure,
        "morphs": _morphs_figure,
        "typed-deep": _typed_deep_figure,
    }
    if unknown := [name for name in names if name not in makers]:
        sys.exit(f"not in the manual: {', '.join(unknown)}")
    for name in names or makers:
        picture, quality = makers[name](), 72 if name in _LONG_SHEETS else 85
        with replacing(_FOLDER / f"{name}.jpg") as temporary:
            picture.save(temporary, quality=quality, subsampling=0, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
