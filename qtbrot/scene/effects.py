"""What is drawn over the palette's colours."""

from typing import Annotated, Any

from qtbrot.scene.kind import Kind
from qtbrot.scene.setting import (
    Animation,
    ChoiceSetting,
    ColourSetting,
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

WHITE = "#ffffff"

_MAX_ANGLE = 1e9  # Degrees. A film may take the light round any number of times.


def _is_lit(effects: "Effects") -> bool:
    return effects.lighting > 0


def _has_second_light(effects: "Effects") -> bool:
    return _is_lit(effects) and effects.second_light > 0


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
            suits_newton=True,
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
            suits_newton=True,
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
            suits_newton=True,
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
            suits_newton=True,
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
            label="Shade inside",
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
    gloss: Annotated[
        float,
        NumberSetting(
            title="Gloss",
            help="Strength of the highlights, from 0 (matt) to 4; 1 is normal.",
            tip="How much the lit slopes shine",
            low=0,
            high=4,
            slider=SliderRange(0, 4),
            needs_escape=True,
            suits_newton=True,
            has_effect=_is_lit,
        ),
    ] = 1.0
    light_colour: Annotated[
        str,
        ColourSetting(
            title="Light colour",
            label="Colour",
            help="The light's colour, as #rrggbb.",
            tip="The colour of the light",
            needs_escape=True,
            suits_newton=True,
            has_effect=_is_lit,
        ),
    ] = WHITE
    second_light: Annotated[
        float,
        NumberSetting(
            title="Second light",
            help="Strength of a second light, from 0 (off) to 1.",
            tip="Light the slopes from another side too; off at 0",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
            needs_escape=True,
            suits_newton=True,
            has_effect=_is_lit,
        ),
    ] = 0.0
    second_light_angle: Annotated[
        float,
        NumberSetting(
            title="Second light angle",
            label="Direction",
            help="Where the second light comes from, in degrees.",
            tip="The side that the second light is on",
            low=-_MAX_ANGLE,
            high=_MAX_ANGLE,
            slider=SliderRange(0, 360, SliderScale.PERIODIC),
            needs_escape=True,
            suits_newton=True,
            has_effect=_has_second_light,
        ),
    ] = 315.0
    second_light_height: Annotated[
        float,
        NumberSetting(
            title="Second light height",
            label="Height",
            help="The second light's height, from 5 to 90 degrees.",
            tip="How high the second light stands, in degrees",
            low=5,
            high=90,
            slider=SliderRange(5, 90),
            needs_escape=True,
            suits_newton=True,
            has_effect=_has_second_light,
        ),
    ] = 20.0
    second_light_colour: Annotated[
        str,
        ColourSetting(
            title="Second light colour",
            label="Colour",
            help="The second light's colour, as #rrggbb.",
            tip="The colour of the light",
            needs_escape=True,
            suits_newton=True,
            has_effect=_has_second_light,
        ),
    ] = "#6fa8ff"
    brightness: Annotated[
        float,
        NumberSetting(
            title="Brightness",
            help="From -1, which is black, to 3; 0 is normal.",
            tip="Make the whole picture darker or lighter",
            low=-1,
            high=3,
            slider=SliderRange(-1, 1),
        ),
    ] = 0.0
    lights_newton: bool = True
    """False in files from before Newton's fractal could be lit, until their lighting is set."""

    @property
    def has_texture(self) -> bool:
        return self.texture != "none" and self.texture_strength > 0

    @property
    def has_coloured_light(self) -> bool:
        return _has_second_light(self) or (_is_lit(self) and self.light_colour.lower() != WHITE)

    def for_kind(self, kind: Kind) -> "Effects":
        """Those that a kind of formula can show, with the others at their defaults."""
        if kind is Kind.ESCAPE:
            return self
        settings = settings_of(Effects)
        kept = [name for name, setting in settings.items() if setting.suits(kind)]
        effects = Effects(**{name: getattr(self, name) for name in kept})
        return effects if self.lights_newton else effects.replace(lighting=0.0)

    def edited(self, **changes: Any) -> "Effects":
        """With some changes by the user. Setting the lighting makes it apply to every formula."""
        effects = self.replace(**changes)
        return effects.replace(lights_newton=True) if "lighting" in changes else effects
