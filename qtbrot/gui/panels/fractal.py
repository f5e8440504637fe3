"""The panel for what is iterated, and how far."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.panels.panel import ScenePanel
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.entry import Entry
from qtbrot.gui.wording import number_text
from qtbrot.scene.formula import FAMILIES, MAX_POWER, MIN_POWER
from qtbrot.scene.numbers import format_decimal, parse_decimal, parse_float, parse_whole
from qtbrot.scene.scene import Scene

_LIMIT_BEFORE_SURVEY = 1000


class FractalPanel(ScenePanel):
    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document)
        self._navigator = navigator
        self._limit_in_use = _LIMIT_BEFORE_SURVEY
        titles = {name: family.title for name, family in FAMILIES.items()}
        powers = {power: str(power) for power in range(MIN_POWER, MAX_POWER + 1)}
        self.formula = Choice("Formula", titles, partial(self._choose, "name"))
        self.power = Choice("Power", powers, partial(self._choose, "power"))
        self.julia = QCheckBox("Julia set")
        self.julia.setToolTip("Show the Julia set of the point at the centre of the view")
        self.julia.clicked.connect(navigator.toggle_julia)
        self.julia_re = Entry("Julia constant, real part", partial(self._set_julia, "re"))
        self.julia_im = Entry("Julia constant, imaginary part", partial(self._set_julia, "im"))
        self.iterations = Entry("Iteration limit", self._type_limit)
        self.automatic = QCheckBox("Auto")
        self.automatic.setToolTip("Let the iteration limit follow the picture")
        self.automatic.clicked.connect(self._set_automatic)
        self.bailout = Entry("Escape radius", self._set_bailout)

        self._form.add("Formula", self.formula)
        self._form.add("Power", self.power, self.julia)
        self._form.add("Constant", self.julia_re, self.julia_im)
        self._form.add("Iterations", self.iterations, self.automatic)
        self._form.add("Bailout", self.bailout)
        self.julia_re.setPlaceholderText("real")
        self.julia_im.setPlaceholderText("imaginary")
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        formula, julia = scene.formula, scene.formula.julia
        self.formula.show_value(formula.name)
        self.power.show_value(formula.power)
        self.julia.setChecked(julia is not None)
        for entry, part in (self.julia_re, "re"), (self.julia_im, "im"):
            entry.setEnabled(julia is not None)
            entry.show_value(format_decimal(getattr(julia, part)) if julia else "")
        self.automatic.setChecked(scene.iterations is None)
        if scene.iterations is not None:
            self.show_resolved(scene)
        self.bailout.show_value(number_text(formula.bailout))

    def show_resolved(self, scene: Scene) -> None:
        """Show the limit that the picture is drawn with."""
        self._limit_in_use = scene.iterations or self._limit_in_use
        self.iterations.show_value(str(self._limit_in_use))

    def _choose(self, field: str, value: object) -> None:
        formula = self._document.scene.formula.replace(**{field: value})
        self._navigator.choose_formula(formula, "Change Formula")

    def _set_julia(self, part: str, text: str) -> None:
        if julia := self._document.scene.formula.julia:
            value = parse_decimal(text, "the Julia constant")
            self._adjust("Change Julia Constant", julia=julia.replace(**{part: value}))

    def _set_bailout(self, text: str) -> None:
        self._adjust("Change Bailout", bailout=parse_float(text, "bailout"))

    def _adjust(self, title: str, **fields: object) -> None:
        scene = self._document.scene
        self._document.set_scene(scene.replace(formula=scene.formula.replace(**fields)), title)

    def _type_limit(self, text: str) -> None:
        automatic = text.strip().lower() == "auto"
        self._set_limit(None if automatic else parse_whole(text, "the iteration limit"))

    def _set_automatic(self, automatic: bool) -> None:
        self._set_limit(None if automatic else self._limit_in_use)

    def _set_limit(self, limit: int | None) -> None:
        scene = self._document.scene.replace(iterations=limit)
        self._document.set_scene(scene, "Change Iteration Limit")
