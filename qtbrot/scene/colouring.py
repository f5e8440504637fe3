"""How escape counts become colours."""

import msgspec

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.palette import Palette, check_colour, default_palette
from qtbrot.scene.value import Value

MODES = {"smooth": "Smooth", "banded": "Banded"}
MIN_DENSITY, MAX_DENSITY = 1e-3, 1e3


class Levels(Value, frozen=True):
    """The range of counts that a palette is fitted to.

    Colour starts at count `low`, changes evenly for about `spread` counts, and from there on
    logarithmically, so that crowded counts near the set do not turn into noise.
    """

    low: float
    spread: float

    def __post_init__(self) -> None:
        check_range(self.low, -1e10, 1e10, "the lowest count")
        check_range(self.spread, 1e-3, 1e10, "the spread of counts")


class Colouring(Value, frozen=True):
    """A palette and how it is laid over the counts.

    `density` multiplies how fast the palette cycles, and `offset` shifts it by that many cycles.
    With `levels` None they follow the picture.
    """

    palette: Palette = msgspec.field(default_factory=default_palette)
    mode: str = "smooth"
    density: float = 1.0
    offset: float = 0.0
    interior: str = "#000000"
    levels: Levels | None = None

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            known = ", ".join(MODES)
            raise InputError(f"unknown colouring {shorten(self.mode)!r}; choose from {known}")
        check_range(self.density, MIN_DENSITY, MAX_DENSITY, "density")
        check_range(self.offset, -1e6, 1e6, "offset")
        check_colour(self.interior)
