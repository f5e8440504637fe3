"""The Layers panel with its thumbnails and a trap's handles, which work while it is in sight."""

from functools import partial

from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.colours.layers.panel import LayersPanel
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.colours.layers.thumbnails import LayerThumbnails
from qtbrot.gui.colours.layers.trap_handles import TrapHandles
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers


class Layering(Feature):
    def __init__(
        self, document: Document, workers: Workers, renderer: Renderer, canvas: Canvas
    ) -> None:
        super().__init__(canvas.window())
        self._document, self._is_in_sight = document, False
        self.selection = LayerSelection(document, self)
        self.thumbnails = LayerThumbnails(document, workers, self)
        self.panel = LayersPanel(document, self.selection, self.thumbnails)
        self.handles = TrapHandles(canvas, document, self.selection)
        renderer.started.connect(self.thumbnails.cancel)  # The picture comes first.
        renderer.drawn.connect(self._refresh_thumbnails)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&Colour": [[
            Action("La&yers", partial(self.wanted.emit, self.panel), "Y", "layers-outline", MAIN,
                   labelled=True, tip="Lay stripes, traps and other patterns over the picture"),
        ]]}
        # fmt: on

    @property
    def is_in_use(self) -> bool:
        return self._is_in_sight and self.selection.layer is not None

    def set_in_sight(self, is_in_sight: bool) -> None:
        self._is_in_sight = is_in_sight
        self.handles.set_wanted(is_in_sight)
        self._refresh_thumbnails()

    def _refresh_thumbnails(self) -> None:
        if self._is_in_sight and not self._document.in_motion:
            self.thumbnails.refresh()
        else:
            self.thumbnails.cancel()
