"""The formula editor and the catalogue, and what their buttons do."""

from functools import cached_property, partial
from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from qtbrot.errors import QtbrotError
from qtbrot.files.formula_store import SavedFormula
from qtbrot.gui.formula.catalogue import CatalogueDialog, Listed
from qtbrot.gui.formula.editor import FormulaEditor
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.model.saved_formulas import SavedFormulas
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.plain import confirm, present, warn
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.numbers import shorten

_LONGEST_NAME = 80  # Characters, so that it fits in a list.
_LONGEST_EXCERPT = 40  # Characters of a draft's text in the name that it is given.


class Formulas(Feature):
    def __init__(
        self,
        document: Document,
        navigator: Navigator,
        thumbnails: Thumbnails,
        workers: Workers,
        saved: SavedFormulas,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document, self._thumbnails, self._window = document, thumbnails, window
        self._store = saved
        self._name = ""  # Of the saved entry that the editor's texts come from.
        self.editor = FormulaEditor(document, navigator, workers)
        self.editor.browse.clicked.connect(self.browse)
        self.editor.save.clicked.connect(self.save)
        self.editor.draft_displaced.connect(self._keep_draft)
        self.editor.draft_ended.connect(self._close_draft)
        self.editor.replaced.connect(self._follow_name)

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
        asking.setTextValue(self._offered_name())
        asking.textValueSelected.connect(self._save_as)
        asking.open()

    def _offered_name(self) -> str:
        self.editor.apply()
        # Beside a draft, the picture shows an earlier formula, whose name is not the draft's.
        drawn = None if self.editor.draft else self._store.name_of(self._document.scene.formula)
        return drawn or self._name or "My formula"

    def _follow_name(self, formula: Formula) -> None:
        """A typed formula with no name keeps the last, since it may be a correction or an undo."""
        if formula.name == TYPED:
            self._name = self._store.name_of(formula) or self._name
        else:
            self._name = ""

    def _close_draft(self) -> None:
        self._store.set_open_draft(None)

    def _save_as(self, text: str) -> None:
        self.editor.apply()
        scene, name = self._document.scene, " ".join(text.split())[:_LONGEST_NAME] or "My formula"
        write = partial(
            self._write, SavedFormula(name, scene.formula, scene.view, self.editor.draft)
        )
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
            self._store.set_open_draft(saved.name if saved.draft else None)
            state = ", unfinished as it is" if saved.draft else ""
            self.told.emit(f"Saved {saved.name} in the catalogue{state}.")

    def _keep_draft(self, unnamed: SavedFormula) -> None:
        """Undo cannot bring back a text that never made a formula, so the catalogue keeps it."""
        assert unnamed.draft
        if self._store.holds_draft(unnamed.draft):
            return
        excerpt = shorten(" ".join("; ".join(unnamed.draft.steps).split()), _LONGEST_EXCERPT)
        names = (f"Unfinished: {excerpt}" + (f" ({k})" if k > 1 else "") for k in count(1))
        name = next(name for name in names if not self._store.has(name))
        try:
            self._store.save(unnamed.replace(name=name))
        except QtbrotError as error:
            draft = unnamed.draft
            texts = "\n".join(filter(None, (draft.start, *draft.steps, draft.until, draft.plane)))
            warn(self._window, f"{error}, so copy your unfinished formula from here:\n\n{texts}\n")
        else:
            self.told.emit("Your unfinished formula is kept in the catalogue.")

    def _ask_to_delete(self, name: str) -> None:
        def delete() -> None:
            try:
                self._store.delete(name)
            except QtbrotError as error:
                warn(self.dialog, str(error))
            self.browse()

        confirm(self.dialog, f"Delete the saved formula {name}?", delete)

    def _draw(self, listed: Listed, as_text: bool) -> None:
        self.editor.set_draft_aside()
        chosen = listed.scene
        formula = chosen.formula.as_typed() if as_text else chosen.formula
        view = chosen.view
        if not listed.own:
            view = self._document.homes.of(chosen.formula).replace(mirror=view.mirror)
        scene = self._document.scene.for_anywhere().replace(formula=formula, view=view)
        self._document.set_scene(scene, "Change Formula")
        if listed.draft:
            self.editor.show_draft(listed.draft)
        self._name = listed.title if listed.own else ""
        self._store.set_open_draft(listed.title if self.editor.draft else None)
        if as_text or listed.draft:
            self.edit()
