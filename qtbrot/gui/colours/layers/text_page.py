"""The pages on which a layer's colouring and its mask are typed."""

import math
from decimal import Decimal

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from qtbrot.errors import InputError
from qtbrot.gui.colours.layers.parameter_rows import LayerParameters, Shorten, parameter_from
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.code_edit import CodeEdit
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.mistake_note import MistakeNote
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import log2
from qtbrot.scene.parameter import Parameter

_PAUSE_MS = 250  # After a keystroke. Each text that makes sense has to be compiled.
_EXAMPLE = "Or type one, such as re(z) > 0"
_TEXT_HINT = (
    "Use z, count or log_distance, and least, most, mean, first or last to look along the orbit. "
    "A name of your own can have a slider on the Colouring tab."
)
_EDGE = "log_edge"
"""The parameter that says how far from the set a mask is half clear, as a natural logarithm."""
_EDGE_SHARE = 1 / 400  # Of the picture's height. Nearer the set, most patterns are only a grain.
_MASKS = {
    "": "None",
    f"0.5 + (log_distance - {_EDGE}) / 2": "Away from the set",
    f"0.5 - (log_distance - {_EDGE}) / 2": "Near the set",
    "0.5 + 2 smooth(mean(sin(5 arg(z)), 16))": "Stripes",
    "0.5 + sin(count / 2)": "Bands",
    "im(z) > 0": "Checks",
    "0.5 + im(slope)": "One side of each slope",
}


class LayerTextField(QObject):
    """Rows of a form that edit one of the selected layer's texts: its `text` or its `mask`.

    The picture follows each edit that makes sense. What is being typed survives until the layer's
    own text changes, or another layer is selected.
    """

    checked = Signal(bool)
    """Whether what is typed has a mistake."""

    def __init__(self, selection: LayerSelection, name: str, field: CodeEdit, form: Form) -> None:
        super().__init__(field)
        self._selection, self._name, self._edits = selection, name, Burst()
        self._shown: str | None = None
        self.field, self.note = field, MistakeNote(form)
        self._pause = QTimer(field, singleShot=True, interval=_PAUSE_MS)
        form.addRow(field)
        self.note.add_rows()
        self._pause.timeout.connect(self.apply)
        field.textChanged.connect(self._pause.start)
        self.note.declare.clicked.connect(self._declare)
        selection.moved.connect(self.drop_draft)

    def show_layer(self, layer: Layer) -> None:
        if (text := getattr(layer, self._name) or "") != self._shown:
            # A layer has loaded the language by now, and few launches need it otherwise.
            from qtbrot.language.colourings.reading import COLOURING_FUNCTIONS

            self._shown = text
            self.field.know_functions(COLOURING_FUNCTIONS)
            self.field.show_text(text)
            self._pause.stop()
            self._show_mistake(None)

    def drop_draft(self) -> None:
        self._shown = None
        self._pause.stop()
        if self._selection.layer:
            self.show_layer(self._selection.layer)

    def apply(self) -> None:
        """Draw what is typed, or else say what is wrong with it."""
        if layer := self._selection.layer:
            self._try(layer.parameters, self._edits.gesture())

    def _try(self, parameters: tuple[Parameter, ...], gesture: Gesture | None) -> None:
        before, typed = self._shown, self.field.toPlainText()
        self._shown = typed if typed.strip() else ""
        title = "Edit Mask" if self._name == "mask" else "Edit Colouring"
        try:
            self._selection.change(title, gesture, parameters=parameters, **{self._name: typed})
        except InputError as error:
            self._shown = before
            self._show_mistake(error)
        else:
            self._show_mistake(None)

    def _declare(self) -> None:
        """With any other names that are unknown, or no one of them could be drawn."""
        if not (layer := self._selection.layer):
            return
        words = f"{layer.text} {layer.mask} {self.field.toPlainText()}"
        parameters = tuple(each for each in layer.parameters if each.name in words)
        while self.note.unknown_name:
            parameters = (*parameters, Parameter(self.note.unknown_name, Decimal(1)))
            self._try(parameters, None)

    def _show_mistake(self, error: InputError | None) -> None:
        self.note.show(error)
        placed = self.note.placed
        self.field.mark((placed.start, placed.end) if placed else None)
        self.checked.emit(error is not None)


class LayerTextPage(QWidget):
    def __init__(self, selection: LayerSelection) -> None:
        super().__init__()
        form = Form(self)
        field = CodeEdit("Colouring's text", "A value for each sample, such as least(|z|, 20)")
        self.text = LayerTextField(selection, "text", field, form)
        hint = Label(_TEXT_HINT, Tone.MUTED)
        hint.setWordWrap(True)
        form.addRow(hint)
        self.text.checked.connect(hint.setHidden)  # The note of a mistake needs its room.

    def show_layer(self, layer: Layer) -> None:
        self.text.show_layer(layer)


class LayerMaskPage(QWidget):
    def __init__(self, document: Document, selection: LayerSelection, shorten: Shorten) -> None:
        super().__init__()
        self._document, self._selection, form = document, selection, Form(self)
        self.masks = Choice("Mask", _MASKS, self._choose, "A pattern that the layer shows through")
        self.masks.setPlaceholderText("Typed")
        self.masks.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        form.add("Mask", self.masks)
        field = CodeEdit("Mask's text", "A colouring that multiplies the opacity", _EXAMPLE)
        self.text = LayerTextField(selection, "mask", field, form)
        self.parameters = LayerParameters(selection, shorten)
        form.addRow(self.parameters)
        hint = Label("The layer shows where its mask is 1, and is clear where it is 0.", Tone.MUTED)
        hint.setWordWrap(True)
        form.addRow(hint)

    def show_layer(self, layer: Layer) -> None:
        self.masks.show_value(layer.mask or "")
        self.text.show_layer(layer)
        self.parameters.show_measure(layer.mask_measure)

    def _choose(self, mask: str) -> None:
        if not (layer := self._selection.layer):
            return
        parameters = {each.name: each for each in layer.parameters}
        if _EDGE in mask:
            parameters[_EDGE] = self._edge_for_view()
        with self._selection.reporting():
            self._selection.change("Change Mask", mask=mask, parameters=tuple(parameters.values()))
        self.text.drop_draft()

    def _edge_for_view(self) -> Parameter:
        log_height = log2(self._document.scene.view.height) * math.log(2)
        return parameter_from(_EDGE, log_height + math.log(_EDGE_SHARE), places=1)
