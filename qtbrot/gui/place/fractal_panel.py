"""The panel for what is iterated, and how far."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.model.saved_formulas import SavedFormulas
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.scene.formula import FAMILIES, MAX_POWER, MIN_POWER, TYPED, Kind
from qtbrot.scene.numbers import (
    format_decimal,
    parse_coordinate,
    parse_float,
    parse_whole,
)
from qtbrot.scene.polynomial import format_pair, format_polynomial, parse_pair, parse_polynomial
from qtbrot.scene.scene import Scene

_LIMIT_BEFORE_SURVEY = 1000  # Iterations, if the limit is fixed before any has been found.
_CATALOGUE = "catalogue"


class FractalPanel(ScenePanel):
    text_wanted, catalogue_wanted, map_wanted = Signal(), Signal(), Signal()

    def __init__(self, document: Document, navigator: Navigator, saved: SavedFormulas) -> None:
        super().__init__(document)
        self._navigator, self._saved = navigator, saved
        saved.changed.connect(self._show_title)
        document.resolved_changed.connect(self._show_limit)
        titles = {name: family.title for name, family in FAMILIES.items()}
        titles |= {TYPED: "Typed…", _CATALOGUE: "Catalogue…"}
        powers = {power: str(power) for power in range(MIN_POWER, MAX_POWER + 1)}
        self.formula = Choice(
            "Formula", titles, self._choose_family, "The fractal; a change shows all of it"
        )
        self.power = Choice(
            "Power", powers, self._choose_power, "The power to which each step raises z"
        )
        self.power.setPlaceholderText("Custom")
        self.julia = QCheckBox("Julia set")
        self.julia.setToolTip("Show the Julia set of the point at the centre of the view")
        self.julia.clicked.connect(navigator.toggle_julia)
        self.julia_re = TextEntry("Julia constant, real part", partial(self._set_julia, "re"))
        self.julia_im = TextEntry("Julia constant, imaginary part", partial(self._set_julia, "im"))
        self.map = TextButton("Map", "Choose the Julia constant on a map of the set")
        self.map.setFixedWidth(self.map.minimumWidth())
        self.map.clicked.connect(self.map_wanted)
        self.iterations = TextEntry(
            "Iteration limit: raise it if detail is lost in the interior", self._type_limit
        )
        self.automatic = QCheckBox("Auto")
        self.automatic.setToolTip("Let the iteration limit follow the picture")
        self.automatic.clicked.connect(self._set_automatic)
        self.bailout = TextEntry(
            "Escape radius: how far an orbit goes before it counts as gone", self._set_bailout
        )
        self.coefficients = TextEntry("Coefficients, highest power first", self._set_coefficients)
        self.relaxation = TextEntry(
            "Factor on each step, such as 1.5 or 1+0.4i", self._set_relaxation
        )
        self.sequence = TextEntry("Order of the rates: A is across and B is up", self._set_sequence)

        self._form.add("Formula", self.formula)
        self._form.add("Power", self.power, self.julia)
        self._form.add("Constant", self.julia_re, self.julia_im, self.map)
        self._form.add("Polynomial", self.coefficients)
        self._form.add("Relaxation", self.relaxation)
        self._form.add("Sequence", self.sequence)
        self._form.add("Iterations", self.iterations, self.automatic)
        self._form.add("Bailout", self.bailout)
        self.julia_re.setPlaceholderText("real")
        self.julia_im.setPlaceholderText("imaginary")
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        formula, julia = scene.formula, scene.formula.julia
        typed = formula.name == TYPED
        self._show_title()
        self._show_rows(formula.kind)
        self.power.setEnabled(not typed)
        custom = formula.kind is Kind.NEWTON and formula.coefficients
        self.power.show_value(0 if custom or typed else formula.power)
        self.coefficients.show_value(format_polynomial(formula.polynomial))
        self.relaxation.show_value(format_pair(formula.relaxation))
        self.sequence.show_value(formula.sequence)
        self.julia.setChecked(julia is not None)
        for entry, part in (self.julia_re, "re"), (self.julia_im, "im"):
            entry.setEnabled(julia is not None)
            entry.show_value(format_decimal(getattr(julia, part)) if julia else "")
        self.automatic.setChecked(scene.iterations is None)
        if scene.iterations is not None:
            self._show_limit(scene)
        self.bailout.show_value(number_text(formula.bailout))

    def _show_title(self) -> None:
        formula, title = self._document.scene.formula, "Typed…"
        if draft := self._saved.open_draft:
            title = draft if draft.startswith("Unfinished") else f"{draft} (unfinished)"
        elif formula.name == TYPED:
            title = self._saved.name_of(formula) or formula.title
        self.formula.setItemText(list(FAMILIES).index(TYPED), title)
        self.formula.show_value(TYPED if draft else formula.name)

    def _show_limit(self, scene: Scene) -> None:
        self.iterations.show_value(str(scene.iterations))

    def _show_rows(self, kind: Kind) -> None:
        rows = {
            Kind.ESCAPE: (self.power, self.julia_re, self.bailout),
            Kind.NEWTON: (self.power, self.coefficients, self.relaxation),
            Kind.LYAPUNOV: (self.sequence,),
        }
        for controls in rows.values():
            for control in controls:
                self._form.show_row(control, control in rows[kind])
        self.julia.setVisible(kind is Kind.ESCAPE)
        self.updateGeometry()

    def _choose_family(self, name: str) -> None:
        if name in (TYPED, _CATALOGUE):
            self._show_title()
            (self.text_wanted if name == TYPED else self.catalogue_wanted).emit()
        else:
            formula = self._document.scene.formula.renamed(name)
            self._navigator.choose_formula(formula, "Change Formula")

    def _choose_power(self, power: int) -> None:
        formula = self._document.scene.formula.replace(power=power, coefficients=None)
        self._navigator.choose_formula(formula, "Change Formula")

    def _set_coefficients(self, text: str) -> None:
        self._adjust("Change Polynomial", coefficients=parse_polynomial(text, "coefficients"))

    def _set_relaxation(self, text: str) -> None:
        self._adjust("Change Relaxation", relaxation=parse_pair(text, "relaxation"))

    def _set_sequence(self, text: str) -> None:
        self._adjust("Change Sequence", sequence=text.strip().upper())

    def _set_julia(self, part: str, text: str) -> None:
        if julia := self._document.scene.formula.julia:
            value = parse_coordinate(text, "the Julia constant")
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
        drawn = self._document.resolved or self._document.scene
        self._set_limit(None if automatic else drawn.iterations or _LIMIT_BEFORE_SURVEY)

    def _set_limit(self, limit: int | None) -> None:
        scene = self._document.scene.replace(iterations=limit)
        self._document.set_scene(scene, "Change Iteration Limit")
