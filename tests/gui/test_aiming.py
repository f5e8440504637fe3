"""Aiming on the Julia map and on the pads of complex parameters."""

import pytest
from gui.layering import add_layer, open_layers, parameter
from gui.user import RIGHT, SHIFT
from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from qtbrot import make_scene


@pytest.fixture
def user(launch):
    user = launch()
    user.window.renderer.clear()
    user.window.renderer.request = lambda *_: None  # No picture is needed.
    user.window.resize(1300, 850)
    return user


def drag_finely(user, widget, start, end):
    """QTest's moves carry no modifiers."""
    left = Qt.MouseButton.LeftButton
    user.qtbot.mousePress(widget, left, SHIFT, start)
    to, no_button = QPointF(end), Qt.MouseButton.NoButton
    move = QMouseEvent(QMouseEvent.Type.MouseMove, to, to, no_button, left, SHIFT)
    QApplication.sendEvent(widget, move)
    user.qtbot.mouseRelease(widget, left, SHIFT, end)


def on_screen(widget):
    return QRect(widget.mapToGlobal(QPoint()), widget.size())


def test_the_constant_is_aimed_finely_on_a_large_map_that_covers_no_panel(user):
    user.press("J")
    user.click(user.window.fractal.map)
    panel = user.window.animating.julia_panel
    user.click(panel.enlarge)
    large = panel.large_map
    user.wait(large.isVisible)
    assert on_screen(user.canvas).contains(on_screen(large))
    assert large.width() > panel.map.width()
    before, pixel = complex(user.scene.formula.julia), float(large.view.height) / large.height()
    drag_finely(user, large, QPoint(20, 20), QPoint(70, 20))
    assert complex(user.scene.formula.julia) == pytest.approx(before + 5 * pixel, abs=pixel / 10)
    user.wheel(QPoint(20, 20), 12, large)
    user.type(user.window.fractal.julia_re, "0.25")
    assert large.rect().contains(large.place_of(user.scene.formula.julia).toPoint())
    user.press("J")
    assert not large.isVisible()


def test_a_pad_zooms_about_the_pointer_pans_and_then_gives_more_digits(user):
    user.document.set_scene(make_scene(step="z^2 + a*c", param="a=0.5+0.25i"), "Go")
    user.press("Ctrl+Shift+F")
    pad = user.window.formulas.editor.parameters.rows["a", False].control
    user.wait(pad.isVisible)

    def value():
        return complex(user.scene.formula.parameters[0])

    dot = pad.place_of(value())
    user.wheel(dot, 25, pad)
    user.drag(pad, QPoint(50, 50), QPoint(30, 60), RIGHT)
    assert value() == 0.5 + 0.25j
    assert (pad.place_of(value()) - dot - QPointF(-20, 10)).manhattanLength() < 0.01
    user.click(pad, pad.place_of(0.50001 + 0.25j).toPoint())
    assert value() == pytest.approx(0.50001 + 0.25j, abs=1e-6)
    dot = pad.place_of(value())
    drag_finely(user, pad, QPoint(20, 20), QPoint(70, 20))
    assert (pad.place_of(value()) - dot - QPointF(5, 0)).manhattanLength() < 0.1
    user.click(pad.reset)
    assert pad.is_at_home
    assert not pad.reset.isVisible()
    origin, entry = pad.place_of(0), user.window.formulas.editor.parameters.rows["a", False].entry
    user.type(entry, "1.3+0i")
    assert pad.place_of(0) == origin
    user.type(entry, "40-9i")
    assert pad.rect().contains(pad.place_of(value()).toPoint())


def test_a_traps_centre_is_aimed_on_a_large_pad_that_goes_with_its_layer(user):
    panel = open_layers(user)
    add_layer(user, "ring-trap")
    pad = panel.colouring.parameters.rows["centre"].control
    user.click(pad.enlarge)
    large = pad.large
    user.wait(large.isVisible)
    assert large.height() > 4 * pad.height()
    user.click(large, large.place_of(-0.31 + 0.77j).toPoint())
    assert parameter(user, "centre") == pytest.approx(-0.31 + 0.77j, abs=0.01)
    window = large.window()
    with user.qtbot.waitSignal(window.finished):
        user.window.layers.selection.remove()
