"""What lies over the picture or is said about it, and when that goes away again."""

import pytest
from gui.user import pixels
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from qtbrot import Key, Pulse, Timeline, make_scene, render
from qtbrot.engine.job import Progress
from qtbrot.gui.canvas import wait_notice
from qtbrot.gui.finder.morphs.card import MorphCard
from qtbrot.gui.timeline.music.starters import STARTERS
from qtbrot.gui.widgets.action import Area
from qtbrot.motion.music import Music

KEYS = Key(0, make_scene(iter=100)), Key(400, make_scene(zoom=4, iter=100))
MUSIC = Music(12).at_tempo(120, 0)


@pytest.fixture
def film(user):
    user.document.set_timeline(Timeline(KEYS, music=MUSIC), "Film")
    return user


def test_cards_at_one_edge_are_stacked_and_close_up(user):
    hint, offer = user.window.exploring.hint, user.window.offer
    offer.make("Words.", "Refit", lambda: None)
    assert hint.isVisible()
    assert offer.geometry().bottom() < hint.geometry().top()
    hint.dismiss()
    assert offer.geometry().bottom() == hint.geometry().bottom()
    offer.make("Many words. " * 20, "Refit", lambda: None)
    user.press("D")
    tool = user.window.findChild(MorphCard)
    assert tool.geometry().bottom() == hint.geometry().bottom()
    assert offer.isVisible()
    assert not offer.geometry().intersects(tool.geometry())


def test_a_card_of_fixed_width_is_high_enough_for_its_words(user):
    user.press("D")
    words = user.window.findChild(MorphCard).message
    assert words.height() >= words.heightForWidth(words.width())


def test_a_narrow_toolbar_drops_labels_and_keeps_every_button(user):
    toolbar, actions = user.window.menus.toolbars[Area.WINDOW], user.window.menus.actions
    last = toolbar.widgetForAction(actions["Add Key"])
    for width, style in (
        (1000, Qt.ToolButtonStyle.ToolButtonIconOnly),
        (2000, Qt.ToolButtonStyle.ToolButtonTextBesideIcon),
    ):
        toolbar.resize(width, toolbar.height())
        assert last.toolButtonStyle() == style
        assert toolbar.sizeHint().width() <= width
    user.window.resize(1000, 660)
    user.wait(lambda: toolbar.width() == 1000 and last.isVisible())


def test_the_speed_is_shown_whole_or_not_at_all(film):
    speed = film.window.animating.panel.speed
    speed.setText("2.02 doublings/s in")
    for spare, is_shown in (0, True), (-20, False):
        speed.resize(speed.sizeHint().width() + spare, speed.height())
        picture = pixels(speed.grab().toImage())
        assert (picture != picture[0, 0]).any() == is_shown


def test_the_films_frame_goes_and_returns_with_the_timeline_panel(film):
    window, holder = film.window, film.window.animating.holder
    dock = window.docks.dock_of(window.animating.panel)
    assert holder.frame
    dock.close()
    assert holder.frame is None
    film.wait(lambda: film.canvas.size() == holder.size())
    dock.toggleViewAction().trigger()
    assert holder.frame
    window.arrangement.set_full_screen(True)
    assert holder.frame
    window.arrangement.set_full_screen(False)
    assert holder.frame


def test_a_late_frame_is_explained_only_while_the_film_is_paused(launch, monkeypatch):
    monkeypatch.setattr(wait_notice, "_UNEXPLAINED_MS", 0)
    user = launch()
    user.document.set_timeline(Timeline(KEYS), "Film")
    player, renderer = user.window.animating.player, user.window.renderer
    player.seek(1)
    user.settle()
    monkeypatch.setattr(renderer, "request", lambda *_: None)  # No frame ever comes.
    renderer.started.emit()
    renderer.progressed.emit(Progress("Trying 4,000 iterations", None))
    user.wait(lambda: user.canvas.notice == "Trying 4,000 iterations. Esc stops it.")
    player.toggle()
    renderer.progressed.emit(Progress("Trying 8,000 iterations", None))
    assert user.canvas.notice == ""
    player.pause()
    user.wait(lambda: user.canvas.notice == "Trying 8,000 iterations. Esc stops it.")


def test_exploring_on_from_a_frame_leaves_its_colour_pulses_behind(film):
    document = film.document
    pulses = tuple(Pulse(name, amount=0.5) for name in ("brightness", "density", "zoom", "flow"))
    document.set_timeline(document.timeline.replace(pulses=pulses), "Pulses")
    film.window.animating.player.seek(1)
    film.settle()
    frame = document.timeline.at(1)
    assert frame.effects.brightness == pytest.approx(0.5)
    for shown in document.on_canvas, document.picture:
        assert (shown.effects, shown.colouring.density) == (frame.effects, frame.colouring.density)
    assert film.scene.view == frame.view
    film.wheel(film.canvas.rect().center(), 1)
    film.settle()
    for shown in document.on_canvas, document.picture:
        assert (shown.effects.brightness, shown.colouring.density) == (0, 1)
        assert shown.colouring.offset == frame.colouring.offset > 0


@pytest.mark.parametrize("starter", [s for s in STARTERS if s.pulse.setting == "brightness"])
def test_a_starter_turns_little_of_the_opening_picture_white(starter):
    picture = render(make_scene(brightness=starter.pulse.amount), (160, 90), samples=1)
    assert (picture.min(axis=2) == 255).mean() < 0.05


def test_a_pasted_palette_is_named_and_the_advice_to_update_goes_once_taken(film):
    message = film.window.status.currentMessage
    QApplication.clipboard().setText("#102a54 #2a9d8f")
    film.press("Ctrl+V")
    assert message() == "Took the palette from the pasted text."
    film.press("Ctrl+A")
    film.press("R")
    film.wait(lambda: message() == "Press U to give this change to 2 keys.")
    film.press("U")
    assert message() == ""
