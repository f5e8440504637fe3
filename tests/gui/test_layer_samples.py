"""What a change to the layers costs the window, and how steady their ranges are."""

import time
from decimal import Decimal

import numpy as np
import pytest
from gui.layering import layers_of, open_layers
from gui.user import pixels

from qtbrot.colour.layer_ranges import missing_ranges, range_of
from qtbrot.engine import tiles
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.gui.work import surveyor as surveyor_module
from qtbrot.gui.work.passes import Passes
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.surveyor import Surveyor
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import builtin_palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

ANGLE = Layer("arg(z) + p", "ember", opacity=0.5, parameters={"p": 1})
LEAST = Layer("least(|z|)", "ink", "overlay")
GRID = Grid(64, 48)
SCENE = Scene(view=View(Point(Decimal("-0.75"), Decimal("0.2")), Decimal(8)), iterations=200)


@pytest.fixture
def iterated(monkeypatch):
    """Every tile that anything iterates."""
    seen, compute_tile = [], tiles.compute_tile

    def counting(method, grid, tile, job):
        seen.append(tile)
        return compute_tile(method, grid, tile, job)

    monkeypatch.setattr(tiles, "compute_tile", counting)
    return seen


def test_only_a_text_or_a_parameter_makes_the_window_iterate(user, iterated):
    open_layers(user)
    selection, thumbnails = user.window.layers.selection, user.window.layers.thumbnails

    def tiles_for(edit):
        iterated.clear()
        edit()
        user.settle()
        user.wait(lambda: not thumbnails.busy)
        return len(iterated)

    assert tiles_for(lambda: user.document.set_scene(Scene().with_layers([ANGLE, LEAST]), "Set"))
    changes = {"blend": "screen", "opacity": 0.4, "palette": builtin_palette("neon"), "low": 0.0}
    for name, value in (*changes.items(), ("region", "inside"), ("region", "both")):
        assert not tiles_for(lambda f={name: value}: selection.change("Change", **f)), name
    edits = (
        *(lambda: selection.move_to(0), lambda: selection.toggle(1), selection.duplicate),
        *(selection.remove, selection.remove, selection.remove),
        *[user.document.history.undo] * 3,
    )
    assert [tiles_for(edit) for edit in edits] == [0] * len(edits)
    selection.select(len(layers_of(user)) - 1)
    assert tiles_for(lambda: selection.change("Change", parameters={"p": 2}))


@pytest.mark.parametrize("formula", [Formula(), Formula("newton", 3)], ids=["escape", "newton"])
def test_shared_samples_give_the_picture_that_an_export_has(engine, iterated, formula):
    delivered = []
    passes = Passes(engine, delivered.append)
    whole = SCENE.replace(formula=formula).with_effects(Effects(lighting=0.5))
    stacks = [ANGLE, LEAST], [LEAST.replace(region="both")], [ANGLE.replace(region="inside")], []
    for layers in stacks:
        request = PictureRequest(whole.with_layers(layers), GRID)
        iterated.clear()
        resolved = passes.resolve(request, Job())
        passes.tile_renderer.seconds_per_pixel = 0  # So that it is delivered whole.
        passes.draw(request, resolved, Job(), drafts=False)
        assert bool(iterated) == (layers is stacks[0])
        expected = render_picture(engine, request.scene, GRID, Job())
        assert np.abs(pixels(delivered[-1].image) - expected).mean() < 0.1


@pytest.mark.parametrize("for_this_view", [False, True], ids=["locked", "held"])
def test_an_added_layer_gets_its_range_and_the_rest_stay(engine, for_this_view):
    surveyor = Surveyor(engine)
    elsewhere = surveyor.resolve_still(Scene().with_layers([LEAST]), Job()).levels
    scene = SCENE.with_layers([LEAST, ANGLE])
    levels = elsewhere.replace(for_this_view=for_this_view)
    scene = scene.replace(colouring=scene.colouring.replace(levels=levels))
    for resolve in surveyor.resolve_in_motion, surveyor.resolve_still:
        resolved = resolve(scene, Job())
        assert not missing_ranges(resolved)
        assert resolved.levels.replace(ranges=resolved.levels.ranges[:2]) == elsewhere
        assert range_of(ANGLE, False, resolved) == range_of(
            ANGLE, False, engine.resolve(scene, Job())
        )


def test_layers_of_one_text_have_the_ranges_of_an_export_in_any_order(engine):
    surveyor = Surveyor(engine)
    for values in (2, 1), (1, 2), (2, 1, 2):
        layers = [Layer("p + fraction", parameters={"p": value}) for value in values]
        scene = SCENE.with_layers(layers)
        shown, exported = surveyor.resolve_still(scene, Job()), engine.resolve(scene, Job())
        for layer in layers:
            assert range_of(layer, False, shown) == range_of(layer, False, exported)


def test_in_motion_a_range_drifts_and_a_new_layer_has_one_at_once(engine, monkeypatch):
    monkeypatch.setattr(surveyor_module, "_MIN_INTERVAL_S", 0)
    monkeypatch.setattr(surveyor_module, "_MAX_TIME_SHARE", np.inf)
    surveyor, scene = Surveyor(engine), SCENE.with_layers([LEAST])
    moved = scene.replace(view=scene.view.zoomed(4, 0.4, 0.4)).with_layers([LEAST, ANGLE])
    start = range_of(LEAST, False, surveyor.resolve_still(scene, Job()))[1]
    drifting, fitted = surveyor.resolve_in_motion(moved, Job()), engine.resolve(moved, Job())
    share = (range_of(LEAST, False, drifting)[1] - start) / (
        range_of(LEAST, False, fitted)[1] - start
    )
    assert 0 < share < 0.5
    assert range_of(ANGLE, False, drifting) == pytest.approx(range_of(ANGLE, False, fitted))


@pytest.mark.parametrize("is_locked", [False, True])
def test_a_layers_colours_do_not_jump_when_a_flight_stops(user, is_locked):
    user.settle()
    if is_locked:
        user.click(user.window.colours.panel.lock)
    user.document.set_scene(user.scene.with_layers([LEAST]), "Set")
    user.settle()
    flight, until_s = user.window.pointer.flight, time.monotonic() + 0.8
    flight.aim = -0.1, 0.2
    flight.start(1.0)
    user.wait(lambda: time.monotonic() > until_s and user.document.on_canvas.view != View())
    flying = range_of(LEAST, False, user.document.on_canvas)
    flight.stop()
    user.settle()
    assert range_of(LEAST, False, user.document.resolved) == flying
