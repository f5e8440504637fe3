"""Layers against the formulas of W3C's Compositing and Blending, and their settings."""

import numpy as np
import pytest

from qtbrot import InputError, Layer, make_scene
from qtbrot.colour.layer_ranges import values_in
from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import from_srgb
from qtbrot.engine.job import Job
from qtbrot.kernels.picture.blending import BLEND_FORMULAS
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import BLENDS, TRANSFERS
from qtbrot.scene.palette import Palette, PaletteRuler

GRID = Grid(96, 54)
BASE = make_scene(re=-0.6, im=0, zoom=1.5, iter=300)
TEXT = "least(|z - 0.5i|)"
# With a ruler, colours are joined by straight lines in sRGB, so a grey tells its position.
GREYS = Palette("greys", ((0.0, "#000000"), (1.0, "#ffffff")), PaletteRuler(256, 256))


def shaded(engine, scene, **options):
    """As numbers from 0 to 1, with the field."""
    resolved = engine.resolve(scene, Job())
    field = engine.compute(resolved, GRID, Job())
    return Shader(resolved, 16, **options).shade(field) / 0xFFFF, field


def picture(engine, *layers, **flags):
    return shaded(engine, make_scene(BASE, layers=layers, **flags))[0]


def luminosity(colour):
    return colour @ np.array([[0.3], [0.59], [0.11]])


def with_luminosity(colour, wanted):
    colour = colour + wanted - luminosity(colour)
    least, most = colour.min(-1, keepdims=True), colour.max(-1, keepdims=True)
    colour = np.where(least < 0, wanted + (colour - wanted) * wanted / (wanted - least), colour)
    return np.where(most > 1, wanted + (colour - wanted) * (1 - wanted) / (most - wanted), colour)


def with_saturation(colour, like):
    spread = np.ptp(colour, axis=-1, keepdims=True)
    scaled = (
        (colour - colour.min(-1, keepdims=True)) * np.ptp(like, axis=-1, keepdims=True) / spread
    )
    return np.where(spread > 0, scaled, 0)


def hard_light(b, t):
    return np.where(t <= 0.5, 2 * b * t, 1 - 2 * (1 - b) * (1 - t))


def soft_light(b, t):
    lifted = np.where(b <= 0.25, ((16 * b - 12) * b + 4) * b, np.sqrt(b))
    return np.where(t <= 0.5, b - (1 - 2 * t) * b * (1 - b), b + (2 * t - 1) * (lifted - b))


FORMULAS = {
    "normal": lambda b, t: t,
    "multiply": lambda b, t: b * t,
    "screen": lambda b, t: b + t - b * t,
    "overlay": lambda b, t: hard_light(t, b),
    "darken": np.minimum,
    "lighten": np.maximum,
    "color-dodge": lambda b, t: np.where(b == 0, 0, np.minimum(1, b / (1 - t))),
    "color-burn": lambda b, t: np.where(b == 1, 1, 1 - np.minimum(1, (1 - b) / t)),
    "hard-light": hard_light,
    "soft-light": soft_light,
    "difference": lambda b, t: abs(b - t),
    "exclusion": lambda b, t: b + t - 2 * b * t,
    "hue": lambda b, t: with_luminosity(with_saturation(t, b), luminosity(b)),
    "saturation": lambda b, t: with_luminosity(with_saturation(b, t), luminosity(b)),
    "color": lambda b, t: with_luminosity(t, luminosity(b)),
    "luminosity": lambda b, t: with_luminosity(b, luminosity(t)),
    "add": lambda b, t: np.minimum(b + t, 1),
}


def test_every_blend_mode_has_a_formula():
    assert list(BLENDS) == list(BLEND_FORMULAS) == list(FORMULAS)


@pytest.mark.parametrize("blend", BLENDS)
def test_blend_modes_follow_their_formulas(engine, blend):
    below, field = shaded(engine, BASE)
    top = picture(engine, Layer(TEXT, "candy"))
    with np.errstate(all="ignore"):
        expected = below + 0.6 * (FORMULAS[blend](below, top) - below)
    found, covered = picture(engine, Layer(TEXT, "candy", blend, 0.6)), field.counts[0] > 1
    assert abs(top - below)[covered].mean() > 0.1
    assert abs(found - expected)[covered].max() < 1 / 255
    assert abs(found - below)[~covered].max() < 1e-3


def test_a_layer_over_nothing_keeps_its_own_colour_and_opacity(engine):
    scene = make_scene(BASE, opacity=0, layers=[Layer(TEXT, "candy", "multiply", 0.25)])
    (light, field), (matte, _) = shaded(engine, scene), shaded(engine, scene, matte=True)
    light, matte, whole = (
        from_srgb(np.rint(each * 0xFFFF).astype(np.uint16))
        for each in (light, matte, picture(engine, Layer(TEXT, "candy")))
    )
    covered = field.counts[0] > 1
    assert matte[covered] == pytest.approx(0.25, abs=1e-3)
    assert light[covered] == pytest.approx(whole[covered] / 4, abs=1e-3)
    assert matte[field.counts[0] < 0] == pytest.approx(1, abs=1e-3)


def test_a_palettes_opacity_acts_in_a_layer_and_in_the_scenes_own_colours(engine):
    half = BASE.colouring.palette.replace(opacities=((0.0, 0.5),))
    assert picture(engine, Layer(TEXT, half)) == pytest.approx(
        picture(engine, Layer(TEXT, opacity=0.5)), abs=1e-3
    )
    own, _ = shaded(engine, BASE.replace(colouring=BASE.colouring.replace(palette=half)))
    assert own == pytest.approx(picture(engine, opacity=0.5), abs=4e-3)


def test_regions_masks_and_missing_values_leave_the_rest_alone(engine):
    below, field = shaded(engine, BASE)
    inside, left = field.counts[0] < 0, np.arange(GRID.width) < GRID.width / 2
    white = Palette("white", ((0.0, "#ffffff"),))

    def covered(**settings):
        layer = Layer(settings.pop("text", "1"), white, **settings)
        found = picture(engine, layer)
        is_white = found.min(-1) > 0.999
        assert abs(found - below)[~is_white].max(initial=0) < 1e-3
        return is_white

    assert np.array_equal(covered(), ~inside)
    assert np.array_equal(covered(region="inside"), inside)
    assert covered(region="both").all()
    assert not covered(visible=False).any()
    assert np.array_equal(covered(mask="re(pixel) < -0.6 ? 7 : -1"), ~inside & left)
    assert np.array_equal(covered(text="re(pixel) < -0.6 ? 1 : clear"), ~inside & left)


BENDS = {
    "linear": lambda x: x,
    "square": lambda x: x * x,
    "cube": lambda x: x**3,
    "root": np.sqrt,
    "logarithm": lambda x: np.arcsinh(20 * x) / np.arcsinh(20),
    "ease": lambda x: x * x * (3 - 2 * x),
}


@pytest.mark.parametrize("transfer", TRANSFERS)
def test_the_range_transfer_density_and_offset_place_each_value(engine, transfer):
    settings = {"low": -4, "high": 2, "density": 0.5, "offset": 0.2, "transfer": transfer}
    layer = Layer("re(pixel)", GREYS, repeats=False, **settings)
    scene = make_scene(BASE, layers=[layer])
    found, field = shaded(engine, scene)
    expected = BENDS[transfer]((values_in(field, scene, layer)[0] + 4) / 6) * 0.5 + 0.2
    assert abs(found[..., 0] - expected)[field.counts[0] >= 0].max() < 0.004


@pytest.mark.parametrize("text", ["1e6 + re(pixel) / 1000", "-1e-20 im(pixel)", "log_distance"])
def test_an_automatic_range_spans_the_picture(engine, text):
    found, field = shaded(engine, make_scene(BASE, layers=[Layer(text, GREYS, repeats=False)]))
    low, high = np.quantile(found[field.counts[0] >= 0, 0], [0.06, 0.94])
    assert 0 < low < 0.5
    assert 0.8 < high < 1


def test_a_layer_of_the_count_runs_with_the_scenes_own_cycles(engine):
    scene = make_scene(BASE, cycle_length=12)
    layered = make_scene(scene, layers=[Layer("count", "ember", density=3)])
    assert layered.channels == 0
    faster, _ = shaded(engine, make_scene(scene, palette="ember", density=3))
    assert shaded(engine, layered)[0] == pytest.approx(faster, abs=0.004)


def test_only_a_colourings_text_and_parameters_decide_the_field():
    first, second = Layer("least(|z - p|, 9)", parameters={"p": 1, "unused": 2}), Layer(TEXT)
    scene = BASE.with_layers([first, second])
    others = {"blend": "hue", "opacity": 0.1, "density": 3, "transfer": "root", "visible": False}
    assert scene.same_counts(BASE.with_layers([second, first.replace(**others), second]))
    assert scene.same_counts(BASE.with_layers([first.replace(parameters={"p": 1}), second]))
    assert not scene.same_counts(BASE.with_layers([first.replace(parameters={"p": 2}), second]))


def test_white_light_is_the_same_with_layers_and_without(engine):
    flags = {"lighting": 1, "outline": 1, "texture": "stripes", "interior_shading": 1, "gloss": 2}
    clear = Layer("count", opacity=0)
    assert picture(engine, clear, **flags) == pytest.approx(picture(engine, **flags), abs=1e-3)


def test_lights_have_colours_and_gloss(engine):
    def added(**flags):
        lit = picture(engine, lighting=1, palette="ink", **flags)
        return (lit - picture(engine, lighting=1, palette="ink")).mean(axis=(0, 1))

    red, green, blue = added(light_colour="#ff8000")
    assert red == pytest.approx(0, abs=1e-3)
    assert blue < green < -0.02
    red, green, blue = added(second_light=1, second_light_colour="#0000ff")
    assert (red, green) == pytest.approx((0, 0), abs=1e-3)
    assert blue > 0.002
    assert (added(gloss=0) < 0).all()


def test_newtons_fractal_is_lit_and_keeps_its_regions(engine):
    plain, _ = shaded(engine, scene := make_scene(formula="newton"))
    lit, _ = shaded(engine, make_scene(scene, lighting=1))
    assert abs(lit - plain).mean() > 0.02
    assert np.mean(lit.argmax(-1) == plain.argmax(-1)) > 0.98


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("least(|z|, 257)", "character 12: K must be a number or a parameter from 1 to 256"),
        ("least(|z|, n)", "K must be a number"),
        ("least(|z| - mean(|z|))", "cannot use the result of another"),
        ("total(|z| / n)", "n is known only once the orbit ends"),
        ("k + 1", "k has a meaning only inside a reduction"),
        ("first(|z| < 1)", r"write it as first\(condition, e\)"),
        ("leest(|z|)", "did you mean least"),
        ("smooth(smooth(mean(re(z))))", "smoothed twice"),
        ("d = |z|", "it has no value"),
        ("least(|z|", "never closed"),
        (" + ".join(f"least(|z - {k}|)" for k in range(17)), "16 reductions at most"),
        ("z" + "^z" * 40, "1,500 instructions"),
        ("1" + "+1" * 1000, "2000 characters at most"),
    ],
)
def test_a_mistake_in_a_colouring_is_refused_at_once(text, words):
    with pytest.raises(InputError, match=words):
        Layer(text)


def test_a_stack_past_a_limit_is_refused_at_once():
    with pytest.raises(InputError, match="32 layers at most"):
        BASE.with_layers([Layer("count")] * 33)
    with pytest.raises(InputError, match="32 colourings and masks at most"):
        BASE.with_layers([Layer(f"n + {k}", mask=f"n > {k}") for k in range(17)])
    with pytest.raises(InputError, match="64 reductions at most"):
        BASE.with_layers([Layer(f"least(z + {k}) + most(z) + total(re(z))") for k in range(22)])
    with pytest.raises(InputError, match="must be a Layer"):
        make_scene(layers=["count"])


def test_a_reductions_name_is_still_free_in_a_formula():
    assert make_scene(step="total = z^2; z = total + c").formula.as_built_in()


def test_the_layer_flag_takes_names_texts_and_settings():
    named, typed = make_scene(
        layer=["stripes @blend=overlay @memory=40", "least(|z - p|) @p=1+2i @mask=n > 3 @low=0"]
    ).colouring.layers
    assert (named.blend, dict(named.measure.given)["memory"]) == ("overlay", 40)
    assert typed == Layer("least(|z - p|)", mask="n > 3", parameters={"p": "1+2i"}, low=0)
    with pytest.raises(InputError, match="has no 'opasity'"):
        make_scene(layer="count @opasity=1")
