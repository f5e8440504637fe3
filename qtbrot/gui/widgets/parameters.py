"""The controls of parameters that may have any value."""

import math
from collections.abc import Callable
from decimal import Decimal

from PySide6.QtWidgets import QGridLayout, QToolButton, QVBoxLayout, QWidget

from qtbrot.gui import theme
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.enlargeable_pad import EnlargeablePad
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.scene.parameter import Parameter

Change = Callable[[str, Parameter | None, Gesture | None], None]
"""Takes a parameter's name and its new value, or None to remove it."""

_PLACES = 4  # Decimal places below the size of a slider's reach: finer than a pixel of it.
_PAD_HEIGHT = 150  # Pixels. A formula's panel still has room for two.


class Parameters(QWidget):
    def __init__(self, change: Change) -> None:
        super().__init__()
        self.rows: dict[tuple[str, bool], ParameterRow] = {}
        self._change, self._layout = change, QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def show_values(self, parameters: tuple[Parameter, ...]) -> None:
        wanted = {(each.name, each.im is None): each for each in parameters}
        for kind in self.rows.keys() - wanted.keys():
            gone = self.rows.pop(kind)
            gone.hide()
            gone.deleteLater()
        for place, (kind, parameter) in enumerate(wanted.items()):
            if kind not in self.rows:
                self.rows[kind] = ParameterRow(parameter, self._change)
                self._layout.insertWidget(place, self.rows[kind])
            self.rows[kind].show_value(parameter)
        self.setVisible(bool(wanted))


class ParameterRow(QWidget):
    """A field, and a slider or a pad round the value. That moves if the value leaves its reach."""

    def __init__(self, parameter: Parameter, change: Change) -> None:
        super().__init__()
        name = self._name = parameter.name
        self._change, self._middle, self._reach = change, 0j, 0.0
        self.entry = TextEntry(f"The parameter {name}, such as 0.5 or 1-2i", self._type)
        self.remove = QToolButton(autoRaise=True)
        self.remove.setIcon(theme.icon("close"))
        self.remove.setAccessibleName(f"Remove {name}")
        self.remove.setToolTip(f"Remove the parameter {name}")
        self.remove.clicked.connect(lambda: change(name, None, None))
        self.control: Slider | EnlargeablePad
        if parameter.im is None:
            self.control = Slider(name, -1, 1, self._slide)
        else:
            self.control = EnlargeablePad(name, self._aim, _PAD_HEIGHT)
        self.control.setToolTip(
            self.control.toolTip()
            or f"The parameter {name}. Type one such as 1+0i to make it complex."
        )
        label, grid = Label(name, Tone.MUTED), QGridLayout(self)
        label.setMinimumWidth(label.fontMetrics().horizontalAdvance("Frame rate"))
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for column, widget in enumerate((label, self.entry, self.remove)):
            grid.addWidget(widget, 0, column)
        grid.addWidget(self.control, 1, 1, 1, 2)

    def show_value(self, parameter: Parameter) -> None:
        value = complex(parameter)
        away = value - self._middle
        if not max(abs(away.real), abs(away.imag)) < self._reach * 1.001:
            self._reach = reach = _reach_for(abs(value))
            self._middle = complex(round(value.real / reach), round(value.imag / reach)) * reach
        brief = f"{value.real:.6g}"
        if parameter.im is not None:
            brief += f"{value.imag:+.6g}i"
        self.entry.show_value(parameter.value_text, brief)
        if isinstance(self.control, EnlargeablePad):
            self.control.show_value(value, self._middle, self._reach)
        else:
            self.control.show_value((value - self._middle).real / self._reach)

    def _type(self, text: str) -> None:
        self._change(self._name, Parameter.parse(f"{self._name}={text}"), None)

    def _slide(self, place: float, gesture: Gesture) -> None:
        places = _PLACES - math.floor(math.log10(self._reach))
        value = round(self._middle.real + place * self._reach, places)
        self._change(self._name, Parameter(self._name, _decimal(value)), gesture)

    def _aim(self, value: complex, gesture: Gesture) -> None:
        moved = Parameter(self._name, _decimal(value.real), _decimal(value.imag))
        self._change(self._name, moved, gesture)


def _decimal(value: float) -> Decimal:
    """With the fewest digits that stand for it, and no sign on zero."""
    return Decimal(repr(value + 0.0))


def _reach_for(size: float) -> float:
    """About the value's own size, and 1 for any ordinary one."""
    return 1.0 if size < 1e-30 or 0.1 <= size <= 4 else 2.0 ** math.floor(math.log2(size))
