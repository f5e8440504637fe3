"""Palettes, unskewing and the gallery."""

from collections.abc import Callable
from functools import cached_property, partial
from random import Random
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog

from qtbrot.colour.harmony import random_palette
from qtbrot.engine.job import Job
from qtbrot.files.palette_store import PaletteStore
from qtbrot.files.project import Project
from qtbrot.gui.palettes.cycler import Cycler
from qtbrot.gui.palettes.saved import SavedPalettes
from qtbrot.gui.widgets.plain import warn
from qtbrot.gui.work.workers import Outcome
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.gallery import GalleryDialog
    from qtbrot.gui.palettes.editor import GradientEditor
    from qtbrot.gui.window.parts import Parts

Change = Callable[[Scene], Scene]
Measure = Callable[[Scene, "Engine", Job], Change]


class Looks:
    def __init__(self, parts: "Parts") -> None:
        self._parts, self._document = parts, parts.document
        self._job = Job()
        self.saved = SavedPalettes(PaletteStore(), parts.window)
        self.cycler = Cycler(parts.document, parts.renderer)

        panel = parts.colour
        panel.edit.clicked.connect(self.edit_gradient)
        panel.random.clicked.connect(self.randomise)
        panel.cycle.clicked.connect(self.cycler.toggle)
        panel.fit.clicked.connect(self.fit_colours)
        panel.palettes.opening.connect(self.saved.refresh)
        parts.location.unskew.clicked.connect(self.unskew)
        self.cycler.toggled.connect(panel.cycle.setChecked)
        self.cycler.toggled.connect(parts.state.changed)
        self.saved.changed.connect(panel.palettes.show_saved)
        self.saved.failed.connect(partial(warn, parts.window))
        QTimer.singleShot(0, self.saved, self.saved.refresh)

    @cached_property
    def editor(self) -> "GradientEditor":
        from qtbrot.gui.palettes.editor import GradientEditor

        return GradientEditor(self._document, self.saved, self._parts.window)

    @cached_property
    def gallery(self) -> "GalleryDialog":
        from qtbrot.gui.gallery import GalleryDialog

        dialog = GalleryDialog(self._parts.window)
        dialog.chosen.connect(self._visit)
        return dialog

    def edit_gradient(self) -> None:
        _present(self.editor)

    def show_gallery(self) -> None:
        _present(self.gallery)

    def randomise(self) -> None:
        scene = self._document.scene
        colouring = scene.colouring.replace(palette=random_palette(Random()))
        self._document.set_scene(scene.replace(colouring=colouring), "Random Palette")

    def fit_colours(self) -> None:
        self._measure(_fit, "Fit Colours", "The colours fit this view, and are locked.")

    def unskew(self) -> None:
        self._measure(_unskew, "Unskew", "The pattern at the centre is now undistorted.")

    def _measure(self, measure: Measure, title: str, done: str) -> None:
        """Study the view in the background, and use the result if the view is still the same."""
        start = self._document.scene

        def end(outcome: Outcome[Change]) -> None:
            if outcome.error:
                warn(self._parts.window, outcome.error)
            elif outcome.value and self._document.scene.same_counts(start):
                self._document.set_scene(outcome.value(self._document.scene), title)
                self._parts.status.tell(done)
            elif outcome.value:
                self._parts.status.tell(f"{title} was given up, because the view changed.")

        self._job.cancel()
        self._parts.status.tell("Measuring the view…")
        self._job = self._parts.workers.start(partial(measure, start), end, urgent=True)

    def _visit(self, project: Project) -> None:
        """A sample is untitled work, so Save can harm neither it nor the project before it."""

        def take_sample() -> None:
            self._parts.player.place(0.0)
            self._document.start(project, "Open Sample")
            self._parts.status.tell("Press Space to play the timeline.")

        if project.timeline.keys:
            self._parts.files.protect_changes(take_sample)
        else:
            self._document.set_scene(project.scene, "Go to Gallery Place")


def _present(dialog: QDialog) -> None:
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()


def _fit(scene: Scene, engine: "Engine", job: Job) -> Change:
    from qtbrot.colour.fitting import fitted  # Imports numba.

    def with_levels(base: Scene, levels: object) -> Scene:
        return base.replace(colouring=base.colouring.replace(levels=levels))

    levels = engine.resolve(with_levels(scene, None), job).colouring.levels
    return lambda now: now.replace(colouring=fitted(with_levels(now, levels)))


def _unskew(scene: Scene, engine: "Engine", job: Job) -> Change:
    limit = scene.iterations or engine.resolve(scene, job).iterations
    assert limit is not None
    view = engine.unskewed(scene.formula, scene.view, limit, job)
    return lambda now: now.replace(view=view)
