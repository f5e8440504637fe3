"""The page on which a layer's colouring is chosen, and its parameters are set."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QWidget

from qtbrot.gui.colours.layers.grouped_choice import grouped_choice
from qtbrot.gui.colours.layers.new_layers import with_colouring
from qtbrot.gui.colours.layers.parameter_rows import LayerParameters, Shorten
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import Form
from qtbrot.scene.colouring_catalogue import (
    ColouringEntry,
    Trap,
    colouring_catalogue,
    colouring_named,
    colouring_with_text,
    offered_colourings,
)
from qtbrot.scene.layer import Layer

_ANY_TRAP = Trap().name
_TRAP_TIPS = {
    "shape": "The shape that catches the orbit",
    "pick": "Which of the caught iterates gives the colour",
    "value": "What the palette shows of that iterate",
}


def colourings_by_group() -> dict[str, list[ColouringEntry]]:
    groups: dict[str, list[ColouringEntry]] = {}
    for entry in offered_colourings():
        groups.setdefault(entry.group, []).append(entry)
    return groups


def _titles_of(entries: list[ColouringEntry]) -> dict[str, str]:
    """All traps share one title, since their shapes have a list of their own."""
    titles = {entry.name: entry.title for entry in entries if not entry.trap}
    if any(entry.trap for entry in entries):
        titles[_ANY_TRAP] = "Orbit trap"
    return titles


class ColouringPage(QWidget):
    def __init__(self, selection: LayerSelection, shorten: Shorten) -> None:
        super().__init__()
        self._selection, self._form = selection, Form(self)
        groups = {group: _titles_of(entries) for group, entries in colourings_by_group().items()}
        self.colouring = grouped_choice(
            "Colouring", groups, self._choose, "What the palette is laid over"
        )
        self.colouring.setPlaceholderText("Typed")
        self.trap = {part: self._trap_choice(part) for part in Trap._fields}
        self.parameters = LayerParameters(selection, shorten)
        for choice in self.colouring, *self.trap.values():
            choice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._form.add("Colouring", self.colouring, self.trap["shape"])
        self._form.add("Show", self.trap["pick"], self.trap["value"])
        self._form.addRow(self.parameters)

    def show_layer(self, layer: Layer) -> None:
        entry = colouring_with_text(layer.text)
        trap = entry.trap if entry else None
        self.colouring.show_value(_ANY_TRAP if trap else entry.name if entry else None)
        self.trap["shape"].setVisible(trap is not None)
        self._form.show_row(self.trap["pick"], trap is not None)
        for part, choice in self.trap.items():
            choice.show_value(getattr(trap, part, None))
        self.parameters.show_measure(layer.measure)

    def _trap_choice(self, part: str) -> Choice[str]:
        names = (getattr(each.trap, part) for each in colouring_catalogue().values() if each.trap)
        titles = {name: name.capitalize() for name in names}
        return Choice(f"Trap {part}", titles, partial(self._choose_trap, part), _TRAP_TIPS[part])

    def _choose(self, name: str) -> None:
        if not (name == _ANY_TRAP and self._present_trap()):
            self._take(colouring_named(name))

    def _choose_trap(self, part: str, name: str) -> None:
        if trap := self._present_trap():
            self._take(colouring_named(trap._replace(**{part: name}).name))

    def _present_trap(self) -> Trap | None:
        layer = self._selection.layer
        entry = colouring_with_text(layer.text) if layer else None
        return entry.trap if entry else None

    def _take(self, entry: ColouringEntry) -> None:
        selection = self._selection
        if layer := selection.layer:
            with selection.reporting():
                selection.put(selection.index, with_colouring(layer, entry), "Change Colouring")
