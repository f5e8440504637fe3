"""A line that names the colour settings in force beside the palette, with a button to reset them.

A file or a look may set any of them, and most have their controls in panels that are out of sight.
"""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.scene.colouring import MODES, Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.scene import Scene
from qtbrot.scene.setting import ChoiceSetting, settings_of


class SettingsInForce(QWidget):
    """It is hidden while there are none."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.words = Label(tone=Tone.ACCENT)
        self.words.setWordWrap(True)
        self.reset = TextButton("Reset", "Keep the palette, and reset every other colour setting")
        self.reset.setAccessibleName("Reset colour settings")
        self.reset.clicked.connect(self._reset)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.words, stretch=1)
        row.addWidget(self.reset, alignment=Qt.AlignmentFlag.AlignTop)
        document.scene_noted.connect(self._show_scene)
        self._show_scene(document.scene)

    def _show_scene(self, scene: Scene) -> None:
        names = settings_in_force(scene)
        self.words.setText(f"Also set: {'; '.join(names)}.")
        self.setVisible(bool(names))

    def _reset(self) -> None:
        scene = self._document.scene
        plain = Colouring(palette=scene.colouring.palette)
        self._document.set_scene(scene.replace(colouring=plain), "Reset Colours")


def settings_in_force(scene: Scene) -> list[str]:
    """Not those with a slider in the Colour panel, which would move as this line came and went."""
    colouring, plain = scene.colouring, Colouring()
    names = []
    if colouring.interior != plain.interior:
        names.append(f"interior {colouring.interior}")
    if colouring.mode != plain.mode:
        names.append(f"{MODES[colouring.mode].lower()} style")
    if colouring.cycle_length:
        names.append(f"length {colouring.cycle_length:.4g}")
    for name, setting in settings_of(Effects).items():
        value = getattr(colouring.effects, name)
        has_effect = setting.suits(scene.formula.kind) and setting.has_effect(colouring.effects)
        if has_effect and value != getattr(plain.effects, name):
            choice = f" {setting.choices[value]}" if isinstance(setting, ChoiceSetting) else ""
            names.append(f"{setting.title}{choice}".lower())
    if count := len(colouring.layers):
        names.append("1 layer" if count == 1 else f"{count} layers")
    return names
