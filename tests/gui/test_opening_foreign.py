"""What the window shows of other programs' files."""

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QApplication

from qtbrot.files.opening import open_file
from qtbrot.gui.project.entry_picker import EntryPicker
from qtbrot.scene.colouring import Colouring

RINGED = "(initstate)(formula 'mandel)(palette 1 155652149 0)(outcoloring 1)(view 0 0 3 3)"
UNCOLOURED = "[location]\nreal = -0.75\nimag = 0.1\nzoom = 20\n"


def test_notices_stay_until_they_are_dismissed(user, tmp_path):
    files, card = user.window.files, user.window.exchange.notices
    (path := tmp_path / "link.txt").write_text("https://a.test/?x=0.1&y=0.2&z=3&mystery=4")
    files.open(path)
    user.wheel(user.canvas.rect().center(), 1)
    files.open_text("(0.25, 0.125)")
    files.open_text("#102a54 #2a9d8f")
    assert card.isVisible()
    for words in "link.txt", "counts zoom", "mystery=4", "inferred from its digits":
        assert words in card.words.text()
    user.click(card.dismiss)
    files.open_text("#102a54 #2a9d8f")
    assert not card.isVisible()


def test_a_file_looks_the_same_after_another_and_a_photograph_recolours_it(user, tmp_path):
    files = user.window.files
    (path := tmp_path / "plain.ini").write_text(UNCOLOURED)
    for reach in (lambda: files.open(path), lambda: files.open_text(UNCOLOURED)):
        files.open_text(RINGED)
        reach()
        assert user.scene == open_file(path).scene
    Image.fromarray(np.array([[[200, 0, 0]]], np.uint8)).save(photo := tmp_path / "red.png")
    files.open(photo)
    assert user.scene.colouring.palette.stops == ((0, "#c80000"),)
    assert user.scene.view.zoom == open_file(path).scene.view.zoom


def test_the_colour_panel_names_what_a_file_has_set_and_resets_it(user):
    panel = user.window.colours.panel
    assert panel.in_force.isHidden()
    user.window.files.open_text(RINGED)
    user.choose(panel.palettes, "Harbour")
    assert panel.in_force.isVisible()
    for words in "interior #ffffff", "colour by count + real part", "length":
        assert words in panel.in_force.words.text()
    user.click(panel.in_force.reset)
    assert (user.scene.colouring, panel.in_force.isHidden()) == (Colouring(), True)


def test_entries_get_thumbnails_as_they_come_in_sight_and_the_list_stays_open(user, tmp_path):
    entries = (f"Place{k} {{ reset type=mandel center-mag=-0.75/0/{k + 1} }}\n" for k in range(300))
    (path := tmp_path / "many.par").write_text("".join(entries))
    user.window.files.open(path)
    picker = user.dialog(EntryPicker)
    names, thumbnails = picker.names, picker.thumbnails
    assert QApplication.activeModalWidget() is None
    user.wait(lambda: thumbnails.image(1))
    assert thumbnails.image(0) != thumbnails.image(1)
    for row in 1, 2:
        user.click(names.viewport(), names.visualItemRect(names.item(row)).center())
        assert user.scene == open_file(tmp_path / f"many.par#Place{row}").scene
    assert picker.isVisible()
    names.scrollToBottom()
    user.wait(lambda: thumbnails.image(299))
    assert not any(thumbnails.image(row) for row in range(20, 280))
    user.window.files.open(path)
    assert len([each for each in user.window.findChildren(EntryPicker) if each.isVisible()]) == 1
