"""Themes and full screen."""

import pytest
from gui.user import pixels
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from qtbrot.engine.job import Progress
from qtbrot.gui import theme
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.theme import ThemeChoice
from qtbrot.gui.widgets.action import Area


@pytest.fixture(autouse=True)
def _system_theme_afterwards(themed):
    yield
    theme.choose(ThemeChoice.SYSTEM)


def luminance(colour):
    """As WCAG 2 defines it."""
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in QColor(colour).getRgbF()[:3]
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_has_the_contrast_that_wcag_asks_for(colours):
    inks = colours.TEXT, colours.MUTED, colours.ACCENT, colours.ERROR
    pairs = [(ink, ground) for ink in inks for ground in (colours.WINDOW, colours.BASE)]
    for pair in [*pairs, (colours.TEXT, colours.SELECTION)]:
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair


def test_choosing_a_theme_recolours_the_window_and_its_icons(user):
    actions = user.window.menus.actions
    button = user.window.menus.toolbars[Area.WINDOW].widgetForAction(actions["Home"])
    for title, light in ("Light Theme", True), ("Light Theme", True), ("Dark Theme", False):
        actions[title].trigger()
        grey = pixels(
            user.window.grab(button.geometry().translated(button.parent().pos())).toImage()
        ).mean(axis=2)
        assert (grey.mean() > 128) == light
        assert grey.max() - grey.min() > 120
        assert actions[title].isChecked()
        assert not actions["System Theme"].isChecked()
    assert Preferences().theme == ThemeChoice.DARK


def test_the_system_is_followed_unless_a_theme_was_chosen():
    changed = QApplication.styleHints().colorSchemeChanged
    changed.emit(Qt.ColorScheme.Light)
    assert QApplication.palette().window().color().name() == theme.LIGHT.WINDOW
    theme.choose(ThemeChoice.DARK)
    changed.emit(Qt.ColorScheme.Light)
    assert QApplication.palette().window().color().name() == theme.DARK.WINDOW


def test_full_screen_shows_only_the_picture_and_keeps_the_shortcuts(user):
    before = user.scene
    user.press("B")
    user.press("F11")
    user.wait(lambda: user.canvas.size() == user.window.size())
    assert user.window.isFullScreen()
    user.press("+")
    assert user.scene.view.zoom > before.view.zoom
    user.press("Esc")
    assert not user.window.isFullScreen()
    assert not user.window.menus.actions["Full Screen"].isChecked()
    assert user.window.bookmarks.panel.isVisible()
    assert user.window.menuBar().isVisible()


def test_a_message_does_not_move_the_progress_meter(user):
    user.settle()
    user.window.renderer.pause()
    status = user.window.status
    status.show_exporting(Progress("Rendering", 0.5))
    user.wait(status.meter.bar.isVisible)
    status.layout().activate()
    before = status.meter.geometry()
    status.tell("Saved.")
    status.layout().activate()
    assert status.meter.geometry() == before
