from decimal import Decimal

import pytest
from gui.user import LEFT, PLAIN, RIGHT, SHIFT
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from qtbrot.scene.view import Point, View

PLACE = QPoint(120, 90)
DEEP = View(Point(Decimal("2." + "1234567890" * 500), Decimal(1)), Decimal("1e5000"), rotate=30)


def point_under(user, place):
    return user.scene.view.point_at(*user.canvas.position(QPointF(place)))


def assert_at(user, point, place):
    expected = user.canvas.position(QPointF(place))
    assert user.scene.view.locate(point) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("view", [View(), DEEP], ids=["home", "1e5000"])
def test_wheel_keeps_the_point_under_the_pointer_and_is_one_step(user, view):
    user.document.set_view(view, "Start")
    point = point_under(user, PLACE)
    user.wheel(PLACE, 4)
    assert float(user.scene.view.zoom / view.zoom) == pytest.approx(1.5**4, rel=1e-5)
    assert_at(user, point, PLACE)
    user.press("Ctrl+Z")
    assert user.scene.view == view


@pytest.mark.parametrize("view", [View(), DEEP], ids=["home", "1e5000"])
def test_each_drag_carries_the_point_along_and_is_one_step(user, view):
    user.document.set_view(view, "Start")
    point = point_under(user, PLACE)
    user.drag(user.canvas, PLACE, QPoint(200, 150))
    assert_at(user, point, QPoint(200, 150))
    user.drag(user.canvas, PLACE, QPoint(20, 20))
    user.press("Ctrl+Z")
    assert_at(user, point, QPoint(200, 150))
    user.press("Ctrl+Z")
    assert user.scene.view == view


@pytest.mark.parametrize(("button", "modifiers"), [(RIGHT, PLAIN), (LEFT, SHIFT)])
def test_a_box_fills_the_view(user, button, modifiers):
    middle, reach = QPoint(150, 120), QPoint(10, 40)
    point = point_under(user, middle)
    user.drag(user.canvas, middle + reach, middle - reach, button, modifiers)
    assert user.scene.view.centre == point
    assert float(user.scene.view.zoom) == pytest.approx(1.5 * user.canvas.height() / 80, rel=1e-5)


def test_a_click_or_an_abandoned_box_changes_nothing(user):
    user.drag(user.canvas, PLACE, PLACE + QPoint(1, 1))
    QTest.mousePress(user.canvas, RIGHT, PLAIN, PLACE)
    QTest.mouseMove(user.canvas, PLACE * 2)
    user.press("Esc")
    QTest.mouseRelease(user.canvas, RIGHT, PLAIN, PLACE * 2)
    assert user.document.history.count() == 0


def test_double_click_zooms_in_and_with_shift_out(user):
    point = point_under(user, PLACE)
    QTest.mouseDClick(user.canvas, LEFT, PLAIN, PLACE)
    assert user.scene.view.zoom == Decimal("4.5")
    assert_at(user, point, PLACE)
    QTest.mouseDClick(user.canvas, LEFT, SHIFT, PLACE)
    assert user.scene.view.zoom == Decimal("1.5")


def test_keys_pan_zoom_rotate_and_go_home(user):
    home = user.scene.view
    for keys in "Right", "Up", "Up", "+", "+", "-", "E", "E", "E", "Q":
        user.press(keys)
    view = user.scene.view
    step = round(user.canvas.height() / 10) / user.canvas.height()  # A pan is of whole pixels.
    assert home.locate(view.centre) == pytest.approx((step, 2 * step))
    assert (view.zoom, view.rotate) == (Decimal("2.25"), 10)
    user.press("H")
    assert user.scene.view == home


def test_julia_takes_the_centre_and_returns_to_the_same_view(user):
    user.wheel(PLACE, 2)
    before = user.scene
    user.press("J")
    assert user.scene.formula.julia == before.view.centre
    assert user.window.fractal.julia.isChecked()
    user.click(user.window.fractal.julia)
    assert user.scene == before


def test_status_bar_shows_pointer_and_zoom_at_any_depth(user):
    status = user.window.status
    user.document.set_view(DEEP, "Start")
    user.drag(user.canvas, PLACE, PLACE)
    assert status.zoom.text() == "Zoom 1e5000"
    assert status.pointer.text().startswith("2.12345678…")
    assert len(status.pointer.text()) < 50
