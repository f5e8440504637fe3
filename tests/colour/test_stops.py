from random import Random

import numpy as np

from qtbrot.colour import stops
from qtbrot.colour.gradient import sample, stop_arrays, swatch
from qtbrot.colour.harmony import random_palette
from qtbrot.colour.spaces import to_oklab
from qtbrot.scene.palette import MAX_STOPS, Palette, default_palette

GREYS = Palette("greys", ((0.0, "#000000"), (0.5, "#ffffff")))


def test_a_new_stop_takes_the_oklab_blend():
    # Halfway is lightness 1/2, which is 1/8 of the light: 99 in sRGB.
    palette, index = stops.added(GREYS, 0.25)
    assert palette.stops[index] == (0.25, "#636363")


def test_a_stop_may_pass_its_neighbour():
    palette, index = stops.moved(GREYS, 0, 0.75)
    assert (palette.stops, index) == (((0.5, "#ffffff"), (0.75, "#000000")), 1)


def test_flipping_runs_the_ring_backwards():
    forwards, backwards = (
        sample(each, 64) for each in (default_palette(), stops.flipped(default_palette()))
    )
    np.testing.assert_allclose(backwards[1:], forwards[:0:-1], atol=1e-9)


def test_the_longest_palette_simplifies_to_one_that_looks_the_same():
    rows = enumerate(swatch(default_palette(), MAX_STOPS))
    long = Palette("long", tuple((i / MAX_STOPS, f"#{rgb.tobytes().hex()}") for i, rgb in rows))
    short = stops.simplified(long)
    assert len(short.stops) <= stops.SIMPLE_STOPS
    assert abs(to_oklab(sample(short, 256)) - to_oklab(sample(long, 256))).max() < 0.04


def test_random_palettes_differ_and_run_from_dark_to_light_in_colour():
    palettes = {random_palette(Random(seed)) for seed in range(50)}
    assert len(palettes) == 50
    for palette in palettes:
        lightness, a, b = to_oklab(stop_arrays(palette)[1]).T
        assert lightness[0] < 0.22
        assert lightness[4] > 0.93
        assert np.hypot(a, b).max() > 0.07


FADING = Palette("fading", ((0.2, "#ff0000"), (0.3, "#00ff00"), (0.6, "#0000ff"))).replace(
    opacities=((0.0, 0.0), (0.4, 1.0), (0.8, 0.0))
)


def test_flipping_takes_the_opacities_along():
    assert stops.flipped(FADING).opacities == ((0.2, 0), (0.6, 1), (1, 0))
    assert stops.flipped(stops.flipped(FADING)) == FADING


def test_a_mirrored_palette_runs_to_its_last_colour_and_back():
    mirrored = stops.mirrored(FADING)
    assert mirrored.stops == (
        *((0, "#ff0000"), (0.125, "#00ff00")),
        *((0.5, "#0000ff"), (0.875, "#00ff00")),
    )
    np.testing.assert_allclose(mirrored.opacities, [(0, 0.5), (0.25, 1), (0.5, 0.5), (0.75, 1)])
