"""Iterating one point in arbitrary precision. Imports little, as a child process runs it too."""

from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from qtbrot.scene.formula import Fold

_LEAST_EXPONENT = -900
_TINY = 2.0**_LEAST_EXPONENT


class Stretch(NamedTuple):
    """A request for up to `length` iterates, starting with `z`, at the precision of `z`."""

    power: int
    folds: Fold
    c: Any
    z: Any
    length: int


class Rounded(NamedTuple):
    """Numbers as kernels.reference.Series holds them; `shifts` lists only those that have one."""

    values: list[complex]
    shifts: dict[int, tuple[int, int]]


class Run(NamedTuple):
    """The iterates, their powers if those are folded, and the next iterate (None once escaped)."""

    iterates: Rounded
    powers: Rounded
    following: Any


def iterate(stretch: Stretch) -> Run:
    """Stops early with the first iterate that is certain to escape."""
    power, folds, c, z, length = stretch
    iterates, powers = Rounded([], {}), Rounded([], {})
    raised, fold = power_function(power, folds), fold_function(folds)
    radius = (4 + abs(complex(c))) ** (1 / (power - 1))
    with gmpy2.context(precision=z.precision[0]):
        for _ in range(length):
            value = _append(iterates, z)
            z = raised(z)
            if fold:
                _append(powers, z)
                z = fold(z)
            if abs(value) > radius:
                return Run(iterates, powers, None)
            z += c
    return Run(iterates, powers, z)


def power_function(power: int, folds: Fold) -> Callable[[Any], Any]:
    """The part of a step up to and including the power."""
    # gmpy2's own ** rounds correctly, which costs several times as much.
    multiplies = [digit == "1" for digit in f"{power:b}"[1:]]

    def general(z: Any) -> Any:
        result = z
        for multiply in multiplies:
            result = gmpy2.square(result) * z if multiply else gmpy2.square(result)
        return result

    raised: Callable[[Any], Any] = gmpy2.square if power == 2 else general
    if Fold.ABS_BEFORE in folds:
        return lambda z: raised(mpc(abs(z.real), abs(z.imag)))
    if Fold.CONJUGATE in folds:
        return lambda z: raised(z.conjugate())
    return raised


def fold_function(folds: Fold) -> Callable[[Any], Any] | None:
    """The fold that follows the power, if there is one."""
    re, im = Fold.ABS_RE_AFTER in folds, Fold.ABS_IM_AFTER in folds
    if not (re or im):
        return None
    return lambda z: mpc(abs(z.real) if re else z.real, abs(z.imag) if im else z.imag)


def _append(rounded: Rounded, z: Any) -> complex:
    value = complex(z)
    if -_TINY < value.real < _TINY or -_TINY < value.imag < _TINY:
        (x, x_shift), (y, y_shift) = _split(z.real), _split(z.imag)
        value = complex(x, y)
        if x_shift or y_shift:
            rounded.shifts[len(rounded.values)] = x_shift, y_shift
    rounded.values.append(value)
    return value


def _split(x: Any) -> tuple[float, int]:
    shift = min(gmpy2.get_exp(x) - _LEAST_EXPONENT, 0) if x else 0
    return float(gmpy2.mul_2exp(x, -shift)), shift
