"""Polynomials as their coefficients, highest power first, and the text that spells them."""

import re
from decimal import Decimal
from functools import lru_cache

import numpy as np

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, parse_coordinate, shorten

Pair = tuple[float, float]
"""A complex number in double precision, in a form that JSON can hold."""

Polynomial = tuple[Pair, ...]

MIN_DEGREE = 2  # Newton's method solves a line in one step.
MAX_DEGREE = 16  # The same as the highest power, so that z^power - 1 is always allowed.
MAX_COEFFICIENT = 1e15  # Of either part. Beside a larger one, 1 would be lost to rounding.

_NEGLIGIBLE = 1e-18  # of the largest coefficient
_BRACKETS = str.maketrans("", "", "()[]")
_SIGN_BETWEEN_PARTS = re.compile(r"(?<=[\d.])(?=[-+\N{MINUS SIGN}])")


def unity(degree: int) -> Polynomial:
    """z^degree - 1."""
    return ((1.0, 0.0), *[(0.0, 0.0)] * (degree - 1), (-1.0, 0.0))


def terms(polynomial: Polynomial) -> list[complex]:
    """The coefficients scaled to at most 1, without leading ones that are next to nothing."""
    numbers = [complex(*pair) for pair in polynomial]
    largest = max(map(abs, numbers), default=0.0)
    while numbers and abs(numbers[0]) <= _NEGLIGIBLE * largest:
        del numbers[0]
    return [number / largest for number in numbers]


def degree_of(polynomial: Polynomial) -> int:
    return max(len(terms(polynomial)) - 1, 0)


@lru_cache(maxsize=16)
def roots(polynomial: Polynomial) -> tuple[complex, ...]:
    """Every root, as often as it is repeated. A Field names a root by its place here."""
    return tuple(map(complex, np.roots(terms(polynomial))))


def check_polynomial(polynomial: Polynomial) -> None:
    check_range(len(polynomial), MIN_DEGREE + 1, MAX_DEGREE + 1, "the number of coefficients")
    for pair in polynomial:
        for part in pair:
            check_range(part, -MAX_COEFFICIENT, MAX_COEFFICIENT, "a coefficient")
    check_range(degree_of(polynomial), MIN_DEGREE, MAX_DEGREE, "the polynomial's degree")


def parse_complex(text: str, what: str) -> tuple[Decimal, Decimal | None]:
    """Read a number such as 2, -i or 0.5+1e-3i. Python's j and brackets are welcome too.

    The imaginary part is None unless one is written.
    """
    plain = text.translate(_BRACKETS).strip()
    try:
        if not plain.endswith(("i", "j")):
            return parse_coordinate(plain, what), None
        *real, imaginary = _SIGN_BETWEEN_PARTS.split(plain[:-1].replace(" ", ""), maxsplit=1)
        if imaginary in ("", "+", "-", "\N{MINUS SIGN}"):
            imaginary += "1"
        return parse_coordinate(real[0] if real else "0", what), parse_coordinate(imaginary, what)
    except InputError:
        got = shorten(text.strip())
        raise InputError(f"{what} must be a number such as 1.5 or 1-0.5i, not {got!r}") from None


def parse_pair(text: str, what: str) -> Pair:
    real, imaginary = parse_complex(text, what)
    return float(real), float(imaginary or 0)


def parse_polynomial(text: str, what: str) -> Polynomial:
    """Read coefficients between commas. Between spaces or semicolons, a comma is a decimal one."""
    parts = text.split(",")
    if ";" in text or any(len(part.split()) > 1 for part in parts):
        parts = text.replace(";", " ").split()
    return tuple(parse_pair(part, f"each of the {what}") for part in parts)


def format_pair(pair: Pair) -> str:
    real, imaginary = (repr(part + 0.0).removesuffix(".0") for part in pair)
    if not pair[1]:
        return real
    plus = "+" if pair[1] > 0 else ""
    return f"{real}{plus}{imaginary}i" if pair[0] else f"{imaginary}i"


def format_polynomial(polynomial: Polynomial) -> str:
    return ", ".join(map(format_pair, polynomial))
