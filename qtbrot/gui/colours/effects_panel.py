"""The panel for light, outline, texture and interior shading."""

import math
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox

from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.slider import Slider
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.scene.effects import MIN_LIGHT_HEIGHT, SOURCES, TEXTURES
from qtbrot.scene.numbers import parse_small
from qtbrot.scene.scene import Scene


class _Dial(NamedTuple):
    """A slider and a field for one number. The slider of `relief` counts octaves."""

    label: str
    title: str
    tip: str
    low: float = 0.0
    high: float = 1.0


# fmt: off
_DIALS = {
    "lighting": _Dial("Lighting", "Lighting", "Light the picture as a landscape; off at 0"),
    "relief": _Dial("Relief", "Relief", "How steep the lit slopes are", -5, 5),
    "light_angle": _Dial("Direction", "Light Angle", "The side that the light is on", 0, 360),
    "light_height": _Dial("Height", "Light Height", "How high the light stands, in degrees",
                          MIN_LIGHT_HEIGHT, 90),
    "outline": _Dial("Outline", "Outline", "The width of a dark edge round the set", 0, 4),
    "interior_shading": _Dial("Inside", "Interior Shading", "Colour inside the set; off at 0"),
    "texture_strength": _Dial("Strength", "Texture Strength", "How strongly the texture shows"),
}
# fmt: on


class EffectsPanel(ScenePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sliders: dict[str, Slider] = {}
        self.entries: dict[str, TextEntry] = {}
        self.texture = Choice(
            "Texture", TEXTURES, self._set_texture, "A pattern from each orbit; slow at depth"
        )
        self.source = Choice(
            "Colour by", SOURCES, self._set_source, "The count, or z as the orbit ends"
        )
        self.dither = QCheckBox("Dither")
        self.dither.setAccessibleName("Dither")
        self.dither.setToolTip("Hide the bands in slow gradients")
        self.dither.clicked.connect(self._set_dither)
        *others, strength = _DIALS
        for name in others:
            self._add_dial(name)
        self._form.add("Texture", self.texture, self.dither)
        self._add_dial(strength)
        self._form.add("Colour by", self.source)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        effects, escapes = scene.colouring.effects, scene.formula.escapes
        angle, is_lit = effects.light_angle, effects.lighting > 0
        places = {
            "relief": math.log2(effects.relief),
            "light_angle": angle if angle == 360 else angle % 360,
        }
        matters = dict.fromkeys(("relief", "light_angle", "light_height"), is_lit)
        matters["texture_strength"] = effects.texture != "none"
        for name, slider in self.sliders.items():
            slider.show_value(places.get(name, getattr(effects, name)))
            self.entries[name].show_value(f"{getattr(effects, name):.3g}")
            for control in slider, self.entries[name]:
                control.setEnabled(escapes and matters.get(name, True))
        self.texture.show_value(effects.texture)
        self.texture.setEnabled(escapes)
        self.source.show_value(effects.colour_by)
        self.source.setEnabled(escapes)
        self.dither.setChecked(effects.dither)

    def _add_dial(self, name: str) -> None:
        label, title, tip, low, high = _DIALS[name]
        slider = self.sliders[name] = Slider(title, low, high, partial(self._slide, name))
        slider.setToolTip(tip)
        entry = self.entries[name] = TextEntry(f"{title}: {tip.lower()}", partial(self._type, name))
        self._form.add(label, slider, self._shorten(entry))

    def _type(self, name: str, text: str) -> None:
        title = _DIALS[name].title
        self._change(f"Change {title}", None, **{name: parse_small(text, title.lower())})

    def _slide(self, name: str, place: float, gesture: Gesture) -> None:
        value = round(2**place if name == "relief" else place, 3)
        self._change(f"Change {_DIALS[name].title}", gesture, **{name: value})

    def _set_texture(self, texture: str) -> None:
        self._change("Change Texture", None, texture=texture)

    def _set_source(self, source: str) -> None:
        self._change("Change Colouring", None, colour_by=source)

    def _set_dither(self, dither: bool) -> None:
        self._change("Change Dithering", None, dither=dither)

    def _change(self, title: str, gesture: Gesture | None, **fields: object) -> None:
        scene = self._document.scene
        effects = scene.colouring.effects.replace(**fields)
        self._document.set_scene(scene.with_effects(effects), title, gesture)
