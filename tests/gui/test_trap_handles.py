"""Dragging a trap on the picture."""

from decimal import Decimal

import pytest
from gui.layering import layers_of, open_layers, parameter
from gui.user import LEFT, PLAIN
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from qtbrot.gui.colours.layers.trap_chart import TrapHandle
from qtbrot.gui.colours.layers.trap_shapes import TrapPose
from qtbrot.language.arrays import constant_value
from qtbrot.scene.colouring_catalogue import colouring_named, offered_colourings
from qtbrot.scene.view import Point, View


@pytest.fixture
def handles(user):
    open_layers(user)
    layer = colouring_named("box-trap").layer({"centre": "-0.5+0.25i", "size": 0.5, "angle": 0})
    user.document.set_scene(user.scene.replace(iterations=50).with_layers([layer]), "Set")
    return user.window.layers.handles


def under(user, place):
    return complex(user.scene.view.point_at(*user.canvas.position(QPointF(place))))


@pytest.mark.parametrize("view", [View(), View(rotate=30, mirror=True, stretch=1.2)])
def test_in_a_shallow_view_the_handles_lie_in_the_plane(user, handles, view):
    user.document.set_view(view, "Turn")
    start = handles.places[TrapHandle.CENTRE].toPoint()
    assert under(user, start) == pytest.approx(-0.5 + 0.25j, abs=0.02)
    steps, end = user.document.history.count(), start + QPoint(30, 40)
    user.drag(user.canvas, start, end)
    centre = parameter(user, "centre")
    assert centre == pytest.approx(under(user, end), abs=0.02)
    start = handles.places[TrapHandle.SIZE].toPoint()
    user.drag(user.canvas, start, handles.chart.place_of(centre + 0.8).toPoint())
    assert parameter(user, "size") == pytest.approx(0.8, abs=0.02)
    start = handles.places[TrapHandle.ANGLE].toPoint()
    user.drag(user.canvas, start, handles.chart.place_of(centre + 1j).toPoint())
    assert parameter(user, "angle") == pytest.approx(90, abs=2)
    assert user.document.history.count() == steps + 3
    assert user.scene.view == view


def test_in_a_deep_view_they_lie_on_an_inset(user, handles):
    user.document.set_view(View(Point(Decimal(0), Decimal(1)), Decimal("1e9")), "Dive")
    chart, start = handles.chart, handles.places[TrapHandle.CENTRE].toPoint()
    assert all(chart.inset.contains(chart.place_of(z)) for z in (2 + 2j, -2 - 2j))
    user.drag(user.canvas, start, chart.place_of(1 - 1j).toPoint())
    assert parameter(user, "centre") == pytest.approx(1 - 1j, abs=0.04)


def test_the_inset_stays_after_a_drag_until_the_view_moves(user, handles):
    layer = colouring_named("box-trap").layer({"centre": "0+0i", "size": 2, "angle": 0})
    user.document.set_scene(
        user.scene.with_layers([layer]).replace(view=View(zoom=Decimal(4))), "Set"
    )
    chart, start = handles.chart, handles.places[TrapHandle.SIZE].toPoint()
    user.drag(user.canvas, start, chart.place_of(0.1).toPoint())
    assert parameter(user, "size").real < 0.3
    assert handles.chart.inset == chart.inset is not None
    user.document.set_view(View(), "Home")
    assert handles.chart.inset is None


def test_the_picture_still_pans_and_zooms_and_esc_gives_up_a_drag(user, handles):
    layers, centre = layers_of(user), handles.places[TrapHandle.CENTRE].toPoint()
    QTest.mousePress(user.canvas, LEFT, PLAIN, centre)
    QTest.mouseMove(user.canvas, centre + QPoint(20, 0))
    assert layers_of(user) != layers
    user.press("Escape")
    QTest.mouseRelease(user.canvas, LEFT, PLAIN, centre)
    user.wheel(centre, 1)
    zoomed = user.scene.view
    assert zoomed.zoom > View().zoom
    user.drag(user.canvas, centre + QPoint(0, 30), centre + QPoint(40, 60))
    assert user.scene.view.centre != zoomed.centre
    assert layers_of(user) == layers


def test_the_handles_go_with_the_panel(user, handles):
    shown = user.settle()
    user.window.docks.reveal(user.window.colours.panel)
    user.wait(lambda: not handles.places)
    assert (user.settle() != shown).any()


@pytest.mark.parametrize("name", [each.name for each in offered_colourings() if each.trap])
def test_a_traps_lines_lie_where_it_catches(name):
    layer = colouring_named(name).layer({"centre": "0.3-0.2i", "angle": 25})
    pose = TrapPose.of(layer)
    if pose.shape == "point":  # Its circle only shows its size.
        return
    lines = layer.text.split("\n")
    text = "\n".join(line for line in lines if line.startswith(("w = ", "d = "))) + "\nd"
    read, given = layer.replace(text=text).measure.read(), dict(layer.measure.given)
    points = [z for line in pose.lines() for z in line[::7].tolist() if abs(z - pose.centre) > 1.2]
    distances = [constant_value(read.program, read.value, given | {"z": z}).real for z in points]
    assert max(distances) < (0.1 if pose.shape == "spiral" else 1e-6)
