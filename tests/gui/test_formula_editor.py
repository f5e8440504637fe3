"""Typing a formula in the window."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog, QMessageBox

from qtbrot.files.formula_store import FormulaStore
from qtbrot.scene.formula import Formula


@pytest.fixture
def editor(user):
    user.press("Ctrl+Shift+F")
    return user.window.formulas.editor


def write(user, field, text):
    user.focus(field)
    field.selectAll()
    QTest.keyClicks(field, text)


def test_the_picture_follows_good_edits_and_outlasts_bad_ones(user, editor):
    step = editor.steps[0]
    assert (step.toPlainText(), user.scene.formula) == ("z^2 + c", Formula())
    write(user, step, "z^3 + c")
    user.wait(lambda: user.scene.formula.steps == ("z^3 + c",))
    write(user, step, "z^3 + sinn(c)")
    user.wait(lambda: "did you mean sin?" in editor.problem.text())
    assert [mark.cursor.selectedText() for mark in step.extraSelections()] == ["sinn"]
    assert user.scene.formula.steps == ("z^3 + c",)
    user.press("Ctrl+Z")
    assert (step.toPlainText(), user.scene.formula) == ("z^2 + c", Formula())
    assert not editor.problem.isVisible()


def test_unknown_names_become_parameters_that_can_be_dragged_and_keyed(user, editor):
    write(user, editor.steps[0], "z^2 + a*z + b*c")
    user.wait(editor.declare.isVisible)
    user.click(editor.declare)
    user.type(editor.parameters.rows["a", True].entry, "0+0i")
    user.press("K")
    pad, steps = editor.parameters.rows["a", False].control, user.document.history.count()
    user.wait(pad.isVisible)
    user.drag(pad, pad.rect().center(), pad.place_of(0.5 + 0.5j).toPoint())
    a, b = map(complex, user.scene.formula.parameters)
    assert (a, b) == (pytest.approx(0.5 + 0.5j, abs=0.05), 1)
    assert user.document.history.count() == steps + 1
    user.press("K")
    timeline = user.document.timeline
    assert 0 < timeline.at(timeline.duration / 2).formula.parameters[0].re < a.real
    user.click(editor.parameters.rows["b", True].remove)
    assert "still uses b" in editor.problem.text()


def test_steps_and_planes_are_added(user, editor):
    user.choose(editor.mapping, "1/c")
    assert (user.scene.formula, editor.plane.toPlainText()) == (Formula(plane="1/c"), "1/c")
    user.click(editor.more)
    write(user, editor.steps[1], "fold(z)^2 + c")
    user.wait(lambda: user.scene.formula.steps == ("z^2 + c", "fold(z)^2 + c"))
    user.click(editor.fewer)
    assert user.scene.formula.steps == ("z^2 + c",)


def test_a_saved_formula_is_listed_first_and_any_opens_as_text(user, editor):
    write(user, editor.steps[0], "z^5 + c")
    user.wait(lambda: user.scene.formula.steps)
    mine = user.scene.formula
    user.click(editor.save)
    asking = user.dialog(QInputDialog)
    asking.setTextValue("<b>what?</b>")
    asking.accept()
    catalogue = user.window.formulas.dialog
    for title, formula in ("Tricorn", Formula("tricorn").as_typed()), ("<b>what?</b>", mine):
        user.click(editor.browse)
        titles = [catalogue.cards.item(row).text() for row in range(catalogue.cards.count())]
        catalogue.cards.setCurrentRow(titles.index(title))
        user.click(catalogue.as_text)
        assert (user.scene.formula, editor.steps[0].toPlainText()) == (formula, formula.steps[0])
    assert titles[0] == "<b>what?</b>"
    user.click(editor.browse)
    user.click(catalogue.delete)
    user.answer("Yes")
    assert FormulaStore().load() == ([], [])
    catalogue.close()


def save_as(user, editor, name):
    user.click(editor.save)
    asking = user.dialog(QInputDialog)
    asking.setTextValue(name)
    asking.accept()


def open_listed(user, editor, title):
    catalogue = user.window.formulas.dialog
    user.click(editor.browse)
    titles = [catalogue.cards.item(row).text() for row in range(catalogue.cards.count())]
    catalogue.cards.setCurrentRow(titles.index(title))
    user.click(catalogue.go)


def test_an_unlikely_text_and_a_flat_picture_are_each_mended_by_a_click(user, editor):
    step, advice = editor.steps[0], editor.advice
    write(user, step, "c z/2(1 + z^2)")
    user.wait(lambda: advice.isVisible() and "divides by 2 alone" in advice.words.text())
    assert [mark.cursor.selectedText() for mark in step.extraSelections()] == ["2(1 + z^2)"]
    user.click(advice.button)
    assert step.toPlainText() == "c z/(2(1 + z^2))"
    write(user, step, "c z (1 - z)")
    user.wait(lambda: advice.isVisible() and advice.button.text() == "Start at z = 1/2")
    user.click(advice.button)
    assert (editor.start.toPlainText(), advice.isVisible()) == ("z = 1/2", False)
    assert complex(user.scene.view.centre) == pytest.approx(1, abs=0.1)
    user.document.set_view(user.scene.view.panned(0.5, 0), "Pan")
    user.press("J")
    assert complex(user.scene.view.centre) == pytest.approx(0.5, abs=0.1)


def test_an_unfinished_formula_is_saved_as_it_is_typed(user, editor):
    write(user, editor.steps[0], "z^3 + sin(")
    save_as(user, editor, "Half done")
    open_listed(user, editor, "Tricorn")
    assert [each.name for each in FormulaStore().load()[0]] == ["Half done"]
    open_listed(user, editor, "Half done")
    assert editor.steps[0].toPlainText() == "z^3 + sin("
    assert editor.problem.isVisible()


@pytest.mark.parametrize("leave", ["open", "choose", "remove", "quit"])
def test_a_draft_that_has_to_leave_the_editor_is_kept(user, editor, leave):
    user.click(editor.more)
    write(user, editor.steps[1], "z^3 + (")
    {
        "open": lambda: open_listed(user, editor, "Phoenix"),
        "choose": lambda: user.window.navigator.choose_formula(Formula("celtic"), "Change"),
        "remove": lambda: user.click(editor.fewer),
        "quit": user.window.close,
    }[leave]()
    (kept,), _ = FormulaStore().load()
    assert (kept.name, kept.draft.steps) == ("Unfinished: z^2 + c; z^3 + (", ("z^2 + c", "z^3 + ("))


def test_a_saved_formula_keeps_its_name_in_the_panel_and_in_bookmarks(launch):
    user = launch()
    user.press("Ctrl+Shift+F")
    editor = user.window.formulas.editor
    write(user, editor.steps[0], "z^5 + c")
    save_as(user, editor, "Starfish")
    assert user.window.fractal.formula.currentText() == "Starfish"
    later = launch()
    later.document.set_scene(user.scene, "Open")
    assert later.window.fractal.formula.currentText() == "Starfish"
    for keys in "B", "J", "B":
        later.press(keys)
    names = [each.name.partition(" at ")[0] for each in later.window.bookmarks.library.bookmarks]
    assert names == ["Starfish", "Starfish Julia"]


def test_a_formula_that_was_only_shown_leaves_no_draft(user, editor):
    stored = Formula("typed", steps=("w = z^2\r\nw\N{NO-BREAK SPACE}+ c",))
    for formula in stored, Formula():
        user.document.set_scene(user.scene.replace(formula=formula), "Open")
    assert FormulaStore().load() == ([], [])


def shows_across(widget, view, *reals):
    half_width = float(view.height) * widget.width() / widget.height() / 2
    return all(abs(real - float(view.centre.re)) < half_width for real in reals)


def test_homes_fit_the_canvas_and_still_follow_edits_after_it_is_resized(user, editor):
    write(user, editor.start, "z = 1/2")
    write(user, editor.steps[0], "c z (1 - z)")
    editor.apply()
    user.press("Home")
    assert user.canvas.width() < user.canvas.height()
    assert shows_across(user.canvas, user.scene.view, -2, 4)
    width = user.canvas.width()
    user.window.resize(user.window.width() + 150, user.window.height())
    user.wait(lambda: user.canvas.width() != width)
    write(user, editor.steps[0], "c z (1 - z)/10")
    editor.apply()
    assert shows_across(user.canvas, user.scene.view, -20, 40)


def test_the_julia_map_is_framed_on_each_typed_formula(user, editor):
    write(user, editor.start, "z = 1/2")
    for step in "z^3 + c", "c z (1 - z)":
        write(user, editor.steps[0], step)
        editor.apply()
    user.press("J")
    panel = user.window.animating.julia_panel
    user.window.docks.reveal(panel)
    user.wait(panel.map.isVisible)
    assert shows_across(panel.map, panel.map.view, -2, 4)


@pytest.mark.parametrize(("typed", "caret"), [("abs(z)^2 + c", 4), ("c z (1 - z)", 11)])
def test_a_correction_leaves_the_caret_in_place_and_is_undone_from_the_field(
    user, editor, typed, caret
):
    step = editor.steps[0]
    write(user, step, typed)
    user.wait(lambda: user.scene.formula.steps == (typed,) and editor.advice.button.isVisible())
    before = user.scene.formula
    user.click(editor.advice.button)
    corrected = user.scene.formula
    assert step.textCursor().position() == caret
    user.press("Ctrl+Z", step)
    assert (user.scene.formula, step.toPlainText()) == (before, typed)
    user.press("Ctrl+Shift+Z", step)
    assert user.scene.formula == corrected != before
    QTest.keyClicks(step, "(")
    user.press("Ctrl+Z", step)
    assert (user.scene.formula, step.toPlainText()) == (corrected, corrected.steps[0])


@pytest.fixture
def reopened_draft(user, editor):
    """It was typed over Teapot, which is therefore the last formula that it could draw."""
    for step, name in ("z^3 - z^2 + c", "Teapot"), ("z^4 + sin(c*", "Draft"):
        user.focus(editor.steps[0])
        editor.steps[0].setPlainText(step)
        save_as(user, editor, name)
    for title in "Tricorn", "Draft":
        open_listed(user, editor, title)


def test_a_reopened_draft_goes_by_its_own_name(user, editor, reopened_draft):
    panel = user.window.fractal.formula
    assert panel.currentText() == "Draft (unfinished)"
    for more in "z", ")":
        QTest.keyClicks(editor.steps[0], more)
        user.click(editor.save)
        asking = user.dialog(QInputDialog)
        assert asking.textValue() == "Draft"
        asking.reject()
    assert (user.scene.formula.steps, panel.currentText()) == (("z^4 + sin(c*z)",), "Typed")
    open_listed(user, editor, "Teapot")
    assert panel.currentText() == "Teapot"


def test_enter_does_not_replace_another_formula(user, editor, reopened_draft):
    before = FormulaStore().load()
    save_as(user, editor, "Teapot")
    box = user.dialog(QMessageBox)
    assert box.defaultButton() is box.button(QMessageBox.StandardButton.Cancel)
    box.defaultButton().click()
    assert FormulaStore().load() == before


def test_a_draft_has_a_mark_in_place_of_the_earlier_thumbnail(user, editor, reopened_draft):
    catalogue = user.window.formulas.dialog
    user.click(editor.browse)

    def picture(row):
        return catalogue.cards.item(row).icon().pixmap(catalogue.cards.iconSize()).toImage()

    mark, teapot = picture(0), catalogue._listed[1].scene
    user.wait(lambda: user.window.thumbnails.get(teapot))
    user.click(editor.browse)
    assert picture(0) == mark != picture(1)
    catalogue.close()
