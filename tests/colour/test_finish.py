"""What effects do to pictures."""

import numpy as np
import pytest

from qtbrot.colour.shader import Shader
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.export.picture import render_picture
from qtbrot.files.flags import SceneFlags
from qtbrot.motion.blend import blend
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.effects import Effects
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene


def scene(**flags):
    return SceneFlags.from_mapping(flags).apply()


def picture(engine, size=64, **flags):
    return render_picture(engine, scene(**flags), Grid(size, size), Job()).astype(int)


@pytest.mark.parametrize("view", [{}, {"rotate": 70}, {"rotate": 200, "mirror": True}])
@pytest.mark.parametrize(("angle", "lit_side"), [(0, (32, 58)), (90, (5, 32))])
def test_the_side_towards_the_light_is_brighter(engine, view, angle, lit_side):
    disc = {"julia_re": 0, "palette": "sepia", **view}
    lit = picture(engine, lighting=1, light_angle=angle, **disc)
    change = (lit - picture(engine, **disc)).sum(axis=2)
    assert change[lit_side] > 0 > change[63 - lit_side[0], 63 - lit_side[1]]


def test_an_outline_is_half_dark_at_its_width():
    plain = Scene(iterations=100, colouring=Colouring(levels=Levels(0, 1)))
    field = Field.empty(1, 1, 3, channels=3)
    field.counts[:], field.fractions[:], field.extras[:] = 3, 0, 0
    field.extras[0, 0] = np.log2(float(plain.view.height) * 0.002 * np.array([1e-3, 1, 1e3]))
    near, half, far = Shader(plain.with_effects(Effects(outline=2))).shade(field)[0]
    assert np.array_equal(far, Shader(plain).shade(field)[0, 0])
    assert not near.any()
    assert (half / 255 + 0.055) ** 2.4 == pytest.approx((far / 255 + 0.055) ** 2.4 / 2, rel=0.05)


def test_a_larger_size_shows_the_same_picture(engine):
    flags = {"lighting": 1, "outline": 10, "texture": "stripes", "interior_shading": 1}
    small, large = picture(engine, 40, **flags), picture(engine, 120, **flags)
    assert np.median(abs(small - large[1::3, 1::3])) <= 1


def test_dither_follows_a_slow_gradient_between_the_levels():
    field = Field.empty(1, 8, 8)
    field.counts[:] = 3
    plain = Scene(iterations=100, colouring=Colouring(levels=Levels(0, 1)))
    shader = Shader(plain.with_effects(Effects(dither=True)))
    errors = []
    for fraction in np.linspace(0, 1, 20):
        field.fractions[:] = fraction
        slot = int(np.arcsinh(3 + fraction) / np.log(2) * shader.ramp.scale)
        exact = 255 * (1.055 * shader.ramp.colours[slot, :3] ** (1 / 2.4) - 0.055)
        errors.append(abs(shader.shade(field).mean(axis=(0, 1)) - exact))
    assert np.mean(errors) < 0.06  # Rounding alone gives 0.25.


def test_dithered_tiles_agree_with_the_whole(engine):
    dithered, grid = engine.resolve(scene(dither=True), Job()), Grid(100, 70)
    whole = Shader(dithered).shade(engine.compute(dithered, grid, Job()))
    assert np.array_equal(render_picture(engine, dithered, grid, Job()), whole)


@pytest.mark.parametrize("palette", ["sections", "hsv"])
def test_ruled_palettes_are_not_dithered(engine, palette):
    flags = {"palette": palette, "iter": 50}
    assert np.array_equal(picture(engine, dither=True, **flags), picture(engine, **flags))


def test_only_turning_an_effect_on_or_off_needs_new_counts():
    lit = scene(lighting=0.5, texture="ring")
    assert lit.same_counts(scene(outline=2, light_angle=3, texture="ring", texture_strength=0.1))
    assert not lit.same_counts(scene(texture="ring"))
    assert not lit.same_counts(scene(lighting=0.5, texture="cross"))
    assert scene(dither=True, texture="ring", texture_strength=0).same_counts(Scene())


def test_lights_move_and_textures_fade_in():
    end = Effects(1, light_angle=495, relief=4, texture="ring", texture_strength=1)
    middle = Effects(0.5, light_angle=315, relief=2, texture="ring", texture_strength=0.5)
    assert blend(Effects(), end, 0.5) == blend(end, Effects(), 0.5) == middle


@pytest.mark.parametrize(
    "flags",
    [{"lighting": 2}, {"texture": "fur"}, {"dither": "nan"}, {"outline": 1, "formula": "newton"}],
)
def test_bad_flags_are_refused_by_name(flags):
    with pytest.raises(InputError, match=next(iter(flags))):
        scene(**flags)
