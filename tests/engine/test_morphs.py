import numpy as np
import pytest
from PIL import Image

from qtbrot import make_scene
from qtbrot.engine.job import Job
from qtbrot.engine.morphs import morph_near, real_place, rough_seconds, shows_interior
from qtbrot.errors import QtbrotError
from qtbrot.export.morph_preview import draw_preview, render_sheet, sheets_for
from qtbrot.export.picture import render_picture
from qtbrot.scene.grid import Grid
from qtbrot.scene.morph import AIM_RADIUS, MorphStack, morph_hindrance
from qtbrot.scene.numbers import log2

GRID = Grid(192, 108, 4)
JULIA_ISLAND = {"re": "-1.768778833", "im": "0.001738996", "zoom": "6e6"}
BRANCH = {"re": "-0.10109636", "im": "0.95628651", "zoom": "2e3"}
SPIRAL = {"re": "-0.77568377", "im": "0.13646737", "zoom": "3e4"}
CUBIC = {"re": "0.42375", "im": "0.6139", "zoom": "600", "power": 3}
TYPED = {**SPIRAL, "step": "z^2 + c + 1e-9 z^3"}

STACKS = {
    "island": (JULIA_ISLAND, [0.3 + 0.05j, -0.2 + 0.1j, 0.3]),
    "turned and mirrored": ({**JULIA_ISLAND, "rotate": 30, "mirror": True}, [0.26 + 0.2j] * 4),
    "through a middle": (BRANCH, [0.3, 0, 0.2j]),
    "spiral": (SPIRAL, [0.33 + 0.07j] * 5),
    "cubic": (CUBIC, [0.2 + 0.1j, 0.3, 0.2j]),
    "typed": (TYPED, [0.2 + 0.1j, 0.3, 0.25 - 0.1j]),
}


def deep_base(engine, flags):
    """A place some morphs down, where the window would stack clicks on a preview."""
    scene = make_scene(**flags)
    for click in 0.1 + 0.05j, 0.3, 0.35, 0.3 + 0.03j:
        base = engine.resolve(scene.for_anywhere(), Job())
        scene = real_place(engine, base, morph_near(engine, MorphStack(base), click, Job()), Job())
    return engine.resolve(scene.for_anywhere(), Job())


def preview_and_real(engine, flags, clicks, grid):
    stack = MorphStack(deep_base(engine, flags))
    assert not shows_interior(engine, stack.base, Job())
    for click in clicks:
        stack = stack.pushed(morph_near(engine, stack, complex(click), Job()))
    sheets = {each: render_sheet(engine, stack.base, each, Job()) for each in sheets_for(stack)}
    scene = stack.base
    for morph in stack.morphs:
        scene = real_place(engine, scene, morph, Job())
    real = render_picture(engine, scene, grid, Job())
    return stack, scene, draw_preview(stack, sheets, grid), real


def blurred(picture):
    """Single samples of the finest detail differ between any two renderings."""
    return np.asarray(Image.fromarray(picture).reduce(4), float)


@pytest.mark.parametrize("name", STACKS)
def test_the_real_place_looks_like_its_preview(engine, name):
    stack, scene, preview, real = preview_and_real(engine, *STACKS[name], GRID)
    assert abs(blurred(preview) - blurred(real)).mean() < 8
    assert (
        abs(blurred(np.roll(preview, 4, 1)) - blurred(real)).mean() > 12
    )  # So that is no accident.
    assert stack.log_height() == pytest.approx(log2(scene.view.height), abs=0.5)
    found = engine.find_minibrot(scene, scene.view.centre, 1e-6, Job(), stack.morphs[-1].period)
    assert (found.period, found.nucleus) == (stack.morphs[-1].period, scene.view.centre)


def test_a_click_moves_little_and_deeper_morphs_take_longer(engine):
    stack, waits = MorphStack(deep_base(engine, JULIA_ISLAND)), []
    for _ in range(12):
        morph = morph_near(engine, stack, 0.3 + 0.05j, Job())
        assert abs(morph.position - (0.3 + 0.05j)) < 3 * AIM_RADIUS
        stack = stack.pushed(morph)
        waits.append(rough_seconds(stack))
    assert waits == sorted(waits)
    assert waits[-1] > 10 * waits[0]


def test_a_stack_that_would_be_too_deep_is_refused_before_it_is_solved(engine):
    def repeat_for_ever(stack):
        while True:
            stack = stack.pushed(morph_near(engine, stack, 0.3 + 0.05j, Job()))

    with pytest.raises(QtbrotError, match=r"greatest zoom|too long"):
        repeat_for_ever(MorphStack(deep_base(engine, JULIA_ISLAND)))


def test_the_set_itself_is_neither_morphed_nor_previewed(engine):
    base = engine.resolve(make_scene(re=-1.76, im=0, zoom=50), Job())
    assert shows_interior(engine, base, Job())
    with pytest.raises(QtbrotError, match="the set itself"):
        morph_near(engine, MorphStack(base), 0.05 + 0j, Job())


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"formula": "burning-ship"}, "folds"),
        ({"formula": "newton"}, "minibrots"),
        ({"julia_re": 0, "julia_im": 1}, "Julia"),
    ],
)
def test_what_cannot_be_morphed_says_why(flags, words):
    assert words in morph_hindrance(make_scene(**flags).formula)


def test_aiming_through_an_ancestor_finds_what_aiming_at_the_real_place_does(engine):
    ancestry = MorphStack(deep_base(engine, SPIRAL))
    scene = ancestry.base
    for _ in range(3):
        ancestry = ancestry.pushed(morph_near(engine, ancestry, 0.33 + 0.07j, Job()))
        scene = real_place(engine, scene, ancestry.morphs[-1], Job())
    for click in 0.33 + 0.07j, 0.01j, -0.2 + 0.1j:
        morph = morph_near(engine, MorphStack(scene, (), ancestry), click, Job())
        real = real_place(engine, scene, morph, Job())
        assert abs(complex(*scene.view.locate(real.view.centre)) - morph.position) < 0.002
        assert abs(morph.position - click) < 0.1
        assert morph.log_height(log2(scene.view.height)) == pytest.approx(
            log2(real.view.height), abs=0.1
        )
    corner = 0.85 + 0.45j  # The ancestor knows nothing of what lies so far out.
    with_it, without = (MorphStack(scene, (), each) for each in (ancestry, None))
    assert morph_near(engine, with_it, corner, Job()) == morph_near(engine, without, corner, Job())
