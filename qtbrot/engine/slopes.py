"""Iterating a point together with its derivatives, in arbitrary precision."""

from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from qtbrot.engine.precise import Stretch, fold_function, power_function
from qtbrot.scene.formula import Fold

_ESCAPED = 1e6


class Slopes(NamedTuple):
    """z_n; its derivatives by the real and imaginary parts of c; and dz_n/dz_1, roughly.

    With folds only the modulus of the last has a meaning.
    """

    n: int
    z: Any
    by_re: Any
    by_im: Any
    by_start: Any

    @property
    def escaped(self) -> bool:
        return not abs(complex(self.z)) < _ESCAPED


def first_slopes(c: Any) -> Slopes:
    return Slopes(1, c, mpc(1), mpc(1j), mpc(1))


def iterate_slopes(stretch: Stretch, known: Slopes) -> Slopes:
    """Go on by the length of the stretch, or until z has escaped."""
    power, folds, c, _, length = stretch
    n, z, by_re, by_im, by_start = known
    lower_power, fold = power_function(power - 1, Fold.NONE), fold_function(folds)
    rough = gmpy2.context(precision=64)
    with gmpy2.context(precision=c.precision[0]):
        while n < known.n + length and abs(complex(z)) < _ESCAPED:
            if folds & (Fold.ABS_BEFORE | Fold.CONJUGATE):
                flips = (z.real < 0, z.imag < 0) if Fold.ABS_BEFORE in folds else (False, True)
                z, by_re, by_im = (_flipped(part, *flips) for part in (z, by_re, by_im))
            factor = lower_power(z)
            z, slope = factor * z, factor * power
            by_re, by_start = by_re * slope, rough.mul(by_start, slope)
            if folds:
                by_im *= slope
            if fold:
                folded = fold(z)
                flips = folded.real != z.real, folded.imag != z.imag
                z, by_re, by_im = folded, _flipped(by_re, *flips), _flipped(by_im, *flips)
            z, by_re, by_im, n = z + c, by_re + 1, by_im + 1j, n + 1
        return Slopes(n, z, by_re, by_im if folds else by_re * 1j, by_start)


def _flipped(z: Any, real: bool, imag: bool) -> Any:
    return mpc(-z.real if real else z.real, -z.imag if imag else z.imag)
