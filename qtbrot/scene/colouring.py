"""How escape counts become colours."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

import msgspec

from qtbrot.errors import InputError
from qtbrot.scene.effects import Effects
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import check_layers
from qtbrot.scene.numbers import check_range
from qtbrot.scene.palette import Palette, check_colour, default_palette
from qtbrot.scene.setting import Animation, ChoiceSetting, NumberSetting, SliderRange, SliderScale
from qtbrot.scene.value import Value

MODES = {"smooth": "Smooth", "banded": "Banded", "histogram": "Histogram", "potential": "Potential"}
MIN_DENSITY = 1e-3  # A factor on how fast the palette cycles. Here a picture is all one colour.
MAX_DENSITY = 1e3  # Here a picture is all noise.
QUANTILES = 33  # Counts, which bound 32 equal shares of a picture.
MAX_PLATEAUS = 512  # In one picture's levels. It bounds the work of laying a palette.

MAX_COUNT = 1e10  # Iterations. It is above the highest limit, so any smooth count fits.

_MAX_CYCLES = 1e17  # More than the shortest cycle length and the highest density give any count.
_LARGEST_VALUE = 1e39  # More than any colouring can give.


class Plateau(NamedTuple):
    """A narrow range of counts that covers much of the picture, and how far to bring it out."""

    low: float
    high: float
    weight: float


class RangeKey(NamedTuple):
    """Which of a scene's colourings a range is for. It holds while their parameters move."""

    text: str
    occurrence: int
    """Its place among those with that text, from 0."""
    inside: bool


class LayerRange(NamedTuple):
    """Where most of a colouring's values lie. It is not measured if the picture had none."""

    key: RangeKey
    low: float
    high: float
    is_measured: bool = True


class MapStretch(NamedTuple):
    """How a pulse of the density bends one frame's colour map: by a factor, about a count."""

    factor: float
    fixed_count: float


class ColourMap(Value, frozen=True, cache_hash=True):
    """A curve from smooth count to position along the palette, which a whole film can share.

    It passes through each of `counts` at so many `cycles`. It is a monotone cubic between those
    knots, and level beyond the first and the last.
    """

    counts: tuple[float, ...]
    cycles: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.counts) < 2 or len(self.counts) != len(self.cycles):
            raise InputError("a colour map needs two or more counts, and cycles for each")
        if not all(first < second for first, second in pairwise(self.counts)):
            raise InputError("a colour map's counts must be in rising order")
        for count in self.counts[0], self.counts[-1]:
            check_range(count, -MAX_COUNT, MAX_COUNT, "a colour map's count")
        if not all(abs(cycles) <= _MAX_CYCLES for cycles in self.cycles):
            raise InputError(f"a colour map's cycles must be numbers up to {_MAX_CYCLES:g}")


class Levels(Value, frozen=True):
    """The range of counts that a palette is fitted to.

    Colour starts at count `low`, changes evenly for about `spread` counts, and from there on
    logarithmically, so that crowded counts near the set do not turn into noise.

    `quantiles` are the counts that cut the picture into equal shares, from the least to the most.
    Colour changes faster across each of the `plateaus`, which would otherwise be of one tone.

    In a frame of a film, the film's `colour_map` takes the place of all that, and of the
    colouring's style, density and cycle length. Levels that are `for_this_view` are those on which
    a flight stopped: they are not locked, but last only until the view or the formula changes.

    `ranges` do for the layers' colourings what the rest does for the count.
    """

    low: float
    spread: float
    quantiles: tuple[float, ...] = ()
    plateaus: tuple[Plateau, ...] = ()
    colour_map: ColourMap | None = None
    for_this_view: bool = False
    ranges: tuple[LayerRange, ...] = ()
    map_stretch: MapStretch | None = None

    def __post_init__(self) -> None:
        check_range(self.low, -MAX_COUNT, MAX_COUNT, "the lowest count")
        check_range(self.spread, 1e-3, MAX_COUNT, "the spread of counts")
        if len(self.quantiles) not in (0, QUANTILES):
            raise InputError(f"there must be {QUANTILES} quantiles, or none")
        for count in self.quantiles:
            check_range(count, -MAX_COUNT, MAX_COUNT, "a quantile")
        if any(first > second for first, second in pairwise(self.quantiles)):
            raise InputError("quantiles must be in rising order")
        check_range(len(self.plateaus), 0, MAX_PLATEAUS, "the number of plateaus")
        for low, high, weight in self.plateaus:
            check_range(low, -MAX_COUNT, MAX_COUNT, "a plateau's lowest count")
            check_range(high, low, MAX_COUNT, "a plateau's highest count")
            check_range(weight, 0, 1, "a plateau's weight")
        if self.map_stretch:
            check_range(self.map_stretch.factor, 0, MAX_DENSITY / MIN_DENSITY, "a map's stretch")
            check_range(self.map_stretch.fixed_count, -MAX_COUNT, MAX_COUNT, "a map's fixed count")
        for each in self.ranges:
            for end in each.low, each.high:
                check_range(end, -_LARGEST_VALUE, _LARGEST_VALUE, "an end of a layer's range")

    def with_more_ranges(self, ranges: Iterable[LayerRange]) -> Self:
        """With those of some ranges for which it has none yet."""
        known = {each.key for each in self.ranges}
        more = tuple(each for each in ranges if each.key not in known)
        return self.replace(ranges=self.ranges + more) if more else self

    def doublings(self, count: float) -> float:
        """How far along a count lies, in the measure by which palettes are laid."""
        return math.asinh((count - self.low) / self.spread) / math.log(2)

    def spelled_out(self) -> Self:
        """The levels with quantiles. If none were measured, those of a typical picture."""
        if self.quantiles:
            return self
        shares = (k / (QUANTILES - 0.5) for k in range(QUANTILES))
        counts = (self.low - 3 * self.spread * math.log1p(-share) for share in shares)
        return self.replace(quantiles=tuple(min(count, MAX_COUNT) for count in counts))

    def raised_by(self, counts: int) -> Self:
        """For a picture whose counts are all so much higher. Layers are left to be fitted again."""

        def raised(count: float) -> float:
            return min(count + counts, MAX_COUNT)

        colour_map = self.colour_map
        return self.replace(
            low=raised(self.low),
            quantiles=tuple(map(raised, self.quantiles)),
            plateaus=tuple(Plateau(raised(a), raised(b), weight) for a, b, weight in self.plateaus),
            colour_map=colour_map
            and colour_map.replace(counts=tuple(map(raised, colour_map.counts))),
            ranges=(),
        )

    def locked(self) -> Self:
        """The same levels, to be kept wherever the view goes."""
        return self.replace(for_this_view=False) if self.for_this_view else self


class Colouring(Value, frozen=True):
    """A palette and how it is laid over the counts.

    `density` multiplies how fast the palette cycles, and `offset` shifts it by that many cycles.
    With `levels` None they follow the picture. A `cycle_length`, in iterations, takes their place:
    count n then lies at offset + density * n / cycle_length.

    The `layers` lie over those colours, lowest first.
    """

    palette: Palette = msgspec.field(default_factory=default_palette)
    mode: Annotated[
        str,
        ChoiceSetting(
            title="Colouring",
            label="Style",
            flag="colouring",
            help="smooth, banded, histogram or potential.",
            tip="How escape times are laid along the palette",
            choices=MODES,
        ),
    ] = "smooth"
    density: Annotated[
        float,
        NumberSetting(
            title="Density",
            help="How fast the palette cycles; 1 is normal.",
            tip="How fast the palette cycles",
            low=MIN_DENSITY,
            high=MAX_DENSITY,
            slider=SliderRange(1 / 16, 16, SliderScale.LOGARITHMIC),
            digits=4,
            animation=Animation.GEOMETRIC,
        ),
    ] = 1.0
    offset: Annotated[
        float,
        NumberSetting(
            title="Offset",
            help="Shift of the palette, in cycles.",
            tip="A shift of the palette, in cycles",
            low=-1e6,
            high=1e6,
            slider=SliderRange(0, 1, SliderScale.PERIODIC),
            digits=4,
        ),
    ] = 0.0
    interior: str = "#000000"
    levels: Levels | None = None
    effects: Effects = Effects()
    cycle_length: Annotated[
        float | None,
        NumberSetting(
            title="Cycle length",
            label="Length",
            help="Iterations in one cycle of the palette, or auto to follow the picture.",
            tip="The iterations in one round of the palette",
            low=1e-3,
            high=MAX_COUNT,
            digits=10,
            may_be_thousands=True,
            may_be_automatic=True,
            animation=Animation.GEOMETRIC,
            needs_escape=True,
            has_effect=lambda colouring: colouring.mode != "histogram",
        ),
    ] = None
    opacity: Annotated[
        float,
        NumberSetting(
            title="Opacity",
            help="Opacity of the palette's own colours beneath any layers, from 0 (clear) to 1.",
            tip="Of these colours, beneath any layers",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
        ),
    ] = 1.0
    interior_opacity: Annotated[
        float,
        NumberSetting(
            title="Interior opacity",
            label="Inside opacity",
            help="Opacity of the inside of the set, from 0 (clear) to 1.",
            tip="The opacity of the inside of the set",
            low=0,
            high=1,
            slider=SliderRange(0, 1),
        ),
    ] = 1.0
    layers: tuple[Layer, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.layers:
            check_layers(self.layers)
        check_colour(self.interior)

    def replace(self, **changes: Any) -> Self:
        """A colour map would hide a new style, density or cycle length, so those unlock it."""
        if self.levels and self.levels.colour_map and "levels" not in changes:
            hidden = changes.keys() & {"mode", "density", "cycle_length"}
            if any(changes[name] != getattr(self, name) for name in hidden):
                changes["levels"] = None
        return super().replace(**changes)

    @property
    def may_be_transparent(self) -> bool:
        """Whether its own colours let anything through. Layers may cover that up."""
        opacities = (opacity for _, opacity in self.palette.opacities)
        return min(self.opacity, self.interior_opacity, *opacities) < 1

    @property
    def is_locked(self) -> bool:
        """Whether it has levels that stay when the view moves."""
        return self.levels is not None and not self.levels.for_this_view

    @property
    def follows_picture(self) -> bool:
        """Whether a count's colour depends on which view it is seen in."""
        if self.is_locked:
            return False
        if self.mode == "histogram":  # It has no use for a cycle length or a ruler.
            return True
        return not (self.cycle_length or (self.palette.ruler and self.mode != "potential"))

    @property
    def laying(self) -> tuple[object, ...]:
        """What it says about where along the palette each count lies, but for the offset."""
        return self.mode, self.density, self.cycle_length, self.levels if self.is_locked else None

    def for_any_view(self) -> Self:
        """Without levels that are only for the present view."""
        return self.replace(levels=None) if self.levels and self.levels.for_this_view else self

    def for_counts_raised_by(self, counts: int) -> Self:
        """The same colours, for a picture whose counts are all so much higher."""
        offset = self.offset
        if self.cycle_length and not (self.levels and self.levels.colour_map):
            offset = (offset - self.density * counts / self.cycle_length) % 1
        return self.replace(levels=self.levels and self.levels.raised_by(counts), offset=offset)

    def unlocked(self) -> Self:
        """With automatic levels. A density and an offset that were set for locked ones go too."""
        if self.is_locked:
            return self.replace(levels=None, density=1.0, offset=0.0)
        return self.replace(levels=None)

    def refitted(self) -> Self:
        """Following the picture, with nothing left of a cycle length either."""
        if self.cycle_length is None:
            return self.unlocked()
        return self.replace(levels=None, density=1.0, offset=0.0, cycle_length=None)
