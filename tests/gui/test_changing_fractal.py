"""The canvas never shows one fractal under another's name."""

from itertools import pairwise

import numpy as np
from PySide6.QtGui import QImage

from qtbrot import make_scene
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.parameter import Parameter


def deliver_pattern(user):
    """Stand in for the renderer, with a picture of the present scene that is half white."""
    image = QImage(2, 1, QImage.Format.Format_RGB32)
    image.fill(0)
    image.setPixel(0, 0, 0xFFFFFFFF)
    request = PictureRequest(user.scene, Grid(64, 48))
    user.window.renderer.tile_rendered.emit(
        RenderedTile(request, Tile(0, 0, 64, 48), image.scaled(64, 48))
    )


def shows_shapes(user):
    return np.ptp(user.look()[::8, ::8], axis=(0, 1)).max() > 0


def without_rendering(user):
    user.window.renderer.clear()
    user.window.renderer.request = lambda *_: None
    user.window.thumbnails.get = lambda _: None
    if hint := user.window.exploring.hint:
        hint.dismiss()


def test_no_formula_of_the_catalogue_shows_the_picture_of_its_neighbour(user):
    without_rendering(user)
    user.window.formulas.browse()
    dialog = user.window.formulas.dialog
    rows = list(range(dialog.cards.count()))
    assert len(rows) > 30
    for before, row in pairwise([*rows, 0]):
        deliver_pattern(user)
        assert shows_shapes(user)
        dialog.cards.setCurrentRow(row)
        dialog.go.click()
        assert not shows_shapes(user), [dialog.cards.item(k).text() for k in (before, row)]


def test_a_picture_that_is_under_way_does_not_arrive_under_the_next_name(user):
    user.settle()
    late = []

    def note(tile):
        if tile.request.scene.formula != user.scene.formula:
            late.append(tile.request.scene.formula.title)

    user.window.renderer.tile_rendered.connect(note)
    for name in "newton-sine", "logistic", "tricorn":
        user.document.set_scene(make_scene(formula=name), "Change Formula")
    user.settle()
    assert late == []
    assert shows_shapes(user)


def test_the_picture_stays_through_typing_and_a_moved_parameter_but_not_an_undo(user):
    without_rendering(user)
    phoenix = make_scene(formula="phoenix")
    user.document.set_scene(phoenix, "Change Formula")
    deliver_pattern(user)
    moved = phoenix.formula.replace(parameters=(Parameter.parse("p=0.1+0i"),))
    user.document.set_scene(phoenix.replace(formula=moved), "Change Parameter")
    assert shows_shapes(user)
    editor = user.window.formulas.editor
    editor.steps[0].setPlainText("z^3 + p*c")
    editor.apply()
    assert user.scene.formula.steps == ("z^3 + p*c",)
    assert shows_shapes(user)
    user.document.history.undo()
    assert not shows_shapes(user)
