"""The critical points of a typed formula's first step, as texts that a start can use.

They are found by Newton's method at two values of c. A point that stays put is a constant, and
one that moves is tried as a multiple of a power of c, and as a linear function of it.
"""

import cmath
import math
import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from qtbrot.language.arrays import Points, first_step
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import modulus

# Near one another, so that Newton's method follows a point from each to the next.
_VALUES_OF_C = 0.7 + 0.2j, 0.72 + 0.21j, 0.71 + 0.24j
_GUESSES = np.outer([0.3, 0.9, 2.2], np.exp(1j * (0.2 + np.arange(6) * math.tau / 6))).ravel()
_CIRCLE = np.exp(1j * math.tau * np.arange(8) / 8)
_CIRCLE_RADIUS = 0.01  # Derivatives from eight points on it err by about its eighth power.
_NEWTON_STEPS = 40  # From each starting point. They converge slowly to a multiple root.
_TOLERANCE = 1e-5  # A multiple root is found no closer.
_FARTHEST = 100  # Beyond it, Newton's method is following a slope that only fades.
_LARGEST_DENOMINATOR = 32  # Of a fraction that is simple enough to suggest to the user.


def critical_points(formula: Formula) -> Iterator[str]:
    """The nearest to 0 first, and of those the one farthest right."""
    points, rows = _GUESSES, []
    for c in _VALUES_OF_C:
        rows.append(points := _solved(formula, c, points))
    by_guess = np.transpose(rows).tolist()
    found = [row for row in by_guess if all(modulus(z) < _FARTHEST for z in row)]
    found.sort(key=lambda row: (round(abs(row[0]), 3), -row[0].real))
    yield from dict.fromkeys(filter(None, map(_as_function_of_c, found)))


def _solved(formula: Formula, c: complex, z: Points) -> Points:
    """Zeros of the step's derivative, or NaN where Newton's method does not settle."""
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            around = z[:, np.newaxis] + _CIRCLE_RADIUS * _CIRCLE
            values = first_step(formula.program, formula.inputs, c, around)
            # Cauchy's formula gives the first two terms of the Taylor series, each times a radius.
            linear, quadratic = (values @ _CIRCLE**-power for power in (1, 2))
            change = np.where(linear == 0, 0, _CIRCLE_RADIUS * linear / (2 * quadratic))
            z = z - change
            if not (abs(change) > _TOLERANCE**2).any():
                break
        return np.where(abs(change) < _TOLERANCE, z, np.nan)


def _as_function_of_c(points: list[complex]) -> str | None:
    (z1, z2, z3), (c1, c2, c3) = points, _VALUES_OF_C
    if abs(z1 - z3) < _TOLERANCE:
        return _number(z1)
    if min(abs(z1), abs(z2)) > _TOLERANCE:
        power = _fraction((cmath.log(z2 / z1) / cmath.log(c2 / c1)).real)
        if (
            power
            and abs((factor := z1 / c1 ** float(power)) * c3 ** float(power) - z3) < _TOLERANCE
        ):
            return _times_power_of_c(factor, power)
    slope = (z2 - z1) / (c2 - c1)
    if abs(z1 + slope * (c3 - c1) - z3) < _TOLERANCE:
        return f"{_times(slope, 'c')} + {_number(z1 - slope * c1)}".replace("+ -", "- ")
    return None


def _times_power_of_c(factor: complex, power: Fraction) -> str:
    if power.denominator == 1:
        text = "c" if abs(power) == 1 else f"c^{abs(power)}"
        return _times(factor, text) if power > 0 else _over(factor, text)
    # Under the root, the factor is usually a simple fraction. Every branch is a critical point.
    base = _times_power_of_c(factor**power.denominator, Fraction(power.numerator))
    return f"{base if base == 'c' else f'({base})'}^(1/{power.denominator})"


def _times(factor: complex, text: str) -> str:
    """As it is written by hand: c/3, and not 1/3*c."""
    above, below = _above_and_below(factor)
    product = {"1": text, "-1": f"-{text}"}.get(above, f"{above}*{text}")
    return f"{product}/{below}" if below else product


def _over(factor: complex, text: str) -> str:
    above, below = _above_and_below(factor)
    return f"{above}/({below}*{text})" if below else f"{above}/{text}"


def _above_and_below(value: complex) -> tuple[str, str]:
    """The texts on each side of a fraction's line. The second is empty if it is no fraction."""
    number = _number(value)
    fraction = re.fullmatch(r"(.+)/(\d+)", number)
    return (fraction[1], fraction[2]) if fraction else (number, "")


def _number(value: complex) -> str:
    real, imaginary = _real_number(value.real), _real_number(value.imag)
    return real if imaginary == "0" else f"({real}, {imaginary})"


def _real_number(value: float) -> str:
    """Exact where it can be, since a rounded critical point is an ordinary one at depth."""
    if (fraction := _fraction(value)) is not None:
        return str(fraction)
    if turns := _fraction(value / math.pi):
        numerator = {1: "pi", -1: "-pi"}.get(turns.numerator, f"{turns.numerator}*pi")
        return numerator if turns.denominator == 1 else f"{numerator}/{turns.denominator}"
    if square := _fraction(value**2):
        return f"{'-' if value < 0 else ''}sqrt({square})"
    return f"{value:.10g}"


def _fraction(value: float) -> Fraction | None:
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if abs(fraction - value) < _TOLERANCE else None
