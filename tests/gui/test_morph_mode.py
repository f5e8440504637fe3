import threading

import numpy as np
import pytest
from gui.user import pixels
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from qtbrot import make_scene
from qtbrot.gui.finder.morphs import jobs

ISLAND = make_scene(re="-1.768778833", im="0.001738996", zoom="6e6")
LOBE = QPoint(275, 135)


@pytest.fixture
def morphing(user):
    user.canvas.setFixedSize(400, 300)
    user.document.set_scene(ISLAND, "Go")
    user.press("D")
    return user.window.tools.morphing


def finish(user, morphing):
    user.wait(lambda: morphing.sculptor.stack and not morphing.sculptor.unfinished)


def aim(user, place):
    user.window.pointer.moved.emit(
        user.scene.view.point_at(*user.canvas.position(place.toPointF()))
    )


def coarse(image):
    small = pixels(image.scaled(640, 440).copy(160, 110, 320, 220))[..., :3].astype(float)
    return small.reshape(11, 20, 16, 20, 3).mean((1, 3))


def test_the_lens_shows_what_a_click_gives_and_how_deep(user, morphing):
    aim(user, LOBE)
    user.wait(lambda: morphing.lens.prospect and morphing.lens.image is not None)
    promised, mark = morphing.lens.prospect, morphing.lens.sights.mark
    assert morphing.lens.isVisible()
    assert morphing.lens.caption == f"Zoom 1e{promised.log10_zoom:.0f}, at once"
    user.click(user.canvas, LOBE)
    finish(user, morphing)
    assert float(user.scene.view.zoom.log10()) == pytest.approx(promised.log10_zoom, abs=0.01)
    assert abs(ISLAND.view.offset_of(user.scene.view.centre) - ISLAND.view.offset_of(mark)) < 1e-6
    assert user.scene.iterations is None
    assert not user.scene.colouring.is_locked
    user.press("Esc")
    user.canvas.setFixedSize(320, 220)
    user.settle()
    assert abs(coarse(user.canvas.grab().toImage()) - coarse(promised.image)).mean() < 6


def test_repeats_are_undo_steps_and_a_dive_pauses_on_each(user, morphing):
    user.click(user.canvas, LOBE)
    for _ in range(3):
        user.press("Shift+D")
    finish(user, morphing)
    trail = morphing.sculptor.trail()
    assert len(trail) == 5
    assert [each.view.zoom for each in trail] == sorted(each.view.zoom for each in trail)
    user.wait(lambda: morphing.card.forecast.text().startswith("Repeat: zoom 1e"))
    user.click(morphing.card.undo)
    assert user.scene == trail[3]
    user.press("Ctrl+Z")
    assert user.scene == trail[2]
    user.click(morphing.card.dive)
    film = user.document.timeline
    assert not morphing.card.isVisible()
    for key, scene in zip(film.keys[1:], trail[:3], strict=True):
        assert film.at(key.time).view == film.at(key.time + 1.5).view == scene.view


def test_slow_morphs_stack_on_a_preview_and_can_be_taken_back(user, morphing, monkeypatch):
    user.click(user.canvas, LOBE)
    user.press("Shift+D")
    finish(user, morphing)
    base, release, solve = user.scene, threading.Event(), jobs.solved

    def slowly(*arguments):
        release.wait(60)
        return solve(*arguments)

    monkeypatch.setattr(jobs, "QUICK_S", 0)
    monkeypatch.setattr(jobs, "solved", slowly)
    try:
        for _ in range(3):
            user.press("Shift+D")
        user.wait(lambda: len(morphing.sculptor.stack.morphs) == 3)
        user.press("Ctrl+Z")
        assert (morphing.sculptor.unfinished, user.scene) == (2, base)
        assert morphing.card.meter.label.text() == "Solving morph 3"
        assert "preview" in morphing.card.message.text()
        solving = morphing.sculptor._jobs["solve"]
        user.document.set_scene(base.replace(colouring=base.colouring.replace(offset=0.4)), "Shift")
        user.wait(lambda: morphing.sculptor.stack.base.colouring.offset == 0.4)
        assert not solving.cancelled
        user.wait(lambda: len(morphing.preview.sheets) > 6 and not morphing.preview._drawings.busy)
        preview = coarse(user.canvas.grab().toImage())
    finally:
        release.set()
    finish(user, morphing)
    user.wait(lambda: morphing.preview.image is None)
    user.settle()
    assert len(morphing.sculptor.trail()) == 5
    assert np.abs(coarse(user.canvas.grab().toImage()) - preview).mean() < 12


def test_a_double_click_is_one_morph_and_framing_it_anew_keeps_its_lineage(user, morphing):
    user.click(user.canvas, LOBE)
    QTest.mouseDClick(user.canvas, Qt.MouseButton.LeftButton, pos=LOBE)
    finish(user, morphing)
    made = user.scene.view
    assert (len(morphing.sculptor.trail()), user.document.history.undoText()) == (2, "Morph")
    user.document.set_view(made.zoomed(1.5, 0.2, 0.1), "Zoom")
    assert morphing.card.message.text().startswith("1 morph.")
    user.press("Shift+D")
    finish(user, morphing)
    assert len(morphing.sculptor.trail()) == 3
    again = complex(*made.locate(user.scene.view.centre))
    assert abs(again - complex(*user.canvas.position(LOBE.toPointF()))) < 0.1


def test_it_says_where_it_cannot_morph_and_escape_leaves(user, morphing):
    user.document.set_scene(make_scene(re=3, im=3, zoom=1000), "Go")
    user.click(user.canvas, LOBE)
    user.wait(lambda: morphing.sculptor.error)
    assert morphing.card.message.text().startswith("Found no minibrot")
    user.document.set_scene(make_scene(formula="burning-ship"), "Go")
    assert "folds" in morphing.card.message.text()
    user.press("Esc")
    assert not morphing.card.isVisible()


def test_one_tool_takes_the_click_and_a_spiral_becomes_a_loop_to_export(user, morphing):
    tools = user.window.tools
    user.document.set_scene(make_scene(re=-0.1, im=0.96, zoom=20), "Go")
    before = user.scene
    user.press("Shift+Z")
    assert (morphing.open, tools.endless.sights.radius) == (False, 0.125)
    user.click(user.canvas, QPoint(200, 150))
    user.wait(lambda: user.document.timeline.endless)
    assert user.window.exporting.dialog.isVisible()
    assert user.scene == user.document.timeline.at(0)
    user.document.history.undo()
    assert (user.scene, user.document.timeline.keys) == (before, ())
