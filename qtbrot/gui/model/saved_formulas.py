"""The formulas that the user has saved, and the name that a scene's formula has among them."""

from PySide6.QtCore import QObject, Signal

from qtbrot.files.formula_store import FormulaStore, FormulaTexts, SavedFormula
from qtbrot.scene.formula import TYPED, Formula


class SavedFormulas(QObject):
    """The folder is first read when a typed formula needs a name. GUI thread only."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._store = FormulaStore()
        self._saved: list[SavedFormula] | None = None
        self._untold_problems: list[str] = []
        self.open_draft: str | None = None
        """The name of the unfinished entry that the editor holds, which the picture cannot show."""

    def set_open_draft(self, name: str | None) -> None:
        if name != self.open_draft:
            self.open_draft = name
            self.changed.emit()

    def load(self) -> tuple[list[SavedFormula], list[str]]:
        """As they are on disk now, with a line about each bad file met since the last call."""
        saved = self._read()
        problems, self._untold_problems = self._untold_problems, []
        self.changed.emit()
        return saved, list(dict.fromkeys(problems))

    def name_of(self, formula: Formula) -> str | None:
        """A formula is known by its steps, so its name outlasts a new parameter or Julia set."""
        if formula.name != TYPED:
            return None
        saved = self._read() if self._saved is None else self._saved
        alike = [each for each in saved if not each.draft and each.formula.steps == formula.steps]

        def differences(other: SavedFormula) -> int:
            fields = formula.__struct_fields__
            return sum(getattr(formula, name) != getattr(other.formula, name) for name in fields)

        return min(alike, key=differences).name if alike else None

    def has(self, name: str) -> bool:
        return self._store.has(name)

    def holds_draft(self, draft: FormulaTexts) -> bool:
        return any(each.draft == draft for each in self._read())

    def save(self, saved: SavedFormula) -> None:
        """Raises QtbrotError if it cannot be written."""
        self._store.save(saved)
        self._read()
        self.changed.emit()

    def delete(self, name: str) -> None:
        self._store.delete(name)
        self._read()
        self.changed.emit()

    def _read(self) -> list[SavedFormula]:
        self._saved, problems = self._store.load()
        self._untold_problems += problems
        return self._saved
