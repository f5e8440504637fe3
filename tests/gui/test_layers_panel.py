"""Building a stack of layers by point and click."""

from decimal import Decimal

import numpy as np
import pytest
from gui.layering import add_layer, layers_of, open_layers, parameter, row_place
from gui.test_access import faults
from gui.user import LEFT, PLAIN, pixels
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor, QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QColorDialog, QLineEdit, QSlider

from qtbrot.colour.layer_ranges import range_of, values_in
from qtbrot.engine.job import Job
from qtbrot.scene.colouring_catalogue import Trap, colouring_named, colouring_with_text
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import MAX_LAYERS
from qtbrot.scene.palette import builtin_palette
from qtbrot.scene.view import Point, View


@pytest.fixture
def panel(user):
    return open_layers(user)


def titles(panel):
    return [panel.list.item(row).text() for row in range(panel.list.count())]


def retype(user, field, text):
    user.focus(field)
    field.selectAll()
    field.insertPlainText(text)


def test_a_layer_is_added_hidden_renamed_duplicated_removed_and_all_undone(user, panel):
    plain, rows = user.settle(), panel.list
    add_layer(user, "stripes")
    assert layers_of(user) == (colouring_named("stripes").layer(),)
    assert np.abs(user.settle() - plain).mean() > 2
    user.click(rows.viewport(), row_place(user, 0, on_eye=True))
    assert np.abs(user.settle() - plain).mean() < 0.5
    user.press("Space", rows)
    assert layers_of(user)[0].visible
    user.press("F2", rows)
    user.type(rows.findChild(QLineEdit), "Silk")
    user.wait(lambda: layers_of(user)[0].name == "Silk")
    user.click(panel.duplicate)
    assert titles(panel) == ["Silk copy", "Silk", "Base colours"]
    user.press("Delete", rows)
    user.click(panel.remove)
    assert titles(panel) == ["Base colours"]
    assert not panel.remove.isEnabled()
    for count in 1, 2, 1, 1, 1, 1, 0:
        user.press("Ctrl+Z")
        assert len(layers_of(user)) == rows.count() - 1 == count


def test_a_drag_reorders_in_one_step_and_the_base_stays_beneath(user, panel):
    user.document.set_scene(user.scene.with_layers(Layer("count", name=n) for n in "abc"), "Set")
    user.qtbot.wait(1)
    top = row_place(user, 0)
    user.drag(panel.list.viewport(), top, top + QPoint(0, 300))
    assert titles(panel) == ["b", "a", "c", "Base colours"]
    user.press("Ctrl+Z")
    assert titles(panel) == ["c", "b", "a", "Base colours"]
    assert panel.list.currentRow() == 0
    user.press("Ctrl+Down", panel.list)
    assert titles(panel) == ["b", "c", "a", "Base colours"]
    base = row_place(user, 3)
    user.drag(panel.list.viewport(), base, base - QPoint(0, 100))
    assert titles(panel) == ["b", "c", "a", "Base colours"]


def test_each_setting_reaches_the_selected_layer_alone(user, panel):
    for _ in range(2):
        add_layer(user, "stripes")
    user.click(panel.list.viewport(), row_place(user, 1))
    settings, (_, top) = panel.settings, layers_of(user)
    user.choose(settings.choices["blend"], "Difference")
    user.type(settings.entries["opacity"], "0.25")
    panel.pages.setCurrentIndex(1)
    user.choose(panel.palettes, "Ember")
    user.choose(settings.choices["transfer"], "Cube")
    user.choose(settings.choices["region"], "Both")
    typed = {"density": 3, "offset": 0.5, "low": -2, "high": 7}
    for name, value in typed.items():
        user.type(settings.entries[name], str(value))
    user.click(settings.switches["repeats"])
    chosen = {"blend": "difference", "transfer": "cube", "region": "both", "opacity": 0.25}
    changed = top.replace(palette=builtin_palette("ember"), repeats=not top.repeats)
    assert layers_of(user) == (changed.replace(**typed, **chosen), top)


def test_a_trap_keeps_what_was_changed_through_its_other_forms(user, panel):
    add_layer(user, "ring-trap")
    page = panel.colouring
    user.type(page.parameters.rows["size"].entry, "0.77")
    pad = page.parameters.rows["centre"].control
    user.click(pad, pad.rect().center() + QPoint(-12, -12))
    centre = parameter(user, "centre")
    assert centre.real < 0 < centre.imag
    for part, title in ("shape", "Box"), ("pick", "First"), ("value", "Angle"):
        user.choose(page.trap[part], title)
    entry = colouring_with_text(layers_of(user)[0].text)
    assert entry.trap == Trap("box", "first", "angle")
    assert (layers_of(user)[0].name, layers_of(user)[0].palette) == (
        entry.title,
        entry.layer().palette,
    )
    assert (parameter(user, "size"), parameter(user, "centre")) == (0.77, centre)
    page.parameters.rows["memory"].control.triggerAction(QSlider.SliderAction.SliderPageStepAdd)
    assert parameter(user, "memory").real.is_integer()
    assert not list(faults(user.window))


def test_a_mistake_is_marked_and_an_unknown_name_becomes_a_parameter(user, panel):
    add_layer(user)
    text, before = panel.text_page.text, user.scene
    retype(user, text.field, "least(|z - p|, 8) + q")
    user.wait(text.note.words.isVisible)
    assert [each.cursor.selectedText() for each in text.field.extraSelections()] == ["p"]
    assert user.scene == before
    user.click(text.note.declare)
    assert layers_of(user)[0].text == "least(|z - p|, 8) + q"
    assert not text.note.words.isVisible()
    panel.pages.setCurrentWidget(panel.colouring)
    user.type(panel.colouring.parameters.others.rows["p", True].entry, "1+2i")
    assert (parameter(user, "p"), parameter(user, "q")) == (1 + 2j, 1)
    for _ in range(2):
        user.press("Ctrl+Z")
    assert text.field.toPlainText() == layers_of(user)[0].text == before.colouring.layers[0].text


def test_a_mask_is_chosen_typed_and_cleared(user, panel):
    add_layer(user, "count")
    page = panel.mask_page
    panel.pages.setCurrentWidget(page)
    for row in range(1, page.masks.count()):
        user.choose(page.masks, page.masks.itemText(row))
        assert layers_of(user)[0].mask == page.text.field.toPlainText() != ""
    retype(user, page.text.field, "re(z) >")
    user.wait(page.text.note.words.isVisible)
    retype(user, page.text.field, " ")
    user.wait(lambda: layers_of(user)[0].mask is None)
    assert not page.text.note.words.isVisible()


@pytest.mark.parametrize("zoom", ["3", "1e40"])
def test_the_masks_by_distance_suit_the_view(user, panel, engine, zoom):
    view = View(Point(Decimal(0), Decimal(1)), Decimal(zoom))
    user.document.set_scene(user.scene.replace(view=view, iterations=300), "Set")
    add_layer(user, "count")
    panel.pages.setCurrentWidget(panel.mask_page)
    masks = []
    for title in "Away from the set", "Near the set":
        user.choose(panel.mask_page.masks, title)
        (masked,) = layers_of(user)
        masks.append(Layer(masked.mask, parameters=masked.parameters))
    scene = user.scene.with_layers(masks)
    field = engine.compute(scene, Grid(64, 36), Job())
    away, near = (values_in(field, scene, mask)[field.counts >= 0] for mask in masks)
    assert 0.5 < np.mean(away > 0.5) < 0.995
    assert away + near == pytest.approx(1, abs=1e-3)


def test_a_tab_is_flagged_while_its_text_has_a_mistake(user, panel):
    add_layer(user)
    text, tab = panel.text_page.text, panel.pages.indexOf(panel.text_page)
    retype(user, text.field, "least(")
    user.wait(lambda: not panel.pages.tabIcon(tab).isNull())
    retype(user, text.field, "count")
    user.wait(lambda: panel.pages.tabIcon(tab).isNull())


def test_a_right_click_offers_the_edits_of_its_row(user, panel):
    def choose(row, title):
        place, rows = row_place(user, row), panel.list
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, rows.mapToGlobal(place))
        QApplication.sendEvent(rows.viewport(), event)
        rows.menu.close()
        next(each for each in rows.menu.actions() if each.text() == title).trigger()

    user.document.set_scene(user.scene.with_layers(Layer("count", name=n) for n in "ab"), "Set")
    choose(1, "Duplicate")
    choose(0, "Hide")
    choose(2, "Remove")
    left = [("a copy", True), ("b", False)]
    assert [(each.name, each.visible) for each in layers_of(user)] == left
    choose(2, "Remove All Layers")
    assert titles(panel) == ["Base colours"]
    user.document.history.undo()
    assert titles(panel) == ["b", "a copy", "Base colours"]


def test_a_new_stack_selects_a_layer_that_shows_outside_the_set(user, panel):
    outside, inside = Layer("count"), Layer("period", region="inside")
    user.document.set_scene(user.scene.with_layers([outside, inside]), "Set")
    assert user.window.layers.selection.layer == outside


def test_an_opacity_may_be_typed_as_the_list_shows_it(user, panel):
    add_layer(user, "count")
    for typed, opacity in ("35%", 0.35), ("7.5 %", 0.075), ("150%", 0.075), ("%", 0.075):
        user.type(panel.settings.entries["opacity"], typed)
        assert layers_of(user)[0].opacity == opacity


def test_locked_ranges_follow_layers_of_one_text_through_every_edit(user, panel, engine):
    def lows():
        resolved = engine.resolve(user.scene, Job())
        return [round(range_of(each, False, resolved)[0]) for each in layers_of(user)]

    layers = [Layer("p + fraction", parameters={"p": value}) for value in (20, 10)]
    scene = user.scene.replace(iterations=50).with_layers(layers)
    user.document.set_scene(engine.resolve(scene, Job()), "Lock")
    selection = user.window.layers.selection
    selection.change("Meet", parameters={"p": 20})
    assert lows() == [20, 10]
    selection.change("Cross", parameters={"p": 30})
    assert lows() == [20, 10]
    selection.move_to(0)
    assert lows() == [10, 20]
    selection.duplicate()
    assert lows() == [10, 10, 20]
    selection.remove()
    selection.remove()
    assert lows() == [20]
    selection.add(layers[0].replace(parameters={"p": 40}))
    assert lows() == [20, 40]


def test_passing_a_limit_is_refused_with_its_message(user, panel):
    add_layer(user, "stripes")
    entry = panel.colouring.parameters.rows["memory"].entry
    user.type(entry, "9999")
    assert "K must be" in entry.problem
    user.press("Escape", entry)
    user.document.set_scene(user.scene.with_layers([Layer("count")] * MAX_LAYERS), "Fill")
    user.click(panel.duplicate)
    assert len(layers_of(user)) == MAX_LAYERS
    assert panel.problem.isVisible()
    assert f"{MAX_LAYERS} layers at most" in panel.problem.text()


def test_a_thumbnail_shows_its_layer_alone(user, panel):
    red = builtin_palette("ink").replace(stops=((0.0, "#ff0000"),))
    layer = Layer("count", red, "multiply", opacity=0.1, visible=False)
    user.document.set_scene(user.scene.with_layers([layer]), "Set")
    thumbnails = user.window.layers.thumbnails
    user.wait(lambda: thumbnails.of(layer))
    assert pixels(thumbnails.of(layer))[0, 0].tolist() == [255, 0, 0]
    assert pixels(thumbnails.of(None))[0, 0].tolist() != [255, 0, 0]


def test_the_gradient_editor_edits_a_layers_opacity_and_never_drops_it(user, panel):
    user.document.set_scene(user.scene.with_layers([Layer("count", "ember")]), "Set")
    panel.pages.setCurrentIndex(1)
    own = user.scene.colouring.palette
    user.click(panel.edit)
    editor = user.window.colours.editor
    bar, steps = editor.opacity_bar, user.document.history.count()
    user.drag(bar, bar.place_of((0.5, 0.5)).toPoint(), bar.place_of((0.25, -1)).toPoint())
    first, (position, opacity) = layers_of(user)[0].palette.opacities
    assert (first, position, opacity) == ((0, 1), pytest.approx(0.25, abs=0.01), 0)
    assert user.document.history.count() == steps + 1
    user.type(editor.opacity, "0.3")
    for button in editor.add, editor.even, editor.simplify, editor.random, editor.remove:
        user.click(button)
    assert layers_of(user)[0].palette.opacities == ((0, 1), (position, 0.3))
    user.click(editor.reverse)
    assert layers_of(user)[0].palette.opacities == ((pytest.approx(1 - position), 0.3), (1, 1))
    user.type(editor.name, "Veil")
    assert panel.palettes.currentText() == "Veil"
    assert user.window.colours.panel.palettes.findText("Veil") >= 0
    user.click(editor.opaque)
    assert not layers_of(user)[0].palette.opacities
    assert user.scene.colouring.palette == own
    user.press("Ctrl+G")
    assert editor.bar.gradient == own


def test_a_lights_colour_follows_its_dialog_and_cancelling_leaves_no_step(user):
    effects = user.window.colours.effects_panel
    user.window.docks.reveal(effects)
    user.type(effects.settings.entries["lighting"], "1")
    button, history = effects.settings.colours["light_colour"], user.document.history
    for answer, colour, steps in ("reject", "#ffffff", 1), ("accept", "#ff8000", 2):
        QTest.mouseClick(button, LEFT, PLAIN)
        dialog = user.dialog(QColorDialog)
        dialog.setCurrentColor(QColor("#ff8000"))
        assert user.scene.effects.light_colour == "#ff8000"
        getattr(dialog, answer)()
        assert (user.scene.effects.light_colour, button.colour) == (colour, colour)
        assert history.index() == steps
