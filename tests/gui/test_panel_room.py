"""The settings fit a screen of 1600x900, whatever layout was saved."""

import os

import pytest
from gui.layering import open_layers
from PySide6.QtCore import QByteArray, QPoint, QSize, Qt
from PySide6.QtGui import QScreen

from qtbrot import make_scene
from qtbrot.motion.music import Music
from qtbrot.scene.colouring_catalogue import colouring_named, offered_colourings

WINDOW = QSize(1520, 855)  # As it opens on such a screen.
OLD_LAYOUT = QByteArray.fromBase64(
    b"AAAA/wAAAAD9AAAAAwAAAAAAAAEaAAADCvwCAAAAAvwAAAAAAAACqwAAAAAA////+v////8CAAAAAvsAAAASAEIAbwBv"
    b"AGsAbQBhAHIAawBzAAAAAAD/////AAAAgwD////7AAAADgBGAG8AcgBtAHUAbABhAAAAAAD/////AAAAXgD////7AAAA"
    b"DgBFAGYAZgBlAGMAdABzAQAAADoAAAMKAAAAXgD///8AAAABAAABGgAAAwr8AgAAAAT7AAAADgBGAHIAYQBjAHQAYQBs"
    b"AQAAADoAAACuAAAArgAAAK77AAAAEABMAG8AYwBhAHQAaQBvAG4BAAAA6wAAALIAAACyAAAAsvsAAAAMAEMAbwBsAG8A"
    b"dQByAQAAAaAAAAGkAAAAXgD////8AAAB4QAAAMoAAAAAAP////r/////AgAAAAL7AAAAEgBJAG4AcwBwAGUAYwB0AG8A"
    b"cgAAAAAA/////wAAAF4A////+wAAAAoASgB1AGwAaQBhAAAAAAD/////AAAAsAD///8AAAADAAAAAAAAAAD8AQAAAAH7"
    b"AAAAEABUAGkAbQBlAGwAaQBuAGUAAAAAAP////8AAABmAP///wAAA7YAAAMKAAAABAAAAAQAAAAIAAAAAvwAAAABAAAA"
    b"AgAAAAEAAAAOAFQAbwBvAGwAYgBhAHIBAAAAAP////8AAAAAAAAAAA=="
)
"""Fractal, Location and Colour one above another, Effects moved to the left, and no Layers."""


@pytest.fixture
def open_window(launch, monkeypatch):
    monkeypatch.setattr(QScreen, "availableSize", lambda _: QSize(1600, 900))

    def opened():
        user = launch()
        user.window.renderer.request = lambda *_: None  # No picture is needed.
        user.window.resize(WINDOW)
        user.wait(lambda: user.window.size() == WINDOW)
        return user

    return opened


def overflow(user, panel):
    user.window.docks.reveal(panel)
    user.qtbot.wait(20)  # Nested layouts settle over several turns of the event loop.
    assert user.window.size() == WINDOW
    excess = panel.widget().size() - panel.viewport().size()
    return max(excess.width(), excess.height(), 0)


def settings_panels(window):
    colours = window.colours
    return window.fractal, window.location, colours.panel, colours.effects_panel


def test_no_panel_of_settings_scrolls(open_window):
    user = open_window()
    for keys in "K", "+", "K", "Shift+L":
        user.press(keys)
    panels = *settings_panels(user.window), user.window.animating.inspector
    assert [overflow(user, panel) for panel in panels] == [0] * len(panels)
    panel, overflowing = open_layers(user), []
    for entry in offered_colourings():
        user.document.set_scene(user.scene.with_layers([entry.layer()] * 4), "Set")
        if overflow(user, panel):
            overflowing.append(entry.name)
    assert overflowing == []


def test_the_inspector_fits_with_its_longest_warning_and_with_a_caption(open_window):
    user = open_window()
    inspector, summary = user.window.animating.inspector, user.window.animating.inspector.summary
    for scene in make_scene(re=-0.75, im=0.1, zoom=1e6), make_scene(re=0.3, zoom=1e6):
        user.document.set_scene(scene, "Go")
        user.press("K")
    user.press("PgUp")
    user.document.set_scene(make_scene(power=3, palette="ember"), "Change")
    assert overflow(user, inspector) == 0
    assert "camera, colour and formula" in summary.text()
    assert summary.heightForWidth(summary.width()) <= summary.height()
    user.press("Ctrl+T")
    assert overflow(user, inspector) == 0


def test_a_layout_from_before_the_layers_panel_makes_room_for_it(open_window):
    user = open_window()
    window = user.window
    window.docks.restore(OLD_LAYOUT)
    effects = window.colours.effects_panel.parentWidget()
    assert window.dockWidgetArea(effects) == Qt.DockWidgetArea.LeftDockWidgetArea
    trap = next(entry for entry in offered_colourings() if entry.trap)
    user.document.set_scene(user.scene.with_layers([trap.layer()]), "Set")
    panels = *settings_panels(window), window.layers.panel
    assert [overflow(user, panel) for panel in panels] == [0] * len(panels)
    assert not window.looks.panel.isVisible()


def test_a_film_with_music_leaves_a_large_picture(open_window):
    user = open_window()
    for keys in "K", "+", "K":
        user.press(keys)
    timeline, scoring = user.document.timeline, user.window.scoring
    output, music = timeline.output.replace(soundtrack="song.wav"), Music(9).at_tempo(120, 0)
    user.document.set_timeline(timeline.replace(output=output, music=music), "Music")
    for starter in scoring.pulses_panel.starters.values():
        starter.click()
    assert [overflow(user, panel) for panel in (scoring.panel, scoring.pulses_panel)] == [0, 0]
    assert user.canvas.width() >= 800
    assert user.canvas.height() >= 440


def test_the_layers_tabs_stay_put_under_a_list_of_five_whole_rows(open_window):
    user = open_window()
    panel, places = open_layers(user), set()
    for name in "count", "stripes", "ring-trap":
        user.document.set_scene(user.scene.with_layers([colouring_named(name).layer()] * 4), "Set")
        for page in range(panel.pages.count()):
            panel.pages.setCurrentIndex(page)
            assert overflow(user, panel) == 0
            places.add(panel.pages.mapTo(user.window, QPoint()).y())
    assert len(places) == 1
    rows, rest = divmod(panel.list.viewport().height(), panel.list.sizeHintForRow(0))
    least_rows = 4 if os.name == "nt" else 5  # The font there is taller.
    assert (rows >= least_rows, rest) == (True, 0)
    panel.pages.setCurrentIndex(0)
    assert panel.colouring.trap["shape"].width() > 80


def test_the_colourings_stand_under_headings_that_the_arrows_pass_over(open_window):
    user = open_window()
    box = open_layers(user).colouring.colouring
    user.document.set_scene(user.scene.with_layers([colouring_named("contours").layer()]), "Set")
    items = [box.model().item(row) for row in range(box.count())]
    headings = [item.text().capitalize() for item in items if not item.isEnabled()]
    assert headings == ["Counts", "Averages", "Patterns", "Shape", "Inside", "Orbit traps"]
    user.press("Down", box)
    assert user.scene.colouring.layers[0].text == colouring_named("stripes").layer().text
