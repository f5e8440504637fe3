"""Palettes that are pasted or dropped, on the picture and in the gradient editor."""

import numpy as np
from PIL import Image
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QApplication

import qtbrot
from qtbrot.gui.images import to_image

RED_AND_BLUE = np.array([[[200, 0, 0], [0, 0, 90]]] * 2, np.uint8)


def colours(user):
    return [colour for _, colour in user.scene.colouring.palette.stops]


def test_the_picture_takes_a_list_a_link_and_an_image(user):
    view = user.scene.view
    QApplication.clipboard().setText("#102a54 #2a9d8f")
    user.press("Ctrl+V")
    assert colours(user) == ["#102a54", "#2a9d8f"]
    link = QMimeData()
    link.setUrls([QUrl("https://coolors.co/f0d296-2a9d8f")])
    assert user.drop(user.window, link)
    assert colours(user) == ["#f0d296", "#2a9d8f"]
    link.setImageData(to_image(RED_AND_BLUE))  # As a browser drags a picture.
    assert user.drop(user.window, link)
    assert colours(user) == ["#00005a", "#c80000"]
    QApplication.clipboard().setText("0.1 0.2 0.3 0.4\n0.5 0.6 0.1 0.2")
    user.press("Ctrl+V")
    assert "four columns could be" in user.answer("Ok")
    assert user.scene.view == view

    palettes = user.window.colours.panel.palettes
    palettes.showPopup()
    palettes.hidePopup()
    user.choose(palettes, "Viridis")
    assert colours(user)[0] == "#440154"


def test_the_editor_takes_only_colours_and_starts_anew(user, tmp_path):
    user.window.colours.edit_gradient()
    editor, home = user.window.colours.editor, user.scene
    QApplication.clipboard().setText("linear-gradient(#102a54, #2a9d8f, #f0d296)")
    user.press("Ctrl+V", editor.bar)
    user.click(editor.mirror)
    assert colours(user) == ["#102a54", "#2a9d8f", "#f0d296", "#2a9d8f"]
    QApplication.clipboard().setText("Re = -0.75, Im = 0.1")
    user.click(editor.paste)
    assert "has no palette" in user.answer("Ok")

    Image.fromarray(RED_AND_BLUE).save(tmp_path / "photo.png")
    ember = qtbrot.make_scene(palette="ember", zoom=50)
    qtbrot.save(qtbrot.Project(ember), tmp_path / "place.qtbrot")
    for name, first in ("photo.png", "#00005a"), ("place.qtbrot", "#12060c"):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(tmp_path / name)])
        assert user.drop(editor, data)
        assert (colours(user)[0], user.scene.view) == (first, home.view)

    user.click(editor.new)
    assert (colours(user), editor.name.text()) == (["#000000", "#ffffff"], "new")
    user.document.history.undo()
    assert user.scene.colouring.palette == ember.colouring.palette


def test_an_export_names_what_it_left_out(user, tmp_path):
    user.document.set_scene(qtbrot.make_scene(outline=1), "Outline")
    user.window.menus.actions["Export Location as .kfr"].trigger()
    user.pick_file(tmp_path / "a.kfr")
    card = user.window.exchange.notices
    assert card.isVisible()
    assert "a.kfr leaves out" in card.words.text().lower()
