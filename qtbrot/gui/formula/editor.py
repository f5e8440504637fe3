"""The panel in which a formula is typed. The picture follows each edit that makes sense."""

from decimal import Decimal
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from qtbrot.errors import InputError
from qtbrot.files.formula_store import FormulaTexts, SavedFormula
from qtbrot.gui.formula.advice import Advice
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.code_edit import CodeEdit
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.mistake_note import MistakeNote
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.parameters import Parameters
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.work.workers import Workers
from qtbrot.language.source import DEFAULT_UNTIL, MAX_STEPS, FormulaError, UnknownNameError
from qtbrot.scene.catalogue import planes
from qtbrot.scene.formula import TYPED, Formula, Kind
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.language.warnings import FormulaWarning

_PAUSE_MS = 60  # After a keystroke, so that quick typing is read only once.
_WIDTH_IN_DIGITS = 48  # Room for a usual step on one line.
_STEP_TIP = "One iteration, such as z^2 + c. Variables keep their values from step to step."


class FormulaEditor(ScenePanel):
    """It shows a built-in formula as text too, which an edit turns into a typed one."""

    draft_displaced = Signal(object)
    """A SavedFormula with no name, for texts that made no formula and are leaving the fields."""
    draft_ended = Signal()
    """The fields hold the picture's formula, whatever they held before."""
    edited = Signal(object)
    """The Formula that typing has made, just before the document takes it."""
    replaced = Signal(object)
    """A Formula that was not typed here has taken over the fields."""

    def __init__(self, document: Document, navigator: Navigator, workers: Workers) -> None:
        super().__init__(document)
        self._navigator, self._edits = navigator, Burst()
        self._shown: Scene | None = None
        # As the fields hold them, since Qt changes some blanks and line ends in a formula's texts.
        self._drawn_texts: FormulaTexts | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.apply)
        self.browse = TextButton("Catalogue…", "Choose from the formulas that come with qtbrot")
        self.save = TextButton("Save…", "Keep this formula in the catalogue, by name")
        self.start = self._field("Start", "What is done once, before the first step", "z = 0")
        self.steps, self._step_box = list[CodeEdit](), QWidget()
        self.until = self._field("Until", "The condition that ends an orbit", DEFAULT_UNTIL)
        self.more = TextButton("Add Step", "Steps take turns, which makes a hybrid")
        self.fewer = TextButton("Remove Step", "Remove the last step")
        self._note = MistakeNote(self._form)
        self.problem, self.declare = self._note.words, self._note.declare
        self.advice = Advice(workers, self._take_advice)
        self.advice.changed.connect(self._show_advice)
        self.parameters = Parameters(self._change_parameter)
        self.new = TextEntry("A new parameter, as name = value", self._add_parameter)
        titles = {"": "Plain"} | {each.text: each.title for each in planes().values()}
        self.mapping = Choice("Plane", titles, self._choose_plane, "A mapping of the plane")
        self.plane = self._field("Plane mapping", "The formula's c, from the picture's", "c")
        self._arrange()
        self.more.clicked.connect(self._add_step)
        self.fewer.clicked.connect(self._remove_step)
        self.declare.clicked.connect(self._declare)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        """What is being typed survives until the formula's own texts change."""
        formula, before = scene.formula, self._shown
        is_new = before is None or _texts(before.formula) != _texts(formula)
        if is_new:
            self.set_draft_aside()
        self._shown = scene
        self.parameters.show_values(formula.parameters)
        self.mapping.show_value(formula.plane)
        if is_new:
            self._show_texts(_texts(formula))
            self._drawn_texts = self._typed()
            self.draft_ended.emit()
            self.replaced.emit(formula)
        self.advice.consider(scene)

    @property
    def draft(self) -> FormulaTexts | None:
        """What is typed, if the picture does not show it."""
        if self._drawn_texts is None or (typed := self._typed()) == self._drawn_texts:
            return None
        return typed

    def show_draft(self, draft: FormulaTexts) -> None:
        self.show_scene(self._document.scene)
        self._show_texts(draft)
        self.apply()

    def set_draft_aside(self) -> None:
        """Hand over any draft to be kept, and show the texts of the picture's formula again."""
        if self._shown and (draft := self.draft):
            if any(each.strip() for each in (*draft.steps, draft.start, draft.until, draft.plane)):
                formula, view = self._shown.formula, self._shown.view
                self.draft_displaced.emit(SavedFormula("", formula, view, draft))
            self._show_texts(_texts(self._shown.formula))
            self.draft_ended.emit()

    def sizeHint(self) -> QSize:
        return QSize(self._digits_wide(_WIDTH_IN_DIGITS), super().sizeHint().height())

    def apply(self) -> None:
        """Draw what is typed, or else say what is wrong with it."""
        self._try(self._document.scene.formula.parameters, "Edit Formula", self._edits.gesture())

    def _typed(self) -> FormulaTexts:
        steps = tuple(field.toPlainText() for field in self.steps)
        start, until, plane = (each.toPlainText() for each in (self.start, self.until, self.plane))
        return FormulaTexts(steps, start, until, plane if plane.strip() else "")

    def _show_texts(self, texts: FormulaTexts) -> None:
        self._count_steps(len(texts.steps))
        fields = *self.steps, self.start, self.until, self.plane
        each = *texts.steps, texts.start, texts.until, texts.plane
        for field, text in zip(fields, each, strict=True):
            field.show_text(text)
        for control in self.start, self._step_box, self.until, self.more:
            control.setEnabled(self._document.scene.formula.kind is not Kind.LYAPUNOV)
        self._pause.stop()
        self._show_problem(None)

    def _arrange(self) -> None:
        QVBoxLayout(self._step_box).setContentsMargins(0, 0, 0, 0)
        self.new.setPlaceholderText("p = 0.5, or q = 1+0i")
        self.mapping.setPlaceholderText("Custom")
        self.mapping.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._form.addRow(button_row(self.browse, self.save))
        self._form.add("Start", self.start)
        self._form.add("Step", self._step_box)
        self._note.add_rows()
        self._form.addRow(self.advice)
        self._form.addRow(button_row(self.more, self.fewer))
        self._form.add("Until", self.until)
        self._form.addRow(self.parameters)
        self._form.add("Parameter", self.new)
        self._form.add("Plane", self.mapping)
        self._form.add("Mapping", self.plane)

    def _field(self, name: str, tip: str, placeholder: str = "") -> CodeEdit:
        field = CodeEdit(name, tip, placeholder)
        field.textChanged.connect(self._pause.start)
        return field

    def _add_step(self) -> None:
        self._count_steps(len(self.steps) + 1, apply=True)
        self.steps[-1].setFocus()

    def _remove_step(self) -> None:
        texts = [field.toPlainText() for field in self.steps]
        is_known = texts[-1] in (*texts[:-1], *self._document.scene.formula.steps, "")
        if self._shown and not is_known:
            formula, view = self._shown.formula, self._shown.view
            self.draft_displaced.emit(SavedFormula("", formula, view, self._typed()))
        self._count_steps(len(self.steps) - 1, apply=True)

    def _count_steps(self, count: int, *, apply: bool = False) -> None:
        while len(self.steps) < count:
            field = self._field(f"Step {len(self.steps) + 1}", _STEP_TIP, "z^2 + c")
            field.show_text(self.steps[-1].toPlainText() if self.steps else "")
            self._step_box.layout().addWidget(field)  # type: ignore[union-attr]
            self.setTabOrder(self.steps[-1] if self.steps else self.start, field)
            self.steps.append(field)
        while len(self.steps) > count:
            gone = self.steps.pop()
            gone.hide()
            gone.deleteLater()
        self.more.setEnabled(count < MAX_STEPS)
        self.fewer.setEnabled(count > 1)
        if apply:
            self.apply()

    def _try(self, parameters: tuple[Parameter, ...], title: str, gesture: Gesture | None) -> None:
        try:
            self._set(parameters, title, gesture)
        except InputError as error:
            self._show_problem(error)

    def _set(self, parameters: tuple[Parameter, ...], title: str, gesture: Gesture | None) -> None:
        formula, typed = self._document.scene.formula, self._typed()
        changes: dict[str, object] = {"plane": typed.plane, "parameters": parameters}
        if typed.replace(plane=formula.plane) != _texts(formula):
            formula = formula.as_typed()
            changes |= {"steps": typed.steps, "start": typed.start, "until": typed.until}
        self._shown = scene = _with_formula(self._document, formula.replace(**changes))
        self._drawn_texts = typed
        self.draft_ended.emit()
        self._show_problem(None)
        self.edited.emit(scene.formula)
        self._document.set_scene(scene, title, gesture)

    def _take_advice(self, formula: Formula, title: str) -> None:
        self._document.set_scene(_with_formula(self._document, formula), title)

    def _show_advice(self) -> None:
        """It is about the formula in the picture, so it gives way to an error in what is typed."""
        is_due = not self.problem.text() and bool(self.advice.words.text())
        self._form.setRowVisible(self.advice, is_due)
        if not self.problem.text():
            self._mark(self.advice.warning, is_error=False)

    def _mark(self, place: "FormulaError | FormulaWarning | None", is_error: bool) -> None:
        fields = {"start": self.start, "until": self.until, "plane": self.plane}
        fields |= {f"step {k}": each for k, each in enumerate(self.steps, 1)}
        marked = fields.get(place.text.part, self.steps[0]) if place else None
        for field in fields.values():
            field.mark((place.start, place.end) if place and field is marked else None, is_error)

    def _show_problem(self, error: InputError | None) -> None:
        self._note.show(error)
        self._mark(self._note.placed, is_error=True)
        self._show_advice()

    def _declare(self) -> None:
        """With any other names that are unknown, or no one of them could be drawn."""
        parameters = self._document.scene.formula.parameters
        while self._note.unknown_name:
            parameters = (*parameters, Parameter(self._note.unknown_name, Decimal(1)))
            self._try(parameters, "Add Parameter", None)

    def _add_parameter(self, text: str) -> None:
        added, scene = Parameter.parse(text if "=" in text else f"{text}=1"), self._document.scene
        others = tuple(each for each in scene.formula.parameters if each.name != added.name)
        formula = scene.formula.replace(parameters=(*others, added))
        formula.replace(name=TYPED, steps=formula.steps or ("z",))  # That checks its name.
        self._document.set_scene(scene.replace(formula=formula), "Add Parameter")
        self.apply()

    def _change_parameter(self, name: str, new: Parameter | None, gesture: Gesture | None) -> None:
        scene = self._document.scene
        each = (new if old.name == name else old for old in scene.formula.parameters)
        try:
            formula = scene.formula.replace(parameters=tuple(filter(None, each)))
        except UnknownNameError:
            self._show_problem(InputError(f"the formula still uses {name}"))
        else:
            self._document.set_scene(scene.replace(formula=formula), "Change Parameter", gesture)

    def _choose_plane(self, text: str) -> None:
        if self.draft:  # The choice joins what is being typed, and is drawn along with that.
            self.plane.show_text(text)
            return
        formula = self._document.scene.formula.replace(plane=text)
        self._navigator.choose_formula(formula, "Change Plane")


def _with_formula(document: Document, formula: Formula) -> Scene:
    """A view that showed the whole of the old formula moves to show the whole of the new one."""
    scene = document.scene
    if formula == scene.formula:
        return scene
    if not document.homes.is_home(scene.formula, scene.view):
        return scene.replace(formula=formula)
    view = document.homes.of(formula).replace(mirror=scene.view.mirror)
    return scene.replace(formula=formula, view=view)


def _texts(formula: Formula) -> FormulaTexts:
    """A built-in formula's are not parsed."""
    if formula.name == TYPED:
        return FormulaTexts(formula.steps, formula.start, formula.until, formula.plane)
    step, start, until = formula.as_texts()
    return FormulaTexts((step,), start, until, formula.plane)
