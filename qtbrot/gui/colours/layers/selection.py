"""The selected layer, and the edits of the stack."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal

from qtbrot.errors import InputError
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.wording import sentence
from qtbrot.scene.colouring_catalogue import colouring_with_text
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import shorten
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.restacking import restacked

OWN_COLOURS = -1
"""The index that stands for the scene's own colours, beneath the first layer."""


class LayerSelection(QObject):
    """Each edit is an undo step. One that would pass a limit raises InputError."""

    changed = Signal()
    """The scene has changed, or another layer is selected."""
    moved = Signal()
    """The user has selected another layer."""
    refused = Signal(str)
    """Why an edit within `reporting` was not made."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.index = document, OWN_COLOURS
        self.layers = document.scene.colouring.layers
        document.scene_changed.connect(self._follow_scene)

    @property
    def layer(self) -> Layer | None:
        return None if self.index == OWN_COLOURS else self.layers[self.index]

    def select(self, index: int) -> None:
        if index != self.index:
            self.index = index
            self.moved.emit()
            self.changed.emit()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """For an edit by a control that cannot itself show a refusal."""
        try:
            yield
        except InputError as error:
            self.refused.emit(sentence(str(error)))

    def change(self, title: str, gesture: Gesture | None = None, /, **fields: object) -> None:
        if self.layer:
            self.put(self.index, self.layer.replace(**fields), title, gesture)

    def set_parameter(self, new: Parameter, title: str, gesture: Gesture | None) -> None:
        if self.layer:
            values = (new if old.name == new.name else old for old in self.layer.parameters)
            self.change(title, gesture, parameters=tuple(values))

    def put(self, index: int, layer: Layer, title: str, gesture: Gesture | None = None) -> None:
        layers = [*self.layers[:index], layer, *self.layers[index + 1 :]]
        self._set(layers, self.index, title, gesture)

    def add(self, layer: Layer, title: str = "Add Layer") -> None:
        """Just above the selected row."""
        place = self.index + 1
        self._set([*self.layers[:place], layer, *self.layers[place:]], place, title)
        self.moved.emit()

    def duplicate(self) -> None:
        if self.layer:
            name = f"{shorten(title_of(self.layer).removesuffix(' copy'))} copy"
            self.add(self.layer.replace(name=name), "Duplicate Layer")

    def remove(self) -> None:
        if self.layer:
            layers = [*self.layers[: self.index], *self.layers[self.index + 1 :]]
            self._set(layers, min(max(self.index - 1, 0), len(layers) - 1), "Remove Layer")
            self.moved.emit()

    def remove_all(self) -> None:
        self._set((), OWN_COLOURS, "Remove All Layers")
        self.moved.emit()

    def move_to(self, index: int, gesture: Gesture | None = None) -> None:
        """Or as near as the stack goes."""
        if self.layer:
            layers, index = list(self.layers), min(max(index, 0), len(self.layers) - 1)
            layers.insert(index, layers.pop(self.index))
            self._set(layers, index, "Move Layer", gesture)

    def toggle(self, index: int) -> None:
        if index != OWN_COLOURS:
            layer = self.layers[index]
            title = "Hide Layer" if layer.visible else "Show Layer"
            self.put(index, layer.replace(visible=not layer.visible), title)

    def _set(
        self, layers: Sequence[Layer], index: int, title: str, gesture: Gesture | None = None
    ) -> None:
        scene = restacked(self._document.scene, layers)
        self.layers, self.index = scene.colouring.layers, index
        self._document.set_scene(scene, title, gesture)

    def _follow_scene(self) -> None:
        """After an undo, or any change from elsewhere, the selection stays with its layer."""
        selected, before = self.layer, self.layers
        self.layers = layers = self._document.scene.colouring.layers
        if layers != before:
            if selected in layers and layers[self.index : self.index + 1] != (selected,):
                self.index = layers.index(selected)
            elif not before:
                self.index = _first_to_edit(layers)
            self.index = min(self.index, len(layers) - 1)
        self.changed.emit()


def _first_to_edit(layers: Sequence[Layer]) -> int:
    """The top layer that shows outside the set, since many pictures have no inside at all."""
    shown = (k for k, layer in enumerate(layers) if layer.visible and layer.region != "inside")
    return max(shown, default=len(layers) - 1)


def title_of(layer: Layer) -> str:
    """Its name, or else something to know it by."""
    if layer.name:
        return layer.name
    entry = colouring_with_text(layer.text)
    return entry.title if entry else shorten(" ".join(layer.text.split()))
