"""Labelled rows of controls, and buttons that are no wider than their words."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QWidget

from qtbrot.gui.widgets.plain import Label, Tone

_PADDING = 16  # Pixels beside a button's text, for both sides together.


class Form(QFormLayout):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.setVerticalSpacing(5)

    def add(self, title: str, *controls: QWidget) -> None:
        """One row. Controls of the first one's kind share the width that is left over.

        A control with no tooltip gets its name, or else the row's title, as one.
        """
        label = Label(title, Tone.MUTED)
        label.setBuddy(controls[0])
        # The same in every form, so that stacked panels line up.
        label.setMinimumWidth(label.fontMetrics().horizontalAdvance("Frame rate"))
        row = QWidget()
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        for control in controls:
            if not control.toolTip():
                control.setToolTip(control.accessibleName() or title)
            layout.addWidget(control, stretch=int(type(control) is type(controls[0])))
        self.addRow(label, row)

    def show_row(self, control: QWidget, visible: bool) -> None:
        """Show or hide the row that holds a control."""
        row = control.parentWidget()
        assert row is not None
        self.setRowVisible(row, visible)


class TextButton(QPushButton):
    """Enter in a neighbouring field never presses it."""

    def __init__(self, text: str, tip: str) -> None:
        super().__init__(text)
        self.setAccessibleName(text.removesuffix("…"))
        self.setToolTip(tip)
        self.setAutoDefault(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # A click leaves the keys with the picture.
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(text) + _PADDING)


def button_row(*buttons: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for button in buttons:
        row.addWidget(button)
    return row
