"""What the editor says of a formula that is probably mistaken, with a button to mend it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.language.warnings import FormulaWarning


class _Finding(NamedTuple):
    """With no `reason`, nothing is wrong with the formula."""

    formula: Formula
    reason: str = ""
    action: str = ""
    cure: Formula | None = None
    warning: "FormulaWarning | None" = None


class Advice(QWidget):
    """It shows one thing at a time. `take` is given the mended formula and a title for the step."""

    changed = Signal()

    def __init__(self, workers: Workers, take: Callable[[Formula, str], None]) -> None:
        super().__init__()
        self._take, self._finding = take, _Finding(Formula())
        self._asked = Scene()
        self._looks = LatestJobRunner(workers, self._show)
        self.words = Label(tone=Tone.ACCENT)
        self.words.setWordWrap(True)
        self.button = TextButton("Correct It", "Change the formula as this says")
        # A long critical point is cut off, and does not widen the panel.
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.button.clicked.connect(self._mend)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.words)
        layout.addWidget(self.button)

    @property
    def warning(self) -> "FormulaWarning | None":
        return self._finding.warning

    def consider(self, scene: Scene) -> None:
        """Look at a scene's formula in the background, if it is a new one."""
        before, self._asked = self._asked.formula, scene
        formula = scene.formula
        if formula == before:
            return
        # While only a parameter moves, the words stay until replaced, or they would blink.
        if not (formula.is_typed and before.is_typed and formula.source == before.source):
            self._show(_Finding(formula))
        if formula.is_typed:
            self._looks.submit(partial(_look, scene))

    def _show(self, finding: _Finding) -> None:
        if finding.formula == self._asked.formula:
            self._finding = finding
            self.words.setText(_as_sentence(finding.reason) if finding.reason else "")
            self.button.setText(finding.action)
            self.button.setAccessibleName(finding.action or "Correct It")
            self.button.setVisible(finding.cure is not None)
            self.changed.emit()

    def _mend(self) -> None:
        if cure := self._finding.cure:
            texts = {name: getattr(cure, name) for name in ("steps", "start", "until", "plane")}
            self._take(self._asked.formula.replace(**texts), "Correct Formula")


def _as_sentence(reason: str) -> str:
    """A reason that begins by quoting the formula keeps its small letter."""
    return f"{reason}." if reason.startswith(("z ", "n ", "abs ", "until ")) else sentence(reason)


def _look(scene: Scene, _engine: "Engine", _job: Job) -> _Finding:
    # Few launches need the parser.
    from qtbrot.language.warnings import warnings_of
    from qtbrot.scene.flatness import flatness

    formula = scene.formula
    for warning in warnings_of(formula.source)[:1]:
        cure = None
        if source := warning.corrected:
            texts = {"steps": source.steps, "start": source.start, "until": source.until}
            with suppress(InputError):  # The correction may take it beyond a limit.
                cure = formula.replace(**texts if formula.name == TYPED else {}, plane=source.plane)
        return _Finding(formula, warning.reason, warning.action, cure, warning)
    flat = flatness(formula, scene.view)
    return _Finding(formula, *flat) if flat else _Finding(formula)
