"""Entering and leaving Julia sets, and when their panel is in sight."""

from decimal import Decimal

import pytest
from gui.layering import open_layers
from oracle import SEAHORSE, place

from qtbrot import make_scene
from qtbrot.engine.job import Job
from qtbrot.gui.model.preferences import Preferences
from qtbrot.scene.formula import FAMILIES, Formula
from qtbrot.scene.grid import Grid

DEEP = place(*SEAHORSE, "1e29", 54_321)


@pytest.fixture
def start(launch):
    def started():
        user = launch()
        user.window.renderer.clear()
        user.window.renderer.request = lambda *_: None  # No picture is needed.
        user.window.resume()
        return user

    return started


def dock_of_map(user):
    return user.window.docks.dock_of(user.window.animating.julia_panel)


def in_sight(user, panel):
    user.qtbot.wait(10)
    middle = panel.mapTo(user.window, panel.rect().center())
    return panel.isVisible() and panel.isAncestorOf(user.window.childAt(middle))


def test_the_way_back_from_a_julia_set_outlasts_a_restart_and_other_sets(start):
    user = start()
    user.document.set_scene(DEEP, "Go")
    user.press("J")
    deep_julia = user.scene
    user.window.close()
    user = start()
    user.press("J")
    assert user.scene == DEEP
    user.press("H")
    user.press("J")
    user.document.set_scene(deep_julia, "Open")
    user.press("J")
    assert user.scene == DEEP


def test_a_depth_is_not_carried_to_a_far_constant_or_another_formula(start):
    Preferences().set("julia_origins", ["{", '{"formula": {"power": -1}}'])
    user = start()
    user.document.set_scene(DEEP, "Go")
    user.press("J")
    julia = user.scene.formula
    far = julia.replace(julia=julia.julia.replace(re=Decimal("0.3")))
    for formula in far, julia.renamed("burning-ship"):
        user.document.set_scene(user.scene.replace(formula=formula), "Change")
        user.press("J")
        assert user.scene.view.centre == formula.julia
        assert (user.scene.view.zoom < 2, user.scene.iterations) == (True, None)


def test_the_map_waits_behind_the_panel_in_use_and_goes_with_the_julia_set(start):
    user = start()
    layers, panel = open_layers(user), user.window.animating.julia_panel
    size = layers.size()
    user.press("J")
    assert (in_sight(user, layers), in_sight(user, panel)) == (True, False)
    size.setWidth(max(size.width(), panel.sizeHint().width()))  # In some fonts the map is wider.
    assert (dock_of_map(user).isHidden(), layers.size()) == (False, size)
    user.click(user.window.fractal.map)
    assert in_sight(user, panel)
    user.press("J")
    assert dock_of_map(user).isHidden()
    assert in_sight(user, layers)
    user.click(user.window.fractal.map)
    user.press("+")
    assert in_sight(user, panel)
    user.document.set_scene(make_scene(formula="newton"), "Change Formula")
    assert dock_of_map(user).isHidden()


def test_the_map_stays_in_front_while_its_constants_are_keyed(start):
    user = start()
    user.press("J")
    user.click(user.window.fractal.map)
    for keys in "K", "J", "K":
        user.press(keys)
        assert in_sight(user, user.window.animating.julia_panel)


def test_a_closed_map_stays_closed_until_it_is_asked_for(start):
    user = start()
    user.press("J")
    dock_of_map(user).close()
    for keys in "J", "J", "K", "F11", "F11":
        user.press(keys)
        assert dock_of_map(user).isHidden()
    user.document.history.undo()
    user.window.close()
    user = start()
    for _ in range(2):
        user.press("J")
        assert dock_of_map(user).isHidden()
    user.click(user.window.fractal.map)
    for _ in range(2):
        user.press("J")
    assert not dock_of_map(user).isHidden()


def test_the_map_shows_all_of_each_set_in_any_shape(start, engine):
    user = start()
    user.click(user.window.fractal.map)
    shown = user.window.animating.julia_panel.map
    formulas = [Formula().renamed(name) for name in FAMILIES]
    for formula in (each for each in formulas if each.escapes and not each.is_typed):
        user.document.set_scene(user.scene.replace(formula=formula), "Change Formula")
        for width, height in (240, 480), (300, 300), (480, 240):
            shown.setFixedSize(width, height)
            scene = user.scene.replace(view=shown.view, iterations=50)
            inside = engine.compute(scene, Grid(width // 4, height // 4), Job()).counts[0] < 0
            assert inside.sum() == inside[1:-1, 1:-1].sum() > 0, (formula.name, width)
