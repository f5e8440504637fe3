"""Which of a scene's palettes the gradient editor works on."""

from PySide6.QtCore import QObject, Signal

from qtbrot.gui.colours.layers.selection import LayerSelection, title_of
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette


class EditedPalette(QObject):
    """The scene's own, or else that of whichever row of the layers is selected."""

    changed = Signal()

    def __init__(self, document: Document, selection: LayerSelection) -> None:
        super().__init__(selection)
        self._document, self._selection = document, selection
        self._follows_selection = False
        selection.changed.connect(self.changed)

    def follow_selection(self, follows: bool) -> None:
        self._follows_selection = follows
        self.changed.emit()

    @property
    def palette(self) -> Palette:
        return (self._layer or self._document.scene.colouring).palette

    @property
    def title(self) -> str:
        return f"Gradient of {title_of(self._layer)}" if self._layer else "Gradient"

    def set(self, palette: Palette, title: str, gesture: Gesture | None) -> None:
        if self._layer:
            self._selection.change(title, gesture, palette=palette)
        else:
            scene = self._document.scene
            colouring = scene.colouring.replace(palette=palette)
            self._document.set_scene(scene.replace(colouring=colouring), title, gesture)

    @property
    def _layer(self) -> Layer | None:
        return self._selection.layer if self._follows_selection else None
