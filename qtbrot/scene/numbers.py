"""Exact decimal numbers: reading them as people type them, and computing without losing digits."""

import math
import re
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, InvalidOperation, localcontext
from functools import partial

from qtbrot.errors import InputError

MAX_DEPTH = 100_000
"""Zoom ends at 10 to this power."""

MAX_DIGITS = 2 * MAX_DEPTH
"""The most digits in a number, and the largest size of its exponent."""

_TRUE = "true", "t", "1"
_FALSE = "false", "f", "0"
_TYPED_FORMS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", ",": "."})
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+")
_THOUSANDS = re.compile(r"\d{1,3}([.,]\d{3})+")


def digits(count: int) -> AbstractContextManager[Context]:
    """Decimal arithmetic to `count` significant digits, with room for any exponent."""
    return localcontext(Context(prec=count, Emax=MAX_EMAX, Emin=MIN_EMIN))


def parse_decimal(text: str, what: str, *, small: bool = False) -> Decimal:
    """Read a number in any locale: a decimal point or comma, a Unicode minus, an exponent.

    The comma of 50,000 could mean either, so that is refused unless the value is known to be
    `small`, which means below a thousand.
    """
    plain = text.strip().translate(_TYPED_FORMS)
    if "," in text and "." not in text and _GROUPED.fullmatch(plain):
        if plain.count(".") > 1:
            plain = plain.replace(".", "")
        elif not small:
            ways = f"{plain.replace('.', '')} or {plain}"
            raise InputError(f"{what} could be {ways}; write one of those, not {text.strip()!r}")
    if not _NUMBER.fullmatch(plain):
        raise InputError(f"{what} must be a number, not {shorten(text)!r}")
    try:
        value = Decimal(plain)
    except InvalidOperation:
        raise InputError(f"{what} has an exponent beyond {MAX_DIGITS}") from None
    check_decimal(value, what)
    return value


def parse_float(text: str, what: str, *, small: bool = False) -> float:
    """Read a finite number that needs no more than double precision."""
    value = float(parse_decimal(text, what, small=small))
    if not math.isfinite(value):
        raise InputError(f"{what} is too large: {shorten(text)}")
    return value


parse_coordinate = partial(parse_decimal, small=True)
parse_small = partial(parse_float, small=True)


def parse_whole(text: str, what: str) -> int:
    """Read a whole number such as 5000 or 2e6."""
    if _THOUSANDS.fullmatch(text.strip()):
        raise InputError(f"{what} must be a whole number without separators, not {shorten(text)!r}")
    value = parse_float(text, what)
    if not value.is_integer():
        raise InputError(f"{what} must be a whole number, not {shorten(text)!r}")
    return int(value)


def parse_switch(text: str, what: str) -> bool:
    """Read true or false, in any spelling that Mandelbrot Maker takes."""
    if text.lower() not in (*_TRUE, *_FALSE):
        raise InputError(f"{what} must be true or false, not {shorten(text)!r}")
    return text.lower() in _TRUE


def check_decimal(value: Decimal, what: str) -> None:
    """Refuse anything but a finite Decimal within the limit on digits."""
    if not isinstance(value, Decimal) or not value.is_finite():
        raise InputError(f"{what} must be a finite decimal number, not {shorten(repr(value))}")
    if abs(value.adjusted()) > MAX_DIGITS:
        raise InputError(f"{what} has an exponent beyond {MAX_DIGITS}")
    if len(str(value)) > MAX_DIGITS:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits")


def check_range(value: float | Decimal, low: float, high: float, what: str) -> None:
    """Refuse a value outside low..high, and NaN."""
    if not low <= value <= high:
        bounds = f"from {low:.10g} to {high:.10g}"
        raise InputError(f"{what} must be {bounds}, not {shorten(str(value))}")


def format_decimal(value: Decimal) -> str:
    """Every digit of a number, with an exponent only where that is easier to read."""
    with digits(MAX_DIGITS):
        value = value.normalize()
    return f"{value:f}" if -7 < value.adjusted() < 6 else f"{value:e}".replace("e+", "e")


def log2(value: Decimal) -> float:
    """The logarithm of a positive number, which may lie far outside the range of floats."""
    exponent = value.adjusted()
    with digits(20):
        return math.log2(value.scaleb(-exponent)) + exponent * math.log2(10)


def exp2(power: float) -> Decimal:
    """Two to any power, as closely as the float can say it."""
    with digits(17):
        return Decimal(2) ** Decimal(power)


def shorten(text: str, length: int = 40) -> str:
    """Text cut to fit in a one-line message."""
    return text if len(text) <= length else f"{text[: length - 3]}..."


def check_colour(colour: str) -> None:
    """Refuse anything but sRGB written as #rrggbb."""
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        raise InputError(f"a colour must look like #1a2b3c, not {shorten(colour)!r}")


def modulus(z: complex) -> float:
    """As abs, which raises an error where both parts are doubles but the modulus is too large."""
    return math.hypot(z.real, z.imag)
