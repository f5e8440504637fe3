from oracle import SEAHORSE, place
from PySide6.QtCore import Qt

from qtbrot.engine import survey
from qtbrot.gui.work import passes


def test_one_click_raises_a_limit_that_leaves_pixels_black(user):
    notice = user.parts.status.limit_notice
    user.settle()
    assert not notice.isVisible()
    user.parts.document.set_scene(place(*SEAHORSE, "1e25", 10_000), "Go")
    assert not user.settle().any()
    assert notice.isVisible()
    assert "10,000" in notice.words.text()
    user.qtbot.mouseClick(notice.button, Qt.MouseButton.LeftButton)
    assert user.scene.iterations == 40_000
    assert user.settle().any(axis=2).mean() > 0.99
    assert not notice.isVisible()
    user.press("Ctrl+Z")
    user.settle()
    assert notice.isVisible()


def test_a_slow_survey_shows_what_it_has_seen(user, monkeypatch):
    user.settle()
    monkeypatch.setattr(passes, "_BLINK_S", 0)
    grids = []
    user.parts.renderer.patched.connect(lambda patch: grids.append(patch.shot.grid))
    user.parts.document.set_scene(place(*SEAHORSE, "1e25"), "Go")
    user.settle()
    assert grids[0] == survey.GRID
