"""The canvas and its pictures, given ready-made pictures."""

import pytest
from gui.user import pixels
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from qtbrot.gui.canvas import canvas as canvas_module
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.canvas.picture_stack import PictureStack
from qtbrot.gui.model.document import Document
from qtbrot.gui.work.picture_request import PictureRequest, RenderedTile
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.grid import Grid, Tile
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View


def plain(grid, colour):
    image = QImage(grid.width, grid.height, QImage.Format.Format_RGB32)
    image.fill(colour)
    return image


def green(request):
    whole = Tile(0, 0, request.grid.width, request.grid.height)
    return RenderedTile(request, whole, plain(request.grid, Qt.GlobalColor.green))


@pytest.fixture
def stand(qtbot, monkeypatch):
    """A canvas, its document, and a renderer that only lists the requests asked of it."""
    document, renderer, asked = Document(), Renderer(Workers()), []
    monkeypatch.setattr(renderer, "request", lambda request, *_: asked.append(request))
    canvas = Canvas(document, renderer)
    qtbot.addWidget(canvas)
    canvas.resize(201, 161)
    with qtbot.waitExposed(canvas):
        canvas.show()
    return canvas, document, renderer, asked


@pytest.mark.parametrize("stretch", [1, 1.7, 40])
@pytest.mark.parametrize("turn", [0, 0.3, 37, 180])
def test_no_pixel_is_left_unpainted_round_an_old_picture(qapp, stretch, turn):
    pictures, grid = PictureStack(), Grid(321, 203)
    pictures.add(green(PictureRequest(Scene(), grid)))
    for factor, mirror in (0.3, False), (0.97, True), (1.001, False), (15, False):
        view = View().zoomed(factor, 0.2, 0.1).replace(rotate=turn, mirror=mirror, stretch=stretch)
        screen = plain(grid, Qt.GlobalColor.red)
        with QPainter(screen) as painter:
            pictures.paint(painter, view, grid, in_motion=False)
        assert pixels(screen)[..., 0].max() < 8


def test_on_a_screen_of_another_density_the_picture_reaches_the_far_edges(stand, monkeypatch):
    canvas, _, _, asked = stand
    monkeypatch.setattr(canvas, "devicePixelRatioF", lambda: 1.25)
    canvas.repaint()
    # Qt rounds each edge by itself: from 21, the far edges lie at 277.5 and 227.5.
    assert asked[-1].grid == Grid(278 - 26, 228 - 26)


def test_each_step_of_a_race_shows_what_has_come_though_the_view_is_still(stand, monkeypatch):
    canvas, document, renderer, asked = stand
    monkeypatch.setattr(canvas_module, "_TILES_MS", 600_000)
    QApplication.processEvents()
    paints = []
    canvas.overlays.append(lambda *_: paints.append(document.scene.iterations))
    document.begin_motion(canvas)
    for limit in 100, 200:
        renderer.tile_rendered.emit(green(asked[-1]))
        document.set_scene(Scene(iterations=limit), "Play")
        QApplication.processEvents()
    assert paints == [100, 200]


def test_a_canvas_that_shrank_is_not_repainted_for_what_lay_outside(stand):
    canvas, document, renderer, asked = stand
    renderer.tile_rendered.emit(green(asked[-1]))
    canvas.resize(180, 140)
    QApplication.processEvents()
    paints = []
    canvas.overlays.append(lambda *_: paints.append(True))
    document.set_scene(Scene(iterations=100), "Type")
    QApplication.processEvents()
    assert not paints
