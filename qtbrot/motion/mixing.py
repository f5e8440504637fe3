"""Ways to find a value between two others, `t` of the way from the first to the second.

None of them strays outside its ends by rounding, so what lies between valid values is valid.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from heapq import nlargest
from itertools import zip_longest
from typing import TypeVar

import numpy as np

from qtbrot.colour.gradient import opacities_at, sample
from qtbrot.colour.spaces import Colours, from_hex, from_oklab, to_hex, to_oklab, to_srgb
from qtbrot.scene.colouring import MAX_PLATEAUS, LayerRange, Plateau
from qtbrot.scene.numbers import MAX_DIGITS, digits
from qtbrot.scene.palette import MAX_STOPS, Palette
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.polynomial import MIN_DEGREE, Polynomial, degree_of
from qtbrot.scene.view import Point

T = TypeVar("T")
Number = TypeVar("Number", float, Decimal)

_STEP_DIGITS = 20  # Significant digits of a step between two decimals; t is only a double.

_FADES_TO = " to "  # Between two names, in that of a palette that lies between theirs.
_FAINTEST = 0.002  # The weight, of at most 1, below which a plateau is not worth keeping.
_EDGE = 1e-6  # Of a cycle. It is narrower than any slot of a table of colours.
_STOPS_PER_STOP = 16  # Enough to follow the curve that is drawn between a palette's own stops.


def between(value: Number, a: Number, b: Number) -> Number:
    """The value, or the nearer of a and b if it lies outside them."""
    return min(max(value, min(a, b)), max(a, b))


def switch(a: T, b: T, t: float) -> T:
    """For what has nothing in between. Halfway is where a long flight is furthest out."""
    return a if t < 0.5 else b


def linear(a: float, b: float, t: float) -> float:
    return between(a + (b - a) * t, a, b)


def linear_each(a: tuple[float, ...], b: tuple[float, ...], t: float) -> tuple[float, ...]:
    return tuple(linear(x, y, t) for x, y in zip(a, b, strict=True))


def linear_rising(a: tuple[float, ...], b: tuple[float, ...], t: float) -> tuple[float, ...]:
    """For numbers in rising order, which rounding might otherwise disturb."""
    return tuple(sorted(linear_each(a, b, t)))


def linear_polynomial(a: Polynomial, b: Polynomial, t: float) -> Polynomial:
    """Power by power. At an instant when the higher powers all cancel, the nearer end stands in."""
    pairs = zip_longest(reversed(a), reversed(b), fillvalue=(0.0, 0.0))
    mixed = tuple((linear(x[0], y[0], t), linear(x[1], y[1], t)) for x, y in pairs)[::-1]
    return mixed if degree_of(mixed) >= MIN_DEGREE else switch(a, b, t)


def geometric(a: float, b: float, t: float) -> float:
    """Equal factors in equal steps, for positive values."""
    return between(float(a * (b / a) ** t), a, b)


def geometric_whole(a: int, b: int, t: float) -> int:
    return round(geometric(a, b, t))


def linear_point(a: Point, b: Point, t: float) -> Point:
    """A point on the line from a to b, however many leading digits they share."""
    return Point(_linear_decimal(a.re, b.re, t), _linear_decimal(a.im, b.im, t))


def _linear_decimal(a: Decimal, b: Decimal, t: float) -> Decimal:
    with digits(_STEP_DIGITS):
        step = (b - a) * Decimal(t)
    with digits(MAX_DIGITS // 2):
        return between(a + step, a, b)


def fade_colour(a: str, b: str, t: float) -> str:
    """The colour `t` of the way from a to b, all written as #rrggbb."""
    return to_hex(_mix(from_hex(a), from_hex(b), t))


@lru_cache(maxsize=4)  # One frame asks for its scene several times.
def fade_palette(a: Palette, b: Palette, t: float) -> Palette:
    """The palette whose every colour is `t` of the way from a's to b's."""
    count = min(_STOPS_PER_STOP * max(len(a.stops), len(b.stops)), MAX_STOPS)
    ring = _mix(sample(a, count), sample(b, count), t)
    codes = to_srgb(ring).tobytes().hex(" ", 3).split()
    stops = tuple((i / count, f"#{code}") for i, code in enumerate(codes))
    ruler, pace = switch(a.ruler, b.ruler, t), geometric(a.pace, b.pace, t)
    return Palette(_fade_name(a.name, b.name), stops, ruler, pace, _fade_opacities(a, b, t))


def _fade_name(a: str, b: str) -> str:
    """Either end may itself have come from a fade, so only the outer two names are kept."""
    first, last = a.split(_FADES_TO)[0], b.split(_FADES_TO)[-1]
    return first if first == last else first + _FADES_TO + last


def _fade_opacities(a: Palette, b: Palette, t: float) -> tuple[tuple[float, float], ...]:
    if a.opacities == b.opacities:
        return a.opacities
    corners = np.unique([position for position, _ in (*a.opacities, *b.opacities)])
    # Two stops may share a position, to make a sharp edge.
    places = np.unique(np.clip([corners - _EDGE, corners], 0, 1 - _EDGE))
    places = places[:: len(places) // MAX_STOPS + 1]
    mixed = (1 - t) * opacities_at(a, places) + t * opacities_at(b, places)
    return tuple(zip(places.tolist(), mixed.clip(0, 1).tolist(), strict=True))


def linear_ranges(
    a: tuple[LayerRange, ...], b: tuple[LayerRange, ...], t: float
) -> tuple[LayerRange, ...]:
    """One that only a or only b has stays as it is."""
    ranges = {each.key: each for each in a}
    for last in b:
        first = ranges.get(last.key, last)
        low, high = linear(first.low, last.low, t), linear(first.high, last.high, t)
        ranges[last.key] = last._replace(low=low, high=high)
    return tuple(ranges.values())


def fade_plateaus(a: Sequence[Plateau], b: Sequence[Plateau], t: float) -> tuple[Plateau, ...]:
    """Those of a fading out and those of b fading in. Moved, they would miss their counts."""
    weights: dict[tuple[float, float], float] = defaultdict(float)
    for plateaus, share in (a, 1 - t), (b, t):
        for low, high, weight in plateaus:
            weights[low, high] += weight * share
    mixed = (Plateau(*counts, min(w, 1.0)) for counts, w in weights.items() if w > _FAINTEST)
    return tuple(sorted(nlargest(MAX_PLATEAUS, mixed, key=lambda plateau: plateau.weight)))


def _mix(a: Colours, b: Colours, t: float) -> Colours:
    return from_oklab((1 - t) * to_oklab(a) + t * to_oklab(b))


def linear_parameters(
    a: tuple[Parameter, ...], b: tuple[Parameter, ...], t: float
) -> tuple[Parameter, ...]:
    """For two sets with the same names."""

    def mixed(first: Parameter, last: Parameter) -> Parameter:
        im = None if first.im is last.im is None else _exactly(first.im, last.im, t)
        return first.replace(re=_exactly(first.re, last.re, t), im=im)

    ends = {each.name: each for each in b}
    return tuple(mixed(each, ends[each.name]) for each in a)


def _exactly(a: Decimal | None, b: Decimal | None, t: float) -> Decimal:
    a, b = a or Decimal(0), b or Decimal(0)
    with digits(_STEP_DIGITS):
        step = (b - a) * Decimal(t)
    with digits(max(len(str(a)), len(str(b))) + _STEP_DIGITS):
        return between(a + step, a, b)
