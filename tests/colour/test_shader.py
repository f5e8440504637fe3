import numpy as np
import pytest
from oracle import place

from qtbrot.colour.gradient import swatch
from qtbrot.colour.shader import Shader
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.field import INTERIOR, UNDECIDED, Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.palette import Palette, builtin_palettes
from qtbrot.scene.scene import Scene

WHITE = Palette("white", ((0.0, "#ffffff"),))


def shaded(counts, fractions=0.0, **colouring):
    """The colours of a row of pixels, from counts indexed by [sample, pixel]."""
    counts = np.array(counts, np.int32)[:, None, :]
    field = Field.empty(*counts.shape)
    field.counts[:], field.fractions[:] = counts, fractions
    colouring = Colouring(**{"levels": Levels(0, 10)} | colouring)
    return Shader(Scene(iterations=1000, colouring=colouring)).shade(field)[0].astype(int)


def test_samples_are_averaged_in_linear_light():
    assert shaded([[5], [INTERIOR]], palette=WHITE).tolist() == [[188, 188, 188]]


def test_unescaped_samples_take_the_interior_colour():
    assert (
        shaded([[INTERIOR, UNDECIDED]], np.nan, interior="#123456").tolist() == [[18, 52, 86]] * 2
    )


def test_counts_lie_on_the_palette_where_the_formula_puts_them():
    counts, palette = np.arange(0, 5000, 37), builtin_palettes()["spectrum"]
    position = 0.25 + 3 * 0.2 * np.arcsinh((counts + 0.5 - 100) / 40) / np.log(2)
    expected = swatch(palette, 1 << 16)[(position % 1 * (1 << 16)).astype(int)]
    found = shaded([counts], 0.5, palette=palette, density=3, offset=0.25, levels=Levels(100, 40))
    assert abs(found - expected).max() <= 1


def test_bands_ignore_the_fraction():
    assert (shaded([[7]], 0.9, mode="banded") == shaded([[7]], 0.0)).all()
    assert (shaded([[7]], 0.9) != shaded([[7]], 0.0)).any()


def test_two_billion_iterations_do_not_band():
    fractions = np.linspace(0, 1, 50, dtype=np.float32)
    high = shaded([[1_999_999_999] * 50], fractions, levels=Levels(1_999_999_999, 1))
    assert (high == shaded([[0] * 50], fractions, levels=Levels(0, 1))).all()
    assert len(np.unique(high, axis=0)) == 50


@pytest.mark.parametrize("palette", builtin_palettes().values(), ids=builtin_palettes())
def test_a_palette_passes_through_its_stops_and_closes_its_ring(palette):
    ring = swatch(palette, 4080).astype(int)
    for position, colour in palette.stops:
        assert bytes(ring[round(position * 4080)].tolist()).hex() == colour[1:]
    assert abs(ring - np.roll(ring, 1, axis=0)).max() <= 4


@pytest.mark.parametrize("zoom", ["1.5", "1e10", "1e300", "1e2000"])
def test_the_default_picture_is_neither_one_tone_nor_noise(engine, zoom):
    grey = render_picture(engine, place("0", "1", zoom), Grid(160, 90), Job()).mean(axis=2)
    assert grey.std() > 30
    assert abs(np.diff(grey)).mean() < 10
