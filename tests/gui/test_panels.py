from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, QPoint
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QDockWidget, QTextBrowser

from qtbrot.scene.formula import FAMILIES


@pytest.fixture(params=["en_US", "de_DE"])
def locale(request):
    before = QLocale()
    QLocale.setDefault(QLocale(request.param))
    yield
    QLocale.setDefault(before)


def test_coordinates_are_read_alike_in_any_locale(locale, user):
    typed = {"-0,75": "-0.75", "-0.5": "-0.5", "\N{MINUS SIGN}1.500": "-1.5", "1e-5": "0.00001"}
    for text, meant in typed.items():
        user.type(user.window.location.re, text)
        assert user.scene.view.centre.re == Decimal(meant)
        assert user.window.location.re.text() == meant


def test_a_long_coordinate_keeps_every_digit(user):
    text = "3." + "123456789" * 5000
    user.type(user.window.location.im, text)
    user.type(user.window.location.re, "3")
    assert user.scene.view.centre.im == Decimal(text)
    assert user.window.location.im.text() == text


def test_a_bad_entry_is_marked_and_changes_nothing(user):
    location, fractal = user.window.location, user.window.fractal
    for entry, text in [
        (location.re, "<b>x"),
        (location.im, "nan"),
        (location.zoom, "0"),
        (location.rotation, ""),
        (fractal.bailout, "-1"),
        (user.window.colours.panel.density, "1e9"),
    ]:
        shown = entry.text()
        user.type(entry, text)
        assert entry.property("invalid")
        assert entry.text() == text
        assert user.window.status.currentMessage() == entry.problem != ""
        user.press("Esc", entry)
        assert (entry.text(), entry.property("invalid")) == (shown, False)
    assert user.document.history.count() == 0


def test_every_change_undoes_and_redoes_with_the_panels_following(user):
    fractal, location, colour = user.window.fractal, user.window.location, user.window.colours.panel
    user.type(fractal.iterations, "300")
    steps = [
        lambda: user.choose(fractal.formula, "Burning Ship"),
        lambda: user.choose(fractal.power, "3"),
        lambda: user.click(fractal.julia),
        lambda: user.type(fractal.julia_im, "0,4"),
        lambda: user.type(fractal.iterations, "2e2"),
        lambda: user.type(fractal.bailout, "4"),
        lambda: user.type(location.zoom, "2e1"),
        lambda: user.type(location.rotation, "725"),
        lambda: user.choose(colour.palettes, "Ember"),
        lambda: user.choose(colour.mode, "Banded"),
        lambda: user.type(colour.offset, "0.25"),
        lambda: user.type(colour.density, "3"),
    ]

    def state():
        entries = fractal.julia_im, fractal.bailout, location.zoom
        entries += location.rotation, colour.offset, colour.density
        boxes = fractal.formula, fractal.power, colour.palettes, colour.mode
        shown = [entry.text() for entry in entries] + [box.currentText() for box in boxes]
        shown.append(fractal.automatic.isChecked() or fractal.iterations.text())
        return (*shown, fractal.julia.isChecked(), colour.offset_slider.value()), user.scene

    states = [state()]
    for step in steps:
        step()
        states.append(state())
    assert len({shown for shown, _ in states}) == len({scene for _, scene in states}) == 13
    for expected in reversed(states[:-1]):
        user.press("Ctrl+Z", colour.density)  # A field with nothing typed passes it on.
        assert state() == expected
    for expected in states[1:]:
        user.press("Ctrl+Shift+Z")
        assert state() == expected


def test_another_formula_starts_at_its_home(user):
    user.press("+")
    user.choose(user.window.fractal.formula, "Tricorn")
    assert user.scene.view == FAMILIES["tricorn"].home


def test_a_slider_move_is_one_step(user):
    slider = user.window.colours.panel.density_slider
    middle = slider.rect().center()
    user.drag(slider, middle, middle + QPoint(30, 0))
    assert user.scene.colouring.density > 2
    assert user.document.history.count() == 1


def test_automatic_values_are_shown_and_can_be_fixed(user):
    resolved = []
    user.window.renderer.resolved.connect(resolved.append)
    user.type(user.window.location.zoom, "3")
    user.settle()
    drawn = resolved[-1]
    assert user.window.fractal.iterations.text() == str(drawn.iterations)
    assert (user.scene.iterations, user.scene.colouring.levels) == (None, None)
    user.click(user.window.fractal.automatic)
    user.click(user.window.colours.panel.lock)
    assert user.scene == drawn


def test_interior_colour(user):
    user.click(user.window.colours.panel.interior)
    dialog = user.dialog(QColorDialog)
    dialog.setCurrentColor(QColor("#102030"))
    dialog.accept()
    picture = user.settle()
    assert tuple(picture[picture.shape[0] // 2, picture.shape[1] * 6 // 10]) == (16, 32, 48)


def test_panels_close_and_come_back(user):
    docks = user.window.findChildren(QDockWidget)
    assert {d.windowTitle() for d in docks} == {
        "Inspector",
        "Julia",
        "Formula",
        "Fractal",
        "Location",
        "Colour",
        "Effects",
        "Layers",
        "Looks",
        "Music",
        "Pulses",
        "Bookmarks",
        "Timeline",
    }
    size, shown = user.canvas.size(), [dock.isVisible() for dock in docks]
    for dock in docks:
        dock.close()
    user.wait(lambda: user.canvas.width() == user.window.width())
    user.window.menus.actions["Reset Layout"].trigger()
    user.wait(lambda: user.canvas.size() == size)
    assert [dock.isVisible() for dock in docks] == shown


def test_help_lists_gestures_and_shortcuts(user):
    user.press("F1")
    text = user.dialog(QTextBrowser).toPlainText()
    assert "Zoom about the pointer" in text
    assert "Ctrl+Shift+Z or Ctrl+Y" in text


def test_long_numbers_are_rounded_to_fit_until_they_have_the_focus(user):
    panel = user.window.location
    typed = {
        panel.zoom: ("3.2879726316421686e12", "3.2879726e12"),
        panel.stretch: ("1.22251234", "1.22"),
        panel.stretch_angle: ("175.7612°", "176°"),
    }
    for field, (exact, _) in typed.items():
        user.type(field, exact)
    scene = user.scene
    for field, (exact, brief) in typed.items():
        user.focus(user.canvas)
        field.finish()
        assert field.text() == brief
        user.focus(field)
        assert field.text() == exact
        user.press("Return", field)
    assert user.scene == scene


def test_a_whole_place_can_be_typed_as_the_real_part(user):
    zoom, field = user.scene.view.zoom, user.window.location.re
    user.type(field, "-0.5 + 0.25i")
    assert (complex(user.scene.view.centre), user.scene.view.zoom) == (-0.5 + 0.25j, zoom)
    user.type(field, "x=0.25, y=0.5, zoom 30")
    assert (complex(user.scene.view.centre), user.scene.view.zoom) == (0.25 + 0.5j, 30)
