"""What is drawn over the palette's colours."""

from typing import Annotated

from qtbrot.scene.setting import (
    Animation,
    ChoiceSetting,
    NumberSetting,
    SliderRange,
    SliderScale,
    SwitchSetting,
    settings_of,
)
from qtbrot.scene.value import Value

TEXTURES = {
    "none": "None",
    "stripes": "Stripes",
    "point": "Point trap",
    "cross": "Cross trap",
    "ring": "Ring trap",
}
SOURCES = {
    "count": "Count",
    "angle": "Angle",
    "unsigned-angle": "Unsigned angle",
    "decomposition": "Decomposition",
    "real": "Count + real part",
    "imaginary": "Count + imaginary part",
}
"""What chooses a colour. All but the count come from z as the orbit ends."""

_MAX_ANGLE = 1e9  # Degrees. A film may take the light round any number of times.


def _is_lit(effects: "Effects") -> bool:
    return effects.lighting > 0


class Effects(Value, frozen=True):
    """Light, outline, texture and the like. Strengths run from 0, which is off, to 1."""

    lighting: Annotated[
        float,
        NumberSetting(
            title="Lighting",
            help="Strength of slope lighting, from 0 (off) to 1.",
            tip="Light the picture as a landscape; off at 0",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
            needs_escape=True,
        ),
    ] = 0.0
    light_angle: Annotated[
        float,
        NumberSetting(
            title="Light angle",
            label="Direction",
            help="Where the light comes from, in degrees anticlockwise from the right.",
            tip="The side that the light is on",
            low=-_MAX_ANGLE,
            high=_MAX_ANGLE,
            slider=SliderRange(0, 360, SliderScale.PERIODIC),
            needs_escape=True,
            has_effect=_is_lit,
        ),
    ] = 135.0
    light_height: Annotated[
        float,
        NumberSetting(
            title="Light height",
            label="Height",
            help="The light's height above the picture, from 5 to 90 degrees.",
            tip="How high the light stands, in degrees",
            low=5,
            high=90,
            slider=SliderRange(5, 90),
            needs_escape=True,
            has_effect=_is_lit,
        ),
    ] = 45.0
    relief: Annotated[
        float,
        NumberSetting(
            title="Relief",
            help="How steep the lit slopes are; 1 is normal.",
            tip="How steep the lit slopes are",
            low=1e-3,
            high=1e3,
            slider=SliderRange(1 / 32, 32, SliderScale.LOGARITHMIC),
            animation=Animation.GEOMETRIC,
            needs_escape=True,
            has_effect=_is_lit,
        ),
    ] = 1.0
    outline: Annotated[
        float,
        NumberSetting(
            title="Outline",
            help="Width of a dark edge by distance estimation, in thousandths of the height; "
            "0 is off.",
            tip="The width of a dark edge round the set",
            low=0,
            high=100,
            slider=SliderRange(0, 4),
            needs_escape=True,
        ),
    ] = 0.0
    texture: Annotated[
        str,
        ChoiceSetting(
            title="Texture",
            help="none, stripes, or an orbit trap: point, cross or ring.",
            tip="A pattern from each orbit; slow at depth",
            choices=TEXTURES,
            needs_escape=True,
        ),
    ] = "none"
    texture_strength: Annotated[
        float,
        NumberSetting(
            title="Texture strength",
            label="Strength",
            help="Strength of the texture, from 0 to 1.",
            tip="How strongly the texture shows",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
            needs_escape=True,
            has_effect=lambda effects: effects.texture != "none",
        ),
    ] = 0.7
    interior_shading: Annotated[
        float,
        NumberSetting(
            title="Interior shading",
            label="Inside",
            help="Strength of the shading inside the set, from 0 (off) to 1.",
            tip="Colour inside the set; off at 0",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
            needs_escape=True,
        ),
    ] = 0.0
    dither: Annotated[
        bool,
        SwitchSetting(
            title="Dither",
            help="Hide the bands in slow gradients.",
        ),
    ] = False
    colour_by: Annotated[
        str,
        ChoiceSetting(
            title="Colour by",
            help="count; or from the last z: angle, unsigned-angle, decomposition, real or "
            "imaginary.",
            tip="The count, or z as the orbit ends",
            choices=SOURCES,
            refusal="cannot colour by",
            needs_escape=True,
        ),
    ] = "count"

    @property
    def has_texture(self) -> bool:
        return self.texture != "none" and self.texture_strength > 0

    def without_escape_counts(self) -> "Effects":
        """Those that any formula can show, with the others at their defaults."""
        settings = settings_of(Effects)
        kept = [name for name, setting in settings.items() if not setting.needs_escape]
        return Effects(**{name: getattr(self, name) for name in kept})
