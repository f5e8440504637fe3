"""The panel in which a formula is typed. The picture follows each edit that makes sense."""

from decimal import Decimal

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from qtbrot.errors import InputError
from qtbrot.gui.formula.code_edit import CodeEdit
from qtbrot.gui.formula.parameters import Parameters
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import sentence
from qtbrot.language.source import DEFAULT_UNTIL, MAX_STEPS, FormulaError, UnknownNameError
from qtbrot.scene.catalogue import planes
from qtbrot.scene.formula import TYPED, Formula, Kind
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.scene import Scene

_PAUSE_MS = 60
_WIDTH_IN_DIGITS = 48
_STEP_TIP = "One iteration, such as z^2 + c. Variables keep their values from step to step."


class FormulaEditor(ScenePanel):
    """It shows a built-in formula as text too, which an edit turns into a typed one."""

    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document)
        self._navigator, self._edits, self._unknown = navigator, Burst(), ""
        self._shown: Formula | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.apply)
        self.browse = TextButton("Catalogue…", "Choose from the formulas that come with qtbrot")
        self.save = TextButton("Save…", "Keep this formula in the catalogue, by name")
        self.start = self._field("Start", "What is done once, before the first step", "z = 0")
        self.steps, self._step_box = list[CodeEdit](), QWidget()
        self.until = self._field("Until", "The condition that ends an orbit", DEFAULT_UNTIL)
        self.more = TextButton("Add Step", "Steps take turns, which makes a hybrid")
        self.fewer = TextButton("Remove Step", "Remove the last step")
        self.problem = Label(tone="error")
        self.declare = TextButton("Make It a Parameter", "Give the name a value and a slider")
        self.parameters = Parameters(self._change_parameter)
        self.new = TextEntry("A new parameter, as name = value", self._add_parameter)
        titles = {"": "Plain"} | {each.text: each.title for each in planes().values()}
        self.mapping = Choice("Plane", titles, self._choose_plane, "A mapping of the plane")
        self.plane = self._field("Plane mapping", "The formula's c, from the picture's", "c")
        self._arrange()
        self.more.clicked.connect(self._add_step)
        self.fewer.clicked.connect(lambda: self._count_steps(len(self.steps) - 1, apply=True))
        self.declare.clicked.connect(self._declare)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        """What is being typed survives until the formula's own texts change."""
        formula, before = scene.formula, self._shown
        self._shown = formula
        self.parameters.show_values(formula.parameters)
        self.mapping.show_value(formula.plane)
        if before is None or _texts(before) != _texts(formula):
            steps, *others = _texts(formula)
            self._count_steps(len(steps))
            fields = *self.steps, self.start, self.until, self.plane
            for field, text in zip(fields, (*steps, *others), strict=True):
                field.show_text(text)
            for control in self.start, self._step_box, self.until, self.more:
                control.setEnabled(formula.kind is not Kind.LYAPUNOV)
            self._pause.stop()
            self._show_problem(None)

    def sizeHint(self) -> QSize:
        return QSize(self._digits_wide(_WIDTH_IN_DIGITS), super().sizeHint().height())

    def apply(self) -> None:
        """Draw what is typed, or else say what is wrong with it."""
        self._try(self._document.scene.formula.parameters, "Edit Formula", self._edits.gesture())

    def _arrange(self) -> None:
        QVBoxLayout(self._step_box).setContentsMargins(0, 0, 0, 0)
        self.problem.setWordWrap(True)
        self.new.setPlaceholderText("p = 0.5, or q = 1+0i")
        self.mapping.setPlaceholderText("Custom")
        self.mapping.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._form.addRow(button_row(self.browse, self.save))
        self._form.add("Start", self.start)
        self._form.add("Step", self._step_box)
        self._form.addRow(self.problem)
        self._form.addRow(self.declare)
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
        scene = self._document.scene
        steps = tuple(field.toPlainText() for field in self.steps)
        start, until, plane = (each.toPlainText() for each in (self.start, self.until, self.plane))
        formula, changes = (
            scene.formula,
            {"plane": plane.strip() and plane, "parameters": parameters},
        )
        if (steps, start, until) != _texts(formula)[:3]:
            formula = formula.as_typed()
            changes |= {"steps": steps, "start": start, "until": until}
        self._shown = formula = formula.replace(**changes)
        self._show_problem(None)
        self._document.set_scene(scene.replace(formula=formula), title, gesture)

    def _show_problem(self, error: InputError | None) -> None:
        fields = {"start": self.start, "until": self.until, "plane": self.plane}
        fields |= {f"step {k}": each for k, each in enumerate(self.steps, 1)}
        placed = error if isinstance(error, FormulaError) else None
        marked = fields.get(placed.text.part, self.steps[0]) if placed else None
        for field in fields.values():
            field.mark((placed.start, placed.end) if placed and field is marked else None)
        self.problem.setText(sentence(placed.reason if placed else str(error)) if error else "")
        self._unknown = error.name if isinstance(error, UnknownNameError) else ""
        self._form.setRowVisible(self.problem, error is not None)
        self._form.setRowVisible(self.declare, bool(self._unknown))

    def _declare(self) -> None:
        """With any other names that are unknown, or no one of them could be drawn."""
        parameters = self._document.scene.formula.parameters
        while self._unknown:
            parameters = (*parameters, Parameter(self._unknown, Decimal(1)))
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
        formula = self._document.scene.formula.replace(plane=text)
        self._navigator.choose_formula(formula, "Change Plane")


def _texts(formula: Formula) -> tuple[tuple[str, ...], str, str, str]:
    """The steps, the start, the condition and the plane. A built-in's are not parsed."""
    if formula.name == TYPED:
        return formula.steps, formula.start, formula.until, formula.plane
    step, start, until = formula.as_texts()
    return (step,), start, until, formula.plane
