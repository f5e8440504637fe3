"""A Program's operations as instructions on lanes.

A typed formula should run as fast as one written by hand, though all its values are complex. So
each part of a number is either lanes or a Python float that is known while compiling, and
arithmetic with a known 0 or 1 emits nothing. A real number, or a product with i, then costs nothing
more. See docs/theory.md, "Typed formulas".
"""

import keyword
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from qtbrot.kernels.typed import elementary
from qtbrot.kernels.typed.machine_code import Calls
from qtbrot.kernels.vector.arithmetic import larger, smaller, where
from qtbrot.kernels.vector.lanes import Mask, Real
from qtbrot.language.program import Node, Op

Part = Real | float
"""Lanes, or a constant. Lanes never equal a constant, so `part == 0` means known to be 0."""

_TAN_LEVELS_OFF = 350.0
"""The |im z| at which tan z is within 1e-300 of i or -i, while cosh^2 still fits a double."""


class Number(NamedTuple):
    re: Part
    im: Part = 0.0

    @property
    def is_real(self) -> bool:
        return self.im == 0


def plus(a: Part, b: Part) -> Part:
    if isinstance(a, Real):
        return a if b == 0 else a + b
    return plus(b, a) if isinstance(b, Real) else a + b


def minus(a: Part, b: Part) -> Part:
    if isinstance(b, Real):
        return -b if a == 0 else b.like(a) - b
    return plus(a, -b)


def times(a: Part, b: Part) -> Part:
    if isinstance(a, Real):
        if b == 0:
            return 0.0
        if b == 1:
            return a
        return -a if b == -1 else a * b
    return times(b, a) if isinstance(b, Real) else a * b


def times_plus(a: Part, b: Part, term: Part) -> Part:
    """a b + term, as one fused instruction unless a constant makes part of it free."""
    lanes, other = (a, b) if isinstance(a, Real) else (b, a)
    if isinstance(lanes, Real) and other not in (0, 1, -1) and term != 0:
        return lanes.times_plus(other, term)
    return plus(times(a, b), term)


class Operations:
    """Each Op has a method of its name, followed by _ if that is one of Python's keywords.

    A truth value is a Mask, and any other value a Number.
    """

    def __init__(self, builder: Any) -> None:
        self._builder, self._call = builder, Calls(builder)

    def apply(self, node: Node, arguments: list[Any]) -> Any:
        if node.op is Op.NUMBER:
            return Number(float(node.label or 0))
        name = f"{node.op}_" if keyword.iskeyword(node.op) else node.op
        return getattr(self, name)(*arguments)

    def lanes(self, part: Part) -> Real:
        """A part as lanes, even if it is a constant."""
        return Real(self._builder, None).like(part)

    def i(self) -> Number:
        return Number(0.0, 1.0)

    def pi(self) -> Number:
        return Number(math.pi)

    def add(self, a: Number, b: Number) -> Number:
        return Number(plus(a.re, b.re), plus(a.im, b.im))

    def subtract(self, a: Number, b: Number) -> Number:
        return Number(minus(a.re, b.re), minus(a.im, b.im))

    def negate(self, z: Number) -> Number:
        return Number(-z.re, -z.im)

    def multiply(self, a: Number, b: Number) -> Number:
        re = times_plus(a.re, b.re, -times(a.im, b.im))
        return Number(re, times_plus(a.re, b.im, times(a.im, b.re)))

    def multiply_add(self, a: Number, b: Number, *, term: Number) -> Number:
        re = times_plus(a.re, b.re, times_plus(-a.im, b.im, term.re))
        return Number(re, times_plus(a.re, b.im, times_plus(a.im, b.re, term.im)))

    def square(self, z: Number) -> Number:
        return Number(times_plus(z.re, z.re, -times(z.im, z.im)), times(plus(z.re, z.re), z.im))

    def divide(self, a: Number, b: Number) -> Number:
        if b.is_real:
            return Number(self._over(a.re, b.re), self._over(a.im, b.re))
        scaled, scale = self._scaled(b)
        inverse = self.multiply(self.conj(scaled), Number(self._over(scale, self.norm(scaled).re)))
        return self.multiply(a, inverse)

    def power(self, base: Number, exponent: Number) -> Number:
        value = self.exp(self.multiply(exponent, self.log(base)))
        zero = Number(0.0)
        of_zero = self.where(self.equal(exponent, zero), Number(1.0), zero)
        return self.where(self.equal(base, zero), of_zero, value)

    def pair(self, a: Number, b: Number) -> Number:
        return Number(a.re, b.re)

    def re(self, z: Number) -> Number:
        return Number(z.re)

    def im(self, z: Number) -> Number:
        return Number(z.im)

    def conj(self, z: Number) -> Number:
        return Number(z.re, -z.im)

    def norm(self, z: Number) -> Number:
        return Number(times_plus(z.re, z.re, times(z.im, z.im)))

    def abs(self, z: Number) -> Number:
        if z.is_real:
            return Number(abs(z.re) if isinstance(z.re, Real) else math.fabs(z.re))
        scaled, scale = self._scaled(z)
        return Number(self.lanes(self.norm(scaled).re).apply("sqrt") / scale)

    def arg(self, z: Number) -> Number:
        if z.is_real:
            return Number(where(self.lanes(z.re) < 0, math.pi, 0.0))
        return Number(self._elementary(elementary.atan2, self.lanes(z.im), self.lanes(z.re))[0])

    def floor(self, z: Number) -> Number:
        return Number(*(0.0 if part == 0 else self.lanes(part).apply("floor") for part in z))

    def sqrt(self, z: Number) -> Number:
        """Its larger part is sqrt((|x| + |z|) / 2), and the smaller is |y| over twice that."""
        x, y = map(self.lanes, z)
        large = ((abs(x) + self.abs(z).re) * 0.5).apply("sqrt")
        small = where(large > 0, abs(y) / (large + large), large)
        im = where(x < 0, large, small)
        return Number(where(x < 0, small, large), where(y < 0, -im, im))

    def exp(self, z: Number) -> Number:
        size = 1.0 if z.re == 0 else self._elementary(elementary.exp, self.lanes(z.re))[0]
        sine, cosine = self._sine_and_cosine(elementary.sin_cos, z.im)
        return Number(times(size, cosine), times(size, sine))

    def log(self, z: Number) -> Number:
        logarithm = self._elementary(elementary.log, self.lanes(self.abs(z).re))[0]
        return Number(logarithm, self.arg(z).re)

    def sin(self, z: Number) -> Number:
        sine, cosine = self._sine_and_cosine(elementary.sin_cos, z.re)
        sinh, cosh = self._sine_and_cosine(elementary.sinh_cosh, z.im)
        return Number(times(sine, cosh), times(cosine, sinh))

    def cos(self, z: Number) -> Number:
        sine, cosine = self._sine_and_cosine(elementary.sin_cos, z.re)
        sinh, cosh = self._sine_and_cosine(elementary.sinh_cosh, z.im)
        return Number(times(cosine, cosh), -times(sine, sinh))

    def tan(self, z: Number) -> Number:
        """It is (sin x cos x + i sinh y cosh y) / (cos^2 x + sinh^2 y), where nothing cancels."""
        y = z.im
        if isinstance(y, Real) or y != 0:
            level = self.lanes(_TAN_LEVELS_OFF)
            y = larger(-level, smaller(level, self.lanes(y)))  # In this order, NaN stays NaN.
        sine, cosine = self._sine_and_cosine(elementary.sin_cos, z.re)
        sinh, cosh = self._sine_and_cosine(elementary.sinh_cosh, y)
        denominator = self.norm(Number(cosine, sinh))
        return self.divide(Number(times(sine, cosine), times(sinh, cosh)), denominator)

    def where(self, condition: Mask, a: Number, b: Number) -> Number:
        return Number(*(x if x == y else where(condition, x, y) for x, y in zip(a, b, strict=True)))

    def less(self, a: Number, b: Number) -> Mask:
        return self.lanes(a.re) < b.re

    def at_most(self, a: Number, b: Number) -> Mask:
        return self.lanes(a.re) <= b.re

    def equal(self, a: Number, b: Number) -> Mask:
        re, im = (self.lanes(x).compare("==", y) for x, y in zip(a, b, strict=True))
        return re & im

    def not_(self, condition: Mask) -> Mask:
        return ~condition

    def and_(self, a: Mask, b: Mask) -> Mask:
        return a & b

    def or_(self, a: Mask, b: Mask) -> Mask:
        return a | b

    def _elementary(self, function: Callable[..., Any], *arguments: Real) -> list[Real]:
        """The results of a function in elementary.py."""
        return self._call(function, *arguments)

    def _scaled(self, z: Number) -> tuple[Number, Real]:
        """z times a factor that keeps its norm from overflowing or underflowing; and the factor."""
        scale = elementary.scale_to_one(self.lanes(z.re), self.lanes(z.im))
        return self.multiply(z, Number(scale)), scale

    def _over(self, a: Part, b: Part) -> Part:
        """a / b. Dividing by a constant power of two is the same as a product, which is quicker."""
        if isinstance(b, Real) or b == 0:
            return 0.0 if a == 0 else self.lanes(a) / b
        is_power_of_two = math.frexp(b)[0] == 0.5
        return times(a, 1 / b) if is_power_of_two else a / b

    def _sine_and_cosine(self, function: Any, x: Part) -> tuple[Part, Part]:
        """Calls sin_cos or sinh_cosh, unless x is known to be 0."""
        if x == 0:
            return 0.0, 1.0
        sine, cosine = self._elementary(function, self.lanes(x))
        return sine, cosine
