"""The built-in looks, and the catalogue of colourings that they draw on."""

from itertools import combinations

import numpy as np
import pytest

import qtbrot
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture, render_values
from qtbrot.files.gallery import gallery_entries
from qtbrot.files.project import Project, decode_project, encode_project
from qtbrot.scene.colouring_catalogue import (
    colouring_catalogue,
    colouring_named,
    colouring_with_text,
    offered_colourings,
    palette_from,
)
from qtbrot.scene.grid import Grid
from qtbrot.scene.looks import builtin_look, look_names

GRID = Grid(48, 27)
HOME = qtbrot.make_scene(iter=200)
OFFERED = [entry.name for entry in offered_colourings()]
RING_TRAPS = [name for name in colouring_catalogue() if name.startswith("ring-trap-")]


@pytest.fixture(scope="module")
def deep():
    """Beyond zoom 1e100, with room between its filaments."""
    scene = next(each for each in gallery_entries() if each.name == "peacock-fan").project().scene
    return scene.replace(colouring=HOME.colouring)


def picture_of(engine, scene):
    return render_picture(engine, scene, GRID, Job()).astype(int)


def through_a_file(scene):
    return decode_project(encode_project(Project(scene))).scene


def test_a_palette_takes_its_opacities_from_its_colours():
    assert palette_from(["#102030", "#ffffff"], "Two").opacities == ()
    palette = palette_from({"stops": [[0, "#102030"], [0.8, "#ffffff33"]]}, "Two")
    assert palette.stops == ((0, "#102030"), (0.8, "#ffffff"))
    assert palette.opacities == ((0, 1), (0.8, 0.2))


def test_every_entry_builds_and_is_found_again_by_its_text():
    for entry in colouring_catalogue().values():
        scene = HOME.with_layers([entry.layer()])
        assert through_a_file(scene) == scene
        assert colouring_with_text(entry.text) is entry


@pytest.mark.parametrize("name", OFFERED)
def test_every_parameter_is_used_and_starts_on_its_slider(name):
    entry = colouring_named(name)
    assert {each.name for each in entry.layer().measure.parameters} == set(entry.parameters)
    for parameter, (default, low, high, _) in entry.parameters.items():
        assert low <= complex(default).real <= high
        assert default.im is None or low <= complex(default).imag <= high
        for end in low, high:
            entry.layer({parameter: end})


@pytest.mark.parametrize("name", OFFERED + RING_TRAPS)
def test_a_new_layer_shows_at_once(engine, deep, name):
    layer = colouring_named(name).layer()
    # The deep view has no inside, and lies within one atom domain.
    is_shallow = layer.region == "inside" or name == "atom-domains"
    for scene in [HOME] if is_shallow else [HOME, deep]:
        plain, layered = picture_of(engine, scene), picture_of(engine, scene.with_layers([layer]))
        changed = abs(layered - plain).max(axis=2) > 8
        assert changed.mean() > 0.01
        assert len(np.unique(layered[changed], axis=0)) >= 3


@pytest.mark.parametrize("name", ["stripes", "triangle", "curvature", "smoke", "exponential"])
def test_averages_have_no_seam_where_the_count_steps(engine, name):
    scene, row = qtbrot.make_scene(re=-0.3, im=1.1, zoom=4000), Grid(2000, 1)
    (counts,) = qtbrot.escape_counts(scene, (row.width, 1))
    layer = colouring_named(name).layer({"memory": 5})
    steps = abs(np.diff(render_values(engine, scene, layer, row, Job())[0]))
    seams = np.flatnonzero((np.diff(counts[:-1]) != 0) & (counts[:-2] < 10))
    assert seams.size >= 2
    assert (steps[seams] < 2 * np.maximum(steps[seams - 1], steps[seams + 1])).all()


def test_a_julia_set_glows_unevenly(engine):
    rabbit = qtbrot.make_scene(julia_re=-0.123, julia_im=0.745, iter=200)
    values = render_values(engine, rabbit, colouring_named("glow").layer(), GRID, Job())
    assert np.nanmax(values) - np.nanmin(values) > 0.5


@pytest.mark.parametrize("name", look_names())
def test_a_look_is_opaque_and_survives_a_file(name):
    scene = builtin_look(name).applied_to(HOME)
    assert 1 <= len(scene.colouring.layers) <= 4
    assert not scene.colouring.may_be_transparent
    assert through_a_file(scene) == scene


@pytest.mark.parametrize("place", ["home", "deep"])
def test_looks_are_varied_and_no_two_are_alike(engine, deep, place):
    scene = HOME if place == "home" else deep
    pictures = {
        name: picture_of(engine, builtin_look(name).applied_to(scene)) for name in look_names()
    }
    assert len(pictures) >= 28
    for name, picture in pictures.items():
        assert picture.std(axis=(0, 1)).max() > 20, name
        assert len(np.unique(picture.reshape(-1, 3) // 8, axis=0)) >= 8, name
    for first, second in combinations(pictures, 2):
        assert abs(pictures[first] - pictures[second]).mean() > 15, (first, second)
    brightnesses = [picture.mean() for picture in pictures.values()]
    assert min(brightnesses) < 60
    assert max(brightnesses) > 170
