"""How escape counts become colours."""

import math
from itertools import pairwise
from typing import NamedTuple, Self

import msgspec

from qtbrot.errors import InputError
from qtbrot.scene.effects import Effects
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.palette import Palette, check_colour, default_palette
from qtbrot.scene.value import Value

MODES = {"smooth": "Smooth", "banded": "Banded", "histogram": "Histogram", "potential": "Potential"}
MIN_DENSITY, MAX_DENSITY = 1e-3, 1e3
QUANTILES = 33
MAX_PLATEAUS = 512

_MAX_COUNT = 1e10


class Plateau(NamedTuple):
    """A narrow range of counts that covers much of the picture, and how far to bring it out."""

    low: float
    high: float
    weight: float


class Levels(Value, frozen=True):
    """The range of counts that a palette is fitted to.

    Colour starts at count `low`, changes evenly for about `spread` counts, and from there on
    logarithmically, so that crowded counts near the set do not turn into noise.

    `quantiles` are the counts that cut the picture into equal shares, from the least to the most.
    Colour changes faster across each of the `plateaus`, which would otherwise be of one tone.
    """

    low: float
    spread: float
    quantiles: tuple[float, ...] = ()
    plateaus: tuple[Plateau, ...] = ()

    def __post_init__(self) -> None:
        check_range(self.low, -_MAX_COUNT, _MAX_COUNT, "the lowest count")
        check_range(self.spread, 1e-3, _MAX_COUNT, "the spread of counts")
        if len(self.quantiles) not in (0, QUANTILES):
            raise InputError(f"there must be {QUANTILES} quantiles, or none")
        for count in self.quantiles:
            check_range(count, -_MAX_COUNT, _MAX_COUNT, "a quantile")
        if any(first > second for first, second in pairwise(self.quantiles)):
            raise InputError("quantiles must be in rising order")
        check_range(len(self.plateaus), 0, MAX_PLATEAUS, "the number of plateaus")
        for low, high, weight in self.plateaus:
            check_range(low, -_MAX_COUNT, _MAX_COUNT, "a plateau's lowest count")
            check_range(high, low, _MAX_COUNT, "a plateau's highest count")
            check_range(weight, 0, 1, "a plateau's weight")

    def doublings(self, count: float) -> float:
        """How far along a count lies, in the measure by which palettes are laid."""
        return math.asinh((count - self.low) / self.spread) / math.log(2)

    def spelled_out(self) -> Self:
        """The levels with quantiles. If none were measured, those of a typical picture."""
        if self.quantiles:
            return self
        shares = (k / (QUANTILES - 0.5) for k in range(QUANTILES))
        counts = (self.low - 3 * self.spread * math.log1p(-share) for share in shares)
        return self.replace(quantiles=tuple(min(count, _MAX_COUNT) for count in counts))


class Colouring(Value, frozen=True):
    """A palette and how it is laid over the counts.

    `density` multiplies how fast the palette cycles, and `offset` shifts it by that many cycles.
    With `levels` None they follow the picture. A `cycle_length`, in iterations, takes their place:
    count n then lies at offset + density * n / cycle_length.
    """

    palette: Palette = msgspec.field(default_factory=default_palette)
    mode: str = "smooth"
    density: float = 1.0
    offset: float = 0.0
    interior: str = "#000000"
    levels: Levels | None = None
    effects: Effects = Effects()
    cycle_length: float | None = None

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            known = ", ".join(MODES)
            raise InputError(f"unknown colouring {shorten(self.mode)!r}; choose from {known}")
        check_range(self.density, MIN_DENSITY, MAX_DENSITY, "density")
        check_range(self.offset, -1e6, 1e6, "offset")
        check_colour(self.interior)
        if self.cycle_length is not None:
            check_range(self.cycle_length, 1e-3, _MAX_COUNT, "the cycle length")

    def unlocked(self) -> Self:
        """With automatic levels. A density and an offset that were set for locked ones go too."""
        return self.replace(levels=None, density=1.0, offset=0.0) if self.levels else self

    def refitted(self) -> Self:
        """Following the picture, with nothing left of a cycle length either."""
        if self.cycle_length is None:
            return self.unlocked()
        return self.replace(levels=None, density=1.0, offset=0.0, cycle_length=None)
