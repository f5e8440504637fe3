"""Leaving a place, the room that the picture gets, flying, and the export dialog's helps."""

import subprocess
import sys

import pytest
from gui.user import LEFT, PLAIN
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest

from qtbrot import Scene, make_scene
from qtbrot.gui.window.manual import ManualDialog
from qtbrot.scene.palette import PaletteRuler


def test_ships_are_upright_and_home_keeps_the_mirror(user):
    user.choose(user.window.fractal.formula, "Burning Ship")
    for _ in range(2):
        assert user.scene.view.mirror
        user.press("H")
    user.choose(user.window.fractal.formula, "Mandelbrot")
    assert not user.scene.view.mirror


@pytest.mark.parametrize("mirror", [False, True])
def test_rotate_left_turns_the_picture_anticlockwise(user, mirror):
    user.document.set_view(user.scene.view.replace(mirror=mirror), "Mirror")
    at_the_right = user.scene.view.point_at(0.3, 0)
    user.press("Q")
    assert user.scene.view.locate(at_the_right)[1] > 0.02


def test_home_leaves_behind_what_suited_only_the_place(user):
    place = make_scene(re=-0.743643887, im=0.131825904, zoom=1e5, iter=1500)
    ruled = place.colouring.palette.replace(ruler=PaletteRuler(256, 1500))
    user.document.set_scene(place.replace(colouring=place.colouring.replace(palette=ruled)), "Go")
    user.press("H")
    assert user.scene == Scene()
    user.document.set_scene(place, "Go")
    user.press("Shift+C")
    user.wait(lambda: user.scene.colouring.levels)
    user.press("H")
    assert user.scene == Scene()


def test_panels_stay_away_until_they_are_used(user):
    window = user.window
    panels = {"B": window.bookmarks.panel, "K": window.animating.panel}
    assert user.canvas.width() * user.canvas.height() > 0.55 * window.width() * window.height()
    for key, panel in panels.items():
        assert not panel.isVisible()
        user.press(key)
        assert panel.isVisible()


def test_the_window_fits_a_low_screen_with_every_panel_in_use(tmp_path):
    program = """
from PySide6.QtWidgets import QApplication
from qtbrot.gui.theme import apply_theme
from qtbrot.gui.window.window import MainWindow
apply_theme(application := QApplication(["", "-platform", "offscreen:configfile=screen.json"]))
(window := MainWindow()).show()
for title in "Add Bookmark", "Julia Set of the Centre", "Add Key", "Add Title", "Export Video":
    window.menus.actions[title].trigger()
    application.processEvents()
for each in window, window.exporting.dialog:
    print(each.width(), each.height())
window.shut_down()
"""
    screen = '{"screens": [{"name": "low", "width": 960, "height": 540}]}'
    (tmp_path / "screen.json").write_text(screen)
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    sizes = [tuple(map(int, line.split())) for line in run.stdout.splitlines()]
    assert len(sizes) == 2, run.stderr
    assert all(width <= 960 and height <= 515 for width, height in sizes), sizes


def test_a_flight_starts_while_the_pointer_drifts_or_at_once_and_has_a_speed(user):
    flight, start = user.window.pointer.flight, QPoint(200, 200)
    QTest.mousePress(user.canvas, LEFT, PLAIN, start)
    QTest.mouseMove(user.canvas, start + QPoint(9, 3))
    user.wait(lambda: flight.active)
    user.wheel(start, 2)
    assert (flight.active, flight.factor) == (True, 1.25**2)
    QTest.mouseRelease(user.canvas, LEFT, PLAIN, start)
    user.focus(user.canvas)
    QTest.keyPress(user.canvas, Qt.Key.Key_F)
    assert flight.active
    QTest.keyRelease(user.canvas, Qt.Key.Key_F)
    assert not flight.active
    user.press("A")
    assert user.window.exploring.badge.isVisible()
    user.press("A")
    assert not user.window.exploring.badge.isVisible()


def test_the_finders_card_keeps_off_the_minibrot_and_goes_with_the_place(user):
    user.window.resize(1400, 900)
    user.document.set_scene(make_scene(re=-1.77, im=0, zoom=20), "Go")
    user.press("M")
    user.click(user.canvas, user.canvas.rect().center())
    user.wait(lambda: user.window.finder.search.found)
    user.click(user.window.finder_card.there)
    body = user.canvas.rect().adjusted(*[round(share * 800) for share in (0.4, 0.25, -0.4, -0.25)])
    body.moveTopLeft(user.canvas.mapTo(user.window, body.topLeft()))
    assert user.window.finder_card.isVisible()
    assert not user.window.finder_card.geometry().intersects(body)
    user.press("H")
    assert not user.window.finder_card.isVisible()


def test_new_starts_again_and_the_manual_has_its_pages(user):
    user.press("+")
    user.press("Ctrl+N")
    assert user.scene == Scene()
    user.press("Shift+F1")
    manual = user.dialog(ManualDialog)
    for row in range(manual.contents.count()):
        manual.contents.setCurrentRow(row)
        assert manual.page.toPlainText().startswith(manual.contents.item(row).text())


def test_the_format_follows_the_name_and_the_result_can_be_opened(user, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()))
    dialog = user.set_up_export("PNG picture", tmp_path / "photo.jpg", 40, 80)
    user.wait(lambda: dialog.crop.image and dialog.crop.image.width() == 128)
    user.click(dialog.start)
    user.wait(dialog.open_file.isVisible)
    with Image.open(tmp_path / "photo.jpg") as photo:
        assert photo.format == "JPEG"
    user.click(dialog.open_file)
    user.click(dialog.show_folder)
    assert opened == [(tmp_path / "photo.jpg").as_posix(), tmp_path.as_posix()]
    dialog.close()
    user.press("Ctrl+E")
    assert (dialog.message.text(), dialog.open_file.isVisible()) == ("", False)


def test_presets_frames_and_the_remembered_folder(launch, tmp_path):
    user = launch()
    dialog = user.set_up_export("PNG frames", tmp_path / "shots", 16, 8, fps=0.2)
    user.click(dialog.start)
    user.wait(dialog.open_file.isVisible)
    assert sorted(file.name for file in (tmp_path / "shots").iterdir()) == [
        "00000.png",
        "00001.png",
    ]
    assert not dialog.form.extras.scheduler.isVisible()
    user = launch()
    user.press("Ctrl+Shift+E")
    form = user.window.exporting.dialog.form
    user.choose(form.preset, "Looping GIF")
    _, settings, path = form.order()
    assert (settings.width, settings.loop, path) == (480, True, tmp_path / "fractal-1.gif")
