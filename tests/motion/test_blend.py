from decimal import Decimal

import numpy as np
import pytest

from qtbrot.colour.gradient import swatch
from qtbrot.motion.blend import RULES, blend, rules_for
from qtbrot.motion.mixing import fade_colour, fade_palette
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.palette import builtin_palettes
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point


def scene(julia, bailout, iterations, density, offset, levels):
    formula = Formula(julia=Point(Decimal(julia), Decimal(0)), bailout=bailout)
    colouring = Colouring(density=density, offset=offset, levels=levels)
    return Scene(formula, iterations=iterations, colouring=colouring)


@pytest.mark.parametrize("kind", [*RULES, Effects])
def test_every_field_has_a_rule(kind):
    assert set(rules_for(kind)) == set(kind.__struct_fields__)


def test_factors_blend_geometrically_and_amounts_linearly():
    digits = "-0." + "8" * 60
    start = scene(digits + "2", 4, 100, 1, 0, Levels(0, 1))
    end = scene(digits + "4", 64, 10_000, 4, 3, Levels(10, 9))
    assert blend(start, end, 0.5) == scene(digits + "3", 16, 1000, 2, 1.5, Levels(5, 3))


def test_what_has_no_middle_switches_halfway():
    other = Scene(Formula("tricorn", 3, Point(Decimal(0), Decimal(1))))
    assert (blend(Scene(), other, 0.49), blend(Scene(), other, 0.5)) == (Scene(), other)


def test_one_automatic_end_makes_the_way_there_automatic():
    fixed = Scene(iterations=500, colouring=Colouring(levels=Levels(1, 2)))
    assert blend(Scene(), fixed, 0.99) == Scene()
    assert blend(Scene(), fixed, 1) == fixed


def test_colours_fade_evenly_in_lightness():
    assert fade_colour("#000000", "#ffffff", 0.5) == "#636363"  # Oklab's L = 0.5


@pytest.mark.parametrize("name", builtin_palettes())
def test_a_cross_fade_starts_without_a_pop(name):
    start = builtin_palettes()[name]
    begun = fade_palette(start, Colouring().palette, 1e-6)
    assert np.abs(swatch(begun, 999).astype(int) - swatch(start, 999)).mean() < 0.5
