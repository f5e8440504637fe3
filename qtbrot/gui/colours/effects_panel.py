"""The panel for light, outline, texture and interior shading."""

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.setting_controls import SettingControls
from qtbrot.scene.effects import Effects
from qtbrot.scene.scene import Scene

# These come first, with related settings together. Every other setting gets a row below them.
_FIRST_ROWS = (
    ["colour_by"],
    ["lighting"],
    ["relief"],
    ["light_angle"],
    ["light_height"],
    ["gloss"],
    ["light_colour"],
    ["second_light"],
    ["second_light_angle"],
    ["second_light_height"],
    ["second_light_colour"],
    ["outline"],
    ["interior_shading"],
    ["texture", "dither"],
)


class EffectsPanel(ScenePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.settings = settings = SettingControls(Effects, self._change, self._shorten)
        self.sliders = settings.sliders
        self.texture = settings.choices["texture"]
        self.dither = settings.switches["dither"]
        settings.add_rows(self._form, _FIRST_ROWS)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        self.settings.show_value(scene.colouring.effects, scene.formula)

    def _change(self, title: str, gesture: Gesture | None, /, **fields: object) -> None:
        scene = self._document.scene
        effects = scene.colouring.effects.edited(**fields)
        self._document.set_scene(scene.with_effects(effects), title, gesture)
