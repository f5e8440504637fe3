"""Labels and message boxes that never take a name or a path for markup."""

from collections.abc import Callable, Mapping
from enum import Enum
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from qtbrot.gui.wording import sentence

Button = QMessageBox.StandardButton


class Tone(Enum):
    """The colour of a label. The theme's style sheet selects on these values."""

    PLAIN = ""
    MUTED = "muted"
    ACCENT = "accent"
    ERROR = "error"


class Label(QLabel):
    def __init__(self, text: str = "", tone: Tone = Tone.PLAIN) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("tone", tone.value)

    def say(self, text: str, tone: Tone = Tone.PLAIN) -> None:
        self.setText(text)
        if tone.value != self.property("tone"):
            self.setProperty("tone", tone.value)
            self.style().polish(self)


class DispensableLabel(Label):
    """Shows nothing where it does not fit, since a number cut from its unit would mislead."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sizeHint().width() <= self.width():
            super().paintEvent(event)


def present(dialog: QWidget) -> None:
    """Bring a dialog that is not modal to the front."""
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()


def warn(parent: QWidget, message: str) -> None:
    """Show a problem. Returns at once."""
    _box(parent, QMessageBox.Icon.Warning, sentence(message), Button.Ok).open()


def report(parent: QWidget, summary: str, details: list[str]) -> None:
    """Show a summary, with a button that unfolds the lines behind it. Returns at once."""
    box = _box(parent, QMessageBox.Icon.Information, summary, Button.Ok)
    box.setDetailedText("\n".join(details))
    box.open()


def ask(
    parent: QWidget,
    question: str,
    buttons: Button,
    on_answer: Callable[[Button], None],
    names: Mapping[Button, str] | None = None,
    default: Button = Button.NoButton,
) -> None:
    """Show a question, with Cancel as one more button. Returns at once."""
    box = _box(parent, QMessageBox.Icon.Question, question, buttons | Button.Cancel)
    for button, name in (names or {}).items():
        box.button(button).setText(name)
    box.setDefaultButton(default)
    box.finished.connect(lambda answer: on_answer(Button(answer)))
    box.open()


def confirm(parent: QWidget, question: str, then: Callable[[], object]) -> None:
    """Go on only if the user says yes. Enter declines, as yes loses something. Returns at once."""

    def answered(answer: Button) -> None:
        if answer == Button.Yes:
            then()

    ask(parent, question, Button.Yes, answered, default=Button.Cancel)


def confirm_replacing(parent: QWidget, path: Path, then: Callable[[], object]) -> None:
    """Go on if there is no such file, or the user agrees to lose it."""
    if path.exists():
        confirm(parent, f"{path.name} already exists. Replace it?", then)
    else:
        then()


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str, buttons: Button) -> QMessageBox:
    box = QMessageBox(icon, "qtbrot", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box
