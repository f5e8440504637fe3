"""The formulas that the user has saved by name."""

import hashlib

from qtbrot.files.value_folder import ValueFolder
from qtbrot.language.source import MAX_STEPS
from qtbrot.paths import formula_folder
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import check_range
from qtbrot.scene.value import Value
from qtbrot.scene.view import View


class FormulaTexts(Value, frozen=True):
    """What the editor's fields hold, whether or not it makes a formula."""

    steps: tuple[str, ...]
    start: str
    until: str
    plane: str

    def __post_init__(self) -> None:
        check_range(len(self.steps), 1, MAX_STEPS, "the number of steps")


class SavedFormula(Value, frozen=True):
    """One that is unfinished has a `draft`, and `formula` is then the last that could be drawn."""

    name: str
    formula: Formula
    view: View
    draft: FormulaTexts | None = None


class FormulaStore:
    """A name has one file, whatever its case. Failed writes raise QtbrotError."""

    def __init__(self) -> None:
        self._values = ValueFolder(formula_folder(), "qtbrot formula", SavedFormula)

    def load(self) -> tuple[list[SavedFormula], list[str]]:
        """In order of name, with a line about each file that could not be read."""
        listing = self._values.read()
        return sorted(listing.values.values(), key=lambda f: f.name.casefold()), listing.problems

    def has(self, name: str) -> bool:
        return self._values.path(_stem(name)).exists()

    def save(self, saved: SavedFormula) -> None:
        self._values.save(_stem(saved.name), saved)

    def delete(self, name: str) -> None:
        self._values.delete(_stem(name))


def _stem(name: str) -> str:
    return hashlib.sha256(name.casefold().encode(errors="replace")).hexdigest()[:16]
