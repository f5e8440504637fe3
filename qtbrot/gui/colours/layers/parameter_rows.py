"""The controls of the parameters that one of a layer's texts uses."""

from collections.abc import Callable
from decimal import Decimal

from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.enlargeable_pad import EnlargeablePad
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.parameters import Parameters
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.scene.colouring_catalogue import (
    ParameterRange,
    colouring_catalogue,
    colouring_with_text,
)
from qtbrot.scene.layer import Measure
from qtbrot.scene.parameter import Parameter

Shorten = Callable[[QWidget], QWidget]

PAD_HEIGHT = 68  # Pixels. A trap has many other rows, and handles on the picture as well.

_PAD_PLACES = 12  # Decimal places. A pad rounds by itself, to suit its zoom.
_LABELS = {"memory": "Last steps"}  # For parameters whose names do not explain themselves.
_TIPS = {"memory": "How many of the orbit's last steps count. The text calls this memory"}
_PLACES = 3  # Decimal places of a value that is set by hand: finer than a pixel of any control.


def parameter_from(name: str, value: complex, places: int = _PLACES) -> Parameter:
    """Rounded, so that it is easy to read. It is real unless the value is of type complex."""
    re, im = (Decimal(f"{round(part, places) + 0.0:.12g}") for part in (value.real, value.imag))
    return Parameter(name, re, im if isinstance(value, complex) else None)


class LayerParameters(QWidget):
    """One that the catalogue knows has its slider. Any other has a formula's kind of control."""

    def __init__(self, selection: LayerSelection, shorten: Shorten) -> None:
        super().__init__()
        self._selection, self._shorten = selection, shorten
        self.rows: dict[str, RangedParameterRow] = {}
        self.others = Parameters(self._change)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(5)
        self._layout.addWidget(self.others)

    def show_measure(self, measure: Measure | None) -> None:
        parameters = measure.parameters if measure else ()
        found = {each.name: _range_of(each, measure.text) for each in parameters if measure}
        ranges = {name: ends for name, ends in found.items() if ends}
        if ranges != {name: row.ends for name, row in self.rows.items()}:
            self._make_rows(ranges)
        for each in parameters:
            if row := self.rows.get(each.name):
                row.show_value(each)
        self.others.show_values(tuple(each for each in parameters if each.name not in ranges))
        for other in self.others.rows.values():
            other.remove.hide()  # A row goes by itself when the text no longer uses it.
        self.setVisible(bool(parameters))

    def _make_rows(self, ranges: dict[str, ParameterRange]) -> None:
        for gone in self.rows.values():
            gone.hide()
            gone.deleteLater()
        self.rows = {
            name: RangedParameterRow(ends, self._change, self._shorten)
            for name, ends in ranges.items()
        }
        previous: QWidget = self
        for place, row in enumerate(self.rows.values()):
            self._layout.insertWidget(place, row)
            for control in row.control, *row.control.findChildren(QToolButton), row.entry:
                self.setTabOrder(previous, control)
                previous = control

    def _change(self, _name: str, new: Parameter | None, gesture: Gesture | None) -> None:
        if new and gesture:
            with self._selection.reporting():
                self._selection.set_parameter(new, "Change Parameter", gesture)
        elif new:  # Its field shows any refusal.
            self._selection.set_parameter(new, "Change Parameter", None)


class RangedParameterRow(QWidget):
    """A field, with a slider or for a complex parameter a pad, between fixed ends."""

    def __init__(
        self,
        ends: ParameterRange,
        change: Callable[[str, Parameter, Gesture | None], None],
        shorten: Shorten,
    ) -> None:
        super().__init__()
        self.ends, self._change = ends, change
        self._middle, self._reach = (ends.low + ends.high) / 2, (ends.high - ends.low) / 2
        name, form = ends.default.name, Form(self)
        form.setContentsMargins(0, 0, 0, 0)
        self.entry = TextEntry(f"The parameter {name}", self._type)
        self.control: Slider | EnlargeablePad
        label = _LABELS.get(name, name.capitalize())
        if ends.default.im is None:
            self.control = Slider(label, ends.low, ends.high, self._slide)
            self.control.setToolTip(_TIPS.get(name, label))
            form.add(label, self.control, shorten(self.entry))
        else:
            self.control = EnlargeablePad(name, self._aim, PAD_HEIGHT)
            self.entry.setFixedWidth(self.fontMetrics().horizontalAdvance("-0.000-0.000i00"))
            form.add(label, self.control, self.entry)

    def show_value(self, parameter: Parameter) -> None:
        if isinstance(self.control, EnlargeablePad):
            value = complex(parameter)
            brief = parameter_from(parameter.name, value).value_text  # The field is narrow.
            self.entry.show_value(parameter.value_text, brief)
            self.control.show_value(value, self._middle * (1 + 1j), self._reach)
        else:
            self.entry.show_value(parameter.value_text)
            self.control.show_value(min(max(float(parameter.re), self.ends.low), self.ends.high))

    def _type(self, text: str) -> None:
        name = self.ends.default.name
        typed = Parameter.parse(f"{name}={text}")
        if typed.im is None and self.ends.default.im is not None:
            typed = typed.replace(im=Decimal(0))
        self._change(name, typed, None)

    def _slide(self, value: float, gesture: Gesture) -> None:
        name = self.ends.default.name
        self._change(
            name, parameter_from(name, value, 0 if self.ends.is_whole else _PLACES), gesture
        )

    def _aim(self, value: complex, gesture: Gesture) -> None:
        name = self.ends.default.name
        self._change(name, parameter_from(name, value, _PAD_PLACES), gesture)


def _range_of(parameter: Parameter, text: str) -> ParameterRange | None:
    """In a text that has been edited, a name keeps the range that it has in the catalogue."""
    entry = colouring_with_text(text)
    for each in [entry] if entry else colouring_catalogue().values():
        ends = each.parameters.get(parameter.name)
        if ends and (ends.default.im is None) == (parameter.im is None):
            return ends
    return None
