"""The formula editor and the catalogue, and what their buttons do."""

from functools import cached_property, partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.formula_store import FormulaStore, SavedFormula
from qtbrot.gui.formula.catalogue import CatalogueDialog
from qtbrot.gui.formula.editor import FormulaEditor
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.plain import confirm, present, warn
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.scene.scene import Scene

_LONGEST_NAME = 80


class Formulas(Feature):
    def __init__(
        self, document: Document, navigator: Navigator, thumbnails: Thumbnails, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._thumbnails, self._window = document, thumbnails, window
        self._store, self._name = FormulaStore(), ""
        self.editor = FormulaEditor(document, navigator)
        self.editor.browse.clicked.connect(self.browse)
        self.editor.save.clicked.connect(self.save)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&Edit": [[
            Action("Edit For&mula", self.edit, "Ctrl+Shift+F", "function-variant", MAIN,
                   tip="Type a formula of your own, or change this one"),
            Action("Formula Catalo&gue…", self.browse, "Shift+G"),
        ]]}
        # fmt: on

    @cached_property
    def dialog(self) -> CatalogueDialog:
        dialog = CatalogueDialog(self._thumbnails, self._window)
        dialog.chosen.connect(self._draw)
        dialog.deleted.connect(self._ask_to_delete)
        return dialog

    def edit(self) -> None:
        self.wanted.emit(self.editor)
        self.editor.steps[0].setFocus()

    def browse(self) -> None:
        saved, problems = self._store.load()
        self.dialog.show_formulas(saved)
        present(self.dialog)
        if problems:
            warn(self.dialog, "\n".join(problems))

    def save(self) -> None:
        asking = QInputDialog(self._window)
        asking.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        asking.setWindowTitle("Save Formula")
        asking.setLabelText("Its name in the catalogue:")
        asking.setTextValue(self._name or "My formula")
        asking.textValueSelected.connect(self._save_as)
        asking.open()

    def _save_as(self, text: str) -> None:
        scene, name = self._document.scene, " ".join(text.split())[:_LONGEST_NAME] or "My formula"
        write = partial(self._write, SavedFormula(name, scene.formula, scene.view))
        if self._store.has(name):
            confirm(self._window, f"Replace the saved formula {name}?", write)
        else:
            write()

    def _write(self, saved: SavedFormula) -> None:
        try:
            self._store.save(saved)
        except QtbrotError as error:
            warn(self._window, str(error))
        else:
            self._name = saved.name
            self.told.emit(f"Saved {saved.name} in the catalogue.")

    def _ask_to_delete(self, name: str) -> None:
        def delete() -> None:
            try:
                self._store.delete(name)
            except QtbrotError as error:
                warn(self.dialog, str(error))
            self.browse()

        confirm(self.dialog, f"Delete the saved formula {name}?", delete)

    def _draw(self, chosen: Scene, as_text: bool) -> None:
        formula = chosen.formula.as_typed() if as_text else chosen.formula
        scene = self._document.scene.for_anywhere().replace(formula=formula, view=chosen.view)
        self._document.set_scene(scene, "Change Formula")
        if as_text:
            self.edit()
