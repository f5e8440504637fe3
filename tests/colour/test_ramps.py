import colorsys

import numpy as np
import pytest
from learner import sections

from qtbrot import make_scene
from qtbrot.colour.shader import Shader
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.motion.blend import blend
from qtbrot.scene.colouring import Levels
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.palette import Palette, PaletteRuler


def every_count(engine, palette, limit):
    field = Field.empty(1, 1, limit + 1)
    field.counts[:], field.fractions[:] = np.arange(limit + 1), 0.7
    scene = engine.resolve(make_scene(palette=palette, iter=limit), Job())
    return Shader(scene).shade(field)[0]


@pytest.mark.parametrize("limit", [30, 64, 250, 1020, 4999])
def test_sections_are_exact(engine, limit):
    expected = [list(sections(count, limit)) for count in range(limit + 1)]
    assert every_count(engine, "sections", limit).tolist() == expected


@pytest.mark.parametrize("limit", [64, 250, 4999])
def test_hsv_is_the_nearest_colour_to_the_hue(engine, limit):
    exact = [colorsys.hsv_to_rgb(255 * n / limit / 360, 1, 255) for n in range(limit + 1)]
    assert abs(every_count(engine, "hsv", limit) - np.array(exact)).max() <= 0.5 + 1e-9


def test_a_histogram_gives_each_tone_an_equal_share(engine):
    scene = make_scene(re="-0.743643887", im="0.131825904", zoom=3000, colouring="histogram")
    greys = Palette(
        "greys", ((0, "#000000"), (0.75, "#ffffff"), (1, "#ffffff")), PaletteRuler(1, 1)
    )
    scene = scene.replace(colouring=scene.colouring.replace(palette=greys))
    grey = render_picture(engine, scene, Grid(200, 120), Job())[..., 0]
    shares = np.histogram(grey, bins=8, range=(0, 256))[0] / grey.size
    assert shares == pytest.approx([1 / 8] * 8, abs=0.02)


def test_any_two_levels_blend():
    measured, bare = Levels(0, 1, tuple(range(33))), Levels(10, 4)
    assert blend(measured, Levels(0, 1, tuple(range(0, 99, 3))), 0.5).quantiles[5] == 10
    assert blend(measured, bare, 0.5).quantiles[0] == blend(bare, measured, 0.5).quantiles[0] == 5


@pytest.mark.parametrize("formula", ["mandelbrot", "newton", "lyapunov"])
def test_a_histogram_of_one_count_still_shades(engine, formula):
    scene = make_scene(formula=formula, re=2.5, im=2.5, zoom=1e9, colouring="histogram", iter=50)
    pixels = render_picture(engine, scene, Grid(8, 8), Job()).reshape(-1, 3)
    assert pixels.any(axis=1).all()  # None has the interior's black.
