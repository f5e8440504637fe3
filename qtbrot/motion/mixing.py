"""Ways to find a value between two others, `t` of the way from the first to the second.

None of them strays outside its ends by rounding, so what lies between valid values is valid.
"""

from decimal import Decimal
from itertools import zip_longest
from typing import TypeVar

from qtbrot.scene.numbers import MAX_DIGITS, digits
from qtbrot.scene.polynomial import MIN_DEGREE, Polynomial, degree_of
from qtbrot.scene.view import Point

T = TypeVar("T")
Number = TypeVar("Number", float, Decimal)

_STEP_DIGITS = 20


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
