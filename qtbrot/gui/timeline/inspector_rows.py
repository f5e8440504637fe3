"""What the inspector's rows for keys and for captions share."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.scene.numbers import parse_float

_MIXED = "Mixed"


def number_entry(name: str, commit: Callable[[float], None]) -> TextEntry:
    return TextEntry(name, lambda text: commit(parse_float(text, name.lower())))


def optional_entry(name: str, commit: Callable[[float | None], None]) -> TextEntry:
    """One that may be left empty."""
    return TextEntry(
        name, lambda text: commit(parse_float(text, name.lower()) if text.strip() else None)
    )


def check_box(title: str, tip: str, on_click: Callable[[bool], None]) -> QCheckBox:
    box = QCheckBox(title)
    box.setToolTip(tip)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.clicked.connect(lambda: on_click(box.isChecked()))
    return box


def show_values(
    control: TextEntry | Choice[Any], values: Collection[object], otherwise: str = ""
) -> None:
    """Show the one value that all have, or that they differ. With none it is disabled.

    `otherwise` stands for a value that the control has no text for.
    """
    distinct = {round(each, 3) if isinstance(each, float) else each for each in values}
    control.setEnabled(bool(distinct))
    control.setPlaceholderText(_MIXED if len(distinct) > 1 else otherwise if distinct else "")
    value = distinct.pop() if len(distinct) == 1 else None
    if not isinstance(control, TextEntry):
        control.show_value(value)
    elif isinstance(value, float | int):
        control.show_value(number_text(value))
    else:
        control.show_value(str(value or ""))
