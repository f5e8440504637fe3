"""The panel for how counts become colours."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QCheckBox, QColorDialog, QPushButton

from qtbrot.files.flags import parse_cycle_length
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.palette_picker import PalettePicker
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.scene.colouring import MODES
from qtbrot.scene.formula import Kind
from qtbrot.scene.numbers import parse_small
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_DENSITY_OCTAVES = 4  # The slider's reach either side of 1. Typing goes further.


class ColourPanel(ScenePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.resolved_changed.connect(self._allow_locking)
        self.palettes = PalettePicker(self._set_palette)
        self.edit = TextButton("Edit…", "Edit the palette's gradient, and save it")
        self.random = TextButton("Random", "Make up a new palette")
        self.cycle = TextButton("Cycle", "Set the colours flowing, or stop them")
        self.cycle.setCheckable(True)
        self.fit = TextButton("Fit", "Lay the palette once over this view, and lock it there")
        self.mode = Choice(
            "Colouring", MODES, self._set_mode, "How escape times are laid along the palette"
        )
        self.density = TextEntry("Density: how fast the palette cycles", self._type_density)
        self.density_slider = Slider(
            "Density", -_DENSITY_OCTAVES, _DENSITY_OCTAVES, self._slide_density
        )
        self.offset = TextEntry("Offset: a shift of the palette, in cycles", self._type_offset)
        self.offset_slider = Slider("Offset", 0, 1, self._slide_offset)
        self.cycle_length = TextEntry(
            "Cycle length: the iterations in one round of the palette", self._type_cycle_length
        )
        self.cycle_length.setPlaceholderText("Automatic")
        self.density_slider.setToolTip(self.density.toolTip())
        self.offset_slider.setToolTip(self.offset.toolTip())
        self.interior = QPushButton()
        self.interior.setAccessibleName("Interior colour")
        self.interior.setToolTip("The colour of points that do not escape")
        self.interior.clicked.connect(self._pick_interior)
        self.lock = QCheckBox("Lock colours")
        self.lock.setAccessibleName("Lock colours")
        self.lock.setToolTip("Keep these colours instead of fitting the palette to each new view")
        self.lock.clicked.connect(self._set_lock)

        self._form.add("Palette", self.palettes)
        self._form.addRow(button_row(self.edit, self.random, self.cycle, self.fit))
        self._form.add("Style", self.mode)
        self._form.add("Density", self.density_slider, self._shorten(self.density))
        self._form.add("Offset", self.offset_slider, self._shorten(self.offset))
        self._form.add("Length", self.cycle_length)
        self._form.add("Interior", self.interior, self.lock)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        colouring = scene.colouring
        self.palettes.show_value(colouring.palette)
        self.mode.show_value(colouring.mode)
        self.density.show_value(f"{colouring.density:.4g}")
        self.density_slider.show_value(math.log2(colouring.density))
        self.offset.show_value(f"{round(colouring.offset, 4):.4g}")
        self.offset_slider.show_value(1 if colouring.offset == 1 else colouring.offset % 1)
        length = colouring.cycle_length
        self.cycle_length.show_value(number_text(length) if length else "")
        self.cycle_length.setEnabled(scene.formula.escapes and colouring.mode != "histogram")
        chip = QPixmap(self.interior.iconSize())
        chip.fill(QColor(colouring.interior))
        self.interior.setIcon(chip)
        self.interior.setEnabled(scene.formula.kind is not Kind.LYAPUNOV)
        self.lock.setChecked(colouring.is_locked)
        self.lock.setEnabled(bool(colouring.levels or self._document.resolved))

    def _allow_locking(self) -> None:
        self.lock.setEnabled(True)

    def _set_palette(self, palette: Palette) -> None:
        self._change("Change Palette", palette=palette)

    def _set_mode(self, mode: str) -> None:
        self._change("Change Colouring", mode=mode)

    def _type_density(self, text: str) -> None:
        self._change("Change Density", density=parse_small(text, "density"))

    def _slide_density(self, octaves: float, gesture: Gesture) -> None:
        self._change("Change Density", gesture, density=float(f"{2**octaves:.3g}"))

    def _type_offset(self, text: str) -> None:
        self._change("Change Offset", offset=parse_small(text, "offset"))

    def _slide_offset(self, cycles: float, gesture: Gesture) -> None:
        self._change("Change Offset", gesture, offset=round(cycles, 4))

    def _type_cycle_length(self, text: str) -> None:
        length = parse_cycle_length(text, "the cycle length")
        self._change("Change Cycle Length", cycle_length=length)

    def _set_lock(self, locked: bool) -> None:
        """Locking keeps the levels that the picture is drawn with."""
        drawn = self._document.resolved or self._document.scene
        title, levels = ("Lock", drawn.colouring.levels) if locked else ("Unlock", None)
        levels = levels and levels.locked()
        self._change(f"{title} Colours", levels=levels)

    def _pick_interior(self) -> None:
        dialog = QColorDialog(QColor(self._document.scene.colouring.interior), self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.colorSelected.connect(self._set_interior)
        dialog.open()

    def _set_interior(self, colour: QColor) -> None:
        self._change("Change Interior", interior=colour.name())

    def _change(self, title: str, gesture: Gesture | None = None, **fields: object) -> None:
        scene = self._document.scene
        colouring = scene.colouring.replace(**fields)
        self._document.set_scene(scene.replace(colouring=colouring), title, gesture)
