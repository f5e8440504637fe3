"""The colour panels, and what their buttons do."""

from functools import cached_property, partial
from random import Random
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from qtbrot.colour.harmony import random_palette
from qtbrot.engine.job import Job
from qtbrot.files.palette_store import PaletteStore
from qtbrot.gui.colours.colour_panel import ColourPanel
from qtbrot.gui.colours.cycler import Cycler
from qtbrot.gui.colours.edited_palette import EditedPalette
from qtbrot.gui.colours.effects_panel import EffectsPanel
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.colours.saved_palettes import SavedPalettes
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.action import Action, Feature, MenuTable
from qtbrot.gui.widgets.plain import present, warn
from qtbrot.gui.work.measured_edit import MeasuredEdit, SceneChange
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.gui.colours.gradient_editor import GradientEditor


class Colours(Feature):
    def __init__(
        self,
        document: Document,
        workers: Workers,
        renderer: Renderer,
        layers: LayerSelection,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._measured_edit = MeasuredEdit(document, workers, self.told.emit)
        self.saved = SavedPalettes(PaletteStore(), self)
        self._edited = EditedPalette(document, layers)
        self.cycler = Cycler(document, renderer)
        self.panel = panel = ColourPanel(document)
        self.effects_panel = EffectsPanel(document)
        panel.edit.clicked.connect(self.edit_gradient)
        panel.random.clicked.connect(self.randomise)
        panel.cycle.clicked.connect(self.cycler.toggle)
        panel.fit.clicked.connect(self.fit)
        panel.palettes.opening.connect(self.saved.refresh)
        self.cycler.toggled.connect(panel.cycle.setChecked)
        self.cycler.toggled.connect(self.changed)
        self.saved.changed.connect(panel.palettes.show_saved)
        self.saved.failed.connect(partial(warn, window))
        QTimer.singleShot(0, self.saved, self.saved.refresh)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&Colour": [[
            Action("Edit &Gradient…", self.edit_gradient, "Ctrl+G"),
            Action("&Random Palette", self.randomise, "R", "dice-5-outline"),
            Action("&Cycle Colours", self.cycler.toggle, "C", checked=lambda: self.cycler.running),
            Action("&Fit Colours to This View", self.fit, "Shift+C",
                   tip="Lay the palette once over this view, and lock it there"),
        ]]}
        # fmt: on

    @cached_property
    def editor(self) -> "GradientEditor":
        from qtbrot.gui.colours.gradient_editor import GradientEditor

        return GradientEditor(self._document, self._edited, self.saved, self._window)

    def edit_gradient(self) -> None:
        self._edited.follow_selection(False)
        present(self.editor)

    def edit_layer_gradient(self) -> None:
        self._edited.follow_selection(True)
        present(self.editor)

    def randomise(self) -> None:
        scene = self._document.scene
        palette = random_palette(Random()).replace(opacities=scene.colouring.palette.opacities)
        colouring = scene.colouring.replace(palette=palette)
        self._document.set_scene(scene.replace(colouring=colouring), "Random Palette")

    def fit(self) -> None:
        self._measured_edit.start(_fit, "Fit Colours", "The colours fit this view, and are locked.")


def _fit(scene: Scene, engine: "Engine", job: Job) -> SceneChange:
    from qtbrot.colour.fitting import fitted  # Imports numba.

    def with_levels(base: Scene, levels: object) -> Scene:
        return base.replace(colouring=base.colouring.replace(levels=levels))

    levels = engine.resolve(with_levels(scene, None), job).colouring.levels
    return lambda now: now.replace(colouring=fitted(with_levels(now, levels)))
