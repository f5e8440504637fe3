"""A palette laid over a colouring, on top of a scene's own colours."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, NamedTuple

import msgspec
from msgspec.structs import force_setattr

from qtbrot.errors import InputError
from qtbrot.language.source import Text
from qtbrot.scene.palette import Palette, builtin_palette, default_palette
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.setting import (
    Animation,
    ChoiceSetting,
    NumberSetting,
    SliderRange,
    SliderScale,
    SwitchSetting,
)
from qtbrot.scene.value import Value

if TYPE_CHECKING:
    from qtbrot.language.colourings.reading import Given, ReadColouring

_BLEND_NAMES = (
    *("normal", "multiply", "screen", "overlay", "darken", "lighten", "color-dodge", "color-burn"),
    *("hard-light", "soft-light", "difference", "exclusion"),
    *("hue", "saturation", "color", "luminosity", "add"),
)
BLENDS = {name: name.replace("-", " ").capitalize() for name in _BLEND_NAMES}
"""All but the last are those of W3C's Compositing and Blending, by its names."""

TRANSFERS = {
    "linear": "Linear",
    "square": "Square",
    "cube": "Cube",
    "root": "Square root",
    "logarithm": "Logarithm",
    "ease": "Ease",
}
"""Ways to bend a layer's range of values along its palette. Each keeps the range's two ends."""

REGIONS = {"outside": "Outside", "inside": "Inside", "both": "Both"}

COUNT = "count"
"""The text of the one colouring that takes no channel, since every field has the smooth count."""

_LARGEST_VALUE = 1e30  # At an end of a layer's range. Values are kept in single precision.
_LONGEST_NAME = 200  # Characters.


class Measure(NamedTuple):
    """A colouring with the parameters that it uses: all that decides its values."""

    text: str
    parameters: tuple[Parameter, ...] = ()

    @property
    def given(self) -> "Given":
        return tuple(
            (each.name, float(each.re) if each.im is None else complex(each))
            for each in self.parameters
        )

    def read(self, part: str = "colouring") -> "ReadColouring":
        """Raises InputError. `part` is what its messages call the text."""
        from qtbrot.language.colourings.reading import read_colouring  # Few launches need it.

        return read_colouring(Text(part, self.text), self.given)


class Layer(Value, frozen=True):
    """A palette over the values of a colouring's `text`. Where the value is NaN it is clear.

    The values from `low` to `high` run once along the palette, times the `density`. With None for
    either, that end follows the picture. The `mask` is another colouring, whose value from 0 to 1
    multiplies the opacity. Both texts may use the `parameters`.

    A palette may be given by a built-in one's name, and parameters as a mapping.
    """

    text: str
    palette: Palette = msgspec.field(default_factory=default_palette)
    blend: Annotated[
        str,
        ChoiceSetting(
            title="Blend mode",
            label="Blend",
            help="How the layer's colour mixes with those beneath it.",
            choices=BLENDS,
        ),
    ] = "normal"
    opacity: Annotated[
        float,
        NumberSetting(
            title="Layer opacity",
            label="Opacity",
            help="From 0, which is clear, to 1.",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
        ),
    ] = 1.0
    mask: str | None = None
    parameters: tuple[Parameter, ...] = ()
    density: Annotated[
        float,
        NumberSetting(
            title="Layer density",
            label="Density",
            help="How many times the palette runs across the range of values.",
            low=1e-3,
            high=1e3,
            slider=SliderRange(1 / 16, 16, SliderScale.LOGARITHMIC),
            digits=4,
            animation=Animation.GEOMETRIC,
        ),
    ] = 1.0
    offset: Annotated[
        float,
        NumberSetting(
            title="Layer offset",
            label="Offset",
            help="A shift of the palette, in cycles.",
            low=-1e6,
            high=1e6,
            slider=SliderRange(0, 1, SliderScale.PERIODIC),
            digits=4,
        ),
    ] = 0.0
    transfer: Annotated[
        str,
        ChoiceSetting(
            title="Transfer function",
            label="Transfer",
            help="How the range of values is bent along the palette.",
            choices=TRANSFERS,
        ),
    ] = "linear"
    region: Annotated[
        str,
        ChoiceSetting(
            title="Region",
            help="Whether it covers the samples that escape, those that do not, or both.",
            choices=REGIONS,
        ),
    ] = "outside"
    repeats: Annotated[
        bool,
        SwitchSetting(
            title="Repeat",
            help="Go round the palette beyond the range. Otherwise its two end colours hold.",
        ),
    ] = True
    low: Annotated[
        float | None,
        NumberSetting(
            title="Low value",
            label="From",
            help="The value at the palette's start, or auto to follow the picture.",
            low=-_LARGEST_VALUE,
            high=_LARGEST_VALUE,
            digits=10,
            may_be_thousands=True,
            may_be_automatic=True,
        ),
    ] = None
    high: Annotated[
        float | None,
        NumberSetting(
            title="High value",
            label="To",
            help="The value at the palette's end, or auto to follow the picture.",
            low=-_LARGEST_VALUE,
            high=_LARGEST_VALUE,
            digits=10,
            may_be_thousands=True,
            may_be_automatic=True,
        ),
    ] = None
    visible: Annotated[bool, SwitchSetting(title="Visible", help="Show the layer.")] = True
    name: str = ""

    def __post_init__(self) -> None:
        self._take_shorthands()
        super().__post_init__()
        if len(self.name) > _LONGEST_NAME:
            raise InputError(f"a layer's name can have {_LONGEST_NAME} characters at most")
        if len({each.name for each in self.parameters}) < len(self.parameters):
            raise InputError("two of a layer's parameters have the same name")
        self.measure.read()
        if mask := self.mask_measure:
            mask.read("mask")

    def _take_shorthands(self) -> None:
        fields = msgspec.structs.asdict(self)  # A caller may have given values of any type.
        if not isinstance(fields["text"], str) or not isinstance(fields["mask"], str | None):
            raise InputError("a layer's colouring and its mask must be text")
        if not isinstance(fields["palette"], Palette):
            force_setattr(self, "palette", builtin_palette(str(fields["palette"])))
        if isinstance(given := fields["parameters"], Mapping):
            given = [Parameter.parse(f"{name}={value}") for name, value in given.items()]
        force_setattr(self, "parameters", tuple(given))
        if self.mask is not None and not self.mask.strip():
            force_setattr(self, "mask", None)

    @property
    def measure(self) -> Measure:
        return self._measure_of(self.text)

    @property
    def mask_measure(self) -> Measure | None:
        return self._measure_of(self.mask) if self.mask else None

    @property
    def shows_count(self) -> bool:
        return self.text.strip() == COUNT

    @property
    def sides(self) -> tuple[bool, ...]:
        """For each part of its region, whether that is the inside."""
        return {"outside": (False,), "inside": (True,), "both": (False, True)}[self.region]

    def _measure_of(self, text: str) -> Measure:
        words = set(re.findall(r"[^\W\d²³][^\W²³]*", text))
        return Measure(text, tuple(each for each in self.parameters if each.name in words))
