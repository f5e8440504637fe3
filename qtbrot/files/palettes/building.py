"""Making a palette from colours that come with or without positions."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import Levels, check_count, colour, paced_palette, with_opacities
from qtbrot.scene.palette import Palette

FULL_LEVEL = 255  # Of red, green or blue, in 8 bits.
_POSITION_DIGITS = 9  # Decimals that are kept, so that 35% is stored as 0.35.


class SharedColour(NamedTuple):
    levels: Levels
    opacity: float = 1.0


def ring_of(
    name: str, colours: Sequence[SharedColour], positions: Sequence[float] | None = None
) -> Palette:
    """`positions` rise from 0 to 1. Without them the colours lie evenly round the ring."""
    check_count(len(colours))
    if positions is None:
        positions = [k / len(colours) for k in range(len(colours))]
    else:
        positions = [round(position, _POSITION_DIGITS) for position in positions]
    # Where one stretch of a gradient ends and the next begins, the same stop is written twice.
    stops = dict.fromkeys(
        (at, colour(each.levels), each.opacity) for at, each in zip(positions, colours, strict=True)
    )
    palette = paced_palette(name, [(at, written) for at, written, _ in stops])
    return with_opacities(palette, [(at, opacity) for at, _, opacity in stops])


def is_rising(values: Sequence[float]) -> bool:
    """Two neighbours may be equal, which makes a hard edge."""
    return values[0] < values[-1] and all(a <= b for a, b in pairwise(values))


def is_numbering(values: Sequence[float]) -> bool:
    """Whether they only count the rows, from 0 or from 1."""
    return values[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(values))


def as_positions(values: Sequence[float]) -> Sequence[float]:
    """Values from 0 to 1 stay as they are. Any others, such as heights, are stretched to that."""
    return values if is_rising(values) and values[0] >= 0 and values[-1] <= 1 else stretched(values)


def stretched(values: Sequence[float]) -> list[float]:
    """Rising values, scaled so that the first is 0 and the last is 1."""
    if not is_rising(values):
        raise InputError("its colours' positions must rise from the first to the last")
    return [(value - values[0]) / (values[-1] - values[0]) for value in values]
