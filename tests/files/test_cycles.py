"""A palette that is tied to iterations, as other programs' files have it."""

import numpy as np
import pytest

import qtbrot
from qtbrot.colour.fitting import fitted
from qtbrot.engine.job import Job
from qtbrot.files.opening import text_entries
from qtbrot.files.saving import WRITERS

SIZE = 64, 48
RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]
KFR = "Re: -0.75\nIm: 0\nZoom: 1\nIterations: 60\nColors: 0,0,255,0,255,0,255,0,0,0,0,0,\n"
# Read from pictures by XaoS 4, where the count is 2, 5 and 9.
PALETTES = {
    "(defaultpalette 0)": [[30, 29, 59], [75, 74, 148], [108, 105, 211]],
    "(defaultpalette 11)": [[60, 49, 104], [24, 7, 25], [110, 36, 26]],
    "(palette 1 12345 0)": [[195, 193, 198], [105, 100, 114], [31, 38, 29]],
    "(palette 2 777 40)": [[191, 191, 191], [95, 95, 95], [8, 28, 4]],
    "(palette 3 987654321 25)": [[84, 79, 79], [77, 65, 68], [67, 45, 54]],
}


def opened(text):
    contents = text_entries(text, "a")[0].read()
    return contents.over(qtbrot.Scene()).scene, contents.notices


def colours_by_count(scene):
    counts, picture = qtbrot.escape_counts(scene, SIZE), qtbrot.render(scene, SIZE, samples=1)
    return {n: np.unique(picture[counts == n], axis=0).tolist() for n in np.unique(counts).tolist()}


def test_a_kfr_keeps_its_cycle_its_offset_and_its_interior():
    lines = "IterDiv: 0.00390625\nColorOffset: 256\nSmooth: 0\nInteriorColor: 255,0,0,\n"
    scene, notices = opened(KFR + lines)
    found = colours_by_count(scene)
    assert [found[n] for n in (7, 8, 9, 11, -1)] == [[RED], [GREEN], [BLUE], [RED], [BLUE]]
    assert not notices
    again = opened(WRITERS[".kfr"].write(scene))[0].colouring
    assert (again.cycle_length, again.offset) == (4, 0.25)


def test_a_par_takes_a_colour_for_each_count():
    scene, notices = opened("a { reset=2004 type=mandel inside=0 colors=zzzz000z000z0z0 }")
    found = colours_by_count(scene)
    assert [found[n] for n in (2, 3, 4, 6, -1)] == [[RED], [GREEN], [BLUE], [RED], [[255] * 3]]
    assert (scene.formula.bailout, notices) == (2, ())
    assert not opened("a { reset=2004 type=mandel logmap=2 colors=zzzz00 }")[
        0
    ].colouring.cycle_length


@pytest.mark.parametrize("palette", PALETTES)
def test_an_xpf_has_the_colours_that_xaos_makes_from_its_seed(palette):
    found = colours_by_count(opened(f"(initstate)\n{palette}\n(formula 'mandel)")[0])
    assert np.abs(np.array([found[n][0] for n in (2, 5, 9)]) - PALETTES[palette]).max() <= 2


def test_a_cycle_length_does_not_follow_the_view_until_it_is_refitted(engine):
    flags = {"cycle_length": 16, "colouring": "banded", "iter": 99, "re": -0.75}
    near, far = (colours_by_count(qtbrot.make_scene(zoom=zoom, **flags)) for zoom in (4, 1))
    assert near[9] == far[9] == near[25] != near[10]
    scene = engine.resolve(qtbrot.make_scene(offset=0.3, **flags), Job())
    assert fitted(scene).cycle_length is None
    assert scene.colouring.refitted() == qtbrot.make_scene(colouring="banded").colouring
    assert qtbrot.make_scene(scene, cycle_length="auto").colouring.cycle_length is None
