"""The panel for how counts become colours."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QCheckBox, QColorDialog, QPushButton

from qtbrot.gui.colours.in_force import SettingsInForce
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.palette_picker import PalettePicker
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.setting_controls import SettingControls
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.formula import Kind
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene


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
        self.settings = settings = SettingControls(Colouring, self._change, self._shorten)
        self.mode = settings.choices["mode"]
        self.density = settings.entries["density"]
        self.density_slider = settings.sliders["density"]
        self.offset = settings.entries["offset"]
        self.offset_slider = settings.sliders["offset"]
        self.cycle_length = settings.entries["cycle_length"]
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
        self.in_force = SettingsInForce(document, self._body)
        self._form.addRow(self.in_force)
        settings.add_rows(self._form)
        self._form.add("Interior", self.interior, self.lock)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        colouring = scene.colouring
        self.palettes.show_value(colouring.palette)
        self.settings.show_value(colouring, scene.formula)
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

    def _change(self, title: str, gesture: Gesture | None = None, /, **fields: object) -> None:
        scene = self._document.scene
        colouring = scene.colouring.replace(**fields)
        self._document.set_scene(scene.replace(colouring=colouring), title, gesture)
