"""Each stage of painting a frame, against the same thing done plainly."""

import numpy as np
import pytest
from oracle import SEAHORSE, place

from qtbrot.colour.curves import curve_of, cycles_on
from qtbrot.colour.spaces import to_srgb
from qtbrot.engine.job import Job
from qtbrot.export.reuse import painter
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frame_maker import FrameMaker
from qtbrot.export.video.writer import RAW_FORMATS
from qtbrot.kernels.picture import srgb
from qtbrot.kernels.picture.curve import NOT_ESCAPED, place_on_palette
from qtbrot.kernels.picture.packed import BIT_FIELDS, pack
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import ColourMap
from qtbrot.scene.effects import Effects

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("order", ["smooth", "scattered"])
def test_the_kernel_puts_counts_where_the_map_says(order):
    knots = np.cumsum(10 ** RANDOM.uniform(-2, 6, 300))
    colour_map = ColourMap(tuple(knots), tuple(np.cumsum(RANDOM.uniform(-0.05, 0.3, 300))))
    wanted = np.interp(np.linspace(-5, 305, 20_011), np.arange(300), knots)
    wanted[-20:] *= 2
    if order == "scattered":
        RANDOM.shuffle(wanted)
    counts, fractions = wanted.astype(np.int32), (wanted % 1).astype(np.float32)
    counts[::17] = -1
    true = cycles_on(colour_map, counts + fractions.astype(float))
    place_on_palette(curve_of(colour_map), True, counts, fractions)
    apart = (fractions - true)[counts >= 0]
    assert abs(apart - apart.round()).max() < 1e-6
    assert (fractions[counts < 0] == NOT_ESCAPED).all()


def test_a_map_passes_through_its_knots_without_overshooting():
    colour_map = ColourMap((0, 1, 1.001, 1e6, 1e6 + 1), (0, 0.1, 0.5, 0.6, 0.2))
    np.testing.assert_allclose(
        cycles_on(colour_map, np.array(colour_map.counts)), colour_map.cycles
    )
    rising = cycles_on(colour_map, np.geomspace(1e-3, 1e6, 5000))
    assert (np.diff(rising) >= 0).all()


def test_packing_a_colour_moves_it_by_a_small_part_of_a_level():
    light = RANDOM.random((5000, 4), np.float32) ** 3
    words = pack(light).view(np.uint32)
    unpacked = np.column_stack([((words >> at & top) / top) ** 2 for at, top in BIT_FIELDS])
    apart = to_srgb(unpacked, 16) - to_srgb(light[:, :3].astype(float), 16).astype(float)
    assert abs(apart).max() / 257 < 0.25


def test_the_polynomial_follows_srgb():
    light = np.linspace(srgb._LINEAR_UP_TO, 1, 10_000)
    found = np.polynomial.polynomial.polyval(np.sqrt(light), srgb._LEVEL_FROM_ROOT)
    assert abs(found - to_srgb(light, 16) / 257).max() < 0.07


def test_yuv_is_bt709_in_the_range_that_players_expect():
    picture = RANDOM.integers(0, 256, (36, 70, 3), np.uint8)
    picture[:2, :4] = [[0], [0], [255], [255]]
    planes = RAW_FORMATS["yuv420p"](picture)
    luma = picture @ [0.2126, 0.7152, 0.0722]
    assert abs(planes[:36] - (16 + luma * 219 / 255)).max() < 0.52
    for plane, channel, scale in zip(
        planes[36:].reshape(2, 18, 35), (2, 0), (1.8556, 1.5748), strict=True
    ):
        chroma = ((picture[..., channel] - luma) / scale).reshape(18, 2, 35, 2).mean((1, 3))
        assert abs(plane - (128 + chroma * 224 / 255)).max() < 0.52


END = place(*SEAHORSE, "3000", 900)
LOOKS = {
    "coloured once": (END, {}),
    "flowing": (END, {"flow": 0.3}),
    "fitted to each frame": (END, {"fixed_colours": False}),
    "automatic limit": (place("-0.75", "0.05", "40"), {}),
    "effects": (END.with_effects(Effects(1, outline=2, texture="stripes", interior_shading=1)), {}),
    "dithered": (END.with_effects(Effects(dither=True)), {}),
    "askew": (END.replace(view=END.view.replace(rotate=33.0, mirror=True, stretch=2.0)), {}),
    "newton": (place("0.1", "0.3", "9", 60, name="newton", power=3), {}),
}


@pytest.mark.parametrize("name", LOOKS)
@pytest.mark.parametrize(("size", "samples"), [((131, 75), None), ((32, 33), 1), ((70, 40), 9)])
def test_upright_frames_are_those_of_the_general_filter(engine, monkeypatch, name, size, samples):
    end, changes = LOOKS[name]
    start = end.replace(view=end.view.zoomed(0.5))
    film = Timeline.dive(start, end, 2, "linear").replace(**changes)

    def frames():
        maker = FrameMaker(engine, VideoSettings(*size, samples=samples), Job())
        return np.array([maker.start(Moment(film, t)).finish() for t in (0.1, 0.7, 1.2, 1.9)], int)

    with monkeypatch.context() as patch:
        patch.setattr(painter, "_turned", None)
        upright = frames()
    monkeypatch.setattr(painter, "_upright", lambda *_: None)
    # The general filter rounds its positions to a 64th of a sample.
    apart = abs(upright - frames())
    assert apart.max() <= 6
    assert apart.mean() < 0.3
