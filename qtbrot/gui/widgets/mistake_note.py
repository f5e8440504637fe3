"""What is said beneath a typed text that has a mistake."""

from qtbrot.errors import InputError
from qtbrot.gui.widgets.form import Form, TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence
from qtbrot.language.source import FormulaError, UnknownNameError


class MistakeNote:
    """Two rows of a form: the reason, and a button for a name that a parameter would define."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self.placed: FormulaError | None = None
        """The mistake, if it has a place in a text. It is a copy, which keeps no frames alive."""
        self.unknown_name = ""
        self.words = Label(tone=Tone.ERROR)
        self.words.setWordWrap(True)
        self.declare = TextButton("Make It a Parameter", "Give the name a value and a slider")

    def add_rows(self) -> None:
        self._form.addRow(self.words)
        self._form.addRow(self.declare)
        self.show(None)

    def show(self, error: InputError | None) -> None:
        placed = error if isinstance(error, FormulaError) else None
        self.placed = placed and placed.text.error(placed.start, placed.end, placed.reason)
        self.unknown_name = error.name if isinstance(error, UnknownNameError) else ""
        reason = self.placed.reason if self.placed else str(error)
        self.words.setText(sentence(reason).replace("?.", "?") if error else "")
        self._form.setRowVisible(self.words, error is not None)
        self._form.setRowVisible(self.declare, bool(self.unknown_name))
