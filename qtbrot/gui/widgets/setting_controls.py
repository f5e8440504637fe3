"""The controls of declared settings, for any Value class."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from PySide6.QtWidgets import QCheckBox, QWidget

from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.colour_button import ColourButton
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import parse_decimal
from qtbrot.scene.setting import (
    ChoiceSetting,
    ColourSetting,
    NumberSetting,
    Setting,
    SliderRange,
    SliderScale,
    SwitchSetting,
    settings_of,
)
from qtbrot.scene.value import Value

_LOGARITHMIC_DIGITS = 3  # Significant digits. They tell neighbouring places of a slider apart.


class OnSettingChange(Protocol):
    """Takes a title for the undo history, the drag if there is one, and the field's new value."""

    def __call__(self, title: str, gesture: Gesture | None, /, **fields: object) -> None: ...


class SettingControls:
    """A control for each setting of a class, by the name of its field.

    `on_change` hears of the user's changes only, never of `show_value`. `shorten` narrows a field
    of text that shares its row with a slider.
    """

    def __init__(
        self, owner: type[Value], on_change: OnSettingChange, shorten: Callable[[QWidget], QWidget]
    ) -> None:
        self.sliders: dict[str, Slider] = {}
        self.entries: dict[str, TextEntry] = {}
        self.choices: dict[str, Choice[str]] = {}
        self.switches: dict[str, QCheckBox] = {}
        self.colours: dict[str, ColourButton] = {}
        self._settings = settings_of(owner)
        self._on_change = on_change
        self._shorten = shorten
        self._widgets = {name: self._make(name, each) for name, each in self._settings.items()}

    def add_rows(self, form: Form, first: Sequence[Sequence[str]] = ()) -> None:
        """Add the rows `first`, each of one or more settings, then a row for every other one."""
        placed = {name for row in first for name in row}
        others = [[name] for name in self._settings if name not in placed]
        for row in *first, *others:
            self.add_row(form, *row)

    def add_row(self, form: Form, *names: str, label: str = "") -> None:
        """One row of some settings, by default with the label of the first."""
        leader = self._settings[names[0]]
        if not (label or isinstance(leader, SwitchSetting)):  # A check box carries its own title.
            label = leader.label or leader.title
        form.add(label, *(widget for name in names for widget in self._widgets[name]))

    def show_value(self, owner: Value, formula: Formula) -> None:
        """Show a value's settings, and disable those that would not change the picture."""
        for name, setting in self._settings.items():
            value = getattr(owner, name)
            if isinstance(setting, NumberSetting):
                self.entries[name].show_value(_number_text(setting, value))
                if setting.slider and value is not None:
                    self.sliders[name].show_value(_slider_place(setting.slider, value))
            elif isinstance(setting, ChoiceSetting):
                self.choices[name].show_value(value)
            elif isinstance(setting, ColourSetting):
                self.entries[name].show_value(value)
                self.colours[name].show_value(value)
            else:
                self.switches[name].setChecked(value)
            suits_formula = setting.suits(formula.kind)
            for widget in self._widgets[name]:
                widget.setEnabled(suits_formula and setting.has_effect(owner))

    def _make(self, name: str, setting: Setting) -> list[QWidget]:
        tip = setting.tip or setting.help.removesuffix(".")
        if isinstance(setting, NumberSetting):
            return self._make_number(name, setting, tip)
        if isinstance(setting, ChoiceSetting):
            choice = Choice(setting.title, setting.choices, partial(self._set, name), tip)
            self.choices[name] = choice
            return [choice]
        if isinstance(setting, ColourSetting):
            button = self.colours[name] = ColourButton(setting.title, tip, partial(self._set, name))
            entry = self.entries[name] = TextEntry(
                f"{setting.title}, as #rrggbb",
                lambda text: self._set(name, setting.parse(text, tip)),
            )
            return [button, self._shorten(entry)]
        box = self.switches[name] = QCheckBox(setting.title)
        box.setAccessibleName(setting.title)
        box.setToolTip(tip)
        box.clicked.connect(lambda is_on: self._set(name, is_on))
        return [box]

    def _make_number(self, name: str, setting: NumberSetting, tip: str) -> list[QWidget]:
        def typed(text: str) -> None:
            self._set(name, _typed_number(setting, text))

        entry = self.entries[name] = TextEntry(f"{setting.title}: {tip.lower()}", typed)
        if setting.may_be_automatic:
            entry.setPlaceholderText("Automatic")
        ends = setting.slider
        if ends is None:
            return [entry]

        def slid(place: float, gesture: Gesture) -> None:
            self._set(name, _slider_value(ends, place, setting.digits), gesture)

        low, high = _slider_place(ends, ends.low), _slider_place(ends, ends.high)
        slider = self.sliders[name] = Slider(setting.title, low, high, slid)
        slider.setToolTip(tip)
        return [slider, self._shorten(entry)]

    def _set(self, name: str, value: object, gesture: Gesture | None = None) -> None:
        self._on_change(f"Change {self._settings[name].title.title()}", gesture, **{name: value})


def _typed_number(setting: NumberSetting, text: str) -> float | None:
    """One that runs from 0 to 1, such as an opacity, may also be typed as a percentage."""
    what, text = setting.title.lower(), text.strip()
    if text.endswith("%") and (setting.low, setting.high) == (0, 1):
        return float(parse_decimal(text.removesuffix("%"), what, small=True).scaleb(-2))
    return setting.parse(text, what)


def _number_text(setting: NumberSetting, value: float | None) -> str:
    if value is None:
        return ""
    if setting.slider and setting.slider.scale is SliderScale.PERIODIC:
        value = round(value, setting.digits)  # Whole turns leave rounding errors, such as 1e-17.
    return f"{value:.{setting.digits}g}".replace("e+", "e")


def _slider_place(ends: SliderRange, value: float) -> float:
    """Where a value lies along a slider. A logarithmic slider counts doublings."""
    if ends.scale is SliderScale.LOGARITHMIC:
        return math.log2(value)
    if ends.scale is SliderScale.PERIODIC and value != ends.high:
        return ends.low + (value - ends.low) % (ends.high - ends.low)
    return value


def _slider_value(ends: SliderRange, place: float, decimals: int) -> float:
    """The value at a place along a slider, rounded so that it is easy to read and to type again."""
    if ends.scale is SliderScale.LOGARITHMIC:
        return float(f"{2**place:.{_LOGARITHMIC_DIGITS}g}")
    return round(place, decimals)
