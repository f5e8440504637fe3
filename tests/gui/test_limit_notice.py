from oracle import SEAHORSE, place
from PySide6.QtCore import Qt

from qtbrot import make_scene
from qtbrot.engine import survey
from qtbrot.gui.work import passes


def test_one_click_raises_a_limit_that_leaves_pixels_black(user):
    notice = user.window.limit_notice
    user.settle()
    assert not notice.isVisible()
    user.window.document.set_scene(place(*SEAHORSE, "1e25", 10_000), "Go")
    assert not user.settle().any()
    assert notice.isVisible()
    assert "10,000" in notice.words.text()
    user.qtbot.mouseClick(notice.higher, Qt.MouseButton.LeftButton)
    assert user.scene.iterations == 40_000
    assert user.settle().any(axis=2).mean() > 0.99
    assert not notice.isVisible()
    user.press("Ctrl+Z")
    user.settle()
    assert notice.isVisible()


def test_it_offers_the_automatic_limit_and_can_be_closed(user):
    notice, low = user.window.limit_notice, place("-0.6", "0", "1.5", 20)
    user.window.document.set_scene(low, "Go")
    user.settle()
    user.qtbot.mouseClick(notice.automatic, Qt.MouseButton.LeftButton)
    assert user.scene.iterations is None
    user.press("Ctrl+Z")
    user.settle()
    user.qtbot.mouseClick(notice.dismiss, Qt.MouseButton.LeftButton)
    user.press("+")
    user.settle()
    assert user.scene.iterations == 20
    assert not notice.isVisible()


def test_a_slow_survey_shows_what_it_has_seen(user, monkeypatch):
    user.settle()
    monkeypatch.setattr(passes, "_SHORT_WAIT_S", 0)
    grids = []
    user.window.renderer.tile_rendered.connect(lambda patch: grids.append(patch.request.grid))
    user.window.document.set_scene(place(*SEAHORSE, "1e25"), "Go")
    user.settle()
    assert grids[0] == survey.GRID


def test_specks_that_leave_no_black_area_get_no_notice(user):
    dust = make_scene(julia_re=-0.8, julia_im=0.156, re=0, im=0, zoom=4, iter=600)
    user.window.document.set_scene(dust, "Go")
    assert (user.settle().max(axis=2) == 0).mean() < 0.001
    assert not user.window.limit_notice.isVisible()


def test_only_an_inside_that_is_black_is_called_black(user):
    notice, low = user.window.limit_notice, make_scene(iter=20)
    white = low.replace(colouring=low.colouring.replace(interior="#ffffff"))
    shaded, covered = make_scene(low, interior_shading=1), make_scene(low, layer="glow")
    for scene in low, white, shaded, covered:
        user.window.document.set_scene(scene, "Go")
        user.wait(notice.isVisible)
        assert notice.words.text().startswith("Black") == (scene is low)
